"""Solving one point on a batch of draws.

A batch file is gzipped JSON lines: a header with the point, then one line for each draw.
"""

import gzip
import json
import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, NotRequired, TypedDict

import numpy as np

from mcc_offload.api import solve_with
from mcc_offload.errors import InputError
from mcc_offload.io.atomic import replacing
from mcc_offload.model.channels import Channels
from mcc_offload.model.exact import ACCEPTED_EXCESS, price
from mcc_offload.model.recipe import Recipe, build_scenario
from mcc_offload.model.scenario import Scenario
from mcc_offload.search.variant import Goal, Variant
from mcc_offload.solution import Solution, compact_dict
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.settings import Settings
from mcc_offload.solvers.solver import BackendName, Effort, Solver
from mcc_offload.study.own_scheme import Function, OwnScheme
from mcc_offload.study.scheme_source import Location

FORMAT_VERSION = 1
SUFFIX = ".jsonl.gz"
HISTORY = " Solved again after other draws, this draw gave another result."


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
    function: NotRequired[Function]  # a user's scheme, which runs in place of the problem


class SolveJob(TypedDict):
    output: str
    point: Point
    channels: str
    rivals: list[str]
    location: Location | None  # of the point's function


class Batch(NamedTuple):
    point: Point
    records: dict[int, dict[str, Any]]  # by draw: "solution" and "cloud_cycles"


def draws_of(path: Path) -> range:
    """From a name such as 0-100.npz."""
    start, stop = path.name.partition(".")[0].split("-")
    return range(int(start), int(stop))


def read_batch(path: Path) -> Batch:
    header, *records = map(json.loads, gzip.decompress(path.read_bytes()).splitlines())
    if header["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{path}: format_version: this release reads {FORMAT_VERSION}, not {header['format_version']}"
        )
    return Batch(header["point"], {record["draw"]: record for record in records})


def scenarios(point: Point, channels: Path) -> Iterator[tuple[int, Scenario]]:
    with np.load(channels) as file:
        arrays = {name: np.moveaxis(array, -1, 0).copy() for name, array in file.items()}
    for index, draw in enumerate(draws_of(channels)):
        one = Channels(**{name: array[index] for name, array in arrays.items()})
        yield draw, build_scenario(point["recipe"], one, draw)


def spare_copy(batch: Path) -> Path:
    """When one job of a cluster's group fails, Snakemake deletes all the group's outputs, but not these."""
    return batch.with_name(f".spare-{batch.name}")


def _goal_and_solver(point: Point, tally: Tally) -> tuple[Goal, Solver]:
    goal = Goal(point["counts_downlink"], point["weight"])
    return goal, Solver(point["effort"], point["backend"], Settings(**point["settings"]), tally)


def solve_point(point: Point, scenario: Scenario, rivals: list[Solution], tally: Tally) -> Solution:
    goal, solver = _goal_and_solver(point, tally)
    return solve_with(solver, Variant(scenario, goal), point["problem"], rivals)


def solve_batch(job: SolveJob) -> None:
    """Draws that another batch of this point already holds are copied, not solved again."""
    path, point, location = Path(job["output"]), job["point"], job["location"]
    records, known = _solved_before(path), [read_batch(Path(rival)).records for rival in job["rivals"]]
    print(json.dumps(point))
    own = OwnScheme(point["function"], location) if location else None
    solved: list[tuple[int, Scenario]] = []  # the first two, which is all that the check of history needs
    for draw, scenario in scenarios(point, Path(job["channels"])):
        if draw in records:
            print(f"draw {draw}: reused")
            continue
        if own:
            solved = [*solved, (draw, scenario)][:2]
            solution = own.run(scenario, draw, *_goal_and_solver(point, Tally()))
        else:
            restricted = [Solution.from_dict(rival[draw]["solution"]) for rival in known]
            solution = solve_point(point, scenario, restricted, Tally())
        records[draw] = {
            "draw": draw,
            "cloud_cycles": _cloud_cycles(scenario, solution),
            "solution": compact_dict(solution),
            **_about_the_attempt(point, scenario, solution),
        }
        print(f"draw {draw}: {solution.status} {solution.message or solution.objective}", flush=True)
    if own and len(solved) > 1:
        draw, scenario = solved[0]
        print(f"draw {draw}: once more, to see whether the other draws changed its result")
        if not _agree(records[draw]["solution"], own.run(scenario, draw, *_goal_and_solver(point, Tally()))):
            records[draw]["solution"]["message"] += HISTORY
    header = json.dumps({"format_version": FORMAT_VERSION, "point": point})
    lines = [header, *(json.dumps(records[draw], allow_nan=False) for draw in draws_of(path)), ""]
    content = gzip.compress("\n".join(lines).encode(), compresslevel=1, mtime=0)
    for target in (spare_copy(path), path):
        with replacing(target) as partial:
            partial.write_bytes(content)


def _agree(first: dict[str, Any], again: Solution) -> bool:
    if first["objective"] is None or again.objective is None:
        return first["status"] == again.status
    return math.isclose(first["objective"], again.objective, rel_tol=1e-6)


def _solved_before(path: Path) -> dict[int, dict[str, Any]]:
    wanted, records = draws_of(path), dict[int, dict[str, Any]]()
    for other in sorted(path.parent.glob(f"[0-9]*{SUFFIX}")):
        if other != path and draws_of(other).start < wanted.stop and wanted.start < draws_of(other).stop:
            records |= read_batch(other).records
    with suppress(FileNotFoundError):
        records |= read_batch(spare_copy(path)).records
    return records


def _about_the_attempt(point: Point, scenario: Scenario, solution: Solution) -> dict[str, str]:
    """As text, since JSON has no infinity."""
    if solution.attempt is None:
        return {}
    at = price(scenario, solution.attempt)
    excess = at.residual(deadlines=point["weight"] is None, energy_cap=point["function"]["energy_cap"])
    return {
        # Within every limit and yet refused: it is no allocation of this problem at all.
        "violation": str(excess if excess > max(ACCEPTED_EXCESS, point["function"]["tolerance"]) else np.inf),
        "attempt_energy": str(Goal(point["counts_downlink"], None).value(at)),
    }


def _cloud_cycles(scenario: Scenario, solution: Solution) -> float | None:
    """The fraction of all cycles that run in the cloud."""
    if solution.allocation is None:
        return None
    return float(
        (solution.allocation.cloud_fraction * scenario.cycles).sum() / (scenario.cycles.sum() or 1.0)
    )
