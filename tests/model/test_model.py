from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from checker import faults, recompute
from support import reference, small, water_filling

import mcc_offload
from mcc_offload.formulation.bounds import floor
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.path_loss import walfisch_ikegami_loss
from mcc_offload.model.rates import capacity
from mcc_offload.model.wired import sufficient_conditions


def test_a_scalar_link_costs_what_shannon_says():
    scenario = small(cells=1, users=1, antennas=(1, 1), input_bits=1e6, output_bits=2e6, cycles=1e9)
    scenario = replace(scenario, uplink=np.full((1,) * 5, 1e-7), downlink=np.full((1,) * 5, 1e-7j))
    one, square = np.ones((1, 1)), np.ones((1, 1, 1, 1), complex)
    allocation = mcc_offload.Allocation(
        one > 0, one, 3e-6 * square, 15e-6 * square, one / 2, 0 * one, one, one / 4
    )
    at = mcc_offload.evaluate(scenario, allocation)  # SNRs of 3 and 15 give 2 and 4 bits/symbol
    assert at.energy == pytest.approx((1.5, 5.0, 0.0))
    assert at.latency["total"].item() == pytest.approx(0.05 + 0.01 + 0.02 + 0.08 + 0.05)
    assert at.residual() == pytest.approx(1.1)


@pytest.mark.parametrize("problem", ["joint", "hybrid", "schedule", "network-mimo"])
def test_latencies_equal_the_independent_model(problem):
    scenario = small(cells=3, antennas=(2, 3), deadline=0.2, downlink_backhaul=[1e8, 2e8, 3e8])
    solution = mcc_offload.solve(scenario, problem, "paper")
    assert solution.latency["total"] == pytest.approx(recompute(scenario, solution.allocation)[2], rel=1e-9)


def test_the_checker_notices_broken_solutions():
    scenario = small()
    solution = mcc_offload.solve(scenario)
    greedy = replace(solution.allocation, cloud_share=1.01 * solution.allocation.cloud_share)
    assert faults(scenario, replace(solution, allocation=greedy)) == ["cloud"]
    assert faults(replace(scenario, deadline=0.099), solution) == ["deadline"]
    assert faults(scenario, replace(solution, objective=0.999 * solution.objective))


def test_a_draw_depends_only_on_seed_index_and_shape():
    assert np.array_equal(small(3).uplink, small(3, deadline=1, tasks={"seed": 9}).uplink)
    assert not np.array_equal(small(3).uplink, small(4).uplink)
    lossier = mcc_offload.make_scenario(
        channels={"cells": 2, "users": 2, "draw": 3, "direct_loss": 160, "cross_loss": 170}
    )
    assert 10 * lossier.uplink == pytest.approx(small(3).uplink, rel=1e-12, abs=0)


def test_fading_has_the_stated_snrs():
    snr = np.abs(small(users=1000).downlink) ** 2 * 0.01 / 1e-20
    assert 10 * np.log10([snr[0, :, 0].mean(), snr[0, :, 1].mean()]) == pytest.approx([40, 30], abs=0.25)


def test_walfisch_ikegami_where_the_logarithms_are_round():
    city = {
        "station_height": 3,
        "user_height": 1,
        "roof_height": 11,
        "building_separation": 10,
        "street_width": 10,
    }
    loss = walfisch_ikegami_loss(1000, frequency=1e9, street_angle=35, k_a=54, k_d=18, **city)
    free_space, roof_to_street, screens = 32.4 + 60, -16.9 + 20 + 20 + 2.5, 54 + 3 * (-4 + 0.7 * 75 / 925) - 9
    assert loss == pytest.approx(free_space + roof_to_street + screens)


@pytest.mark.parametrize("power", [1e-7, 1e-5, 1e-2])
def test_capacity_is_water_filling(power):
    channel = small(antennas=(3, 4)).uplink[0, 0, 0]
    assert capacity(channel / 1e-10, power) == pytest.approx(water_filling(channel, 1e-20, power=power)[1])


@pytest.mark.parametrize("name", ["uneven", "fifteen-users"])
def test_the_wired_floor_equals_the_convex_program(name):
    net = reference(name)
    cloud, up, down = (cp.Variable(net.shape) for _ in range(3))
    work = (
        net.cycles / net.cloud_capacity,
        net.input_bits / net.uplink_backhaul[:, None],
        net.output_bits / net.downlink_backhaul[:, None],
    )
    ratio = sum(
        cp.multiply(seconds / net.deadline, cp.inv_pos(share))
        for seconds, share in zip(work, (cloud, up, down), strict=True)
    )
    least = cp.Problem(
        cp.Minimize(cp.max(ratio)), [cp.sum(cloud) <= 1, cp.sum(up, 1) <= 1, cp.sum(down, 1) <= 1]
    ).solve()
    assert floor(Variant(net, Objective()), radio=False).ratio == pytest.approx(least, rel=1e-5)


def test_the_sufficient_conditions_are_sufficient_and_can_fail():
    scenario = small(deadline=0.3)
    solution = mcc_offload.solve(scenario, "weighted", weight=100)
    radio = solution.latency["uplink"] + solution.latency["downlink"]
    alpha = sufficient_conditions(scenario, radio)
    assert sum(alpha.values()) < 1
    spare = scenario.deadline - radio
    shares = {
        "cloud_share": scenario.cycles / (scenario.cloud_capacity * alpha["cloud"] * spare),
        "uplink_backhaul_share": scenario.input_bits / (1e8 * alpha["uplink_backhaul"] * spare),
        "downlink_backhaul_share": scenario.output_bits / (1e8 * alpha["downlink_backhaul"] * spare),
    }
    assert mcc_offload.evaluate(scenario, replace(solution.allocation, **shares)).residual() < 1e-12
    assert sum(sufficient_conditions(replace(scenario, deadline=0.02), radio).values()) > 1
