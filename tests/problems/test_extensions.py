"""Solving with priorities, clock limits, unlike arrays and queues, and for the least latency."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from checker import faults
from support import DATA, reference, run, small, water_filling

from mcc_offload import InputError, evaluate, solve

with (DATA / "extensions" / "best_known.csv").open() as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["scenario"])
def test_reference_values(row):
    scenario, best = reference(f"extensions/{row['scenario']}"), float(row["best_known"])
    found = solve(scenario, row["problem"])
    assert faults(scenario, found) == []
    assert found.lower_bound <= found.objective <= 1.005 * best


@pytest.mark.parametrize(
    ("problem", "keys"),
    [
        ("joint", {"priority": [[5], [1]], "arrival_rate": 8, "antennas": ([[1], [2]], [2, 1])}),
        ("fastest", {"arrival_rate": 8}),
    ],
)
def test_the_backends_agree(problem, keys):
    scenario = small(users=1, deadline=0.2, **keys)
    native, conic = (solve(scenario, problem, "converged", backend=name) for name in ("native", "cvxpy"))
    assert faults(scenario, conic) == []
    assert conic.objective == pytest.approx(native.objective, rel=5e-3)


@pytest.mark.parametrize("problem", ["joint", "isotropic", "wmmse", "distributed", "schedule"])
def test_neutral_values_and_dead_antennas_change_nothing(problem):
    plain = small(deadline=0.2)
    padding = [(0, 0)] * 3 + [(0, 1)] * 2
    neutral = replace(plain, priority=np.ones((2, 2)), arrival_rate=np.zeros((2, 2)), max_clock=1e30)
    padded = replace(plain, uplink=np.pad(plain.uplink, padding), downlink=np.pad(plain.downlink, padding))
    expected = solve(plain, problem).objective
    assert solve(neutral, problem).objective == pytest.approx(expected, rel=1e-12)
    assert solve(padded, problem).objective == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("problem", ["joint", "distributed"])
def test_a_priority_spares_its_user_and_energy_stays_in_joules(problem):
    plain, favoured = (solve(small(deadline=0.06, priority=[[p, 1], [1, 1]]), problem) for p in (1, 30))
    before, after = (sum(one.user_energy.values()) for one in (plain, favoured))
    assert after[0, 0] < 0.9 * before[0, 0]
    assert sum(favoured.energy.values()) == pytest.approx(after.sum())
    assert favoured.objective == pytest.approx(after.sum() + 29 * after[0, 0])


def test_a_user_who_is_too_slow_offloads_at_any_cost():
    scenario = small(deadline=0.2, switched_capacitance=1e-32, cycles=3e8)
    assert not solve(scenario, "schedule").allocation.offloads.any()
    limited = replace(scenario, max_clock=[[1e9, 2e9], [2e9, 2e9]])
    assert solve(limited, "schedule").allocation.offloads.tolist() == [[True, False], [False, False]]
    assert "max_clock" in solve(limited, "local").message


def test_one_user_is_fastest_at_full_power_whatever_its_deadline():
    net = small(cells=1, users=1, deadline=1e-3, input_bits=1e6, output_bits=5e5, cycles=1e9)
    up, down = (water_filling(h[0, 0, 0], net.noise_psd, power=0.01)[1] for h in (net.uplink, net.downlink))
    least = 1e6 / (1e7 * up) + 1e6 / 1e8 + 1e9 / 1e11 + 5e5 / 1e8 + 5e5 / (1e7 * down)
    found = solve(net, "fastest")
    assert (found.objective, found.objective_unit) == (pytest.approx(least, rel=1e-5), "s")


def test_the_least_latency_is_the_least_deadline():
    least = solve(small(), "fastest").objective
    assert solve(small(deadline=1.002 * least)).feasible
    assert not solve(small(deadline=0.99 * least)).feasible


def test_the_command_gives_the_least_latency_in_seconds(tmp_path):
    file = DATA / "extensions" / "queues.yaml"
    output = run("solve", file, "--problem", "fastest", "--save", tmp_path / "s.csv").output
    assert " s (the longest latency)" in output
    assert "waiting" in output
    assert "waiting_latency" in (tmp_path / "s.csv").read_text()


def simulated_wait(rate, stages, generator):
    """Task after task through servers in a row, each of which works first come, first served."""
    arrivals = np.cumsum(generator.exponential(1 / rate, 400_000))
    times, before = arrivals, np.arange(len(arrivals))
    for seconds in stages:
        # Lindley's recursion, leaves[n] = max(times[n], leaves[n - 1]) + seconds, without a loop.
        times = np.maximum.accumulate(times - before * seconds) + (before + 1) * seconds
    return (times - arrivals).mean() - sum(stages)


def test_a_simulation_of_a_solved_network_waits_as_long():
    scenario, generator = reference("extensions/queues"), np.random.default_rng(0)
    latency = solve(scenario).latency
    stages = "uplink", "uplink_backhaul", "cloud", "downlink_backhaul", "downlink"
    for user in np.ndindex(scenario.shape):
        rate = np.full(scenario.shape, scenario.arrival_rate)[user]
        simulated = rate and simulated_wait(rate, [latency[stage][user] for stage in stages], generator)
        assert latency["waiting"][user] == pytest.approx(simulated, rel=0.03)


@pytest.mark.parametrize("rate", [1e-50, 1e-9, 1e-5])
def test_a_tiny_rate_is_no_rate(rate):
    found = solve(small(deadline=0.07, arrival_rate=rate))
    assert (found.objective, found.fallbacks) == (
        pytest.approx(solve(small(deadline=0.07)).objective, 1e-5),
        0,
    )


def test_a_design_that_ignores_queues_misses_its_deadlines():
    busy = small(deadline=0.07, arrival_rate=10)
    assert "deadline" in evaluate(busy, solve(small(deadline=0.07)).allocation).broken_limits()[0]
    assert faults(busy, solve(busy)) == []


@pytest.mark.parametrize("problem", ["joint", "equal", "fastest", "weighted", "assign"])
@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"cloud_capacity": 1e10}, "cloud_capacity would be busy 120.0%"),  # 4 users x 10/s x 0.03 s
        ({"uplink_bandwidth": 1e4}, "uplink at its best rate"),
    ],
)
def test_a_load_that_nothing_can_carry_is_proved_infeasible(problem, keys, cause):
    scenario = small(deadline=100, cycles=3e8, arrival_rate=10, **keys)
    found = solve(scenario, problem, weight=1.0 if problem == "weighted" else None)
    assert found.status == "infeasible"
    assert cause in found.message


@pytest.mark.parametrize("problem", ["schedule", "local", "hybrid", "network-mimo", "distributed"])
def test_what_has_no_model_of_queues_refuses_by_name(problem):
    with pytest.raises(InputError, match=f"arrival_rate: {problem} "):
        solve(small(arrival_rate=1), problem)
