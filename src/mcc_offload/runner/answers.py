"""What a scheme may answer: an `Allocation`, a `Solution`, None, or a mapping of some fields."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.api import Caller, problem_behind
from mcc_offload.errors import InputError
from mcc_offload.model.allocation import RESOURCES, Allocation
from mcc_offload.model.allocation_checks import checked_fields, field_shapes
from mcc_offload.model.choice_checks import NotFinite, OutOfDomain
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.judge import carried_measures, refusal
from mcc_offload.problems.problem import Problem
from mcc_offload.runner.columns import checked_measures, real_number
from mcc_offload.solution import Solution

_OF_THE_CLOUD = ("cloud_fraction", "cloud_share", "uplink_backhaul_share", "downlink_backhaul_share")
_SEAT = ("station", "uplink_resource")


def parted(returned: object) -> tuple[object, dict[str, float], list[float]]:
    """Split what a scheme returned into its answer, its own measures and its own trace."""
    answer, measures = returned if isinstance(returned, tuple) and len(returned) == 2 else (returned, {})
    if not isinstance(measures, Mapping):
        raise InputError(
            f"the second of a pair holds measures, as in {{'messages': 12}}, not {type(measures).__name__}"
        )
    carried = carried_measures(answer) if isinstance(answer, Solution) else {}
    trace = answer.get("trace") if isinstance(answer, Mapping) else None
    return _made_real(answer), checked_measures({**carried, **measures}), _checked_trace(trace)


def _checked_trace(trace: Any) -> list[float]:
    if isinstance(trace, str | Mapping) or not (trace is None or np.iterable(trace)):
        raise InputError(f"trace: expected a list with the objective after each round, not {trace!r:.60}")
    costs = [real_number(f"trace: entry {at}", one) for at, one in enumerate(() if trace is None else trace)]
    if negative := [cost for cost in costs if cost < 0]:
        raise InputError(f"trace: holds {negative[0]:g}, but needs the objective, and no fitness or reward")
    return costs


def _made_real(answer: object) -> object:
    """Convert an answer to NumPy arrays. A library such as JAX may not have computed its arrays until now."""
    if isinstance(answer, Solution) and answer.allocation:
        return replace(answer, allocation=_made_real(answer.allocation))  # type: ignore[arg-type]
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
    try:
        fields = {name: value for name, value in answer.items() if name != "trace"}
        given = checked_fields(scenario, fields, problem.delivery.cooperative, problem.seats)
        known = _settled(scenario, problem, given) | given
        if not (left_out := tuple(name for name in _fields(scenario, problem) if name not in known)):
            return Allocation(**known), ()
        found = caller.solve(scenario, fixed=given)
    except (NotFinite, OutOfDomain) as error:
        return refusal(error), ()
    note = f"The solver was left to choose {', '.join(left_out)}."
    return replace(found, message=f"{found.message} {note}".lstrip()), left_out


def _fields(scenario: Scenario, problem: Problem) -> list[str]:
    """Those that make a whole allocation of the problem."""
    indices = _SEAT if problem.seats else RESOURCES if "other resources" in problem.freedoms else ()
    return [*field_shapes(scenario, problem.delivery.cooperative), *indices]


def _settled(scenario: Scenario, problem: Problem, given: Mapping[str, Any]) -> dict[str, Any]:
    """The fields in which the problem, the network or the given fields leave no choice."""
    settled: dict[str, Any] = {}
    if "local computing" not in problem.freedoms:
        settled["offloads"] = True
    elif "station" in given:
        settled["offloads"] = given["station"] >= 0
    if "the cloudlet" not in problem.freedoms:
        settled |= {"cloudlet_share": 0.0, "cloud_fraction": 1.0 * given.get("offloads", True)}
    if "the cloud" not in problem.freedoms or (problem.places and not scenario.cloud_capacity):
        settled |= dict.fromkeys(_OF_THE_CLOUD, 0.0)
    if not scenario.output_bits.any():
        settled |= {"downlink_covariance": 0.0, "downlink_backhaul_share": 0.0}
    shapes = field_shapes(scenario, problem.delivery.cooperative)
    return {name: np.full(shapes[name], value) for name, value in settled.items()}
