"""From predicted covariances to an allocation of P.1, without a descent."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from mcc_offload.arrays import Complexes, Floats, duration, trace
from mcc_offload.errors import InputError
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.rates import downlink_paths, rates, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.wired import Sharing, share_fields, wired_stages

_RANGE, _ACCURACY = 12.0, 1e-3  # of the logarithm of the factor on the uplink's powers


def repaired(scenario: Scenario, uplink: Complexes, downlink: Complexes) -> Allocation:
    """Scale all uplink powers by the least factor that meets the deadlines, with the best shares.

    If none does, the allocation is the one that comes closest, and the judge refuses it.
    """
    if scenario.has_queues:
        raise InputError("arrival_rate: lookup and learned have no model of queues; joint has")
    spent = trace(downlink).sum(1) / scenario.station_budget
    downlink = downlink / np.maximum(spent, 1)[:, None, None, None]
    symbols = duration(scenario.output_bits, rates(downlink_paths(scenario), downlink))
    users, paths = 1.0 * scenario.is_present, uplink_paths(scenario)
    stages = wired_stages(scenario, users, 0 * users)
    sharing, most = Sharing(stages, scenario.deadline), duration(scenario.user_budget, trace(uplink))

    def scaled(level: float) -> Complexes:
        return uplink * np.minimum(np.exp(level), most)[..., None, None]

    def radio_time(level: float) -> Floats:
        seconds = duration(scenario.input_bits / scenario.uplink_bandwidth, rates(paths, scaled(level)))
        return np.minimum(seconds + symbols / scenario.downlink_bandwidth, 1e6 * scenario.deadline)

    def lateness(level: float) -> float:
        return float(np.log(sharing.least_ratio(radio_time(level))))

    if lateness(_RANGE) >= 0 or lateness(-_RANGE) <= 0:
        level = _RANGE * np.sign(lateness(_RANGE))
    else:
        level = brentq(lateness, -_RANGE, _RANGE, xtol=_ACCURACY) + _ACCURACY
    shares: dict[str, Any] = share_fields(scenario, stages, list(sharing.shares(radio_time(level))), False)
    return Allocation(scenario.is_present, users, scaled(level), downlink, **shares)
