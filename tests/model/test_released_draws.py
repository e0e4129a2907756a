"""Seeds and the suites' training draws give the networks that they gave in 0.4.0."""

import numpy as np
import pytest

from mcc_offload import load_suite, make_scenario

DRAWN = ("uplink", "downlink", "input_bits", "output_bits", "cycles", "deadline", "user_positions")
KEYS = {
    "rician": {"channels": {"users": 3, "seed": 4, "draw": 2, "rician_factor": 3}, "tasks": {"draw": 5}},
    "unequal": {
        "channels": {"users": [3, 0, 2], "hexagonal": {}, "rician_factor": 2, "station_antennas": [1, 4, 2]}
    },
    "two rings": {"channels": {"cells": 19, "users": 40, "hexagonal": {}, "antennas": 1}, "input_bits": 1e6},
    "gains": {"channels": {"gain": np.linspace(1e-12, 1e-11, 21).reshape(7, 3)}},
}
RELEASED = {
    "rician": -401.34833969,
    "unequal": -282.00180782,
    "two rings": 1654.628742221,
    "gains": 18.592649811,
    "small-v1": -12.457730361,
    "fifteen-v1": -614.279126238,
    "hexagonal-v1": -173.605096368,
    "offload-small-v1": 10.915852754,
    "offload-dense-v1": 231.404752781,
    "offload-large-v1": 29.970793034,
    "offload-mimo-v1": 495.886841867,
}


def checksum(name):
    """Changes with any entry of any drawn array, and with their order."""
    scenario = make_scenario(**KEYS[name]) if name in KEYS else load_suite(name).training(1, start=7)[0]
    total = 0.0
    for field in DRAWN:
        if (array := getattr(scenario, field)) is not None:
            numbers = np.asarray(array, complex).ravel().view(float)
            numbers = numbers[np.isfinite(numbers)]
            total += np.cos(np.arange(len(numbers))) @ (np.sign(numbers) * np.log(np.abs(numbers) + 1e-30))
    return total


@pytest.mark.parametrize("name", RELEASED)
def test_a_draw_is_as_released(name):
    assert checksum(name) == pytest.approx(RELEASED[name], abs=1e-7)
