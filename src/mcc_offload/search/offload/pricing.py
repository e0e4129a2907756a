"""What a choice costs: quickly from below, and exactly through the solver of the paper's problems."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.errors import InputError
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.exact import cost_of
from mcc_offload.model.seats import Seating, seats_of
from mcc_offload.search.descent import solve_variant
from mcc_offload.search.offload.relaxation import Relaxation, allowed_options, single_antennas
from mcc_offload.search.offload.tables import LOCAL, option_of
from mcc_offload.solvers.settings import EFFORTS, Effort
from mcc_offload.solvers.solver import Solver

_CAUTIONS = (0.0, 0.25, 0.5, 1.0)
_CLEARLY_OVER = 1 + 1e-4  # a limit, beyond the solver's error


def check_effort(effort: Effort) -> None:
    if EFFORTS[effort].as_published:
        raise InputError("effort: the paper has no algorithm for offload; use search or best")


class Pricer:
    """The least objective of each choice. A user who must offload and does not adds `tables.stuck` to it."""

    def __init__(self, variant: Variant, solver: Solver, allowed: Flags | None = None) -> None:
        check_effort(solver.effort)
        self.variant, self.solver, scenario = variant, solver, variant.scenario
        self.allowed = allowed_options(variant) if allowed is None else allowed
        self.relaxation = Relaxation(variant, self.allowed)
        self.tables, self.stations = self.relaxation.tables, scenario.shape[0]
        self.is_convex = all(single_antennas(scenario))
        has_limits = np.isfinite(scenario.deadline[scenario.has_task]).any() or scenario.output_bits.any()
        self.is_separable = self.is_convex and not has_limits  # then the relaxation is exact
        self.solves, self.failures = 0, 0
        self._prices: dict[bytes, float] = {}
        self.cheapest: Integers | None = None  # that `price` has seen, for a search that is interrupted
        self._least = math.inf

    @cached_property
    def guides(self) -> list[Relaxation]:
        """Estimates that steer a search. A bold one may seat too many users, and a cautious one too few."""
        if self.is_separable:
            return [self.relaxation]
        has_deadlines = np.isfinite(self.variant.scenario.deadline).any()
        return [
            Relaxation(self.variant, self.allowed, caution)
            for caution in _CAUTIONS[: None if has_deadlines else 1]
        ]

    def everybody_local(self) -> Integers:
        return np.full(len(self.tables.local), LOCAL)

    def is_complete(self, choices: Integers) -> Flags:
        """Whether everybody who must offload does."""
        return ~((choices == LOCAL) & (self.tables.local == self.tables.stuck)).any(-1)

    def held_choice(self) -> Integers:
        """Those who must offload on a given resource do so where that is cheapest, and the rest is local."""
        tables = self.tables
        cheapest = tables.by_itself.reshape(len(tables.local), -1).argmin(1)
        is_held = (tables.held_resource >= 0) & (tables.local == tables.stuck)
        return np.where(is_held, 2 * self.stations * tables.held_resource + cheapest, LOCAL)

    def choice_of(self, allocation: Allocation) -> Integers:
        station, resource = seats_of(allocation, self.variant.scenario.shape)
        option = option_of(station, resource, allocation.cloud_fraction > 0.5, self.stations)
        fits = allocation.offloads & (resource < self.variant.scenario.resource_count)
        return np.where(fits, option, LOCAL)[self.variant.scenario.is_present]

    def price(self, choice: Integers) -> float:
        """Infinite if no feasible point is found, and NaN if the solver fails."""
        price = self._exact(choice, float(self.relaxation.costs(choice[None])[0]))
        if price < self._least:
            self.cheapest, self._least = choice.astype(int), price
        return price

    def prices(self, choices: Integers) -> Floats:
        """The price of each row, which is infinite also where somebody who must offload does not."""
        prices = self.relaxation.costs(choices)
        prices[~self.is_complete(choices)] = math.inf
        for row in () if self.is_separable else np.flatnonzero(np.isfinite(prices)):
            prices[row] = self._exact(choices[row], prices[row])
        return prices

    def _exact(self, choice: Integers, relaxed: float) -> float:
        """The price of a choice that costs this much in the relaxation."""
        if self.is_separable or relaxed == math.inf or choice.max() < 0:
            return relaxed
        if (key := self._renumbered(choice).tobytes()) not in self._prices:
            self.price_and_bound(choice, bounded=False)
        return self._prices[key]

    def price_and_bound(self, choice: Integers, bounded: bool = True) -> tuple[float, float]:
        """The price, and a lower bound on the choice's true optimum."""
        if self.is_separable or choice.max() < 0:
            return self.price(choice), float(self.relaxation.costs(choice[None], as_bounds=True)[0])
        found = self._solved(choice, self.solver.at_most("search"))[1]
        local = float(self.tables.local[choice == LOCAL].sum())
        failed = found.status == "solver_failure" and not found.allocation
        self.solves, self.failures = self.solves + 1, self.failures + failed
        price = self._prices[self._renumbered(choice).tobytes()] = (
            math.nan if failed else found.objective + local
        )
        # In a convex problem, the search for a feasible point has no local optimum to end in.
        is_refuted = self.is_convex and found.closest_is_stationary and found.closest > _CLEARLY_OVER
        if found.status == "infeasible" or is_refuted:
            return price, math.inf
        return price, local + ((bounded and found.lower_bound()) or 0.0)

    def outcome(self, choice: Integers) -> Outcome:
        """The whole allocation of a choice, at the solver's full effort."""
        variant, (offloads, _, resource, _) = self.variant, self._arrays(choice)
        if offloads.any():
            seating, found = self._solved(choice, self.solver)
            if not found.allocation:
                return found
            allocation = seating.unfiled_allocation(found.allocation)
        else:
            zeros = {name: np.zeros(shape) for name, shape in variant.field_shapes.items()}
            found = Outcome("converged")
            allocation = Allocation(**zeros | {"offloads": offloads}, station=resource - 1)  # type: ignore[arg-type]
        allocation = replace(allocation, uplink_resource=resource, downlink_resource=resource)
        evaluation = cost_of(variant.scenario, allocation)
        return replace(
            found,
            objective=variant.objective.value(evaluation),
            allocation=allocation,
            evaluation=evaluation,
        )

    def _solved(self, choice: Integers, solver: Solver) -> tuple[Seating, Outcome]:
        offloads, station, resource, place = self._arrays(self._renumbered(choice))
        seating = Seating(offloads, station, resource)
        network = seating.network(self.variant.scenario)
        if self.is_convex:  # one descent from any start is enough
            solver = replace(
                solver.at_most("converged"), settings=replace(solver.settings, feasibility_starts=1)
            )
        filed = Variant(network, self.variant.objective, placement=seating.filed(1.0 * place))
        return seating, solve_variant(filed, solver)

    def _arrays(self, choice: Integers) -> tuple[Flags, Integers, Integers, Integers]:
        """Who offloads, and each user's station, resource and place, as [cell, user]."""
        options = np.full(self.variant.scenario.shape, LOCAL)
        options[self.variant.scenario.is_present] = choice
        seat, place = np.divmod(np.maximum(options, 0), 2)
        return options >= 0, seat % self.stations, seat // self.stations, place

    def _renumbered(self, choice: Integers) -> Integers:
        """Resources are alike, so number them in the order in which the users take them."""
        numbers: dict[int, int] = {}
        size = 2 * self.stations
        return np.array(
            [
                LOCAL
                if option < 0
                else numbers.setdefault(option // size, len(numbers)) * size + option % size
                for option in choice.tolist()
            ]
        )
