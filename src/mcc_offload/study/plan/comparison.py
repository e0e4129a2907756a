"""Whether a figure compares like with like, and in which objective its savings are reckoned."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

import numpy as np

from mcc_offload.errors import InputError, suggestion
from mcc_offload.formulation.objectives import EnergyKind, objective_from_dict
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.recipe import build_scenario
from mcc_offload.study.config.keys import Figure
from mcc_offload.study.config.overrides import PointKeys, swept_option
from mcc_offload.study.plan.points import Entry, Points
from mcc_offload.study.solve.records import Point


class Comparison(NamedTuple):
    unlike: list[str]  # scenario keys, and "objective", in which schemes differ unless the figure says so
    references: list[str]  # of savings, if they minimise anything but the plain energy
    saved: str  # what the savings are of, in words, if there are such references


def comparison_of(figure: Figure, entries: Sequence[Entry], points: Points) -> Comparison:
    labels: dict[str, set[str]] = {reference: set() for _, reference in figure.saving_pairs()}
    places = defaultdict(list)
    for entry in entries:
        places[entry.panel, entry.x].append(_terms(point := points.by_name[entry.point]))
        if entry.scheme in labels:
            scenario = build_scenario(point["recipe"], points.channels[point["channels"]].first_draw)
            labels[entry.scheme].add(objective_from_dict(point["objective"]).label(scenario))
    unlike = {
        key
        for first, *others in places.values()
        for terms in others
        for key in first
        if not _same(first[key], terms[key])
    }
    plain = {f"{kind} energy" for kind in get_args(EnergyKind)}
    references = [name for name in labels if labels[name] - plain]
    every = set[str]().union(*labels.values())
    saved = "" if not references else every.pop() if len(every) == 1 else "the reference's objective"
    return Comparison(sorted(unlike - _meant(figure.compares)), references, saved)


def sweeps_in_vain(figure: Figure, entries: Sequence[Entry], points: Points) -> bool:
    """Whether every scheme meets the same problem at all the values of a swept scenario key."""
    if swept_option(figure):
        return False
    first: dict[tuple[str, str], object] = {}
    for entry in entries:
        posed = _posed(points.by_name[entry.point], points)
        if first.setdefault((entry.panel, entry.scheme), posed) != posed:
            return False
    return len(first) < len(entries)


def _posed(point: Point, points: Points) -> object:
    scenario = build_scenario(point["recipe"], points.channels[point["channels"]].first_draw)
    variant = Variant(scenario, objective_from_dict(point["objective"]))
    return point["channels"], scenario.resource_count, variant.key_without_channels


def _terms(point: Point) -> dict[str, Any]:
    """All that a scheme is held to, apart from its problem's freedoms and the kind of energy."""
    objective, recipe = objective_from_dict(point["objective"]), point["recipe"]
    return recipe | {
        "channels": point["channels"],
        "deadline": recipe["deadline"] if objective.has_deadlines else np.inf,
        "objective": (objective.name, objective.weight),
    }


def _same(one: Any, other: Any) -> bool:
    """One number is the same as a list that is full of it."""
    if isinstance(one, list) == isinstance(other, list):
        return one == other
    single, items = (other, one) if isinstance(one, list) else (one, other)
    return bool(items) and all(_same(single, item) for item in items)


def _meant(compares: list[str]) -> set[str]:
    """A shorthand such as `backhaul` stands for both directions."""
    known = [*PointKeys.model_fields, "objective"]
    for key in compares:
        if key not in known:
            raise InputError(f"compares: '{key}' is unknown; {suggestion(key, known)}")
    keys = [key.removeprefix("total_") for key in compares]
    return {direction + key for key in keys for direction in ("", "uplink_", "downlink_")}
