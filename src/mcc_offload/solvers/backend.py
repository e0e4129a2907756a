"""What a backend offers, and what its methods return."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from mcc_offload.arrays import Floats
from mcc_offload.solvers.program import GAP, Program
from mcc_offload.solvers.settings import Settings

Ending = Literal["converged", "iteration_limit", "solver_failure"]


class Step(NamedTuple):
    """A subproblem's solution, which is feasible in the exact program."""

    x: Floats
    multipliers: Floats  # [row]; the objective's is 1


class Run(NamedTuple):
    """A descent. However it ends, x is its last feasible iterate."""

    x: Floats
    trace: list[float]  # the exact objective, from the start on
    ending: Ending
    multipliers: Floats | None
    kkt_residual: float = math.nan  # if the backend has it at hand

    @property
    def objective(self) -> float:
        return self.trace[-1]


@dataclass
class Tally:
    """The work done for one solution."""

    solves: int = 0  # subproblems and Newton descents
    fallbacks: int = 0  # those that the native backend could not finish
    observer: Callable[[Program, Floats], None] | None = None  # sees each one's starting point
    note: str = ""  # how far a search has come, for the line of progress

    def record(self, program: Program, x: Floats) -> None:
        self.solves += 1
        if self.observer:
            self.observer(program, x)


class Backend(Protocol):
    """A program, ready to be solved."""

    program: Program
    settings: Settings

    def values(self, x: Floats) -> Floats:
        """The exact rows."""

    def rates(self, x: Floats) -> Floats:
        """Each link's exact rate."""

    def least_costs(self, gains: Floats, prices: Floats, out: Floats) -> None:
        """`water_level.least_costs`."""

    def step(self, anchor: Floats) -> Step | None:
        """Solve the convex subproblem around a point; None if every attempt fails."""

    def descend(self, x: Floats, *, target: float = 0.0, nearby: bool = False, gap: float = GAP) -> Run:
        """Go from a feasible point to a stationary one, or until the objective is under `target`.

        With `nearby`, favour the local optimum closest to x. A wider `gap` asks for less accuracy.
        """
