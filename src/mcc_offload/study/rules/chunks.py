"""Packing the solves into jobs. Loading the solver takes longer than many a point's solves."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from mcc_offload.fingerprint import fingerprint
from mcc_offload.schemes import traits_of
from mcc_offload.study.plan.plan import Plan
from mcc_offload.study.plan.points import Entry
from mcc_offload.study.solve.records import Point

SECONDS = 40  # of estimated work in a chunk


class Chunk(NamedTuple):
    """What one job solves."""

    folder: str
    name: str
    draws: str
    points: list[str]  # each after its rivals
    figures: tuple[str, ...]  # that need them


def folder_of(point: Point) -> str:
    return "schemes" if "function" in point else traits_of(point["problem"], point.get("method")).folder


def chunks_of(plan: Plan, entries: Mapping[str, list[Entry]], workers: int = 1) -> Iterator[Chunk]:
    """Pack the entries' batches into chunks, for a run of `workers` jobs at a time.

    A chunk's points serve the same figures, so no figure waits for others' work and none is done twice.
    """
    figures: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for figure, group in entries.items():
        for entry in group:
            for draws in plan.batches(entry.draws):
                for batch in with_prerequisites(plan, entry.point, draws):
                    figures[batch][figure] = None
    alike = defaultdict(list)
    for (point, draws), needing in figures.items():
        alike[folder_of(plan.points.by_name[point]), draws, tuple(needing)].append(point)
    for (folder, draws, served), points in alike.items():
        # A user's scheme may be far slower than we guess, so every worker gets a part of it.
        least = workers if "function" in plan.points.by_name[points[0]] else 1
        for packed in _packed(plan, points, draws, least):
            yield Chunk(folder, f"chunk-{fingerprint(sorted(packed))}", draws, packed, served)


def training_batches(point: Point) -> list[tuple[str, str]]:
    training = point["function"].get("training") if "function" in point else None
    return [(training["point"], draws) for draws in training["draws"]] if training else []


def with_prerequisites(plan: Plan, point: str, draws: str) -> list[tuple[str, str]]:
    """Return a point's batch, after the batches that it needs: its rivals', and those that train it."""
    keys = plan.points.by_name[point]
    rivals = (batch for rival in keys["rivals"] for batch in with_prerequisites(plan, rival, draws))
    return [*dict.fromkeys(rivals), *training_batches(keys), (point, draws)]


def _packed(plan: Plan, points: list[str], draws: str, least: int) -> list[list[str]]:
    """Split points into `least` or more parts of about equal work, if there are that many.

    A scenario's built-in points, which may be rivals, stay together.
    """
    families = defaultdict(list)
    for point in points:
        keys = plan.points.by_name[point]
        scenario = fingerprint([keys["channels"], keys["recipe"], keys["objective"]["weight"]])
        families[point if "function" in keys else scenario].append(point)
    count = min(len(families), max(least, math.ceil(plan.seconds(points, draws) / SECONDS)))
    parts, work = [list[str]() for _ in range(count)], [0.0] * count
    for family in sorted(families.values(), key=lambda family: -plan.seconds(family, draws)):
        lightest = work.index(min(work))
        parts[lightest] += family
        work[lightest] += plan.seconds(family, draws)
    return parts
