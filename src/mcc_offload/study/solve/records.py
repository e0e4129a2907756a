"""Solving one point on some draws. A record is the result of one draw, as plain data."""

import math
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import numpy as np

from mcc_offload.api import solve_with
from mcc_offload.errors import InputError, naming
from mcc_offload.formulation.variant import Goal, Variant
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.recipe import Recipe
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution, compact_dict
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.settings import Effort, Settings
from mcc_offload.solvers.solver import BackendName, Solver
from mcc_offload.study.user.columns import checked_measures
from mcc_offload.study.user.loaded_files import EditedDuringRun
from mcc_offload.study.user.run import Function, OwnScheme
from mcc_offload.study.user.source import Location
from mcc_offload.study.user.timing import load_solver, naming_if_long, processor_seconds

Record = dict[str, Any]
Records = dict[int, Record]  # by draw


class Point(TypedDict):
    """All that decides the result of a draw, as plain data."""

    problem: str
    channels: str  # the name of their folder
    recipe: Recipe
    weight: float | None
    counts_downlink: bool
    effort: Effort
    backend: BackendName
    settings: dict[str, Any]
    rivals: list[str]  # points of more restricted schemes, which this one must not be worse than
    counts_energy: NotRequired[bool]  # earlier releases did not store it
    method: NotRequired[str]  # if it is not the problem's usual one
    function: NotRequired[Function]  # a user's scheme, which runs in place of the problem


def _goal_and_solver(point: Point, tally: Tally) -> tuple[Goal, Solver]:
    goal = Goal(point["counts_downlink"], point["weight"], point.get("counts_energy", True))
    return goal, Solver(point["effort"], point["backend"], Settings(**point["settings"]), tally)


def solve_point(point: Point, scenario: Scenario, rivals: list[Solution], tally: Tally) -> Solution:
    goal, solver = _goal_and_solver(point, tally)
    return solve_with(solver, Variant(scenario, goal), point["problem"], rivals, point.get("method"))


def solved_records(
    point: Point, draws: Iterable[tuple[int, Scenario]], rivals: list[Records], location: Location | None
) -> Records:
    """`rivals` are the records of the point's rivals, and `location` is that of its function."""
    records: Records = {}
    own = OwnScheme(point["function"], location) if location else None
    if own and location and "model" in location:
        own.restore(Path(location["model"]))
    first: tuple[int, Scenario] | None = None
    for draw, scenario in draws:
        first = first or (draw, scenario)
        load_solver(point["backend"], point["effort"])
        records[draw] = record = (
            _own_record(own, point, draw, scenario)
            if own
            else _built_in_record(point, draw, scenario, [rival[draw] for rival in rivals])
        )
        solution = record["solution"]
        print(f"draw {draw}: {solution['status']} {solution['message'] or solution['objective']}", flush=True)
    if own and first and len(records) > 1:
        records[first[0]]["depends_on_history"] = not _repeats(own, point, *first, records[first[0]])
    return records


def _built_in_record(point: Point, draw: int, scenario: Scenario, rivals: list[Record]) -> Record:
    """The rivals' solutions help to make this one, so their time counts too."""
    restricted = [Solution.from_dict(rival["solution"]) for rival in rivals]
    with naming_if_long(point["problem"], draw):
        modules, start = len(sys.modules), processor_seconds()
        solution = solve_point(point, scenario, restricted, Tally())
        if len(sys.modules) > modules:  # it had to load more, such as CVXPY to fall back on
            start = processor_seconds()
            solution = solve_point(point, scenario, restricted, Tally())
        seconds = processor_seconds() - start
    with naming(point["problem"]):
        measures = checked_measures(solution.measures)
    # A rival's own rivals are among this point's, so each is counted once.
    total = seconds + sum(float(rival.get("seconds_alone", "nan")) for rival in rivals)
    return _record(draw, scenario, solution, measures) | _for_json(seconds=total, seconds_alone=seconds)


def _own_record(own: OwnScheme, point: Point, draw: int, scenario: Scenario) -> Record:
    with naming_if_long(own.title, draw):
        judged = own.run(scenario, draw, *_goal_and_solver(point, Tally()))
    record = _record(draw, scenario, judged.solution, judged.measures) | _for_json(seconds=judged.seconds)
    if miss := judged.miss:
        record |= _for_json(violation=miss.violation, attempt_energy=miss.energy)
        if miss.if_tolerated:
            record["if_tolerated"] = replace(miss.if_tolerated, allocation=None).to_dict()
    return record


def _record(draw: int, scenario: Scenario, solution: Solution, measures: dict[str, float]) -> Record:
    return {
        "draw": draw,
        "cloud_cycles": _cloud_cycles(scenario, solution.allocation or solution.attempt),
        "solution": compact_dict(solution),
        "present": scenario.is_present.tolist(),
        "measures": _for_json(**measures),
    }


def _for_json(**numbers: float) -> dict[str, float | str]:
    """JSON has no NaN or infinity, so those become text, which `float` reads."""
    return {name: number if math.isfinite(number) else str(number) for name, number in numbers.items()}


def _repeats(own: OwnScheme, point: Point, draw: int, scenario: Scenario, first: Record) -> bool:
    print(f"draw {draw}: once more, to see whether the other draws changed its result")
    try:
        again = _own_record(own, point, draw, scenario)
    except EditedDuringRun:
        raise
    except InputError as error:
        print(error)
        return False
    costs = [
        [record["solution"]["objective"] or 0.0, float(record.get("attempt_energy", 0.0))]
        for record in (first, again)
    ]
    same_status = first["solution"]["status"] == again["solution"]["status"]
    return same_status and np.allclose(costs[0], costs[1], rtol=1e-6, atol=0, equal_nan=True)


def _cloud_cycles(scenario: Scenario, allocation: Allocation | None) -> float | None:
    """The fraction of all cycles that run in the cloud."""
    if allocation is None:
        return None
    return float((allocation.cloud_fraction * scenario.cycles).sum() / (scenario.cycles.sum() or 1.0))
