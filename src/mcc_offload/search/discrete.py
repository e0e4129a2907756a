"""Searching over one yes-or-no choice for each user."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import product

import numpy as np

from mcc_offload.arrays import Flags
from mcc_offload.formulation.bounds import proof_of_infeasibility
from mcc_offload.formulation.outcome import Outcome, best_of
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.descent import solve_variant
from mcc_offload.solvers.settings import Effort
from mcc_offload.solvers.solver import Solver

_FINALISTS = 4
_CLOSE_CALL = 1.1  # local optima of one choice differ by up to about this factor
_TIGHT = 0.9995  # a cheap bound at this fraction of the objective is not worth improving


class Choices:
    """Solves each choice at most once, at the `screening` effort. The best few then get the solver's own."""

    def __init__(
        self,
        variant_of: Callable[[Flags], Variant],
        solver: Solver,
        cheap_bound: Callable[[Flags], float] = lambda choice: 0.0,
        screening: Effort = "search",
    ) -> None:
        self._variant_of, self._solver, self._cheap_bound = variant_of, solver, cheap_bound
        self._screen = solver.at_most(screening)
        self._solved: dict[bytes, tuple[Flags, Outcome]] = {}

    def outcome(self, choice: Flags) -> Outcome:
        key = choice.tobytes()
        if key not in self._solved:
            self._solved[key] = choice, solve_variant(self._variant_of(choice), self._screen)
        return self._solved[key][1]

    def search_from(self, choice: Flags, users: Flags, *, swaps: bool = True) -> None:
        """Add, drop or swap one of these users for as long as that lowers the objective."""
        objective = self.outcome(choice).objective
        while True:
            bounded = [
                (self._cheap_bound(neighbour), neighbour) for neighbour in _neighbours(choice, users, swaps)
            ]
            for bound, neighbour in sorted(bounded, key=lambda pair: pair[0]):
                if bound < objective and self.outcome(neighbour).objective < objective * (1 - 1e-6):
                    choice, objective = neighbour, self.outcome(neighbour).objective
                    break
            else:
                return

    def finish(self, finalists: Iterable[Flags] = ()) -> Outcome:
        """The best of the choices solved so far. These `finalists` get the full effort in any case."""
        ranked = sorted(self._solved.values(), key=lambda solved: (solved[1].objective, solved[1].closest))
        outcomes = [outcome for _, outcome in ranked]
        if self._solver.effort != self._screen.effort:
            close = [choice for choice, one in ranked if one.objective <= _CLOSE_CALL * outcomes[0].objective]
            # One descent may have missed the feasible points of a choice that is better than all these.
            close = close[:_FINALISTS] + [choice for choice, one in ranked if one.closest < math.inf][:2]
            for key, choice in {choice.tobytes(): choice for choice in (*close, *finalists)}.items():
                outcomes.append(solve_variant(self._variant_of(choice), self._solver))
                if outcomes[-1].allocation:
                    self._solved[key] = choice, outcomes[-1]
        return best_of(outcomes)

    def lower_bound(self, choices: Iterable[Flags], objective: float) -> float:
        """On all these choices, one of which is known to reach `objective`."""
        least = objective
        for bound, choice in sorted(((self._cheap_bound(one), one) for one in choices), key=lambda at: at[0]):
            if bound >= least:
                break
            _, outcome = self._solved.get(choice.tobytes(), (choice, None))
            outcome = outcome or proof_of_infeasibility(self._variant_of(choice))
            if outcome and outcome.status == "infeasible":
                continue
            if outcome and bound < _TIGHT * objective:
                bound = max(bound, outcome.lower_bound() or 0.0)
            least = min(least, bound)
        return least


def subsets(users: Flags, order: tuple[bool, bool] = (False, True)) -> list[Flags]:
    """Every choice for these users."""
    choices = np.zeros((2 ** int(users.sum()), *users.shape), bool)
    choices[:, users] = list(product(order, repeat=int(users.sum())))
    return list(choices)


def _neighbours(choice: Flags, users: Flags, swaps: bool) -> Iterator[Flags]:
    flips = [[user] for user in np.flatnonzero(users).tolist()]
    chosen, others = (np.flatnonzero(users & side).tolist() for side in (choice, ~choice))
    for changed in (*flips, *map(list, product(chosen, others * swaps))):
        neighbour = choice.copy()
        neighbour.flat[changed] = ~choice.flat[changed]
        yield neighbour
