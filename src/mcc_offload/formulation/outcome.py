"""What solving a problem gives, before it is dressed as a `Solution`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from mcc_offload.model.allocation import Allocation
from mcc_offload.model.exact import Evaluation

Status = Literal["converged", "iteration_limit", "infeasible", "no_feasible_point", "solver_failure"]


@dataclass(frozen=True, eq=False)
class Outcome:
    status: Status
    message: str = ""
    objective: float = float("inf")
    allocation: Allocation | None = None
    evaluation: Evaluation | None = None
    trace: Sequence[float] = ()
    floor: float | None = None  # the proved least latency/deadline ratio, if it shows infeasibility
    kkt_residual: Callable[[], float | None] = lambda: None  # deferred: most candidates are discarded
    lower_bound: Callable[[], float | None] = lambda: None  # on the objective of any feasible allocation
    closest: float = float("inf")  # with no feasible point: the least multiple of the limits that was met
    is_refuted: Callable[[], bool] = lambda: False  # and whether a dual bound proves that there is none
    attempt: Allocation | None = None  # what a scheme returned, if that exceeds a limit
    measures: Mapping[str, float] = field(default_factory=dict)  # the method's own, such as its messages


def best_of(outcomes: Iterable[Outcome]) -> Outcome:
    """The lowest objective, earliest first. If none is feasible, the outcome that proves the least."""
    weakest_first = ("solver_failure", "no_feasible_point", "infeasible")
    return min(
        outcomes,
        key=lambda outcome: (
            outcome.objective,
            0 if outcome.allocation else weakest_first.index(outcome.status),
            outcome.floor or 0.0,
        ),
    )
