"""P.1 solved by the cells."""

from dataclasses import replace

import numpy as np
import pytest
from checker import faults
from support import reference, small

from mcc_offload import InputError, Settings, make_scenario, solve
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.methods.distributed.rounds import facts_of


def test_one_cell_reaches_the_optimum_of_its_convex_problem():
    scenario = small(cells=1, users=3, deadline=0.08)
    found = solve(scenario, "distributed")
    assert found.objective == pytest.approx(solve(scenario).objective, rel=2e-3)
    assert found.measures == {"messages": 0}


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"users": [2, 1, 2], "antennas": (1, [1, 4, 2])},
        {"output_bits": 0},
        {"backhaul_hops": [{"cells": [0, 1], "uplink": 4e7, "downlink": 4e7}]},
    ],
)
def test_it_ends_feasible_and_where_a_central_descent_gains_little(keys):
    scenario = small(**{"cells": 3, "deadline": 0.15} | keys)
    found = solve(scenario, "distributed")
    assert faults(scenario, found) == []
    assert found.objective < 1.01 * solve(scenario, effort="converged", start=found).objective


def test_it_counts_the_price_of_latency_with_or_without_a_deadline():
    scenario = small(
        cells=3, users=[2, 1, 1], deadline=[0.07, "none", 0.2, "none"], latency_price=[0, 3, 100, 1]
    )
    found = solve(scenario, "distributed")
    assert found.status == "converged"
    assert found.objective < 1.05 * solve(scenario, effort="converged", start=found).objective


@pytest.mark.slow
def test_a_margin_out_of_reach_does_not_drive_the_prices_up():
    scenario = reference("hard/four-tight-3")
    found = solve(scenario, "distributed")
    assert found.objective < 1.2 * solve(scenario, effort="converged", start=found).objective


def test_cells_that_keep_swinging_do_not_say_that_they_converged():
    scenario = reference("hard/narrow-uplink-2")
    found = solve(scenario, "distributed")
    assert found.objective > 1.05 * solve(scenario, effort="converged", start=found).objective
    assert (found.status, found.feasible) == ("iteration_limit", True)
    assert found.iterations < Settings().max_iterations
    assert "did not settle" in found.message


def test_rounds_and_messages_are_counted():
    found = solve(small(cells=3, deadline=0.3), "distributed", settings=Settings(max_iterations=30))
    # To each other cell: cost, lateness, spare time, a claim on the cloud, and a 2 x 2 price for 4 links.
    assert (found.status, found.iterations) == ("iteration_limit", 30)
    assert found.measures["messages"] == 30 * 3 * 2 * (4 + 4 * 4)


def test_a_cell_is_told_nothing_of_other_cells_users():
    def told(scenario):
        variant = Variant(scenario, Objective())
        facts = facts_of(variant, variant.stages(1.0), 0)
        return [*facts.uplink, *facts.downlink, *facts[3:]]

    scenario = small(cells=3)
    theirs = np.array([[1], [3], [3]])
    unheard = np.ones((3, 1, 3, 1, 1))
    unheard[1:, :, 1:] = 3  # between other cells' users and other stations
    changes = {name: getattr(scenario, name) * theirs for name in ("input_bits", "cycles", "deadline")}
    changed = replace(
        scenario, uplink=scenario.uplink * unheard, downlink=scenario.downlink * unheard, **changes
    )
    assert all(map(np.array_equal, told(scenario), told(changed)))


def test_it_says_when_it_found_nothing():
    scenario = replace(small(), deadline=0.995 * solve(small(), "fastest").objective)
    found = solve(scenario, "distributed")
    assert (found.status, found.allocation) == ("no_feasible_point", None)
    assert "no proof" in found.message


def test_it_solves_a_network_that_is_too_large_for_one_program():
    channels = {"cells": 19, "users": 1, "station_antennas": 64, "hexagonal": {}}
    powers = {"uplink_power": "23 dBm", "downlink_power": "46 dBm", "receive_energy": "0.1 W"}
    scenario = make_scenario(channels=channels, deadline=0.5, **powers)
    with pytest.raises(InputError, match="distributed"):
        solve(scenario)
    assert faults(scenario, solve(scenario, "distributed", settings=Settings(max_iterations=20))) == []
