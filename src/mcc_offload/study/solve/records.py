"""Solving one point on one draw. A record is the result, as plain data.

This file and its imports make the hash that names a built-in result, so it imports nothing else of a study.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import numpy as np

from mcc_offload.formulation.objectives import Objective, objective_from_dict
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.channels import Channels
from mcc_offload.model.recipe import Recipe, build_scenario
from mcc_offload.model.scenario import Scenario
from mcc_offload.runner.built_in import BuiltIn
from mcc_offload.runner.verdict import Judged
from mcc_offload.solution import Solution, compact_dict
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.settings import Effort, Settings
from mcc_offload.solvers.solver import BackendName, Solver

if TYPE_CHECKING:
    from mcc_offload.runner.own import Function

Record = dict[str, Any]
Records = dict[int, Record]  # by draw


class Point(TypedDict):
    """All that decides the result of a draw, as plain data."""

    problem: str
    channels: str  # the name of their folder
    recipe: Recipe
    objective: dict[str, Any]  # as `Objective.to_dict` gives it
    effort: Effort
    backend: BackendName
    settings: dict[str, Any]
    rivals: list[str]  # points of more restricted schemes, which this one must not be worse than
    method: NotRequired[str]  # if it is not the problem's usual one
    function: NotRequired["Function"]  # a user's scheme, which runs in place of the problem


def draws_of(path: Path) -> range:
    """The draws of a file with a name such as 0-100.npz."""
    start, stop = path.name.partition(".")[0].split("-")
    return range(int(start), int(stop))


def stored_channels(channels: Path) -> Iterator[tuple[int, Channels]]:
    """Each draw of a file of channels, with its number."""
    with np.load(channels) as file:
        arrays = {name: np.moveaxis(array, -1, 0).copy() for name, array in file.items()}
    for index, draw in enumerate(draws_of(channels)):
        yield draw, Channels(**{name: array[index] for name, array in arrays.items()})


def scenarios(point: Point, channels: Path) -> Iterator[tuple[int, Scenario]]:
    """Each draw of a file of channels, with its network."""
    return ((draw, build_scenario(point["recipe"], one, draw)) for draw, one in stored_channels(channels))


def objective_and_solver(point: Point) -> tuple[Objective, Solver]:
    solver = Solver(point["effort"], point["backend"], Settings(**point["settings"]))
    return objective_from_dict(point["objective"]), solver


def built_in_of(point: Point, rivals: Sequence[Records] = ()) -> BuiltIn:
    """The scheme of a point, given the records of its rivals."""

    def solutions(draw: int) -> list[Solution]:
        return [Solution.from_dict(rival[draw]["solution"]) for rival in rivals]

    return BuiltIn(point["problem"], point.get("method"), *objective_and_solver(point), solutions)


def solve_point(point: Point, scenario: Scenario, tally: Tally) -> Solution:
    """Solve a point without its rivals, and without timing it."""
    return built_in_of(point).solve(scenario, tally, [])


def record_of(draw: int, scenario: Scenario, judged: Judged, rivals: Sequence[Records]) -> Record:
    """A draw's result as plain data. The rivals' solutions helped to make it, so their time counts too."""
    solution, miss = judged.solution, judged.miss
    record = {
        "draw": draw,
        "cloud_cycles": _cloud_cycles(scenario, solution.allocation or solution.attempt),
        "solution": compact_dict(solution) | {"trace": _finite(solution.trace)},
        "present": scenario.is_present.tolist(),
        "measures": for_json(**judged.measures),
        "depends_on_history": judged.depends_on_history,
    }
    for name, own in (("seconds", judged.seconds), ("wall_seconds", judged.wall_seconds)):
        # A rival's own rivals are among this point's, so each is counted once.
        total = own + sum(float(rival[draw].get(f"{name}_alone", "nan")) for rival in rivals)
        record |= for_json(**{name: total, f"{name}_alone": own})
    if miss:
        record |= for_json(violation=miss.violation, attempt_energy=miss.energy)
        if miss.if_tolerated:
            tolerated = replace(miss.if_tolerated, allocation=None).to_dict()
            record["if_tolerated"] = tolerated | {"trace": _finite(miss.if_tolerated.trace)}
    return record


def _finite(trace: list[float]) -> list[float | None]:
    """A scheme that has no feasible choice yet may report infinity, which JSON lacks."""
    return [value if math.isfinite(value) else None for value in trace]


def for_json(**numbers: float) -> dict[str, float | str]:
    """JSON has no NaN or infinity, so those become text, which `float` reads."""
    return {name: number if math.isfinite(number) else str(number) for name, number in numbers.items()}


def _cloud_cycles(scenario: Scenario, allocation: Allocation | None) -> float | None:
    """The fraction of all cycles that run in the cloud."""
    if allocation is None:
        return None
    return float((allocation.cloud_fraction * scenario.cycles).sum() / (scenario.cycles.sum() or 1.0))
