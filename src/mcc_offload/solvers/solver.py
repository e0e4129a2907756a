"""An effort, a backend and settings: how any program is made feasible and then minimised."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.solvers import sca
from mcc_offload.solvers.backend import Backend, Run, Tally
from mcc_offload.solvers.program import GAP, SHARED, TOLERANCE, Kind, Program, Term, Terms
from mcc_offload.solvers.settings import EFFORTS, Effort, Settings

BackendName = Literal["native", "cvxpy"]
_PUBLISHED_SEARCH_STEPS = 30
_ELASTIC_PRICE = 10  # times the sum of the limits' multipliers, which it must exceed to hold them


class Search(NamedTuple):
    """The end of a search for a feasible point."""

    x: Floats
    ratio: float  # 1 + the largest limit's row: x is feasible if this is under 1
    failed: bool  # the solver broke down, so the ratio says nothing
    stuck: tuple[Backend, Run] | None = None  # the descent on the ratio, if it did not reach 1


@dataclass(frozen=True)
class Solver:
    effort: Effort = "search"
    backend: BackendName = "native"
    settings: Settings = field(default_factory=Settings)
    tally: Tally = field(default_factory=Tally)

    @property
    def as_published(self) -> bool:
        return EFFORTS[self.effort].as_published

    @property
    def searches(self) -> bool:
        return EFFORTS[self.effort].searches

    @property
    def restarts(self) -> bool:
        return EFFORTS[self.effort].restarts

    def at_most(self, effort: Effort) -> "Solver":
        """This solver, working no harder than that. The two share their tally."""
        return replace(self, effort=min(self.effort, effort, key=list(EFFORTS).index))

    def prepare(self, program: Program) -> Backend:
        # Imported on demand: each of Numba and CVXPY is slow to load, and most runs need only one.
        if self.backend == "native":
            from mcc_offload.solvers.native.backend import NativeBackend

            return NativeBackend(program, self.settings, self.tally)
        from mcc_offload.solvers.conic.backend import CvxpyBackend

        return CvxpyBackend(program, self.settings, self.tally)

    def minimise(self, backend: Backend, x: Floats, *, nearby: bool = False) -> Run:
        return sca.published(backend, x) if self.as_published else backend.descend(x, nearby=nearby)

    def find_feasible(self, backend: Backend, guess: Floats, *, nearby: bool = False) -> Search:
        """Lower the largest limit, such as latency/deadline, until all of them hold."""
        first = 1 + _excess(backend, guess)
        if first < 1 or not np.isfinite(first):
            return Search(guess, first, failed=not np.isfinite(first))
        relaxed = self.prepare(backend.program.remembered(_least_excess).with_radios(backend.program.radios))
        x = np.append(guess, 1.05 * first - 1)
        if self.as_published:
            # SCA stays near the guess, and both backends take the same steps, so they share their start.
            x = sca.published(relaxed, x, target=1.0, max_iterations=_PUBLISHED_SEARCH_STEPS).x
            if (reached := 1 + _excess(backend, x)) < 1:
                return Search(x[:-1], reached, failed=False)
        run = relaxed.descend(x, target=1.0, nearby=nearby)
        if (reached := 1 + _excess(backend, run.x)) < 1:
            return Search(run.x[:-1], reached, failed=False)
        return Search(run.x[:-1], reached, run.ending == "solver_failure", (relaxed, run))

    def elastic_descent(self, backend: Backend, x: Floats, multipliers: Floats, gap: float = GAP) -> Run:
        """Descend from a point that may break limits, at a price for the excess. The end may break them too.

        Unlike a search for a feasible point, this does not drive every link to full power and lose x's beams.
        `multipliers` are those of a point nearby.
        """
        program = backend.program
        if not program.limits:
            return backend.descend(x, nearby=True, gap=gap)
        values, elastic = backend.values(x), program.remembered(_elastic)
        price = _ELASTIC_PRICE * multipliers[program.limits].sum() + 0.01 * values[0]
        coefficients = elastic.terms.coefficient.copy()
        coefficients[-1] = price
        elastic = replace(
            elastic, radios=program.radios, terms=elastic.terms._replace(coefficient=coefficients)
        )
        slack = 1.05 * max(values[program.limits].max(), 0) + 1e-3 * values[0] / price
        run = self.prepare(elastic).descend(np.append(x, slack), nearby=True, gap=gap)
        trace = [*run.trace[:-1], run.objective - price * run.x[-1]]
        return run._replace(
            x=run.x[:-1], trace=trace, multipliers=None if run.multipliers is None else run.multipliers[:-1]
        )

    def descend_from_outside(self, backend: Backend, x: Floats, multipliers: Floats) -> Run | None:
        """`elastic_descent`, if it ends at a feasible point."""
        if not np.isfinite(backend.values(x)).all():
            return None
        run = self.elastic_descent(backend, x, multipliers)
        return run if _excess(backend, run.x) < TOLERANCE / 2 and run.ending != "solver_failure" else None


def is_feasible(backend: Backend, x: Floats) -> bool:
    values = backend.values(x)
    return bool(np.isfinite(values).all() and values[1:].max(initial=-1.0) < 0)


def _excess(backend: Backend, x: Floats) -> float:
    program = backend.program
    return float(backend.values(x[: program.size])[program.limits].max(initial=-1.0))


def _least_excess(program: Program) -> Program:
    ratio = [Term(Kind.LINEAR, 1.0, program.size), Term(Kind.CONSTANT, 1.0)]
    return program.relaxed([SHARED], [0] * len(program.limits), ratio)


def _elastic(program: Program) -> Program:
    """The last term is the slack's in the objective, and the last row keeps the slack from going negative."""
    relaxed = program.relaxed([SHARED], [0] * len(program.limits), [])
    slack = Terms.tabulate(
        [(program.rows, [Term(Kind.LINEAR, -1.0, program.size)]), (0, [Term(Kind.LINEAR, 1.0, program.size)])]
    )
    parts = zip(relaxed.terms, program.terms.select(program.terms.row == 0), slack, strict=True)
    return replace(relaxed, terms=Terms._make(map(np.concatenate, parts)), rows=program.rows + 1)
