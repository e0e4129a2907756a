"""From a validated scenario description, as plain data, to a `Scenario`."""

from dataclasses import fields
from typing import Any

import numpy as np

from mcc_offload.arrays import Flags, Floats
from mcc_offload.errors import InputError
from mcc_offload.model.channels import Channels
from mcc_offload.model.scenario import PER_USER, Scenario, checked_array, checked_presence
from mcc_offload.model.streams import Stream, generators
from mcc_offload.model.wired import equal_shares, latency_floor, wired_stages

Recipe = dict[str, Any]  # the keys of a scenario file, in SI numbers
# The fields that can be drawn, in the order of their drawing, and their keys after `min_` and `max_`.
RANGED = {"input_bits": "bits", "output_bits": "output_bits", "cycles": "cycles", "deadline": "deadline"}
_TASK_DRAWS_TO_TRY = 1000


def build_scenario(recipe: Recipe, channels: Channels, draw: int = 0) -> Scenario:
    """Fill in the tasks that the recipe leaves to chance. `draw` is the channels' index."""
    shape, tasks = (channels.uplink.shape[0], channels.uplink.shape[1]), recipe["tasks"]
    # A stored recipe lacks the keys of later releases.
    values = {
        field.name: recipe[field.name] for field in fields(Scenario) if recipe.get(field.name) is not None
    }
    values = _drawn_tasks(recipe, shape, tasks["draw"] + (draw if tasks["redraw"] else 0)) | values
    present = values["present"] = presence(values.get("present"), channels)
    arrays = channels._asdict()
    if (filed := arrays.pop("filed")) is not None:
        values |= {name: _in_places(name, values[name], filed) for name in PER_USER if name in values}
    bits = checked_array("input_bits", values["input_bits"], shape, present)
    values.setdefault("cycles", recipe["cycles_per_bit"] * bits)
    if tasks.get("output_per_input") is not None:
        values["output_bits"] = tasks["output_per_input"] * bits
    return Scenario(**arrays, **values, cells_are_nominal=filed is not None and recipe.get("paired", True))


def _drawn_tasks(recipe: Recipe, shape: tuple[int, int], draw: int) -> dict[str, Floats]:
    """An independent uniform value for each user, of each field that has a range under `tasks`."""
    tasks, stream = recipe["tasks"], Stream.TASKS
    ranges = {name: (tasks.get(f"min_{key}"), tasks.get(f"max_{key}")) for name, key in RANGED.items()}
    if not recipe.get("paired", True):
        stream = Stream.UNPAIRED_TASKS
    elif None in ranges["output_bits"]:
        ranges["output_bits"] = ranges["input_bits"]
    return {
        name: generator.uniform(*ends, shape)
        for (name, ends), generator in zip(
            ranges.items(), generators(tasks["seed"], stream, draw), strict=False
        )
        if None not in ends
    }


def presence(given: Any, channels: Channels) -> Flags | None:
    """Who exists, from the key `present` and from the users of a gain matrix."""
    if (filed := channels.filed) is None:
        return checked_presence(given, channels.uplink.shape[:2])
    flags = checked_presence(_in_places("present", given, filed), filed.shape)
    return filed if flags is None else filed & flags


def _in_places(name: str, value: Any, filed: Flags) -> Any:
    """A flat list, row or column with a value for each user of a gain matrix, as [cell][user]."""
    if not isinstance(value, list):
        return value
    rows = [item if isinstance(item, list) else [item] for item in value]
    if len(rows) > 1 and any(len(row) > 1 for row in rows):
        return value
    if len(flat := [item for row in rows for item in row]) != filed.sum():
        raise InputError(
            f"{name}: expected one value, or one for each of the {filed.sum()} users of the gains, "
            f"but got {len(flat)}"
        )
    if None in flat:
        raise InputError(f"{name}: value {flat.index(None) + 1} of {len(flat)} is missing")
    places = np.zeros(filed.shape)
    places[filed] = flat
    return places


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
