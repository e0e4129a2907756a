"""What the cells decide together. Each keeps its own copy, and equal messages keep the copies equal."""

import math
from collections.abc import Sequence
from typing import NamedTuple

REVIEW = 20  # rounds between two reviews of progress
_FIRST_STEP, _LEAST_STEP, _LEAST_UNSETTLED_STEP = 0.7, 0.1, 0.04
_FIRST_MARGIN, _LEAST_MARGIN, _MARGIN_KEPT = 0.02, 1e-4, 0.85
_DEAR_MARGIN = 0.5  # the part of the objective that time to spare may be worth before the margin shrinks
# Progress between two reviews: this part of the objective, or of what is left to mend.
_COST_GAIN, _MENDED = 3e-4, 0.05
_SETTLED = 0.03  # as a part of the objective


class Round(NamedTuple):
    """How one round went, in a cell or in the whole network. Every limit but the deadlines always holds."""

    cost: float  # the objective
    lateness: float  # the largest latency/deadline ratio
    spare: float  # what using the time left before the deadlines would save, to first order


class Agreement:
    def __init__(self, starts: int) -> None:
        self.step = _FIRST_STEP  # the part of the way to its best answer that a cell goes
        self.margin = _FIRST_MARGIN  # the part of each deadline that the cells try to leave unused
        self.least_lateness = math.inf
        self.is_best = False  # the last round is the best feasible one so far
        self.starts_afresh = False  # the next round has random beams
        self.is_over = False
        self.is_settled = False  # the last rounds were all close to the best one, which wastes no time
        self._starts_left = starts - 1
        self._best = self._reviewed = Round(math.inf, math.inf, math.inf)
        self._recent: list[Round] = []

    def note(self, last: Round) -> None:
        self.is_best, self.starts_afresh = last.lateness <= 1 and last.cost < self._best.cost, False
        if self.is_best:
            self._best = last
        # A margin that some user cannot reach would drive up every price for ever.
        if last.lateness <= 1 or last.spare > _DEAR_MARGIN * last.cost:
            self.margin = max(_MARGIN_KEPT * self.margin, _LEAST_MARGIN)
        self.least_lateness = min(self.least_lateness, last.lateness)
        self._recent.append(last)
        if len(self._recent) == REVIEW:
            self._review(*zip(*self._recent, strict=True))
            self._recent = []

    def _review(self, costs: Sequence[float], latenesses: Sequence[float], spares: Sequence[float]) -> None:
        best, before = self._best, self._reviewed
        now = self._reviewed = Round(best.cost, min(latenesses), max(spares))
        is_feasible = self.least_lateness <= 1
        doubt = max(best.spare, *(abs(cost - best.cost) for cost in costs))
        self.is_settled = is_feasible and doubt <= _SETTLED * best.cost
        is_unsettled = is_feasible and not self.is_settled
        if (
            now.cost < (1 - _COST_GAIN) * before.cost
            or 0 < now.lateness - 1 < (1 - _MENDED) * (before.lateness - 1)
            or (is_unsettled and now.spare < (1 - _MENDED) * before.spare)  # prices are coming down
        ):
            return
        if max(latenesses) > 1 and self.step / 2 >= (_LEAST_UNSETTLED_STEP if is_unsettled else _LEAST_STEP):
            # The cells may be overshooting one another.
            self.step /= 2
        elif not is_feasible and self._starts_left:
            self._starts_left -= 1
            self.step, self.starts_afresh = _FIRST_STEP, True
            self._reviewed = now._replace(lateness=math.inf)
        else:
            self.is_over = True
