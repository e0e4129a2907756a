"""What a scheme may answer: an `Allocation`, a `Solution`, None, or a mapping of some fields."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.api import Caller, problem_behind
from mcc_offload.model.allocation import RESOURCES, Allocation
from mcc_offload.model.allocation_checks import NotFinite, OutOfDomain, checked_fields, field_shapes
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.judge import refusal
from mcc_offload.problems.problem import Problem
from mcc_offload.solution import Solution


def made_real(answer: object) -> object:
    """The answer in NumPy arrays. A library such as JAX may not have computed its arrays until now."""
    if isinstance(answer, Solution) and answer.allocation:
        return replace(answer, allocation=made_real(answer.allocation))  # type: ignore[arg-type]
    if isinstance(answer, Allocation):
        return Allocation(**{name: _real(value) for name, value in vars(answer).items()})
    if isinstance(answer, Mapping):
        return {name: _real(value) for name, value in answer.items()}
    return answer


def _real(value: Any) -> Any:
    try:
        return np.asarray(value) if hasattr(value, "__array__") else value
    except (RuntimeError, TypeError, ValueError):
        return value  # the judge names the field and the cause


def completed(answer: object, scenario: Scenario, caller: Caller) -> tuple[object, tuple[str, ...]]:
    """An answer that the judge can take, and the fields of it that the solver chose.

    Only a mapping is changed. It is completed under the problem and objective of `caller`.
    """
    if not isinstance(answer, Mapping):
        return answer, ()
    problem = problem_behind(caller.problem)
    cooperative = problem.delivery.cooperative
    try:
        given = checked_fields(scenario, answer, cooperative)
    except (NotFinite, OutOfDomain) as error:
        return refusal(error), ()
    shapes = field_shapes(scenario, cooperative)
    settled = {
        name: np.full(shapes[name], value) for name, value in _settled_by(problem).items() if name in shapes
    }
    wanted = [*shapes, *(RESOURCES if "other resources" in problem.freedoms else ())]
    if not (left_out := tuple(name for name in wanted if name not in settled | given)):
        return Allocation(**settled | given), ()
    found = caller.solve(scenario, fixed=given)
    note = f"The solver was left to choose {', '.join(left_out)}."
    return replace(found, message=f"{found.message} {note}".lstrip()), left_out


def _settled_by(problem: Problem) -> dict[str, float]:
    """The fields in which the problem leaves no choice, and their values."""
    settled = {} if problem.selects else {"offloads": 1.0}
    if "the cloudlet" not in problem.freedoms:
        settled |= {"cloudlet_share": 0.0} | ({} if problem.selects else {"cloud_fraction": 1.0})
    if "the cloud" not in problem.freedoms:
        unused = ("cloud_fraction", "cloud_share", "uplink_backhaul_share", "downlink_backhaul_share")
        settled |= dict.fromkeys(unused, 0.0)
    return settled
