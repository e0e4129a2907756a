"""From predicted covariances to an allocation of P.1, without a descent."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from mcc_offload.arrays import Complexes, Floats, duration, trace
from mcc_offload.errors import InputError
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.allocation_checks import checked_fields
from mcc_offload.model.rates import downlink_paths, rates, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.wired import Sharing, Stage, share_fields, wired_stages

# A level is the logarithm of the factor on the uplink's powers.
_USUAL_RANGE, _WIDEST_RANGE, _ACCURACY = 12.0, 100.0, 1e-3
_LEVELS_TRIED = 17


def repair(scenario: Scenario, uplink_covariance: ArrayLike, downlink_covariance: ArrayLike) -> Allocation:
    """Turn predicted covariances into an allocation of P.1, with scaled powers and the best shares.

    A station that is over its budget is scaled down to it. All uplink powers are scaled by the least common
    factor that meets the deadlines, and each stops at its user's budget.

    Args:
        scenario: The network.
        uplink_covariance: [cell, user, antenna, antenna], in J/symbol up to a common factor.
        downlink_covariance: [cell, user, antenna, antenna], in J/symbol.

    Returns:
        An `Allocation`. If no factor meets the deadlines, it is the closest one that was tried, and
        `evaluate` shows by how much it is late.

    Raises:
        InputError: `evaluate` would refuse a covariance, or the network has queues, a `latency_price` or no
            cloud.

    Example:
        >>> import numpy as np
        >>> import mcc_offload
        >>> scenario = mcc_offload.make_scenario(channels={"cells": 2, "users": 2})
        >>> allocation = mcc_offload.repair(scenario, np.eye(2), np.eye(2))
        >>> mcc_offload.evaluate(scenario, allocation).broken_limits()
        []
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"scenario: expected one Scenario, not {scenario!r:.40}")
    given = {"uplink_covariance": uplink_covariance, "downlink_covariance": downlink_covariance}
    checked = checked_fields(scenario, given, cooperative=False)
    return repaired(scenario, *(checked[name] for name in given))


def repaired(scenario: Scenario, uplink: Complexes, downlink: Complexes) -> Allocation:
    """`repair` for covariances that are known to be well formed."""
    stages, sharing = best_sharing(scenario)
    spent = trace(downlink).sum(1) / scenario.station_budget
    downlink = downlink / np.maximum(spent, 1)[:, None, None, None]
    symbols = duration(scenario.output_bits, rates(downlink_paths(scenario), downlink))
    paths, most = uplink_paths(scenario), duration(scenario.user_budget, trace(uplink))

    def scaled(level: float) -> Complexes:
        return uplink * np.minimum(np.exp(level), most)[..., None, None]

    def radio_time(level: float) -> Floats:
        seconds = duration(scenario.input_bits / scenario.uplink_bandwidth, rates(paths, scaled(level)))
        return np.minimum(seconds + symbols / scenario.downlink_bandwidth, 1e6 * scenario.deadline)

    def lateness(level: float) -> float:
        return float(np.log(max(sharing.least_ratio(radio_time(level)), 1e-300)))

    level = _least_level(lateness, np.log(most[np.isfinite(most)]))
    shares: dict[str, Any] = share_fields(scenario, stages, list(sharing.shares(radio_time(level))), False)
    return Allocation(scenario.is_present, 1.0 * scenario.is_present, scaled(level), downlink, **shares)


def best_sharing(scenario: Scenario) -> tuple[list[Stage], Sharing]:
    """P.1's wired stages and their best shares. Refuses a network in which those have no closed form."""
    if scenario.has_queues:
        raise InputError("arrival_rate: the best shares have no closed form under queues; joint finds them")
    if scenario.has_prices:
        raise InputError("latency_price: the best shares have no closed form under it; joint finds them")
    if not scenario.power_control or np.any(scenario.idle_power):
        raise InputError(
            f"{'idle_power' if scenario.power_control else 'power_control'}: only offload has it"
        )
    if scenario.fades_by_resource and scenario.resource_count < scenario.shape[1]:
        raise InputError("resources: P.1 needs one for each user of a cell, but the channels have fewer")
    if scenario.cloud_capacity == 0:
        raise InputError("cloud_capacity: is 0, but P.1 runs every task in the cloud")
    users = 1.0 * scenario.is_present
    stages = wired_stages(scenario, users, 0 * users)
    return stages, Sharing(stages, scenario.deadline)


def _least_level(lateness: Callable[[float], float], at_budgets: Floats) -> float:
    """The level at which `lateness` falls to 0. `at_budgets` are those at which users reach their budgets."""
    low, high = -_USUAL_RANGE, _USUAL_RANGE
    if not lateness(low) > 0 > lateness(high):
        if not at_budgets.size:  # nobody sends
            return 0.0
        # A higher level helps all users until one reaches its budget. After that it can drown that user.
        levels = np.unique(np.linspace(at_budgets.min(), at_budgets.max(), _LEVELS_TRIED))
        values = np.array([lateness(level) for level in levels])
        if values.min() > 0:
            return float(levels[values.argmin()])
        high = levels[values <= 0][0]
        if lateness(low := high - _WIDEST_RANGE) <= 0:
            return low
    return min(brentq(lateness, low, high, xtol=_ACCURACY) + _ACCURACY, high)
