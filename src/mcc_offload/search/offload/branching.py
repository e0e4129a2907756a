"""Branch and bound over the users' options.

One more user never helps the others. So no completion of a partial choice costs less than the users who are
decided, plus the best assignment of the rest to the free seats at their costs without interference.
"""

import heapq
import math
from dataclasses import replace
from itertools import count

import numpy as np
from scipy.optimize import linear_sum_assignment

from mcc_offload.arrays import Integers
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.model.allocation import ACCEPTED_EXCESS
from mcc_offload.search.offload.moves import options, with_each
from mcc_offload.search.offload.options import LOCAL, UNDECIDED
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.solvers.settings import PROVED_GAP

FEW_STATIONS = 9  # with more that interfere, a proof is unlikely
NODES_FOR_A_SOLVE = 50  # about what an exact solve takes
_MARGIN = 10 * ACCEPTED_EXCESS  # off every bound: the judge lets an allocation exceed its limits a little
_CLOSED = 1 - 1e-7  # a node whose bound is this near to the best price holds nothing better
_MOST_WAITING = 200_000  # nodes; past this, the search goes depth first, which needs no memory

Node = tuple[
    float, int, float, int, Integers
]  # its bound, its age, the cost of the decided, their number, the choice


class Tree:
    """The search, which may be stopped at any time. `best` is then the best choice so far."""

    def __init__(self, pricer: Pricer, best: Integers) -> None:
        self._pricer, self._relaxation, tables = pricer, pricer.relaxation, pricer.tables
        self.best, self.price, self.nodes = best, math.inf, 0
        if pricer.is_complete(best) and (price := pricer.price(best)) < math.inf:
            self.price = price
        root, everybody = np.full(len(best), UNDECIDED), np.arange(len(best))
        # Those who have the most to save go first, since their options move the bound most.
        self._order = np.argsort(-self._relaxation.savings(root, everybody).max(1), kind="stable")
        self._all_local = [*np.cumsum(tables.local[self._order][::-1])[::-1].tolist(), 0.0]
        self._ages = count()
        self._waiting: list[Node] = [(self._rest(root, 0), next(self._ages), 0.0, 0, root)]
        self._diving: list[Node] = []
        self._unsettled = math.inf  # the least bound of the complete choices that were priced
        self._in_hand = math.inf  # that of the node that is being opened
        self._proved_otherwise = 0.0

    @property
    def is_finished(self) -> bool:
        return max(self._least_open(), self._proved_otherwise) >= self._to_beat()

    @property
    def lower_bound(self) -> float:
        """On the objective of any allocation that the judge accepts. It is infinite if there is none."""
        bound = max(min(self._least_open(), self._unsettled), self._proved_otherwise)
        return min(bound, self._to_beat()) * (1 - _MARGIN)

    @property
    def goal(self) -> float:
        """The bound that meets `proof_gap`, with room for the margin and for the last solve's error."""
        return self.price * (1 - max(self._pricer.solver.settings.proof_gap - 2 * _MARGIN, _MARGIN / 2))

    @property
    def is_near_enough(self) -> bool:
        return self.price < math.inf and self.lower_bound >= self.goal * (1 - _MARGIN)

    def take_bound(self, bound: float) -> None:
        """Take a lower bound on all choices that was proved in another way."""
        self._proved_otherwise = max(self._proved_otherwise, bound)

    def take_choice(self, choice: Integers) -> float:
        """Price a choice, and keep it if it is the best so far. Return a lower bound on its cost."""
        if not self._pricer.is_complete(choice):
            return math.inf
        price, bound = self._pricer.price_and_bound(choice)
        if price < self._to_beat():
            self.best, self.price = choice, price
            self._pricer.end_round(choice)
        return bound

    def grow(self, most_nodes: int) -> None:
        while (self._diving or self._waiting) and self.nodes < most_nodes:
            self._in_hand = (self._diving[-1] if self._diving else self._waiting[0])[0]
            node = self._diving.pop() if self._diving else heapq.heappop(self._waiting)
            if node[0] < self._to_beat():
                self._open(node)
            self._in_hand = math.inf

    def outcome(self) -> Outcome:
        """The best choice with its whole allocation, or why there is none."""
        bound, measures = self.lower_bound, {"proved": 0, "nodes": self.nodes}
        if self.price < math.inf:
            found = self._pricer.outcome(self.best)
            measures["proved"] = int(bound >= found.objective * (1 - PROVED_GAP))
            return replace(found, lower_bound=lambda: min(bound, found.objective), measures=measures)
        if bound == math.inf or self._clash():
            return Outcome(
                "infeasible", self._clash() or self._why_infeasible(), measures=measures | {"proved": 1}
            )
        if self._pricer.failures:
            message = (
                f"No feasible choice was found, and the solver failed on {self._pricer.failures} choices."
            )
            return Outcome("solver_failure", message, measures=measures)
        message = (
            "No choice that was tried seats all who must offload. This is not a proof that there is none."
        )
        return Outcome("no_feasible_point", message, measures=measures)

    def _clash(self) -> str:
        """A sentence if the fixed fields put two users on one seat."""
        pricer, is_open = self._pricer, self._pricer.allowed.any(-1)
        has_no_say = (is_open.sum(-1) == 1) & (pricer.held_choice() != LOCAL)
        seats = np.c_[pricer.tables.held_resource, is_open.argmax(-1)][has_no_say]
        seats, holders = np.unique(seats, axis=0, return_counts=True)
        for resource, station in seats[holders > 1]:
            return f"The fixed choices give resource {resource} of station {station} to two users."
        return ""

    def _why_infeasible(self) -> str:
        tables = self._pricer.tables
        users = np.argwhere(self._pricer.variant.scenario.is_present)[tables.local == tables.stuck]
        for (cell, user), reach in zip(users, tables.both_alone[tables.local == tables.stuck], strict=True):
            if np.isinf(reach).all():
                return f"User {user} of cell {cell} must offload, but even alone it finishes nowhere in time."
        return (
            f"{len(users)} users must offload, by max_clock or as fixed. No choice gives each a resource of "
            "its own at a station, and meets their deadlines."
        )

    def _to_beat(self) -> float:
        return self.price * _CLOSED

    def _least_open(self) -> float:
        return min([self._in_hand, *(node[0] for node in (*self._waiting[:1], *self._diving))])

    def _rest(self, choice: Integers, depth: int) -> float:
        """A lower bound on what the users from this depth on add to the choice."""
        if depth == len(choice):
            return 0.0
        savings = self._relaxation.savings(choice, self._order[depth:])
        rest = self._all_local[depth] - savings[linear_sum_assignment(savings, maximize=True)].sum()
        # The subtraction is rounded, which shows where `stuck` is among its terms.
        return (
            max(rest - 1e-13 * self._all_local[depth], 0.0)
            if rest < self._pricer.tables.stuck / 2
            else math.inf
        )

    def _open(self, node: Node) -> None:
        (bound, _, cost, depth, choice), pricer = node, self._pricer
        self.nodes += 1
        if depth == len(choice):
            self._settle(choice, bound)
            return
        if (bound := max(bound, cost + self._rest(choice, depth))) >= self._to_beat():
            return
        user, rest = self._order[depth], self._rest(choice, depth + 1)
        if rest == math.inf:
            return
        its_options = options(pricer, choice, user)
        if pricer.tables.local[user] == pricer.tables.stuck:
            its_options = its_options[its_options != LOCAL]
        children, enough = with_each(choice, user, its_options), self._to_beat() - rest
        costs = self._relaxation.costs(children, enough, as_bounds=True).tolist()
        kept = [
            (max(bound, cost + rest), -next(self._ages), cost, depth + 1, children[row].copy())
            for row, cost in enumerate(costs)
            if cost < enough
        ]
        if self._diving or len(self._waiting) > _MOST_WAITING or self._to_beat() == math.inf:
            self._diving += sorted(kept, key=lambda child: -child[0])
        else:
            for child in kept:
                heapq.heappush(self._waiting, child)

    def _settle(self, choice: Integers, bound: float) -> None:
        self._unsettled = min(self._unsettled, max(bound, self.take_choice(choice)))
        self.nodes += 0 if self._pricer.is_separable else NODES_FOR_A_SOLVE
