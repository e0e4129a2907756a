"""One stream on each link's strongest eigenmode, with optimised powers and shares."""

from mcc_offload.baselines.beams import check_beams_are_free, strongest_beams, with_best_powers
from mcc_offload.baselines.power import Solve
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.rates import downlink_paths, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution

SOLVES = ("joint", "equal-cloud", "equal-backhaul", "equal", "hybrid", "edge")


def check(variant: Variant) -> None:
    check_beams_are_free(variant, "eigen-power-control")


def eigen_power_control(scenario: Scenario, solve: Solve) -> Solution:
    uplink, downlink = strongest_beams(uplink_paths(scenario)), strongest_beams(downlink_paths(scenario))
    return with_best_powers(scenario, solve, uplink, downlink)
