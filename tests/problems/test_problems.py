from dataclasses import replace

import numpy as np
import pytest
from checker import faults
from fuzz import check, random_case
from support import best_known, reference, small, water_filling

import mcc_offload
from mcc_offload import InputError, Settings, solve


@pytest.mark.slow
@pytest.mark.parametrize("row", best_known(), ids=lambda row: f"{row['scenario']}-{row['problem']}")
def test_reference_values(row):
    scenario, weight = reference(row["scenario"]), float(row["weight"]) if row["weight"] else None
    for effort in ("paper", "converged", "best"):
        solution = solve(scenario, row["problem"], effort, weight=weight)
        assert faults(scenario, solution) == []
    assert solution.objective <= 1.005 * float(row["best_known"])
    assert solution.allocation.offloads.sum() == int(row["offloading"])


def test_the_printed_cycles_are_proved_infeasible():
    solution = solve(reference("as-printed"))
    assert (solution.status, solution.feasible) == ("infeasible", False)
    assert "floor of 0.289" in solution.message
    assert "cloud_capacity" in solution.message


def test_failing_to_find_a_point_is_not_a_proof():
    # Two scalar links that hear each other at full strength cannot both pass 1 bit/symbol.
    scenario = small(users=1, antennas=(1, 1), input_bits=2e6, output_bits=0, cycles=0)
    solution = solve(replace(scenario, uplink=np.full_like(scenario.uplink, 1e-7)))
    assert solution.status == "no_feasible_point"


def test_the_iteration_limit_returns_a_feasible_point():
    solution = solve(small(), effort="paper", settings=Settings(max_iterations=2))
    assert (solution.status, solution.iterations) == ("iteration_limit", 2)
    assert faults(small(), solution) == []


@pytest.mark.parametrize(
    ("problem", "backend"),
    [("joint", "native"), ("joint", "cvxpy"), ("network-mimo", "native"), ("network-mimo", "cvxpy")],
)
def test_one_user_water_fills(problem, backend):
    """The station sends at capacity, and the user at the least rate that the remaining time allows."""
    net = small(cells=1, users=1, antennas=(2, 3), input_bits=1e6, output_bits=5e5, cycles=1e9, deadline=0.04)
    down_rate = water_filling(net.downlink[0, 0, 0], 1e-20, power=0.01)[1]
    uplink_time = 0.04 - (0.01 + 0.01 + 0.005) - 5e5 / (1e7 * down_rate)
    power, rate = water_filling(net.uplink[0, 0, 0], 1e-20, rate=1e6 / (1e7 * uplink_time))
    expected = 1e6 * power / rate + 5e5 * 1e-5 / down_rate
    assert solve(net, problem, energy="total", backend=backend).objective == pytest.approx(expected, rel=1e-4)


def test_network_mimo_in_one_cell_of_two_scalar_users():
    """With no uplink, the least latency is the two wired stages in turn, then equal downlink times."""
    net = small(cells=1, antennas=(1, 1), input_bits=0, output_bits=1e6, cycles=1e9)
    inverse_gains = 1e-20 / np.abs(net.downlink.ravel()) ** 2
    expected = 2 * 0.01 + 2 * 0.01 + 1e6 / (1e7 * np.log2(1 + 0.01 / inverse_gains.sum()))
    assert solve(net, "network-mimo", weight=1).objective == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("draw", range(6))
def test_joint_is_never_worse_than_a_baseline(draw):
    scenario = small(draw, cells=3, users=3, deadline=0.5)
    baselines = [solve(scenario, name) for name in ("equal", "equal-cloud", "equal-backhaul")]
    assert solve(scenario, no_worse_than=baselines).objective <= min(
        baseline.objective for baseline in baselines
    )


def test_a_scheme_restarts_from_a_better_rival():
    scenario = reference("fifteen-users")
    rival = solve(scenario, "equal", "best")
    stunted = {"effort": "paper", "settings": Settings(max_iterations=1)}
    assert (
        solve(scenario, **stunted).objective
        > rival.objective
        >= solve(scenario, no_worse_than=[rival], **stunted).objective
    )


def test_a_higher_weight_buys_latency_with_energy():
    slow, fast = (solve(small(), "weighted", weight=weight) for weight in (1, 100))
    assert fast.latency["total"].max() < slow.latency["total"].max()
    assert sum(fast.energy.values()) > sum(slow.energy.values())


