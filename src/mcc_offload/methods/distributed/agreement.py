"""What the cells decide together. Each keeps its own copy, and equal messages keep the copies equal."""

import math

REVIEW = 20  # rounds between two reviews of progress
_FIRST_STEP, _LEAST_STEP = 0.7, 0.1
_FIRST_MARGIN, _LEAST_MARGIN, _MARGIN_KEPT = 0.02, 1e-4, 0.85
# Progress between two reviews: this part of the objective, or of the time by which deadlines are missed.
_COST_GAIN, _LATENESS_GAIN = 3e-4, 0.05


class Agreement:
    """A round's lateness is its largest latency/deadline ratio. Every other limit holds in every round."""

    def __init__(self, starts: int) -> None:
        self.step = _FIRST_STEP  # the part of the way to its best answer that a cell goes
        self.margin = _FIRST_MARGIN  # the part of each deadline that the cells try to leave unused
        self.least_lateness = math.inf
        self.is_best = False  # the last round is the best feasible one so far
        self.starts_afresh = False  # the next round has random beams
        self.is_over = False
        self._starts_left = starts - 1
        self._best_cost = self._reviewed_cost = self._reviewed_lateness = math.inf
        self._recent_lateness: list[float] = []

    def note(self, cost: float, lateness: float) -> None:
        self.is_best, self.starts_afresh = lateness <= 1 and cost < self._best_cost, False
        if self.is_best:
            self._best_cost = cost
        if lateness <= 1:
            self.margin = max(_MARGIN_KEPT * self.margin, _LEAST_MARGIN)
        self.least_lateness = min(self.least_lateness, lateness)
        self._recent_lateness.append(lateness)
        if len(self._recent_lateness) == REVIEW:
            self._review(min(self._recent_lateness), max(self._recent_lateness))
            self._recent_lateness = []

    def _review(self, least: float, most: float) -> None:
        is_cheaper = self._best_cost < (1 - _COST_GAIN) * self._reviewed_cost
        is_nearer = 0 < least - 1 < (1 - _LATENESS_GAIN) * (self._reviewed_lateness - 1)
        self._reviewed_cost, self._reviewed_lateness = self._best_cost, least
        if is_cheaper or is_nearer:
            return
        if most > 1 and self.step / 2 >= _LEAST_STEP:
            # The cells may be overshooting one another.
            self.step /= 2
        elif self.least_lateness > 1 and self._starts_left:
            self._starts_left -= 1
            self.step, self.starts_afresh, self._reviewed_lateness = _FIRST_STEP, True, math.inf
        else:
            self.is_over = True
