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
    """What `solve` returns. `feasible` says whether it has an allocation, and `to_dict()` gives plain data.

    Every number comes from the exact model. Without a feasible point, the fields about one are None.
    """

    problem: str
    effort: str
    backend: str
    weight: float | None
    counted_energy: str  # "uplink" or "total"
    status: Status
    message: str
    objective: float | None
    energy: dict[str, float] | None  # J: "uplink", "downlink", "local"
    iterations: int
    trace: list[float]  # the objective at each iterate of the final descent
    residual: float | None  # the worst relative excess over any limit
    kkt_residual: float | None
    floor_ratio: float | None  # if infeasible: the proved least latency/deadline ratio
    solves: int  # subproblems and Newton descents
    fallbacks: int  # those that the native backend handed to CVXPY
    versions: dict[str, str]
    allocation: Allocation | None
    user_energy: dict[str, Floats] | None  # J, [cell, user]
    latency: dict[str, Floats] | None  # s, by stage and "total"
    rate: dict[str, Floats] | None  # bits/symbol
    lower_bound: float | None = None  # proved, on the objective of any feasible allocation
    attempt: Allocation | None = None  # what a user's scheme returned, if it was judged infeasible
    measures: dict[str, float] = field(default_factory=dict)  # the method's own, such as its messages
    objective_unit: str = "J"  # or "s", where the objective is the longest latency

    @property
    def feasible(self) -> bool:
        return self.allocation is not None

    def to_dict(self) -> dict[str, Any]:
        """Plain data that `json.dumps` accepts."""
        values = {name: value for name, value in vars(self).items() if name not in _OFTEN_EMPTY or value}
        return {"format_version": FORMAT_VERSION, **_as_json(values)}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Solution":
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
    at = outcome.evaluation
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
        iterations=max(len(outcome.trace) - 1, 0),
        trace=list(outcome.trace),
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
