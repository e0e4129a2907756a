"""`solve(fixed=...)`, `solve(start=...)`, the baselines built on them, and what `evaluate` refuses."""

from dataclasses import replace

import numpy as np
import pytest
from checker import faults
from support import reference, small, water_filling

from mcc_offload import InputError, Settings, evaluate, solve
from mcc_offload.baselines.wmmse import wmmse_covariances
from mcc_offload.model.allocation_checks import FIELDS
from mcc_offload.model.rates import downlink_paths, rates
from mcc_offload.problems.catalogue import PROBLEMS
from mcc_offload.schemes import METHODS

BACKENDS = ("native", "cvxpy")
COVARIANCES = ("uplink_covariance", "downlink_covariance")


def weight_for(problem):
    return 30 if problem == "weighted" else None


@pytest.mark.parametrize("problem", [name for name in PROBLEMS if not name.startswith(("equal-", "offload"))])
def test_fixing_part_of_an_optimum_gives_the_optimum_back(problem):
    scenario = small(deadline=0.09, switched_capacitance=1e-25)
    first = solve(scenario, problem, weight=weight_for(problem))
    for names in (*([name] for name in FIELDS), COVARIANCES, FIELDS[4:], FIELDS):
        fixed = {name: getattr(first.allocation, name) for name in names}
        fixed |= {name: one for name, one in vars(first.allocation).items() if name.endswith("resource")}
        # A fixed uplink leaves so thin a feasible set that a descent from afar can miss it.
        start = first if names == ["uplink_covariance"] and PROBLEMS[problem].selects else None
        again = solve(scenario, problem, weight=weight_for(problem), fixed=fixed, start=start)
        assert again.objective == pytest.approx(first.objective, rel=2e-3), names
        assert faults(scenario, again) == []
        for name, values in fixed.items():
            assert getattr(again.allocation, name) == pytest.approx(values, rel=1e-12, abs=1e-18)


@pytest.mark.parametrize("backend", BACKENDS)
def test_fixed_equal_shares_are_the_equal_scheme(backend):
    fixed = {"cloud_share": 0.25, "uplink_backhaul_share": 0.5, "downlink_backhaul_share": 0.5}
    assert solve(small(), fixed=fixed, backend=backend).objective == pytest.approx(
        solve(small(), "equal", backend=backend).objective, rel=1e-6
    )


@pytest.mark.parametrize("effort", ["paper", "converged", "best"])
@pytest.mark.parametrize("backend", BACKENDS)
def test_one_user_water_fills_in_the_time_that_a_fixed_downlink_leaves(backend, effort):
    net = small(cells=1, users=1, input_bits=1e6, output_bits=5e5, cycles=1e9, deadline=0.05)
    gains = np.linalg.svd(net.downlink[0, 0, 0], compute_uv=False) ** 2 / 1e-20
    down_rate = np.log2(1 + 1e-5 * gains).sum()
    power, rate = water_filling(net.uplink[0, 0, 0], 1e-20, rate=0.1 / (0.025 - 0.05 / down_rate))
    found = solve(net, effort=effort, backend=backend, fixed={"downlink_covariance": 1e-5 * np.eye(2)})
    assert found.objective == pytest.approx(1e6 * power / rate + 5 / down_rate, rel=1e-3)


def test_hybrid_with_a_fixed_share_of_zero_uses_the_other_place():
    fixed = {"cloud_share": [[0.0, 0.3], [0.3, 0.3]], "cloudlet_share": [[0.5, 0.0], [0.5, 0.5]]}
    for backend in BACKENDS:
        found = solve(small(deadline=0.2), "hybrid", "paper", fixed=fixed, backend=backend)
        assert found.allocation.cloud_fraction[0].tolist() == [0, 1]
        assert faults(small(deadline=0.2), found) == []


@pytest.mark.parametrize(
    ("fixed", "words"),
    [
        ({"cloud_share": 0.3}, "cloud_capacity by 20%"),
        ({"uplink_covariance": np.eye(2)}, "uplink_power"),
        ({"uplink_covariance": 1e-12 * np.eye(2)}, "due to the radio links."),
        ({"uplink_covariance": np.zeros((2, 2))}, "gives no rate"),
        ({"uplink_backhaul_share": 0}, "uplink_backhaul_share"),
    ],
)
def test_fixed_values_that_cannot_work_are_proved_infeasible(fixed, words):
    found = solve(small(), fixed=fixed)
    assert found.status == "infeasible"
    assert words in found.message


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("uplink_covariance", np.diag([2e-5, -1e-8]) * np.ones((2, 2, 1, 1)), "not positive semidefinite"),
        ("downlink_covariance", np.triu(np.ones((2, 2, 2, 2))), "not Hermitian"),
        ("uplink_covariance", np.ones((2, 2, 3, 3)), r"expected shape \(2, 2, 2, 2\)"),
        ("cloud_share", [[0.5, 0.5], [-0.1, 0.1]], "cell 1, user 0 is negative"),
        ("cloud_share", [[0.5, np.nan], [0.1, 0.1]], "cell 0, user 1 is NaN"),
        ("cloud_share", [0.25, 0.25], "expected shape"),
        ("cloud_share", [[0.25], [0.25, 0.1]], "unequal length"),
        ("cloud_share", None, "array of numbers"),
        ("cloud_fraction", 1.5, "over 1"),
        ("offloads", 0.5, "neither true nor false"),
    ],
)
def test_malformed_arrays_are_refused(name, value, cause):
    bad = replace(solve(small()).allocation, **{name: value})
    for prefix, call in (
        ("", lambda: evaluate(small(), bad)),
        ("start: ", lambda: solve(small(), start=bad)),
        ("fixed: ", lambda: solve(small(), fixed={name: value})),
    ):
        with pytest.raises(InputError, match=f"^{prefix}{name}: .*{cause}"):
            call()


