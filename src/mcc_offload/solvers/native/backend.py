"""The Python side of the kernel, and the hand-over to CVXPY when the kernel cannot finish."""

from functools import cached_property

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.solvers.backend import Backend, Ending, Run, Step, Tally
from mcc_offload.solvers.functions import Exact
from mcc_offload.solvers.native import entry
from mcc_offload.solvers.native.interior_point import BAD_START, SOLVED, STALLED, Request
from mcc_offload.solvers.native.layout import arrange
from mcc_offload.solvers.native.workspace import allocate
from mcc_offload.solvers.program import Program
from mcc_offload.solvers.settings import Settings

# First duality gaps, relative to the objective. A wide one smooths poor local optima away.
WIDE_GAP, NARROW_GAP, LEAST_WARM_GAP = 0.3, 1e-3, 1e-5
SUBPROBLEM_ITERATIONS = 150


class NativeBackend:
    def __init__(self, program: Program, settings: Settings, tally: Tally) -> None:
        self.program, self.settings, self._tally = program, settings, tally
        self._layout = arrange(program)
        self._work = allocate(self._layout)
        self._trace = np.empty(max(settings.max_iterations, SUBPROBLEM_ITERATIONS) + 1)
        self._last_gain: float | None = None

    @cached_property
    def _reference(self) -> Backend:
        from mcc_offload.solvers.conic.backend import CvxpyBackend  # importing CVXPY takes a second

        return CvxpyBackend(self.program, self.settings, Tally())

    def values(self, x: Floats) -> Floats:
        if entry.exact_values(self._layout, self._work, x):
            return self._work.trial.values.copy()
        return Exact(self.program, x).values()

    def step(self, anchor: Floats) -> Step | None:
        self._tally.record(self.program, anchor)
        # The last subproblem's gain tells how far this one's solution is likely to be.
        warm_gaps = [] if self._last_gain is None else [min(max(self._last_gain, LEAST_WARM_GAP), WIDE_GAP)]
        for gap, warm in (*((gap, True) for gap in warm_gaps), (WIDE_GAP, False)):
            outcome, trace = self._minimise(anchor, True, gap, warm, 0.0, SUBPROBLEM_ITERATIONS)
            if outcome == SOLVED:
                self._last_gain = 1 - float(trace[-1] / trace[0])
                return Step(self._work.point.x.copy(), self._work.duals.rows.copy())
        self._last_gain = None
        self._tally.fallbacks += 1
        return self._reference.step(anchor)

    def descend(self, x: Floats, *, target: float = 0.0, nearby: bool = False) -> Run:
        """Newton steps on the exact program."""
        self._tally.record(self.program, x)
        self._last_gain = None
        limit = self.settings.max_iterations
        history: list[float] = []
        for gap in (NARROW_GAP if nearby else WIDE_GAP, NARROW_GAP):
            outcome, trace = self._minimise(x, False, gap, False, target, limit - len(history))
            if outcome == BAD_START:
                break
            history += trace[:-1].tolist()
            x = self._work.point.x.copy()
            if outcome != STALLED or len(history) == limit:
                ending: Ending = "iteration_limit" if outcome == STALLED else "converged"
                return Run(x, [*history, float(trace[-1])], ending, self._work.duals.rows.copy())
        self._tally.fallbacks += 1
        run = self._reference.descend(x, target=target)
        return run._replace(trace=history + run.trace)

    def _minimise(
        self, x: Floats, convex: bool, gap: float, warm: bool, target: float, limit: int
    ) -> tuple[int, Floats]:
        request = Request(convex, float(self.settings.proximal), gap, warm, float(target))
        outcome, iterations = entry.run(self._layout, self._work, x, request, self._trace[: limit + 1])
        return outcome, self._trace[: iterations + 1]
