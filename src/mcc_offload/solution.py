"""The result of a solve, and its form as plain data."""

from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from mcc_offload import __version__
from mcc_offload.arrays import Floats, adjoint
from mcc_offload.errors import InputError
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.outcome import Outcome, Status
from mcc_offload.model.allocation import Allocation
from mcc_offload.solvers.solver import Solver

FORMAT_VERSION = 1
_MOST_PLAIN_ANTENNAS = 16
_OFTEN_EMPTY = ("attempt", "measures")
_PER_USER_TABLES = ("user_energy", "latency", "rate")


@dataclass(frozen=True, eq=False)
class Solution:
    """What `solve` returns: how it ended, the allocation that it found, and what that costs.

    Every energy and latency comes from the exact model. Arrays are [cell, user]. Without a feasible
    allocation, the fields that describe one are None.

    Attributes:
        problem: The name of the problem or scheme that was asked for.
        effort: The effort that was asked for.
        backend: The backend that was asked for.
        weight: The price of latency in J/s, or None.
        counted_energy: Which energy the objective counts: "uplink", or "total", which adds that of receiving.
        status: "converged" if the stopping rule was met, and "iteration_limit" if it was not, but the
            allocation is feasible. "infeasible" if that is proved, and "no_feasible_point" if none was found
            and nothing is proved. "solver_failure" if a subproblem could not be solved.
        message: The cause of the status in words, where there is more to say.
        objective: The value that was minimised, in `objective_unit`.
        energy: Joules summed over the users, for sending ("uplink"), receiving ("downlink") and computing
            ("local"), which includes what those who offload spend at their `idle_power`.
        iterations: The number of steps in `trace`.
        trace: The objective after each step; it ends at `objective`. The steps are those of the descent that
            led to the result, and then each gain of the search for beams. The native backend counts Newton
            steps, except under the effort "paper". Under "offload" it is the objective of the best whole
            choice so far, after each round of the method. "distributed" also counts rounds.
        residual: The worst excess over any limit, as a fraction of that limit.
        kkt_residual: How far the allocation is from meeting the Karush-Kuhn-Tucker conditions of a local
            optimum; 0 at one, and None where it is not computed.
        floor_ratio: If infeasible, the proved ratio of latency to deadline that some user must reach.
        solves: The number of convex subproblems and Newton descents that it took.
        fallbacks: How many of those the native backend handed to CVXPY.
        versions: The versions of this package and of the solver's packages, by name.
        allocation: The choices that were found, as an `Allocation`.
        user_energy: Each user's joules, by the same keys as `energy`.
        latency: Each user's seconds in each stage of offloading, in queues ("waiting"), and in "total".
            Under "offload" or a `latency_price`, it also has "local" computing, which "total" then includes.
        rate: Each user's rate on the "uplink" and the "downlink", in bit/symbol.
        lower_bound: A proved bound under the objective of every feasible allocation, in `objective_unit`;
            None where there is none.
        attempt: The allocation that a user's scheme returned, if it was judged infeasible.
        measures: Numbers that the method reports about itself, such as how many messages it sent.
        objective_unit: "J", or "s" where the objective is the longest latency.
        feasible: Whether it has an allocation.
    """

    problem: str
    effort: str
    backend: str
    weight: float | None
    counted_energy: str
    status: Status
    message: str
    objective: float | None
    energy: dict[str, float] | None
    iterations: int
    trace: list[float]
    residual: float | None
    kkt_residual: float | None
    floor_ratio: float | None
    solves: int
    fallbacks: int
    versions: dict[str, str]
    allocation: Allocation | None
    user_energy: dict[str, Floats] | None
    latency: dict[str, Floats] | None
    rate: dict[str, Floats] | None
    lower_bound: float | None = None
    attempt: Allocation | None = None
    measures: dict[str, float] = field(default_factory=dict)
    objective_unit: str = "J"

    @property
    def feasible(self) -> bool:
        """Whether it has an allocation."""
        return self.allocation is not None

    def to_dict(self) -> dict[str, Any]:
        """Convert the solution to plain data, which `json.dumps` accepts.

        Returns:
            The fields by name, and "format_version". An array becomes nested lists, and a complex one
            `{"real": ..., "imag": ...}`.
        """
        values = {name: value for name, value in vars(self).items() if name not in _OFTEN_EMPTY or value}
        return {"format_version": FORMAT_VERSION, **_as_json(values)}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Solution":
        """Rebuild a solution from plain data.

        Args:
            data: What `to_dict` returned, in this release or an earlier one.

        Returns:
            The `Solution`.
        """
        if data.get("format_version") != FORMAT_VERSION:
            raise InputError(
                f"format_version: this release reads {FORMAT_VERSION}, but found {data.get('format_version')}"
            )
        values = {
            one.name: data[one.name]
            for one in fields(cls)
            if one.name in data or one.default is one.default_factory is MISSING
        }
        if values["allocation"] is not None:
            values["allocation"] = Allocation(**_arrays(values["allocation"]))
            values |= {name: _arrays(values[name]) for name in _PER_USER_TABLES}
        if values.get("attempt") is not None:
            values["attempt"] = Allocation(**_arrays(values["attempt"]))
        return cls(**values)

    def __repr__(self) -> str:
        return f"Solution(problem={self.problem!r}, status={self.status!r}, objective={self.objective!r})"