def test_an_unknown_field_is_refused():
    with pytest.raises(InputError, match="did you mean 'cloud_share'"):
        solve(small(), fixed={"cloud_shares": 0.25})


def test_single_precision_and_lists_are_priced_like_arrays():
    found = solve(small())
    rough = {name: getattr(found.allocation, name).astype(np.complex64).tolist() for name in COVARIANCES}
    rough["offloads"] = [[1, 1], [1, 1]]
    assert sum(evaluate(small(), replace(found.allocation, **rough)).energy) == pytest.approx(
        found.objective, rel=1e-4
    )


@pytest.mark.parametrize("effort", ["paper", "converged"])
@pytest.mark.parametrize("backend", BACKENDS)
def test_a_start_keeps_its_local_optimum(backend, effort):
    scenario = reference("hard/four-tight-2")
    best = solve(scenario)
    assert solve(scenario, effort="converged").objective > 1.1 * best.objective
    assert solve(
        scenario, effort=effort, backend=backend, start=best.allocation
    ).objective <= best.objective * (1 + 1e-9)


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_last_slots_solution_is_a_start_though_it_is_no_longer_feasible(backend):
    before, moved = small(deadline=0.06), small(1, deadline=0.06)
    now = replace(before, uplink=0.9 * before.uplink + 0.1 * moved.uplink)
    last = solve(before)
    assert evaluate(now, last.allocation).residual() > 1e-3
    found = solve(now, start=last, backend=backend)
    assert faults(now, found) == []
    assert found.objective <= 1.01 * solve(now).objective


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_problem_takes_a_start_even_a_useless_one(problem):
    scenario, options = small(deadline=0.09), {"problem": problem, "weight": weight_for(problem)}
    first = solve(scenario, **options)
    assert solve(scenario, start=first, **options).objective <= first.objective * (1 + 1e-9)
    zeros = replace(first.allocation, **{name: 0 * getattr(first.allocation, name) for name in FIELDS[2:]})
    assert faults(scenario, solve(scenario, start=zeros, **options)) == []


@pytest.mark.parametrize("antennas", [(1, 1), (2, 4), (3, 2)], ids=str)
@pytest.mark.parametrize("name", [name for name in METHODS if ".baselines." in METHODS[name].run.__module__])
def test_baselines_are_feasible_and_cost_more_than_joint(name, antennas):
    scenario = small(antennas=antennas, deadline=0.3, output_bits=[[1e5, 0], [2e5, 3e5]])
    found = solve(scenario, name)
    assert (found.problem, faults(scenario, found)) == (name, [])
    assert found.objective >= solve(scenario, start=found).objective


def test_the_baselines_on_one_link_have_their_closed_forms():
    net = small(cells=1, users=1, input_bits=1e6, output_bits=5e5, cycles=1e9, deadline=0.04)
    gains = np.linalg.svd(net.downlink[0, 0, 0], compute_uv=False) ** 2 / 1e-20
    capacity = water_filling(net.downlink[0, 0, 0], 1e-20, power=0.01)[1]
    for name, rate in (
        ("isotropic", np.log2(1 + 0.005 * gains).sum()),
        ("eigen-beamforming", np.log2(1 + 0.01 * gains[0])),
        ("water-filling", capacity),
        ("wmmse", capacity),
    ):
        assert solve(net, name).rate["downlink"].item() == pytest.approx(rate, rel=1e-5)
    assert solve(net, "water-filling").objective == pytest.approx(solve(net).objective, rel=2e-4)
    assert solve(net, "isotropic").latency["total"].item() == pytest.approx(0.04, rel=1e-4)


def test_no_small_change_improves_the_utility_of_wmmse():
    scenario, random = small(noise_psd=1e-18), np.random.default_rng(0)  # at 40 dB it stops while creeping
    found = wmmse_covariances(scenario)

    def utility(covariance):
        covariance = 0.01 * covariance / np.einsum("nijj->n", covariance).real[:, None, None, None]
        return np.average(np.log(rates(downlink_paths(scenario), covariance)), weights=scenario.output_bits)

    turns = np.eye(2) + 0.02 * random.standard_normal((50, 2, 2, 2, 4)).view(complex)
    assert max(utility(turn @ found @ turn.conj().swapaxes(-1, -2)) for turn in turns) < utility(found)


@pytest.mark.parametrize("fractions", [[0.2, 0.4, 0.6, 0.8], np.array([[0.2, 0.4], [0.6, 0.8]])])
def test_each_user_may_start_from_its_own_cloud_fraction(fractions):
    barely = Settings(start_fraction=fractions, first_step=1e-9, max_iterations=1)
    found = solve(small(deadline=2), "hybrid", "paper", settings=barely)
    assert found.allocation.cloud_fraction.ravel() == pytest.approx([0.2, 0.4, 0.6, 0.8], abs=1e-6)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start_fraction": [0.5, 0.5]}, "start_fraction: has 2 values, but the network has 2 x 2 users"),
        ({"start_fraction": [0.5, 1, 0.5, 0.5]}, "start_fraction: must be under 1"),
        ({"start_fraction": "0.5"}, "start_fraction: expected a number, not '0.5'"),
        ({"proof_gap": "a"}, "proof_gap: expected a number"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        solve(small(deadline=2), "hybrid", "paper", settings=Settings(**settings))
