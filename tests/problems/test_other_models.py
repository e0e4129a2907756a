"""Fading by resource and the other keys of `offload`, its two plain baselines, and large networks."""

import csv
from collections import Counter
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from checker import faults
from offload_networks import faded, network
from support import DATA

import mcc_offload
from mcc_offload import InputError, Settings, evaluate, price_choices, solve

with (DATA / "offload" / "best_known.csv").open() as file:
    KNOWN = {row["scenario"]: float(row["best_known"]) for row in csv.DictReader(file)}


def case(name):
    return mcc_offload.load_scenario(DATA / "offload" / f"{name}.yaml")


@pytest.mark.parametrize("name", ["fading", "full-power", "latency-only"])
def test_best_proves_the_recorded_optima(name):
    found = solve(case(name), "offload", "best")
    assert (found.objective, found.measures["proved"]) == (pytest.approx(KNOWN[name], rel=2e-6), 1)
    assert faults(case(name), found) == []


@pytest.mark.parametrize("name", ["no-interference", "nineteen-stations"])
def test_the_default_is_near_the_best_known_with_many_stations(name):
    found = solve(case(name), "offload")
    assert found.lower_bound <= KNOWN[name] and found.objective <= 1.015 * KNOWN[name]
    assert faults(case(name), found) == []


@pytest.mark.parametrize("keys", [{"results": True}, {"deadlines": True, "cloud": True}], ids=str)
def test_annealing_with_held_powers_is_as_good_as_with_solved_ones(keys, monkeypatch):
    scenario = faded(network(1, (4, 3), **keys))
    monkeypatch.setattr("mcc_offload.search.offload.moves._MOST_EXCHANGED", 0)
    solved = solve(scenario, "offload", settings=Settings(max_nodes=1))
    monkeypatch.setattr("mcc_offload.search.offload.moves._MOST_LINKS_SOLVED_ANEW", 0)
    assert solve(scenario, "offload", settings=Settings(max_nodes=1)).objective <= 1.03 * solved.objective


@pytest.mark.parametrize("antennas", [1, 2])
@pytest.mark.parametrize("problem", ["offload", "joint", "assign"])
def test_factors_of_one_give_flat_fading(problem, antennas):
    flat = network(2, cloud=True, results=True, antennas=antennas)
    ones = np.ones_like(faded(flat).uplink_fading)
    same = solve(replace(flat, uplink_fading=ones, downlink_fading=ones), problem)
    assert same.objective == pytest.approx(solve(flat, problem).objective, rel=1e-4)


@pytest.mark.parametrize(("problem", "antennas"), [("offload", 1), ("offload", 2), ("assign", 1)])
def test_renumbering_the_resources_changes_no_optimum(problem, antennas):
    scenario = faded(network(3, cloud=True, results=True, antennas=antennas))
    turned = {name: getattr(scenario, name)[:, :, :, ::-1] for name in ("uplink_fading", "downlink_fading")}
    found = solve(scenario, problem)
    assert solve(replace(scenario, **turned), problem).objective == pytest.approx(found.objective, rel=1e-4)
    assert faults(scenario, found) == []


@pytest.mark.parametrize("users", [3, 4])
def test_assign_gives_each_user_of_a_lone_cell_its_best_resource(users):
    """Four users are too many to enumerate, so they are matched."""
    scenario = faded(network(4, (1, users), cloud=True))
    orders = list(permutations(range(users)))
    least = price_choices(scenario, 0, np.array(orders)[:, None], True).min()
    found = solve(scenario, "assign")
    assert found.lower_bound <= least == pytest.approx(found.objective, rel=1e-4)
    assert least < 0.999 * solve(scenario, "joint").objective


@pytest.mark.parametrize("scheme", ["joint", "hybrid", "eigen-power-control", "distributed"])
def test_the_papers_problems_take_fading_and_no_interference(scheme):
    scenario = replace(faded(network(5, cloud=True, results=True, antennas=2)), interference=False)
    assert faults(scenario, solve(scenario, scheme)) == []
    with pytest.raises(InputError, match=r"resources: .* needs one for each of a cell's 2 users"):
        solve(replace(scenario, resources=1), scheme)


def test_a_fixed_resource_keeps_its_own_fading():
    scenario, station = faded(network(6)), np.array([[0, 0], [1, -1]])
    for resource in ([[0, 1], [1, 0]], [[1, 0], [0, 0]]):
        held = solve(scenario, "offload", fixed={"station": station, "uplink_resource": resource})
        assert held.objective == pytest.approx(price_choices(scenario, station, resource), rel=1e-6)
        assert faults(scenario, held) == []


def test_without_power_control_less_than_the_full_power_is_a_fault():
    scenario = case("full-power")
    found = solve(scenario, "offload").allocation
    quieter = replace(found, uplink_covariance=found.uplink_covariance / 2)
    assert evaluate(scenario, found).broken_limits() == []
    assert "power_control" in evaluate(scenario, quieter).broken_limits()[0]


