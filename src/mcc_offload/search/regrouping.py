"""Who should share a resource, at the prices of a descent.

At fixed prices each resource and direction costs what its own links cost. So if the other cells stay as they
are, one cell's best move is a linear assignment of its users to the resources.
"""

from dataclasses import dataclass, replace
from math import ceil, isqrt
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from mcc_offload.arrays import Complexes, Floats, Integers, trace
from mcc_offload.formulation.allocations import from_allocation
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.formulation.radios import radios
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.rates import downlink_paths, rates, uplink_paths
from mcc_offload.model.resources import by_user
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.scenario_checks import MAX_USERS, PER_USER
from mcc_offload.search.assignment import on_resources_of
from mcc_offload.solvers.beams import search_radio
from mcc_offload.solvers.prices import LinkPrices, prices_of
from mcc_offload.solvers.solver import Solver

_DIRECTIONS = ("uplink", "downlink")
_MOST_RESOURCES_AT_ONCE = 20  # the work grows with their square, so more are matched in random blocks
_BEAM_STARTS = 2
_SWEEPS = 2


def regrouped(
    variant: Variant, solver: Solver, allocation: Allocation, stiffness: float, random: np.random.Generator
) -> Allocation | None:
    """A start with other resources and beams to suit them, or None if no cell wants to move."""
    instance = ProgramInstance(held := on_resources_of(variant, allocation))
    if instance.has_closed_form:
        return None
    backend = solver.prepare(instance.program)
    multipliers = backend.descend(from_allocation(instance, backend, allocation), nearby=True).multipliers
    if multipliers is None:
        return None
    changes: dict[str, Any] = {}
    for direction, found in enumerate(prices_of(instance.program, multipliers).links):
        name = _DIRECTIONS[direction]
        if variant.resource(name) is not None or not found.energy.size:
            continue
        prices = np.zeros((*variant.scenario.shape, 3))
        prices[instance.senders[direction].owners] = np.c_[found.energy, found.time, found.power.max(1)]
        resource, covariance = held.fixed[f"{name}_resource"], getattr(allocation, f"{name}_covariance")
        rate = rates(_paths(variant.scenario, direction, resource), covariance, resource)
        links = _Regrouping(
            variant, direction, resource.copy(), covariance.copy(), rate, prices, stiffness, random
        )
        links.settle()
        if not np.array_equal(links.resource, resource):
            changes |= {f"{name}_resource": links.resource, f"{name}_covariance": links.covariance}
    return replace(allocation, **changes) if changes else None


@dataclass
class _Regrouping:
    """One direction of an allocation, which the cells rearrange. Arrays start with [cell, user]."""

    variant: Variant
    direction: int
    resource: Integers
    covariance: Complexes
    rate: Floats  # at which the prices hold
    prices: Floats  # [cell, user, energy | time | power], as in `LinkPrices`
    stiffness: float
    random: np.random.Generator

    def settle(self) -> None:
        """The cells move in turn, until none wants to."""
        cells, users = self.resource.shape
        blocks = ceil(users / min(_MOST_RESOURCES_AT_ONCE, isqrt(MAX_USERS // cells)))
        is_pair = cells == 2 and not self.variant.scenario.fades_by_resource  # either gives the same groups
        movers = [1] if is_pair else list(range(cells))
        content = 0
        for cell in movers * _SWEEPS:
            before = self.resource[cell].copy()
            for block in np.array_split(self.random.permutation(users), blocks):
                self._match(cell, block)
            content = content + 1 if np.array_equal(before, self.resource[cell]) else 1
            if content >= len(movers):
                return

    def _match(self, cell: int, block: Integers) -> None:
        count, holders = len(block), np.argsort(self.resource)[:, block]
        members = np.tile(holders, count)  # group u * count + k puts the cell's u-th user on resource k
        members[cell] = np.repeat(holders[cell], count)
        costs, covariances = self._priced(members, np.tile(block, count))
        movers, places = linear_sum_assignment(costs.reshape(count, count))
        chosen = movers * count + places
        self.resource[cell, holders[cell]] = block[places]
        self.covariance[np.arange(len(members))[:, None], members[:, chosen]] = covariances[:, chosen]

    def _priced(self, members: Integers, resources: Integers) -> tuple[Floats, Complexes]:
        """Each group's cost with the best beams that a short search finds, and those beams."""
        network = _network_of(self.variant.scenario, members, resources)
        posed = Variant(network, self.variant.objective, by_user(self.variant.offloads, members))
        every_radio, every_sender = radios(posed)
        radio, senders = every_radio[self.direction], every_sender[self.direction]
        covariances, x = by_user(self.covariance, members), np.zeros(radio.columns.stop)
        if not radio.resource.size:
            return np.zeros(members.shape[1]), covariances
        energy, time, power = np.ascontiguousarray(by_user(self.prices, members)[senders.owners].T)
        usual = by_user(self.rate, members)[senders.owners]
        prices = LinkPrices(
            energy, time, 0 * time, np.repeat(power[:, None], radio.antennas, 1), 1 + 0 * time
        )
        radio.store(x, senders.reduced(covariances))
        noise = self.random.standard_normal(10_007)
        for found in search_radio(radio, prices, x, usual, 0.0, _BEAM_STARTS, noise, self.stiffness):
            x[found.columns] = found.coordinates
        reduced = radio.covariances(x)
        covariances[senders.owners] = senders.expanded(reduced)
        rate = np.maximum(rates(_paths(network, self.direction), covariances)[senders.owners], 1e-9)
        delay = time * (usual / rate) ** self.stiffness / (1 + self.stiffness)
        costs = (energy * trace(reduced) + delay) / rate + power * trace(reduced)
        return np.bincount(radio.resource, costs, members.shape[1]).astype(float), covariances


def _paths(scenario: Scenario, direction: int, resource: Integers | None = None) -> Complexes:
    return (uplink_paths, downlink_paths)[direction](scenario, resource=resource)


def _network_of(scenario: Scenario, members: Integers, resources: Integers) -> Scenario:
    """Build a network with one resource for each group, which has the channels of the one that it tries."""
    arrays = {name: getattr(scenario, name) for name in ("uplink", "downlink", "present", *PER_USER)}
    grouped = {name: by_user(array, members) for name, array in arrays.items() if np.ndim(array)}
    for direction in _DIRECTIONS:
        if (fading := getattr(scenario, f"{direction}_fading")) is not None:
            grouped[direction] = (
                grouped[direction] * fading[np.arange(len(members))[:, None], members, :, resources]
            )
    return replace(scenario, user_positions=None, uplink_fading=None, downlink_fading=None, **grouped)