def solution_of(
    outcome: Outcome, problem: str, objective: Objective, solver: Solver, *, energy_cap: bool
) -> Solution:
    """Dress an outcome as a `Solution`."""
    at = outcome.evaluation
    # A solver's last value may differ from the exact model's by its tolerance.
    trace = [*outcome.trace[:-1], outcome.objective] if at else list(outcome.trace)
    return Solution(
        problem=problem,
        effort=solver.effort,
        backend=solver.backend,
        weight=objective.weight,
        counted_energy=objective.counted_energy,
        status=outcome.status,
        message=outcome.message,
        objective=outcome.objective if at else None,
        energy=at.energy._asdict() if at else None,
        iterations=max(len(trace) - 1, 0),
        trace=trace,
        residual=at.residual(deadlines=objective.has_deadlines, energy_cap=energy_cap) if at else None,
        kkt_residual=outcome.kkt_residual(),
        floor_ratio=outcome.floor,
        solves=solver.tally.solves,
        fallbacks=solver.tally.fallbacks,
        versions=dict(package_versions(solver.backend)),
        allocation=outcome.allocation,
        user_energy=at.user_energy if at else None,
        latency=at.latency if at else None,
        rate=at.rate if at else None,
        lower_bound=outcome.lower_bound() if at else None,
        attempt=outcome.attempt,
        measures=dict(outcome.measures),
        objective_unit=objective.unit,
    )


@cache
def package_versions(backend: str) -> dict[str, str]:
    solvers = ("numba",) if backend == "native" else ("cvxpy", "clarabel")
    return {"mcc-offload": __version__, **{name: version(name) for name in ("numpy", *solvers)}}


def _as_json(value: Any) -> Any:
    if isinstance(value, Allocation):
        return _as_json(vars(value))
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return (
            {"real": value.real.tolist(), "imag": value.imag.tolist()}
            if np.iscomplexobj(value)
            else value.tolist()
        )
    return value


def _arrays(data: dict[str, Any]) -> dict[str, Any]:
    return {key: _array(value) for key, value in data.items()}


def _array(value: Any) -> Any:
    if not isinstance(value, dict):
        return np.array(value)
    if "factor" in value:
        factor = _array(value["factor"])
        return factor @ adjoint(factor)
    return np.array(value["real"]) + 1j * np.array(value["imag"])


def compact_dict(solution: Solution) -> dict[str, Any]:
    """`to_dict`, with a large array's covariances F F^H as {"factor": F}, which has few columns."""
    if (
        solution.allocation is None
        or solution.allocation.downlink_covariance.shape[-1] <= _MOST_PLAIN_ANTENNAS
    ):
        return solution.to_dict()
    values, vectors = np.linalg.eigh(solution.allocation.downlink_covariance)
    rank = max(int((values > 1e-14 * values[..., -1:]).sum(-1).max()), 1)
    factor = vectors[..., -rank:] * np.sqrt(np.maximum(values[..., None, -rank:], 0))
    factor *= np.einsum("nijj->nij", solution.allocation.downlink_covariance)[..., None] != 0
    allocation = vars(solution.allocation) | {"downlink_covariance": {"factor": factor}}
    return {"format_version": FORMAT_VERSION, **_as_json(vars(solution) | {"allocation": allocation})}