@pytest.mark.parametrize("effort", ["paper", "converged"])
@pytest.mark.parametrize(("name", "count"), [("crowded", 2), ("roomy", 4)])
def test_the_scheduler_selects(name, count, effort):
    assert solve(reference(name), "schedule", effort).allocation.offloads.sum() == count


def test_the_scheduler_can_select_nobody():
    scenario = replace(reference("crowded"), deadline=0.02)
    solution = solve(scenario, "schedule")
    assert not solution.allocation.offloads.any()
    assert solution.objective == pytest.approx(4 * 1e-26 * 1e27 / 0.02**2)


@pytest.mark.parametrize("name", ["crowded", "roomy", "cheap-local"])
def test_the_best_schedule_is_close_to_exhaustive_search(name):
    scheduled, searched = (
        solve(reference(name), problem, "best").objective for problem in ("schedule", "exhaustive")
    )
    assert scheduled <= 1.005 * searched


@pytest.mark.parametrize("draw", range(6))
def test_exhaustive_search_is_never_worse(draw):
    scenario = small(draw, input_bits=1e6, output_bits=1e6, cycles=1e9, deadline=0.05 + 0.008 * draw)
    assert solve(scenario, "exhaustive").objective <= min(
        solve(scenario, name).objective for name in ("schedule", "local")
    )


@pytest.mark.parametrize("draw", range(6))
def test_hybrid_is_binary_and_never_worse_than_edge_or_cloud(draw):
    scenario = small(draw, uplink_backhaul=1e7 * 2**draw, downlink_backhaul=1e7 * 2**draw)
    hybrid = solve(scenario, "hybrid")
    assert set(hybrid.allocation.cloud_fraction.flat) <= {0, 1}
    assert hybrid.objective <= min(
        solve(scenario, name, energy="uplink").objective or np.inf for name in ("edge", "joint")
    )
    assert hybrid.objective <= 1.02 * solve(scenario, "placements").objective


def test_hybrid_stays_binary_when_the_relaxation_wins_by_rounding_error():
    scenario, arguments = random_case(560)
    assert set(solve(scenario, **arguments).allocation.cloud_fraction.flat) <= {0, 1}


@pytest.mark.parametrize("problem", ["schedule", "hybrid"])
def test_fifteen_users(problem):
    scenario = replace(reference("fifteen-users"), deadline=0.07)
    solution = solve(scenario, problem)
    assert solution.status == "converged"
    assert faults(scenario, solution) == []


@pytest.mark.parametrize(("problem", "instead"), [("exhaustive", "schedule"), ("placements", "hybrid")])
def test_enumeration_refuses_large_networks(problem, instead):
    with pytest.raises(InputError, match=f"use {instead}"):
        solve(reference("fifteen-users"), problem)


@pytest.mark.parametrize("snr", [0, 20, 60, 80])
def test_snrs_from_0_to_80_db(snr):
    channels = {"cells": 2, "users": 2, "direct_loss": 180 - snr, "cross_loss": 190 - snr}
    scenario = mcc_offload.make_scenario(channels=channels, deadline=1)
    solution = solve(scenario)
    assert solution.status == "converged"
    assert faults(scenario, solution) == []


def test_a_dead_channel_explains_itself_and_the_scheduler_works_around_it():
    uplink = small().uplink.copy()
    uplink[0, 1, 0] = 0
    scenario = replace(small(), uplink=uplink)
    assert "direct channel is zero" in solve(scenario).message
    assert not solve(scenario, "schedule").allocation.offloads[0, 1]


@pytest.mark.parametrize("oddity", ["no output", "rank one", "no cross gain"])
def test_degenerate_networks_solve(oddity):
    base = small()
    changes = {
        "no output": {"output_bits": 0},
        "rank one": {"uplink": base.uplink[..., :1] * np.ones(2)},
        "no cross gain": {
            name: getattr(base, name) * np.eye(2)[:, None, :, None, None] for name in ("uplink", "downlink")
        },
    }
    scenario = replace(base, **changes[oddity])
    solution = solve(scenario)
    assert solution.status == "converged"
    assert faults(scenario, solution) == []


@pytest.mark.parametrize("seed", [*range(5, 65), 74, 248, 527])
def test_random_scenarios(seed):
    """In 74 and 248 only some users have a deadline. In 527 a step of the beam search overflows."""
    status, found = check(seed)
    assert status != "solver_failure"
    assert found == []
