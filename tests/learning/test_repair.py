"""`repair`: from covariances at any scale to an allocation."""

from dataclasses import replace

import numpy as np
import pytest
from support import small

from mcc_offload import InputError, evaluate, make_scenario, repair, solve


@pytest.mark.parametrize("factor", [1 / 7, 1e-9, 1e9])
def test_it_finds_an_optimum_again_from_its_beams_at_any_scale(factor):
    best = solve(net := small(deadline=0.06))
    allocation = repair(net, factor * best.allocation.uplink_covariance, best.allocation.downlink_covariance)
    assert evaluate(net, allocation).residual() < 1e-6
    assert sum(evaluate(net, allocation).energy) == pytest.approx(best.objective, rel=2e-3)


def test_it_keeps_a_balance_of_powers_that_full_power_would_destroy():
    amplitudes = np.sqrt([[1e-14, 1e-20], [1e-11, 1e-10]]).reshape(2, 1, 2, 1, 1)  # user 1 drowns user 0
    net = make_scenario(channels=(amplitudes, amplitudes), input_bits=1e6, output_bits=0, deadline=0.1)
    assert not solve(net, fixed={"uplink_covariance": [[net.uplink_power]]}).feasible
    best = solve(net).allocation
    assert evaluate(net, repair(net, best.uplink_covariance, best.downlink_covariance)).residual() < 1e-6


def test_without_a_solution_it_misses_only_the_deadline():
    net = small(deadline=1e-3)
    (broken,) = evaluate(net, repair(net, np.eye(2), np.eye(2))).broken_limits()
    assert broken.startswith("deadline")


@pytest.mark.parametrize("keys", [{"input_bits": 0}, {"input_bits": 0, "output_bits": 0, "cycles": 0}])
@pytest.mark.parametrize("power", [0, 1])
def test_with_nothing_to_send_it_sends_nothing(keys, power):
    net = small(**{"output_bits": 1e5, "cycles": 1e8} | keys)
    allocation = repair(net, power * np.eye(2), np.eye(2))
    assert evaluate(net, allocation).residual() < 1e-6
    assert np.abs(allocation.uplink_covariance).max() < 1e-30


def test_bad_input_is_named():
    net = small()
    for scenario, uplink, message in (
        ([net], np.eye(2), "scenario: expected one Scenario"),
        (net, np.eye(3), "uplink_covariance: expected shape"),
        (net, -np.eye(2), "uplink_covariance: .* is not positive semidefinite"),
        (replace(net, arrival_rate=1.0), np.eye(2), "arrival_rate"),
        (replace(net, latency_price=1.0, deadline=np.inf), np.eye(2), "latency_price"),
        (replace(net, cloud_capacity=0.0), np.eye(2), "cloud_capacity"),
    ):
        with pytest.raises(InputError, match=message):
            repair(scenario, uplink, np.eye(2))
