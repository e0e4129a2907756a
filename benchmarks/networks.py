"""The benchmark's seeded networks, and the start that all solvers share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import mcc_offload
from mcc_offload import Allocation, Scenario
from mcc_offload.arrays import Floats
from mcc_offload.formulation import allocations, starts
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.solvers.solver import Solver


def network(cells: int, users: int, draw: int, station_antennas: int = 2) -> Scenario:
    """2 x 2 is Fig. 5 at equal bandwidths. Other sizes are Fig. 4 at 0.12 s, with capacities scaled alike."""
    channels = {"cells": cells, "users": users, "draw": draw, "station_antennas": station_antennas}
    if (cells, users) == (2, 2):
        return mcc_offload.make_scenario(channels=channels, deadline=0.09)
    return mcc_offload.make_scenario(
        channels=channels,
        deadline=0.12,
        uplink_bandwidth=1e8,
        downlink_bandwidth=1e8,
        uplink_backhaul=2e7 * users,
        downlink_backhaul=2e7 * users,
        downlink_power=f"{0.002 * users} J",
        cloud_capacity=1e11 * cells * users / 15,
    )


def massive() -> Scenario:
    """19 hexagonal cells of 4 users, with 64 antennas at each station."""
    return mcc_offload.make_scenario(
        channels={"cells": 19, "users": 4, "station_antennas": 64, "hexagonal": {}},
        uplink_power="23 dBm",
        downlink_power="46 dBm",
        receive_energy="0.1 W",
        cloud_capacity=5e11,
        deadline=0.2,
    )


def cooperating(scenario: Scenario) -> Scenario:
    """Under network MIMO each backhaul carries every cell's results, so it gets that many times the speed."""
    return replace(scenario, downlink_backhaul=scenario.shape[0] * scenario.downlink_backhaul)


def near_its_least_deadline(scenario: Scenario) -> Scenario:
    """Where local optima differ most."""
    fastest = mcc_offload.solve(scenario, "fastest", "converged")
    assert fastest.latency is not None
    return replace(scenario, deadline=1.1 * fastest.latency["total"].max())


def feasible_start(scenario: Scenario) -> tuple[ProgramInstance, Floats, Allocation]:
    """P.1's program, and its start as a point and as an allocation."""
    instance, solver = ProgramInstance(Variant(scenario, Objective())), Solver("paper")
    backend = solver.prepare(instance.program)
    search = solver.find_feasible(backend, starts.guess(instance, backend))
    if search.ratio >= 1:
        raise RuntimeError("the benchmark's network has no feasible start")
    return instance, search.x, allocations.to_allocation(instance, search.x)


def random_starts(scenario: Scenario) -> Iterator[Allocation]:
    """Feasible, with random beams of nearly rank one: the kind of start that `best` descends from."""
    instance, solver = ProgramInstance(Variant(scenario, Objective())), Solver("converged")
    backend, generator = solver.prepare(instance.program), np.random.default_rng(0)
    while True:
        search = solver.find_feasible(backend, starts.guess(instance, backend, generator), nearby=True)
        if search.ratio < 1:
            yield allocations.to_allocation(instance, search.x)
