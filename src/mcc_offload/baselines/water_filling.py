"""Each link water-fills its own channel, as if there were no interference."""

from dataclasses import replace

from mcc_offload.baselines.power import Solve, at_least_level, check_has_no_price, full_powers
from mcc_offload.model.rates import direct_paths, downlink_paths, uplink_paths, water_filled
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.traits import Traits

SOLVES = ("joint", "equal-cloud", "equal-backhaul", "equal", "hybrid", "edge")
TRAITS = Traits("Water-filling", "orange h --", cost=(20, 0.3), folder="baselines")
check = check_has_no_price


def water_filling(scenario: Scenario, solve: Solve) -> Solution:
    """Stations use all their power, and users the least common fraction of theirs that is feasible."""
    user_power, station_power = full_powers(scenario)
    uplink = direct_paths(uplink_paths(scenario))
    downlink = water_filled(direct_paths(downlink_paths(scenario)), station_power)

    def solve_at(level: float) -> Solution:
        fixed = {
            "uplink_covariance": water_filled(uplink, level * user_power),
            "downlink_covariance": downlink,
        }
        return solve(scenario, fixed=fixed)

    found = at_least_level(solve_at)
    if found.status != "infeasible":
        return found
    # More power opens more streams, which interfere more, so a level between those tried might still work.
    message = f"No power level that was tried is feasible. At full power: {found.message}"
    return replace(found, status="no_feasible_point", message=message, floor_ratio=None)
