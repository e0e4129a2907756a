"""What a choice costs: quickly from below, and exactly through the solver of the paper's problems."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.exact import cost_of
from mcc_offload.model.seats import Seating, seats_of
from mcc_offload.search.descent import solve_variant
from mcc_offload.search.offload.options import LOCAL, on_seat, option_of, parts_of, seat_at
from mcc_offload.search.offload.relaxation import Relaxation, allowed_options, single_antennas
from mcc_offload.search.offload.seated import seated_variant
from mcc_offload.solvers.solver import Solver

_CAUTIONS = (0.0, 0.25, 0.5, 1.0)
_CLEARLY_OVER = 1 + 1e-4  # a limit, beyond the solver's error


class Pricer:
    """The least objective of each choice. A user who must offload and does not adds `tables.stuck` to it."""

    def __init__(
        self, variant: Variant, solver: Solver, allowed: Flags | None = None, reward: float = 0
    ) -> None:
        """`allowed` and `reward` restrict the options and favour offloading, as in `tables_of`."""
        self.variant, self.solver, scenario = variant, solver, variant.scenario
        self.allowed = allowed_options(variant) if allowed is None else allowed
        self.relaxation, self._reward = Relaxation(variant, self.allowed, reward=reward), reward
        self.tables, self.stations = self.relaxation.tables, scenario.shape[0]
        self.is_convex = all(single_antennas(scenario))
        has_limits = np.isfinite(scenario.deadline[scenario.has_task]).any() or scenario.output_bits.any()
        # Then the relaxation is exact.
        self.is_separable = (self.is_convex or not scenario.interference) and not has_limits
        self._settles = self.is_convex and has_limits and not scenario.output_bits.any()
        self.solves, self.failures = 0, 0
        self._options: dict[tuple[int, tuple[int, ...]], Integers] = {}
        self._prices: dict[bytes, float] = {}
        self.cheapest: Integers | None = None  # that `price` has seen, for a search that is interrupted
        self._least = math.inf
        self.trace: list[float] = []  # the least price so far, after each round of a search

    @cached_property
    def guides(self) -> list[Relaxation]:
        """Estimates that steer a search. A bold one may seat too many users, and a cautious one too few."""
        if self.is_separable:
            return [self.relaxation]
        has_deadlines = np.isfinite(self.variant.scenario.deadline).any()
        return [
            Relaxation(self.variant, self.allowed, caution, self._reward)
            for caution in _CAUTIONS[: None if has_deadlines else 1]
        ]

    def everybody_local(self) -> Integers:
        return np.full(len(self.tables.local), LOCAL)

    def options_on(self, user: int, resources: tuple[int, ...]) -> Integers:
        """A user's allowed options, with each site on each of these resources, and last `LOCAL`."""
        if (user, resources) not in self._options:  # a tree asks at every node
            site, place = np.nonzero(np.isfinite(self.tables.both_alone[user]))
            seats = seat_at(site, np.array(resources, int)[:, None], self.stations)
            self._options[user, resources] = np.append(on_seat(seats, place), LOCAL)
        return self._options[user, resources]

    def is_complete(self, choices: Integers) -> Flags:
        """Whether everybody who must offload does."""
        return ~((choices == LOCAL) & (self.tables.local == self.tables.stuck)).any(-1)

    def end_round(self, best: Integers) -> None:
        """Note the best choice after a round of a search, or a row for each of several rounds."""
        for price in self.prices(np.atleast_2d(best)).tolist():
            if price < math.inf:
                self.trace.append(min([price, *self.trace[-1:]]))

    def held_choice(self) -> Integers:
        """Those who must offload on a given resource do so where that is cheapest, and the rest is local."""
        tables = self.tables
        cheapest = tables.by_itself.reshape(len(tables.local), -1).argmin(1)
        station, _, place = parts_of(cheapest, self.stations)
        is_held = (tables.held_resource >= 0) & (tables.local == tables.stuck)
        return option_of(np.where(is_held, station, LOCAL), tables.held_resource, place, self.stations)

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
        prices = self.relaxation.settled(choices)[1] if self._settles else self.relaxation.costs(choices)
        prices[~self.is_complete(choices)] = math.inf
        if not self.is_separable:
            is_open = np.isnan(prices) if self._settles else np.isfinite(prices)
            for row in np.flatnonzero(is_open):
                prices[row] = self._exact(choices[row], float(self.relaxation.costs(choices[[row]])[0]))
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
        bound, price = (
            self.relaxation.settled(choice[None])[:, 0].tolist() if self._settles else (0, math.nan)
        )
        if math.isnan(price):
            price, bound = self._by_the_solver(choice, bounded)
        self.solves, self.failures = self.solves + 1, self.failures + math.isnan(price)
        self._prices[self._renumbered(choice).tobytes()] = price
        return price, bound

    def _by_the_solver(self, choice: Integers, bounded: bool) -> tuple[float, float]:
        found = self._solved(choice, self.solver.at_most("search"))[1]
        local = float(self.tables.local[choice == LOCAL].sum())
        if found.status == "infeasible" or ((bounded or self.is_convex) and found.is_refuted()):
            return math.inf, math.inf
        # A convex search has no local optimum to end in, so without a proof it must have stalled.
        has_stalled = self.is_convex and found.closest > _CLEARLY_OVER
        if not found.allocation and (has_stalled or found.status == "solver_failure"):
            return math.nan, local
        return local + found.objective, local + ((bounded and found.lower_bound()) or 0.0)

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
        objective = variant.objective.value(evaluation)
        trace = [max(price, objective) for price in self.trace]
        if trace and trace[-1] < objective * _CLEARLY_OVER:  # the last round ended at this choice
            trace.pop()
        return replace(
            found,
            objective=objective,
            allocation=allocation,
            evaluation=evaluation,
            trace=[*trace, objective],
        )

    def _solved(self, choice: Integers, solver: Solver) -> tuple[Seating, Outcome]:
        offloads, station, resource, place = self._arrays(self._renumbered(choice))
        seating = Seating(offloads, station, resource)
        if self.is_convex:  # one descent from any start is enough
            solver = replace(
                solver.at_most("converged"), settings=replace(solver.settings, feasibility_starts=1)
            )
        return seating, solve_variant(
            seated_variant(self.variant, seating, placement=seating.filed(1.0 * place)), solver
        )

    def _arrays(self, choice: Integers) -> tuple[Flags, Integers, Integers, Integers]:
        """Who offloads, and each user's station, resource and place, as [cell, user]."""
        options = np.full(self.variant.scenario.shape, LOCAL)
        options[self.variant.scenario.is_present] = choice
        return options >= 0, *parts_of(np.maximum(options, 0), self.stations)

    def _renumbered(self, choice: Integers) -> Integers:
        """Where the resources are alike, number them in the order in which the users take them."""
        if self.variant.scenario.fades_by_resource:
            return choice.astype(int)
        station, resource, place = parts_of(choice, self.stations)
        numbers = {-1: -1}
        renumbered = [numbers.setdefault(one, len(numbers) - 1) for one in resource.tolist()]
        return option_of(np.where(choice < 0, LOCAL, station), renumbered, place, self.stations)
