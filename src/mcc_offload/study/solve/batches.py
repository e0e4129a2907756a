"""The files that cache one point on a batch of draws.

A batch file is gzipped JSON lines: a header with the point, then one line for each draw.
"""

import gzip
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

import numpy as np

from mcc_offload.errors import InputError
from mcc_offload.io.atomic import replacing
from mcc_offload.model.channels import Channels
from mcc_offload.model.recipe import build_scenario
from mcc_offload.model.scenario import Scenario
from mcc_offload.study.solve.records import Point, solved_records
from mcc_offload.study.user.source import Location

FORMAT_VERSION = 1
SUFFIX = ".jsonl.gz"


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


def solve_batch(job: SolveJob) -> None:
    """Draws that another batch of this point already holds are copied, not solved again."""
    path, point, location = Path(job["output"]), job["point"], job["location"]
    records, known = _solved_before(path), [read_batch(Path(rival)).records for rival in job["rivals"]]
    print(json.dumps(point))
    missing = (one for one in scenarios(point, Path(job["channels"])) if one[0] not in records)
    for draw in sorted(records.keys() & set(draws_of(path))):
        print(f"draw {draw}: reused")
    records |= solved_records(point, missing, known, location)
    header = json.dumps({"format_version": FORMAT_VERSION, "point": point})
    lines = [header, *(json.dumps(records[draw], allow_nan=False) for draw in draws_of(path)), ""]
    content = gzip.compress("\n".join(lines).encode(), compresslevel=1, mtime=0)
    with replacing(path) as partial:
        partial.write_bytes(content)


def _solved_before(path: Path) -> dict[int, dict[str, Any]]:
    wanted, records = draws_of(path), dict[int, dict[str, Any]]()
    for other in sorted(path.parent.glob(f"[0-9]*{SUFFIX}")):
        if other != path and draws_of(other).start < wanted.stop and wanted.start < draws_of(other).stop:
            records |= read_batch(other).records
    return records
