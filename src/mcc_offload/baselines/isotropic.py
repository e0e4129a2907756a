"""No channel knowledge at the transmitters: equal power in every direction."""

import numpy as np

from mcc_offload.arrays import Flags, Floats
from mcc_offload.baselines.power import Solve, at_least_level, check_has_no_price, full_powers
from mcc_offload.model.antennas import sending
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.traits import Traits

SOLVES = ("joint", "equal-cloud", "equal-backhaul", "equal", "hybrid", "edge")
TRAITS = Traits("Isotropic", "grey v --", cost=(20, 0.3), folder="baselines")
check = check_has_no_price


def isotropic(scenario: Scenario, solve: Solve) -> Solution:
    """Stations use all their power, and users the least common fraction of theirs that is feasible."""
    user_power, station_power = full_powers(scenario)
    uplink = _spread(user_power, sending(scenario, "uplink"))
    downlink = _spread(station_power, sending(scenario, "downlink"))
    return at_least_level(
        lambda level: solve(
            scenario, fixed={"uplink_covariance": level * uplink, "downlink_covariance": downlink}
        )
    )


def _spread(power: Floats, antennas: Flags) -> Floats:
    each = power[..., None] / np.maximum(antennas.sum(-1, keepdims=True), 1) * antennas
    return each[..., None] * np.eye(antennas.shape[-1])
