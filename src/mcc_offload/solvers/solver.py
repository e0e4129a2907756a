"""An effort, a backend and settings: how any program is made feasible and then minimised."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.solvers import sca
from mcc_offload.solvers.backend import Backend, Run, Tally
from mcc_offload.solvers.program import SHARED, Kind, Program, Term
from mcc_offload.solvers.settings import Settings

Effort = Literal["paper", "converged", "best"]
BackendName = Literal["native", "cvxpy"]
_PUBLISHED_SEARCH_STEPS = 30


class Search(NamedTuple):
    """The end of a search for a feasible point."""

    x: Floats
    ratio: float  # 1 + the largest limit's row: x is feasible if this is under 1
    failed: bool  # the solver broke down, so the ratio says nothing


@dataclass(frozen=True)
class Solver:
    effort: Effort = "converged"
    backend: BackendName = "native"
    settings: Settings = field(default_factory=Settings)
    tally: Tally = field(default_factory=Tally)

    def prepare(self, program: Program) -> Backend:
        # Imported on demand: each of Numba and CVXPY is slow to load, and most runs need only one.
        if self.backend == "native":
            from mcc_offload.solvers.native.backend import NativeBackend

            return NativeBackend(program, self.settings, self.tally)
        from mcc_offload.solvers.conic.backend import CvxpyBackend

        return CvxpyBackend(program, self.settings, self.tally)

    def minimise(self, backend: Backend, x: Floats, *, nearby: bool = False) -> Run:
        return sca.published(backend, x) if self.effort == "paper" else backend.descend(x, nearby=nearby)

    def find_feasible(self, backend: Backend, guess: Floats, *, nearby: bool = False) -> Search:
        """Lower the largest limit, such as latency/deadline, until all of them hold."""
        program = backend.program
        limits = list(program.limits)

        def ratio(x: Floats) -> float:
            return 1 + float(backend.values(x[: program.size])[limits].max(initial=-1.0))

        first = ratio(guess)
        if first < 1 or not np.isfinite(first):
            return Search(guess, first, failed=not np.isfinite(first))
        excess = [Term(Kind.LINEAR, 1.0, program.size), Term(Kind.CONSTANT, 1.0)]
        relaxed = self.prepare(program.relaxed([SHARED], [0] * len(limits), excess))
        x = np.append(guess, 1.05 * first - 1)
        if self.effort == "paper":
            # SCA stays near the guess, and both backends take the same steps, so they share their start.
            x = sca.published(relaxed, x, target=1.0, max_iterations=_PUBLISHED_SEARCH_STEPS).x
            if (reached := ratio(x)) < 1:
                return Search(x[:-1], reached, failed=False)
        run = relaxed.descend(x, target=1.0, nearby=nearby)
        reached = ratio(run.x)
        return Search(run.x[:-1], reached, failed=reached >= 1 and run.ending == "solver_failure")
