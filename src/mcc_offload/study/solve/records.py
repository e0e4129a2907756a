"""Solving one point on one draw. A record is the result, as plain data.

This file and its imports make the hash that names a built-in result, so it imports nothing else of a study.
"""

import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import numpy as np

from mcc_offload.api import solve_with
from mcc_offload.clock import Stopwatch
from mcc_offload.formulation.objectives import Objective, objective_from_dict
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.channels import Channels
from mcc_offload.model.recipe import Recipe, build_scenario
from mcc_offload.model.scenario import Scenario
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


def scenarios(point: Point, channels: Path) -> Iterator[tuple[int, Scenario]]:
    """Each draw of a file of channels, with its network."""
    with np.load(channels) as file:
        arrays = {name: np.moveaxis(array, -1, 0).copy() for name, array in file.items()}
    for index, draw in enumerate(draws_of(channels)):
        one = Channels(**{name: array[index] for name, array in arrays.items()})
        yield draw, build_scenario(point["recipe"], one, draw)


def objective_and_solver(point: Point, tally: Tally) -> tuple[Objective, Solver]:
    solver = Solver(point["effort"], point["backend"], Settings(**point["settings"]), tally)
    return objective_from_dict(point["objective"]), solver


def solve_point(point: Point, scenario: Scenario, rivals: list[Solution], tally: Tally) -> Solution:
    objective, solver = objective_and_solver(point, tally)
    return solve_with(solver, Variant(scenario, objective), point["problem"], rivals, point.get("method"))


def built_in_record(point: Point, draw: int, scenario: Scenario, rivals: list[Record]) -> Record:
    """Solve and time one draw. The rivals' solutions help to make this one, so their time counts too."""
    restricted = [Solution.from_dict(rival["solution"]) for rival in rivals]
    modules = len(sys.modules)
    with Stopwatch() as watch:
        solution = solve_point(point, scenario, restricted, Tally())
    if len(sys.modules) > modules:  # it had to load more, such as CVXPY to fall back on
        with Stopwatch() as watch:
            solution = solve_point(point, scenario, restricted, Tally())
    times: dict[str, float] = {}
    for name, own in (("seconds", watch.seconds), ("wall_seconds", watch.wall_seconds)):
        # A rival's own rivals are among this point's, so each is counted once.
        total = own + sum(float(rival.get(f"{name}_alone", "nan")) for rival in rivals)
        times |= {name: total, f"{name}_alone": own}
    return record_of(draw, scenario, solution, solution.measures) | for_json(**times)


def record_of(draw: int, scenario: Scenario, solution: Solution, measures: dict[str, float]) -> Record:
    return {
        "draw": draw,
        "cloud_cycles": _cloud_cycles(scenario, solution.allocation or solution.attempt),
        "solution": compact_dict(solution),
        "present": scenario.is_present.tolist(),
        "measures": for_json(**measures),
    }


def for_json(**numbers: float) -> dict[str, float | str]:
    """JSON has no NaN or infinity, so those become text, which `float` reads."""
    return {name: number if math.isfinite(number) else str(number) for name, number in numbers.items()}


def _cloud_cycles(scenario: Scenario, allocation: Allocation | None) -> float | None:
    """The fraction of all cycles that run in the cloud."""
    if allocation is None:
        return None
    return float((allocation.cloud_fraction * scenario.cycles).sum() / (scenario.cycles.sum() or 1.0))
