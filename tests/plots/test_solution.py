"""The picture of one solution."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.patches import RegularPolygon, StepPatch

from mcc_offload import make_scenario, plot_solution, solve

KEYS = {"uplink_power": "20 dBm", "output_bits": 0, "deadline": "none", "latency_price": 1, "resources": 1}


def panel(scenario, solution, label):
    return next(axes for axes in plot_solution(scenario, solution).axes if axes.get_xlabel() == label)


@pytest.mark.parametrize(
    ("area", "moved", "hexagons"),
    [
        ({"cells": 3, "hexagonal": {}}, 0, 3),
        ({"cells": 3, "hexagonal": {}}, np.eye(3, 2), 0),
        ({"map": {"stations": [[0, 0], [500, 0]], "radius": 200}}, 0, 0),
    ],
)
def test_only_a_grid_has_hexagons_and_only_who_offloads_has_a_link(area, moved, hexagons):
    scenario = make_scenario(channels=area | {"total_users": 5, "antennas": 1}, **KEYS)
    scenario = replace(scenario, station_positions=scenario.station_positions + 50 * moved)
    found = solve(scenario, "greedy")
    axes, chosen = panel(scenario, found, "x (m)"), found.allocation
    assert sum(isinstance(patch, RegularPolygon) for patch in axes.patches) == hexagons
    ends = (
        scenario.station_positions[chosen.station[chosen.offloads]],
        scenario.user_positions[chosen.offloads],
    )
    assert chosen.offloads.any() and np.array_equal(axes.collections[0].get_segments(), np.stack(ends, 1))


def test_many_users_are_sorted_by_latency_with_the_local_ones_last():
    scenario = make_scenario(channels={"cells": 2, "total_users": 45, "antennas": 1, "hexagonal": {}}, **KEYS)
    found = solve(scenario, "greedy")
    last = [patch for patch in panel(scenario, found, "Time (ms)").patches if isinstance(patch, StepPatch)][
        -1
    ]
    total, offloads = 1e3 * found.latency["total"], found.allocation.offloads
    expected = [*sorted(total[offloads]), *sorted(total[scenario.is_present & ~offloads])]
    assert last.get_data().values == pytest.approx(expected)
