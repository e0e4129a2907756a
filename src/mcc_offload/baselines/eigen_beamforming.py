"""One stream on each link's strongest eigenmode, at full power and with no regard for interference."""

import numpy as np

from mcc_offload.arrays import Complexes, Floats, adjoint
from mcc_offload.baselines.power import Solve, full_powers
from mcc_offload.model.rates import direct_paths, downlink_paths, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.traits import Traits

SOLVES = ("joint", "equal-cloud", "equal-backhaul", "equal", "hybrid", "edge")
TRAITS = Traits("Eigen-beamforming", "black < :", cost=(2, 0.3), folder="baselines")


def eigen_beamforming(scenario: Scenario, solve: Solve) -> Solution:
    user_power, station_power = full_powers(scenario)
    fixed = {
        "uplink_covariance": _beam(direct_paths(uplink_paths(scenario)), user_power),
        "downlink_covariance": _beam(direct_paths(downlink_paths(scenario)), station_power),
    }
    return solve(scenario, fixed=fixed)


def _beam(channel: Complexes, power: Floats) -> Complexes:
    strongest = np.linalg.svd(channel, full_matrices=False).Vh[..., :1, :]
    return power[..., None, None] * adjoint(strongest) @ strongest
