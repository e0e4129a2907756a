"""The fields for other papers' models: fading by resource, the switches, idle power, and a priority of 0."""

from dataclasses import replace

import numpy as np
import pytest

from mcc_offload import InputError, make_scenario

SMALL = {"cells": 2, "users": 3, "antennas": 1}


def test_keys_reach_the_scenario():
    scenario = make_scenario(channels=SMALL, power_control=False, interference=False, idle_power="20 dBm")
    assert (scenario.power_control, scenario.interference) == (False, False)
    assert scenario.idle_power == pytest.approx(0.1)


def test_fading_sets_the_resources_and_fewer_take_the_first():
    fading = np.arange(48.0).reshape(2, 3, 2, 4, 1, 1)
    scenario = replace(make_scenario(channels=SMALL), uplink_fading=fading)
    assert scenario.resource_count == 4
    assert np.array_equal(replace(scenario, resources=2).uplink_fading, fading[:, :, :, :2])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"uplink_fading": np.ones((2, 3, 2, 4))}, "uplink_fading: shape"),
        ({"downlink_fading": np.full((2, 3, 2, 4, 1, 1), np.nan)}, "downlink_fading: holds NaN"),
        ({"uplink_fading": np.ones((2, 3, 2, 4, 1, 1)), "resources": 5}, "resources: 5 .* only 4"),
        (
            {"uplink_fading": np.ones((2, 3, 2, 4, 1, 1)), "downlink_fading": np.ones((2, 3, 2, 3, 1, 1))},
            "downlink_fading: has 3 resources",
        ),
        ({"uplink_fading": np.full((2, 3, 2, 4, 1, 1), 1e9)}, "uplink: the SNR"),
        ({"interference": "no"}, "interference: expected true or false"),
        ({"idle_power": -1.0}, "idle_power: must be"),
        ({"priority": 0.0, "latency_price": 1.0}, "priority: is zero"),
        ({"priority": 0.0, "max_clock": 1e9}, "priority: is zero"),
    ],
)
def test_bad_fields_are_refused_by_name(fields, message):
    with pytest.raises(InputError, match=message):
        replace(make_scenario(channels=SMALL), **fields)


@pytest.mark.parametrize("priority", [0, [[0, 0], [0]]])
def test_a_user_whose_energy_does_not_count_computes_at_its_top_clock(priority):
    keys = {"latency_price": [[1, 2], [3]], "max_clock": "2 GHz", "cycles": 1e9, "deadline": "none"}
    scenario = make_scenario(channels={"users": [2, 1]}, priority=priority, **keys)
    assert scenario.local_latency.tolist() == [[0.5, 0.5], [0.5, 0.0]]
    assert scenario.local_energy == pytest.approx(np.array([[40, 40], [40, 0]]))


def test_only_single_antennas_have_over_32_stations():
    assert make_scenario(channels={"gain": np.full((816, 125), 1e-12)}, resources=10).shape == (125, 7)
    for channels, limit in (({"cells": 33}, 32), ({"cells": 201, "antennas": 1}, 200)):
        with pytest.raises(InputError, match=f"cells is over the limit of {limit}"):
            make_scenario(channels=channels)
