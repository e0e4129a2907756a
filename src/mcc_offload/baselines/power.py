"""How the baselines choose their powers."""

from collections.abc import Callable

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.errors import InputError
from mcc_offload.formulation.sizes import check_program_size
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution

Solve = Callable[..., Solution]  # `mcc_offload.solve`, with the study's effort, backend and energy filled in
_LEVELS = np.geomspace(1e-16, 1, 33).tolist()  # 5 dB apart
_ACCURACY = 1e-4


def full_powers(scenario: Scenario) -> tuple[Floats, Floats]:
    """J/symbol, [cell, user]: each sender's budget, and each station's split equally among its receivers."""
    sends, receives = scenario.input_bits > 0, scenario.output_bits > 0
    shares = receives / np.maximum(receives.sum(1, keepdims=True), 1)
    return sends * scenario.uplink_power, shares * scenario.station_budget[:, None]


def at_least_level(solve_at: Callable[[float], Solution]) -> Solution:
    """The solution at the least feasible fraction of the users' budgets, or the failure at full power.

    Sending more slowly costs less energy for each bit, so the least level is the one to take.
    """
    low = _LEVELS[0]
    for high in _LEVELS:
        if (best := solve_at(high)).feasible:
            break
        low = high
    while high > low * (1 + _ACCURACY):
        middle = (low * high) ** 0.5
        if (found := solve_at(middle)).feasible:
            high, best = middle, found
        else:
            low = middle
    return best


def check_has_no_price(variant: Variant) -> None:
    """For a baseline that sends as slowly as the deadlines allow, which under a price is not its best."""
    if variant.scenario.has_prices:
        raise InputError(
            "latency_price: this baseline sends at the least power that meets the deadlines, "
            "so it cannot count it"
        )
    check_program_size(variant)
