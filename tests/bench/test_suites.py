"""The frozen suites as data, and `load_suite`."""

import csv
from dataclasses import replace

import checker
import numpy as np
import pytest
from seats_checker import seat_faults

from mcc_offload import InputError, load_suite, solve
from mcc_offload.bench.names import SUITES
from mcc_offload.bench.suite import file_of, first_draws, judged_answers, recipe_of

RELEASED_WITH_CHECKSUMS = ("small-v1", "fifteen-v1", "tight-v1", "hexagonal-v1")
COVARIANCES = ("uplink_covariance", "downlink_covariance")
SHARES = ("cloud_share", "uplink_backhaul_share", "downlink_backhaul_share")


@pytest.fixture(scope="module")
def small():
    return load_suite("small")


def checksum(scenario):
    arrays = scenario.uplink, scenario.downlink, scenario.input_bits, scenario.output_bits, scenario.cycles
    entries = np.concatenate([(array / np.abs(array).mean()).ravel() for array in arrays])
    return (np.exp(1j * np.arange(len(entries))) * entries).real.sum()


@pytest.mark.parametrize("name", RELEASED_WITH_CHECKSUMS)
def test_the_stored_networks_are_those_that_were_released(name):
    with (file_of(name, "csv")).open() as file:
        for row, scenario in zip(csv.DictReader(file), load_suite(name).scenarios, strict=True):
            assert checksum(scenario) == pytest.approx(float(row["checksum"]), abs=1e-7)
            assert (scenario.deadline == float(row["deadline"])).all()


@pytest.mark.parametrize("name", SUITES)
def test_the_best_allocations_reach_the_frozen_values(name):
    suite = load_suite(name)
    table = suite.score(suite.best)
    assert len(table) == table["gap"].count() == 50
    assert table["gap"].abs().max() < 1e-3  # percent; the first suites' values have six digits
    assert (suite.lower_bound <= suite.best_known * (1 + 1e-9)).all()
    assert suite.lower_bound[suite.proved] == pytest.approx(suite.best_known[suite.proved], rel=1e-4)


@pytest.mark.parametrize("name", SUITES)
def test_an_independent_model_agrees_with_the_best_allocations(name):
    suite = load_suite(name)
    faults = seat_faults if suite.problem == "offload" else checker.faults
    for scenario, judged in zip(suite.scenarios, judged_answers(suite, suite.best), strict=True):
        assert faults(scenario, replace(judged.solution, problem=suite.problem)) == []


@pytest.mark.parametrize(
    "name", ["offload-small", "offload-dense", "offload-large", "offload-fading", "offload-hundred"]
)
def test_nearly_all_draws_with_single_antennas_are_proved(name):
    assert load_suite(name).proved.sum() >= 45


def test_shares_matter_on_devices():
    suite = first_draws("devices-v1", 10)
    table = suite.score(solve(scenario, "equal") for scenario in suite.scenarios)
    assert table["gap"].mean(skipna=False) >= 5


@pytest.mark.parametrize("name", ["offload-small-v1", "offload-mimo-v1"])
@pytest.mark.parametrize("amounts", [(), ("uplink_covariance",), ("cloudlet_share",)])
def test_the_solver_completes_choices_with_or_without_amounts(name, amounts):
    suite = first_draws(name, 2)
    names = ("station", "uplink_resource", "cloud_fraction", *amounts)
    table = suite.score([{key: getattr(best, key) for key in names} for best in suite.best])
    assert table["gap"].tolist() == pytest.approx([0, 0], abs=0.05)
    assert {*amounts, "offloads"}.isdisjoint(table["solver_chose"][0].split())
    assert table["solve_calls"].tolist() == [1, 1]


