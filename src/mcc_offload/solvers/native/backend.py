"""The Python side of the kernel, and the hand-over to CVXPY when the kernel cannot finish."""

from functools import cached_property

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.solvers.backend import Backend, Ending, Run, Step, Tally
from mcc_offload.solvers.functions import Exact, rates
from mcc_offload.solvers.native import entry
from mcc_offload.solvers.native.interior_point import BAD_START, SOLVED, STALLED, Request
from mcc_offload.solvers.native.layout import arrange
from mcc_offload.solvers.native.workspace import allocate
from mcc_offload.solvers.program import GAP, Program
from mcc_offload.solvers.settings import Settings

# First duality gaps, relative to the objective. A wide one smooths poor local optima away.
WIDE_GAP, NARROW_GAP, LEAST_WARM_GAP = 0.3, 1e-3, 1e-5
SUBPROBLEM_ITERATIONS = 150
_MOST_FOR_CVXPY = 20_000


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
        return self._work.trial.values.copy() if self._evaluate(x) else Exact(self.program, x).values()

    def rates(self, x: Floats) -> Floats:
        return self._work.trial.rate.copy() if self._evaluate(x) else rates(self.program, x)

    def _evaluate(self, x: Floats) -> bool:
        return entry.exact_values(self._layout, self._work, np.ascontiguousarray(x, float))

    def least_costs(self, gains: Floats, prices: Floats, out: Floats) -> None:
        entry.least_costs(gains, prices, out)

    def step(self, anchor: Floats) -> Step | None:
        self._tally.record(self.program, anchor)
        # The last subproblem's gain tells how far this one's solution is likely to be.
        warm_gaps = [] if self._last_gain is None else [min(max(self._last_gain, LEAST_WARM_GAP), WIDE_GAP)]
        for gap, warm in (*((gap, True) for gap in warm_gaps), (WIDE_GAP, False)):
            request = Request(True, float(self.settings.proximal), gap, warm, 0.0)
            outcome, trace, _ = self._minimise(anchor, request, SUBPROBLEM_ITERATIONS)
            if outcome == SOLVED:
                self._last_gain = 1 - float(trace[-1] / trace[0])
                return Step(self._work.point.x.copy(), self._work.duals.rows.copy())
        self._last_gain = None
        return self._reference.step(anchor) if self._hands_over() else None

    def descend(self, x: Floats, *, target: float = 0.0, nearby: bool = False, gap: float = GAP) -> Run:
        """Newton steps on the exact program."""
        self._tally.record(self.program, x)
        self._last_gain = None
        limit = self.settings.max_iterations
        history: list[float] = []
        for first_gap in (NARROW_GAP if nearby else WIDE_GAP, NARROW_GAP):
            request = Request(False, 0.0, max(first_gap, 100 * gap), False, float(target), gap)
            outcome, trace, residual = self._minimise(x, request, limit - len(history))
            if outcome == BAD_START:
                break
            history += trace[:-1].tolist()
            x = self._work.point.x.copy()
            if outcome != STALLED or len(history) == limit:
                ending: Ending = "iteration_limit" if outcome == STALLED else "converged"
                return Run(x, [*history, float(trace[-1])], ending, self._work.duals.rows.copy(), residual)
        if not self._hands_over():
            ending = "iteration_limit" if history else "solver_failure"
            return Run(
                x,
                [*history, float(self.values(x)[0])],
                ending,
                self._work.duals.rows.copy() if history else None,
            )
        run = self._reference.descend(x, target=target, gap=gap)
        return run._replace(trace=history + run.trace)

    def _hands_over(self) -> bool:
        """On a large program CVXPY would run for hours."""
        parameters = sum(
            radio.channel.size * max(radio.channel.shape[2:]) ** 2 for radio in self.program.radios
        )
        self._tally.fallbacks += parameters <= _MOST_FOR_CVXPY
        return parameters <= _MOST_FOR_CVXPY

    def _minimise(self, x: Floats, request: Request, limit: int) -> tuple[int, Floats, float]:
        outcome, iterations, residual = entry.run(
            self._layout, self._work, np.ascontiguousarray(x, float), request, self._trace[: limit + 1]
        )
        return outcome, self._trace[: iterations + 1], residual
