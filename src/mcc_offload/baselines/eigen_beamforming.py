"""One stream on each link's strongest eigenmode, at full power and with no regard for interference."""

from mcc_offload.arrays import Complexes, Floats, adjoint
from mcc_offload.baselines.beams import strongest_beams
from mcc_offload.baselines.power import Solve, full_powers
from mcc_offload.model.rates import downlink_paths, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.traits import Traits

SOLVES = ("joint", "equal-cloud", "equal-backhaul", "equal", "hybrid", "edge")
TRAITS = Traits("Eigen-beamforming", "black < :", cost=(2, 0.3), folder="baselines")


def eigen_beamforming(scenario: Scenario, solve: Solve) -> Solution:
    user_power, station_power = full_powers(scenario)
    fixed = {
        "uplink_covariance": _beam(uplink_paths(scenario), user_power),
        "downlink_covariance": _beam(downlink_paths(scenario), station_power),
    }
    return solve(scenario, fixed=fixed)


def _beam(paths: Complexes, power: Floats) -> Complexes:
    strongest = strongest_beams(paths)
    return power[..., None, None] * strongest @ adjoint(strongest)