def test_given_powers_are_held_under_offload():
    suite = first_draws("offload-small-v1", 1)
    (best,) = suite.best
    choices = {"station": best.station, "uplink_resource": best.uplink_resource}
    weak = choices | {"uplink_covariance": best.uplink_covariance / 100}
    by_solver, whole = (
        suite.score([one]).iloc[0] for one in (weak, weak | {"cloudlet_share": best.cloudlet_share})
    )
    assert (by_solver["solve_calls"], whole["solve_calls"]) == (1, 0)
    assert 1 < by_solver["gap"] == pytest.approx(whole["gap"], abs=0.01)
    with pytest.raises(InputError, match="station: is missing"):
        suite.score([{"uplink_covariance": best.uplink_covariance}])


def test_a_clash_and_a_split_task_are_outages():
    suite = first_draws("offload-mimo-v1", 2)
    clash = {"station": 0, "uplink_resource": 0, "cloud_fraction": 0, "cloudlet_share": 0.1}
    split = {
        name: getattr(suite.best[1], name) for name in ("station", "uplink_resource", "uplink_covariance")
    }
    split["cloud_fraction"] = abs(suite.best[1].cloud_fraction - 0.02)
    table = suite.score([clash, split])
    assert table["gap"].isna().all()
    assert "is also another user's" in table["message"][0] and "are split" in table["message"][1]


@pytest.mark.parametrize("name", SUITES)
def test_training_draws_are_of_the_stored_kind_and_never_scored(name):
    suite = load_suite(name)
    again = recipe_of(name).draw(suite.draws[3])
    for field, stored in vars(suite.scenarios[3]).items():
        if stored is not None:
            tolerance = 1e-3 if field == "deadline" else 1e-12  # some deadlines come from a solve
            np.testing.assert_allclose(getattr(again, field), stored, rtol=tolerance, err_msg=field)
    first, second = suite.training(2)
    assert np.array_equal(suite.training(1, start=1)[0].uplink, second.uplink)
    assert len({one.uplink.tobytes() for one in (first, second, *suite.scenarios)}) == 52


def test_a_score_needs_no_random_numbers(monkeypatch):
    monkeypatch.setattr(np.random, "default_rng", None)
    suite = load_suite("fifteen")
    assert suite.score(suite.best)["gap"].count() == 50


@pytest.mark.parametrize("arguments", [(-1,), (1, -1_000_000), (1.5,), (10**9,)])
def test_bad_training_draws_are_refused(small, arguments):
    with pytest.raises(InputError, match=r"count|start"):
        small.training(*arguments)


def test_each_kind_of_answer(small):
    scenario, best = small.scenarios, small.best
    answers = [
        solve(scenario[0], "equal"),
        {name: getattr(best[1], name) for name in (*COVARIANCES, *SHARES)},
        {"cloud_share": 0.25},
        {"cloud_share": np.nan},
        {"cloud_share": -1},
        {"cloud_fraction": 0},
        replace(best[6], cloud_share=best[6].cloud_share / 2),
    ]
    table = small.score([*answers, *[None] * 43])
    expected = [answers[0].objective, small.best_known[1], solve(scenario[2], "equal-cloud").objective]
    assert table["objective"].dropna().tolist() == pytest.approx(expected, rel=1e-4)
    assert table["gap"][0] == pytest.approx(100 * (expected[0] / small.best_known[0] - 1))
    assert table["solve_calls"][:4].tolist() == [0, 0, 1, 0]
    assert table["solver_chose"][1:3].tolist() == ["", " ".join((*COVARIANCES, *SHARES[1:]))]
    causes = ("NaN", "negative", "the cloudlet", "deadline", "nothing")
    assert all(cause in message for cause, message in zip(causes, table["message"][3:], strict=False))


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ([None] * 49, "has 50 draws, but got 49"),
        (None, "expected a list"),
        ([3] * 50, "draw 0: expected an Allocation"),
        ([{"cloud_shares": 0.25}] * 50, "draw 0: .*did you mean 'cloud_share'"),
        ({"cloud_share": np.ones((2, 2))}, "cloud_share: expected .draw, cell, user. = 50 x 2 x 2"),
    ],
)
def test_bad_answers_are_refused(small, answers, message):
    with pytest.raises(InputError, match=message):
        small.score(answers)