@pytest.mark.parametrize("seed", range(4))
def test_compiled_prices_under_deadlines_are_those_of_the_general_solver(seed):
    scenario = network(seed, (3, 2), deadlines=True, cloud=True, idle_power=0.2 * (seed % 2), max_clock=3e9)
    random, outcomes = np.random.default_rng(seed), Counter()
    near = np.abs(scenario.uplink[..., 0, 0]).argmax(-1)
    for _ in range(25):
        station = np.where(random.random((3, 2)) < 0.7, near, -1)
        resource, in_cloud = random.integers(2, size=(2, 3, 2))
        price = price_choices(scenario, station, resource, in_cloud)
        # A fixed amount sends the rest to the general solver, and there are no results to send.
        fixed = {"station": station, "uplink_resource": resource, "cloud_fraction": in_cloud}
        found = solve(scenario, "offload", fixed=fixed | {"downlink_backhaul_share": 0.0})
        assert price == pytest.approx(found.objective or np.inf, rel=2e-6)
        outcomes[found.feasible] += 1
    assert len(outcomes) == 2


@pytest.mark.parametrize(("seed", "deadlines"), list(product(range(3), (False, True))))
def test_all_offload_seats_the_most_users_at_the_least_cost(seed, deadlines):
    scenario = network(
        seed, deadlines=deadlines, resources=1 + seed % 2, cloudlet_capacity=3e9, max_clock=3e9
    )
    options = [(-1, 0), *product(range(2), range(scenario.resource_count))]
    station, resource = np.moveaxis(np.reshape(list(product(options, repeat=4)), (-1, 2, 2, 2)), -1, 0)
    prices = price_choices(scenario, station, resource)
    seated = np.where(np.isfinite(prices), (station >= 0).sum((1, 2)), -1)
    found = solve(scenario, "all-offload")
    assert found.allocation.offloads.sum() == seated.max()
    assert found.objective == pytest.approx(prices[seated == seated.max()].min(), rel=1e-5)


def test_random_picks_evenly_and_is_seeded_by_the_network():
    scenario = network(0, (1, 1), resources=2, cloud=True)
    picks = Counter()
    for seed in range(120):
        found = solve(scenario, "random", settings=Settings(seed=seed)).allocation
        picks[found.station.item(), found.uplink_resource.item(), found.cloud_fraction.item()] += 1
    # A third compute locally, and a sixth take each seat and place.
    assert picks.pop((-1, 0, 0)) == pytest.approx(40, abs=15)
    assert list(picks.values()) == pytest.approx([20] * 4, abs=12)
    first, again, other = (solve(network(seed, (3, 3)), "random").allocation.station for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_joint_says_that_it_takes_more_than_the_total_bandwidth():
    scenario = network(0, cloud=True, resources=1, total_bandwidth="20 MHz")
    with pytest.warns(UserWarning, match="resources: joint gives each of a cell's 2 users its own"):
        solve(scenario, effort="converged")


def test_random_picks_anew_where_only_the_fading_or_the_tasks_are_drawn():
    one = network(0, (3, 3))
    larger = replace(one, input_bits=2 * one.input_bits, cycles=2 * one.cycles)
    others = faded(one, 0), faded(one, 1), replace(one, input_bits=one.input_bits[::-1]), one, larger
    picks = [solve(other, "random").allocation.station.tobytes() for other in others]
    assert len(set(picks)) == 4 and picks[-1] == picks[-2]


@pytest.mark.parametrize("priority", [0, [[0, 1], [1, 0]]])
def test_wmmse_serves_a_user_of_priority_zero(priority):
    scenario = network(0, cloud=True, results=True, priority=priority)
    assert solve(scenario, "wmmse").objective < 1.5 * solve(scenario).objective


@pytest.mark.parametrize("problem", ["offload", "greedy", "exchange", "strongest-station"])
def test_the_trace_falls_from_local_computing_to_the_objective(problem):
    scenario = case("full-power")
    found = solve(scenario, problem)
    assert found.trace[0] == pytest.approx(solve(scenario, "local").objective)
    assert found.trace == sorted(found.trace, reverse=True) and found.trace[-1] == found.objective
    assert len(found.trace) == found.iterations + 1 > 2


@pytest.mark.parametrize("problem", ["schedule", "exhaustive"])
def test_the_trace_counts_those_who_compute_locally(problem):
    scenario = mcc_offload.make_scenario(channels={"cells": 2, "users": 3}, deadline="30 ms")
    found = solve(scenario, problem)
    assert 0 < found.allocation.offloads.sum() < 6
    assert found.trace[-2] == pytest.approx(found.objective, rel=0.01) and found.trace[-1] == found.objective


def test_an_empty_seat_needs_no_price_beside_a_priority_of_zero():
    scenario = network(1, priority=[[0, 1], [1, 1]], latency_price=[[1, 0], [1, 1]], deadline=3, resources=3)
    assert faults(scenario, solve(scenario, "offload")) == []
