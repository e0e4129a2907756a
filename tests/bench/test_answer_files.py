"""`bench --export` and `bench --answers`."""

import json
import shutil
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import scipy.io
from support import run

from mcc_offload import Allocation, Scenario, evaluate, load_suite, solve
from mcc_offload.bench.files import training_arrays
from mcc_offload.study.training import Example

SHARES = np.full((50, 2, 2), 0.25)
needs_octave = pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def bench(*arguments):
    done = run("bench", *arguments)
    assert done.exit_code == 0, done.output
    return done.stdout


def exported(suite, *arguments):
    bench("--suite", suite, "--export", "suite.npz", *arguments)
    with np.load("suite.npz") as file:
        return dict(file)


def best_of(suite):
    arrays = exported(suite)
    return {one.name: arrays[name] for one in fields(Allocation) if (name := f"best_{one.name}") in arrays}


def scored(suite, file, *arguments):
    (row,) = json.loads(bench("--suite", suite, "--answers", file, "--json", *arguments))
    return row


def built(kind, arrays, draw):
    return kind(**{one.name: arrays[one.name][draw] for one in fields(kind) if one.name in arrays})


def test_the_export_is_the_suite():
    arrays, suite = exported("hexagonal"), load_suite("hexagonal")
    assert {len(array) for array in arrays.values()} == {50}
    assert arrays["uplink_power"].shape == arrays["present"].shape == (50, 7, 3)
    energy = sum(evaluate(built(Scenario, arrays, 7), suite.best[7]).energy)
    assert energy == pytest.approx(arrays["best_known"][7], rel=1e-5)
    bench("--suite", "hexagonal", "--export", "suite.mat")
    in_matlab = scipy.io.loadmat("suite.mat")
    for name, array in arrays.items():
        assert np.array_equal(in_matlab[name], array.reshape(50, *array.shape[1:] or [1])), name


def test_training_draws_are_exported_with_their_solutions():
    arrays = exported("small", "--training-draws", 3)
    assert np.array_equal(arrays["uplink"], [one.uplink for one in load_suite("small").training(3)])
    found = evaluate(built(Scenario, arrays, 2), built(Allocation, arrays, 2))
    assert (sum(found.energy), found.broken_limits()) == (pytest.approx(arrays["objective"][2]), [])


def test_a_training_draw_without_a_solution_is_nan():
    scenario = load_suite("small").scenarios[0]
    arrays = training_arrays(
        [Example(scenario, solve(scenario, fixed={"cloud_share": s})) for s in (0.001, 0.25)]
    )
    for name in ("objective", "offloads", "uplink_covariance"):
        assert [np.isnan(one).all() for one in arrays[name]] == [True, False]


@pytest.mark.parametrize("file", ["answers.npz", "answers.mat"])
def test_nan_is_an_outage_of_its_draw(file):
    answers = best_of("small")
    answers["uplink_covariance"][4, 1, 0, 0, 0] = np.nan
    np.savez(file, **answers) if file.endswith("npz") else scipy.io.savemat(file, answers)
    row = scored("small", file, "--table", "table.csv")
    assert [row[key] for key in ("outage", "within_1", "solve_calls", "seconds")] == [2, 98, 0, None]
    (outage,) = pd.read_csv("table.csv").query("gap.isna()").itertuples()
    assert (outage.draw, "uplink_covariance: that of cell 1, user 0 is NaN" in outage.message) == (4, True)


@pytest.mark.parametrize("draws", [5, 50])
def test_quick_takes_the_first_answers(draws):
    np.savez("answers.npz", cloud_share=SHARES[:draws])
    row = scored("small", "answers.npz", "--quick", "--against", "equal-cloud")
    assert (row["draws"], row["solve_calls"], row["difference"]) == (5, 1, pytest.approx(0, abs=0.01))
    assert "uplink_covariance" in row["solver_chose"]


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        (
            {"cloud_share": SHARES.T},
            "cloud_share: expected [draw, cell, user] = 50 x 2 x 2, but got 2 x 2 x 50",
        ),
        ({"uplink_covariance": SHARES}, "uplink_covariance: expected [draw, cell, user, antenna, antenna]"),
        ({"cloud_share": SHARES[1:]}, "cloud_share: has 49 draws, but the suite has 50"),
        ({"cloudshare": SHARES}, "cloudshare: is not a field of Allocation; did you mean 'cloud_share'?"),
        ({"answers": {"cloud_share": SHARES}}, "save -struct"),
        ({"cloud_share": "text"}, "cloud_share: must be an array of numbers, not text"),
        ({"uplink_resource": np.tile([1, 2], (50, 2, 1))}, "uplink_resource: holds 2, but"),
        ({}, "holds no named arrays"),
    ],
)
def test_a_bad_file_exits_2_and_names_the_array(arrays, message):
    scipy.io.savemat("answers.mat", arrays)
    done = run("bench", "--suite", "small", "--answers", "answers.mat")
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr.startswith("error: answers.mat: ") and message in done.stderr
