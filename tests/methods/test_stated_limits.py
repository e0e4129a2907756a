"""The measurements behind the limits that docs/guides/beyond-the-paper.md states."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from support import DATA, reference, small

from mcc_offload import Settings, solve

STAGES = "uplink", "uplink_backhaul", "cloud", "downlink_backhaul", "downlink"


def simulated_latencies(rate, stages, generator, tasks=200_000):
    """Poisson arrivals pass through servers in a row, each of which works first come, first served."""
    arrivals = np.cumsum(generator.exponential(1 / rate, tasks))
    times, before = arrivals, np.arange(tasks)
    for seconds in stages:
        # Lindley's recursion, leaves[n] = max(times[n], leaves[n - 1]) + seconds, without a loop.
        times = np.maximum.accumulate(times - before * seconds) + (before + 1) * seconds
    return times - arrivals


@pytest.mark.parametrize(
    ("rate", "late", "slowest"),
    [(5, (0.08, 0.18), (1.3, 1.9)), (20, (0.26, 0.37), (1.5, 2.6)), (30, (0.34, 0.38), (1.6, 2.8))],
)
def test_a_limit_on_the_mean_leaves_many_tasks_late(rate, late, slowest):
    deadline, generator, users = 0.06, np.random.default_rng(0), []
    for draw in range(10):
        latency = solve(small(draw, deadline=deadline, arrival_rate=rate)).latency
        for user in np.ndindex(2, 2):
            stages = [latency[stage][user] for stage in STAGES]
            ratios = simulated_latencies(rate, stages, generator) / deadline
            users.append((ratios.mean(), (ratios > 1).mean(), np.quantile(ratios, 0.99)))
    means, shares, percentiles = np.transpose(users)
    assert means == pytest.approx(1, rel=0.01)
    assert (shares.min(), shares.max()) == pytest.approx(late, abs=0.01)
    assert (percentiles.min(), percentiles.max()) == pytest.approx(slowest, abs=0.1)


def on_resources(fadings, resources):
    """The network in which each link has the channels of its resource. `fadings` has a network for each."""
    cells, users = np.indices(fadings[0].shape)
    channels = {
        link: np.array([getattr(one, link) for one in fadings])[chosen, cells, users]
        for link, chosen in resources.items()
    }
    return replace(fadings[0], **channels)


def matched_by_gain(fadings, link, bits):
    """Each cell's resources with the least sum of bits / gain, whatever the interference."""
    direct = np.einsum("knunrt->nukrt", np.array([getattr(one, link) for one in fadings]))
    costs = bits[..., None] / np.linalg.norm(direct, 2, axis=(3, 4)) ** 2
    return np.array([linear_sum_assignment(cost)[1] for cost in costs])


def test_independent_fading_on_each_resource_would_save_more_than_assign_shows():
    keys, total = {"cells": 3, "users": 4, "bandwidth": "100 MHz", "deadline": 0.3}, np.zeros(3)
    for draw in range(10):
        fadings = [small(4 * draw + resource, tasks={"draw": draw}, **keys) for resource in range(4)]
        bits = {"uplink": fadings[0].input_bits, "downlink": fadings[0].output_bits}
        usual = on_resources(fadings, dict.fromkeys(bits, np.arange(4)))
        chosen = {link: matched_by_gain(fadings, link, bits[link]) for link in bits}
        fixed = {f"{link}_resource": resources for link, resources in chosen.items()}
        matched = solve(on_resources(fadings, chosen), "assign", fixed=fixed)
        total += solve(usual).objective, solve(usual, "assign").objective, matched.objective
    assert 1 - total[1:] / total[0] == pytest.approx([0.04, 0.13], abs=0.01)


def test_three_rounds_of_distributed_send_more_numbers_than_all_channels_hold():
    scenario = reference("hard/fifteen-loose-0")
    found = solve(scenario, "distributed", settings=Settings(max_iterations=3))
    assert found.measures["messages"] == 3 * 264
    assert 2 * (scenario.uplink.size + scenario.downlink.size) == 720


def test_distributed_can_converge_to_a_poor_local_optimum():
    with (DATA / "hard" / "best_known.csv").open() as file:
        best = {row["scenario"]: float(row["best_known"]) for row in csv.DictReader(file)}
    scenario = reference("hard/four-tight-1")
    found = solve(scenario, "distributed")
    assert found.status == "converged"
    assert found.objective == pytest.approx(1.95 * best["four-tight-1"], rel=0.03)
    assert solve(scenario, effort="converged", start=found).objective > 0.95 * found.objective
