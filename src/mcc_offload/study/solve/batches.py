"""The files that cache one point on a batch of draws.

A batch file is gzipped JSON lines: a header with the point, then one line for each draw.
"""

import gzip
import json
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from mcc_offload.errors import InputError, naming
from mcc_offload.io.atomic import replacing
from mcc_offload.model.scenario import Scenario
from mcc_offload.runner.columns import checked_measures
from mcc_offload.runner.own import OwnScheme
from mcc_offload.runner.source import Location
from mcc_offload.runner.timing import in_turns, thread_count
from mcc_offload.runner.training import Example
from mcc_offload.solution import Solution
from mcc_offload.study.solve.models import fit_and_store, trained_scheme, untrained_scheme
from mcc_offload.study.solve.records import Point, Records, built_in_of, draws_of, record_of, scenarios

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
    return untrained_scheme(job["point"], location)


def _solved(
    point: Point, draws: Iterable[tuple[int, Scenario]], rivals: list[Records], own: OwnScheme | None
) -> Records:
    """Solve these draws. `rivals` are the records of the point's rivals, and `own` is its function."""
    networks = dict(draws)
    (judged,) = in_turns([own or built_in_of(point, rivals)], networks.items(), partial(print, flush=True))
    with naming(point["problem"]):
        checked_measures({name: 0 for one in judged.values() for name in one.measures})
    shared = {"threads": thread_count(), "untrained": bool(own and own.untrained)}
    return {draw: record_of(draw, networks[draw], one, rivals) | shared for draw, one in judged.items()}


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
