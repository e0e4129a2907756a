"""From a validated scenario description, as plain data, to a `Scenario`."""

from dataclasses import fields
from typing import Any

import numpy as np

from mcc_offload.arrays import Flags, Floats
from mcc_offload.errors import InputError
from mcc_offload.model.channels import Channels, in_places
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.scenario_checks import PER_USER, TASK, checked_array, checked_presence
from mcc_offload.model.streams import Stream, generators
from mcc_offload.model.wired import equal_shares, latency_floor, wired_stages

Recipe = dict[str, Any]  # the keys of a scenario file, in SI numbers
# The fields that can be drawn, in the order of their drawing, and their keys after `min_` and `max_`.
RANGED = {"input_bits": "bits", "output_bits": "output_bits", "cycles": "cycles", "deadline": "deadline"}
_FIELDS = tuple(field.name for field in fields(Scenario))
_TASK_DRAWS_TO_TRY = 1000


def build_scenario(recipe: Recipe, channels: Channels, draw: int = 0) -> Scenario:
    """Fill in the tasks that the recipe leaves to chance. `draw` is the channels' index."""
    shape, tasks = (channels.uplink.shape[0], channels.uplink.shape[1]), recipe["tasks"]
    # A stored recipe lacks the keys of later releases.
    values = {name: recipe[name] for name in _FIELDS if recipe.get(name) is not None}
    values = _drawn_tasks(recipe, channels, tasks["draw"] + (draw if tasks["redraw"] else 0)) | values
    present = values["present"] = presence(values.get("present"), channels)
    if is_listed := channels.filed is not None:
        values |= {name: _filed(name, values[name], channels) for name in PER_USER if name in values}
    task = {name: checked_array(name, values[name], shape, present) for name in TASK if name in values}
    task.setdefault("cycles", recipe["cycles_per_bit"] * task["input_bits"])
    if tasks.get("output_per_input") is not None:
        task["output_bits"] = tasks["output_per_input"] * task["input_bits"]
    values |= {name: tasks.get("scale", 1.0) * size for name, size in task.items()}
    values |= {name: array for name, array in channels._asdict().items() if name in _FIELDS}
    values["sites_are_real"] = bool(channels.sites_are_real)
    return Scenario(**values, cells_are_nominal=is_listed and recipe.get("paired", True))


def _drawn_tasks(recipe: Recipe, channels: Channels, draw: int) -> dict[str, Floats]:
    """An independent uniform value for each user, of each field that has a range under `tasks`."""
    tasks, stream = recipe["tasks"], Stream.TASKS
    ranges = {name: (tasks.get(f"min_{key}"), tasks.get(f"max_{key}")) for name, key in RANGED.items()}
    if not recipe.get("paired", True):
        stream = Stream.UNPAIRED_TASKS
    elif None in ranges["output_bits"]:
        ranges["output_bits"] = ranges["input_bits"]
    random = generators(tasks["seed"], stream, draw, paired=channels.rows is not None)
    return {
        name: generator.uniform(*ends, channels.uplink.shape[:2])
        for (name, ends), generator in zip(ranges.items(), random, strict=False)
        if None not in ends
    }


def presence(given: Any, channels: Channels) -> Flags | None:
    """Who exists, from the key `present` and from the places that a list of users fills."""
    if (filed := channels.filed) is None:
        return checked_presence(given, channels.uplink.shape[:2])
    flags = checked_presence(_filed("present", given, channels), filed.shape)
    return filed if flags is None else filed & flags


def _filed(name: str, value: Any, channels: Channels) -> Any:
    """Turn a flat list, row or column with a value for each user into [cell][user]."""
    if not isinstance(value, list):
        return value
    assert channels.filed is not None
    count, rows = channels.filed.sum(), channels.rows
    lines = [item if isinstance(item, list) else [item] for item in value]
    if len(lines) > 1 and any(len(line) > 1 for line in lines):
        if rows is None:
            return value
        raise InputError(f"{name}: these users belong to no cell, so give one flat list and not [cell][user]")
    flat = [item for line in lines for item in line]
    if len(flat) != count if rows is None else len(flat) <= rows.max():
        raise InputError(
            f"{name}: expected one value, or one for each of the {count} users"
            f"{' of the gains' * (rows is None)}, but got {len(flat)}"
        )
    if None in flat:
        raise InputError(f"{name}: value {flat.index(None) + 1} of {len(flat)} is missing")
    return in_places(np.array(flat, float)[slice(None) if rows is None else rows], channels.filed)


def with_screened_tasks(recipe: Recipe, channels: Channels) -> Recipe:
    """Replace `tasks.max_equal_floor` by the first task draw that meets it, for channels of this shape."""
    tasks = recipe["tasks"]
    if (limit := tasks["max_equal_floor"]) is None:
        return recipe
    for draw in range(tasks["draw"], tasks["draw"] + _TASK_DRAWS_TO_TRY):
        candidate = recipe | {"tasks": tasks | {"draw": draw, "max_equal_floor": None}}
        scenario = build_scenario(candidate, channels)
        ones = np.ones(scenario.shape)
        stages = [
            stage._replace(fixed_share=equal_shares(stage, scenario.is_present))
            for stage in wired_stages(scenario, ones, 0 * ones)
        ]
        if latency_floor(stages, 0 * ones, ones).ratio < limit:
            return candidate
    raise InputError(
        f"tasks.max_equal_floor: none of {_TASK_DRAWS_TO_TRY} task draws has a floor under {limit:g} s; "
        "raise it or set it to null"
    )
