"""Another solver's rounding errors are projected away, and larger errors are not."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from checker import faults
from support import small

from mcc_offload import InputError, evaluate, solve
from mcc_offload.formulation.objectives import Objective
from mcc_offload.problems.joint import JOINT
from mcc_offload.problems.judge import judged, rules_of

NETWORK = small(deadline=0.12)


@pytest.fixture(scope="module")
def clean():
    """It uses every limit in full but the deadline, in which it leaves room."""
    return solve(replace(NETWORK, deadline=0.1), "eigen-beamforming").allocation


def verdict(allocation, **changes):
    return judged(NETWORK, replace(allocation, **changes), Objective(), rules_of(JOINT))


def beams_from_scs():
    beams = np.zeros((2, 2, 2, 2), complex)
    for cell, user in np.ndindex(2, 2):
        channel = NETWORK.downlink[cell, user, cell] / np.linalg.norm(NETWORK.downlink[cell, user, cell])
        beam = cp.Variable((2, 2), hermitian=True)
        gain = cp.real(cp.trace(channel.conj().T @ channel @ beam))
        cp.Problem(cp.Maximize(gain), [beam >> 0, cp.real(cp.trace(beam)) <= 1]).solve(solver="SCS")
        beams[cell, user] = NETWORK.downlink_power / 2 * beam.value
    return beams


def test_beams_from_scs_cost_what_the_exact_beams_do(clean):
    beams = beams_from_scs()
    exact = solve(NETWORK, fixed={"downlink_covariance": clean.downlink_covariance})
    rough = solve(NETWORK, fixed={"downlink_covariance": beams})
    assert faults(NETWORK, rough) == []
    assert rough.objective == pytest.approx(exact.objective, rel=1e-3)
    assert verdict(rough.allocation, downlink_covariance=beams).objective == pytest.approx(rough.objective)


ERRORS = {
    "uplink_covariance": lambda value, error: value - error * np.abs(value).max() * np.eye(2),
    "downlink_covariance": lambda value, error: value * (1 + error),
    "cloud_share": lambda value, error: value / value.sum() * (1 + error),
    "uplink_backhaul_share": lambda value, error: value / value.sum(1, keepdims=True) * [[1], [1 + error]],
    "downlink_backhaul_share": lambda value, error: value + 1j * error,
    "cloudlet_share": lambda value, error: value - error,
    "cloud_fraction": lambda value, error: value + error * np.array([1, -1]),
    "offloads": lambda value, error: value - error,
    "uplink_resource": lambda value, error: np.array([[0, 1], [0, 1]]) + error,
}


@pytest.mark.parametrize("name", ERRORS)
@pytest.mark.parametrize("error", [3e-20, 2e-6, 5e-5])
def test_rounding_leaves_the_energy_as_it_was(clean, name, error):
    rough = {name: ERRORS[name](getattr(clean, name), error)}
    found = verdict(clean, **rough)
    assert found.objective == pytest.approx(verdict(clean).objective, rel=1e-4)
    assert sum(evaluate(NETWORK, replace(clean, **rough)).energy) == pytest.approx(found.objective)
    assert faults(NETWORK, solve(NETWORK, fixed=rough)) == []


@pytest.mark.parametrize("name", ERRORS)
def test_a_thousandth_is_no_rounding(clean, name):
    assert verdict(clean, **{name: ERRORS[name](getattr(clean, name), 1e-3)}).status == "infeasible"


def test_a_share_that_is_too_large_by_rounding_buys_no_time(clean):
    shares = clean.cloud_share / clean.cloud_share.sum()
    times = [
        evaluate(NETWORK, replace(clean, cloud_share=factor * shares)).latency["cloud"]
        for factor in (1, 1.00005)
    ]
    assert times[1] == pytest.approx(times[0], rel=1e-12)


def test_the_dust_of_a_user_who_is_switched_off_is_measured_by_the_others(clean):
    covariances = clean.downlink_covariance.copy()
    covariances[0, 0] = np.diag([1e-8, -1e-8])
    assert evaluate(NETWORK, replace(clean, downlink_covariance=covariances)).rate["downlink"][0, 0] > 0
    with pytest.raises(InputError, match="cell 0, user 0 is not positive semidefinite"):
        evaluate(NETWORK, replace(clean, downlink_covariance=covariances * (np.abs(covariances) < 2e-8)))
