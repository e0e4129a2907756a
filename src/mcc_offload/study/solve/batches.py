"""The files that cache one point on a batch of draws.

A batch file is gzipped JSON lines: a header with the point, then one line for each draw.
"""

import gzip
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

import numpy as np

from mcc_offload.errors import InputError, naming
from mcc_offload.io.atomic import replacing
from mcc_offload.model.scenario import Scenario
from mcc_offload.runner.columns import checked_measures
from mcc_offload.runner.loaded_files import EditedDuringRun
from mcc_offload.runner.own import OwnScheme
from mcc_offload.runner.source import Location
from mcc_offload.runner.timing import load_solver, naming_if_long, thread_count
from mcc_offload.runner.training import Example
from mcc_offload.solution import Solution
from mcc_offload.solvers.backend import Tally
from mcc_offload.study.solve.models import fit_and_store, trained_scheme
from mcc_offload.study.solve.records import (
    Point,
    Record,
    Records,
    built_in_record,
    draws_of,
    for_json,
    objective_and_solver,
    record_of,
    scenarios,
)

FORMAT_VERSION = 1
SUFFIX = ".jsonl.gz"
Training = list[tuple[str, str]]  # the batches that a scheme learns from, each with its channels


class SolveJob(TypedDict):
    output: str
    point: Point
    channels: str
    rivals: list[str]
    location: Location | None  # of the point's function
    training: Training


class Batch(NamedTuple):
    point: Point
    records: dict[int, dict[str, Any]]  # by draw: "solution" and "cloud_cycles"


def read_batch(path: Path) -> Batch:
    try:
        header, *records = map(json.loads, gzip.decompress(path.read_bytes()).splitlines())
    except (EOFError, ValueError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{path} is damaged ({error}). Delete it, and run the study again.") from None
    if header["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{path}: format_version: this release reads {FORMAT_VERSION}, not {header['format_version']}"
        )
    return Batch(header["point"], {record["draw"]: record for record in records})


def solve_batch(job: SolveJob) -> None:
    """Draws that another batch of this point already holds are copied, not solved again."""
    path, point = Path(job["output"]), job["point"]
    records, known = _solved_before(path), [read_batch(Path(rival)).records for rival in job["rivals"]]
    print(json.dumps(point))
    missing = (one for one in scenarios(point, Path(job["channels"])) if one[0] not in records)
    for draw in sorted(records.keys() & set(draws_of(path))):
        print(f"draw {draw}: reused")
    records |= _solved(point, missing, known, _own_scheme(job))
    header = json.dumps({"format_version": FORMAT_VERSION, "point": point})
    lines = [header, *(json.dumps(records[draw], allow_nan=False) for draw in draws_of(path)), ""]
    content = gzip.compress("\n".join(lines).encode(), compresslevel=1, mtime=0)
    with replacing(path) as unfinished:
        unfinished.write_bytes(content)


def _own_scheme(job: SolveJob) -> OwnScheme | None:
    if not (location := job["location"]):
        return None
    if job["training"]:
        return trained_scheme(job["point"], location, partial(_examples, job["training"]))
    return OwnScheme(job["point"]["function"], location)


def _solved(
    point: Point, draws: Iterable[tuple[int, Scenario]], rivals: list[Records], own: OwnScheme | None
) -> Records:
    """`rivals` are the records of the point's rivals, and `own` is its function."""
    records: Records = {}
    first: tuple[int, Scenario] | None = None
    for draw, scenario in draws:
        first = first or (draw, scenario)
        load_solver(point["backend"], point["effort"])
        if own:
            records[draw] = _own_record(own, point, draw, scenario)
        else:
            with naming_if_long(point["problem"], draw), naming(point["problem"]):
                records[draw] = built_in_record(point, draw, scenario, [rival[draw] for rival in rivals])
                checked_measures(records[draw]["solution"].get("measures", {}))
        solution = records[draw]["solution"]
        print(f"draw {draw}: {solution['status']} {solution['message'] or solution['objective']}", flush=True)
    if own and first and len(records) > 1:
        records[first[0]] |= _repeated(own, point, *first, records[first[0]])
    threads = thread_count()
    return {draw: record | {"threads": threads} for draw, record in records.items()}


def _own_record(own: OwnScheme, point: Point, draw: int, scenario: Scenario) -> Record:
    with naming_if_long(own.title, draw):
        judged = own.run(scenario, draw, *objective_and_solver(point, Tally()))
    record = record_of(draw, scenario, judged.solution, judged.measures)
    record |= for_json(seconds=judged.seconds, wall_seconds=judged.wall_seconds)
    record["untrained"] = own.untrained
    if miss := judged.miss:
        record |= for_json(violation=miss.violation, attempt_energy=miss.energy)
        if miss.if_tolerated:
            record["if_tolerated"] = replace(miss.if_tolerated, allocation=None).to_dict()
    return record


def _repeated(own: OwnScheme, point: Point, draw: int, scenario: Scenario, first: Record) -> Record:
    """What a second run of the first draw adds to its record. The first run was the warm-up."""
    print(f"draw {draw}: once more, to see whether the other draws changed its result")
    try:
        again = _own_record(own, point, draw, scenario)
    except EditedDuringRun:
        raise
    except InputError as error:
        print(error)
        return {"depends_on_history": True}
    costs = [
        [record["solution"]["objective"] or 0.0, float(record.get("attempt_energy", 0.0))]
        for record in (first, again)
    ]
    same_status = first["solution"]["status"] == again["solution"]["status"]
    same = same_status and np.allclose(costs[0], costs[1], rtol=1e-6, atol=0, equal_nan=True)
    return {"depends_on_history": not same, **{name: again[name] for name in ("seconds", "wall_seconds")}}


def _solved_before(path: Path) -> dict[int, dict[str, Any]]:
    wanted, records = draws_of(path), dict[int, dict[str, Any]]()
    for other in sorted(path.parent.glob(f"[0-9]*{SUFFIX}")):
        if other != path and draws_of(other).start < wanted.stop and wanted.start < draws_of(other).stop:
            records |= read_batch(other).records
    return records


def fit(point: Point, location: Location, training: Training) -> None:
    """Train a user's class, and store it in the location's `model`."""
    fit_and_store(point, location, partial(_examples, training))


def _examples(training: Training) -> Iterator[Example]:
    for batch, channels in training:
        point, records = read_batch(Path(batch))
        for draw, scenario in scenarios(point, Path(channels)):
            yield Example(scenario, Solution.from_dict(records[draw]["solution"]))
