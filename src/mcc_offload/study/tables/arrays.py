"""The networks and allocations behind the rows of a table."""

from collections.abc import Sequence
from dataclasses import fields
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcc_offload.errors import InputError, naming
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.scenario import SWITCHES, Scenario
from mcc_offload.solution import Solution
from mcc_offload.study.solve.batches import SUFFIX, Batch, read_batch
from mcc_offload.study.solve.records import scenarios

_NO_VALUE = {"b": False, "i": -1}  # by the kind of dtype; NaN for the others


def open_batch(folder: Path, name: str) -> tuple[Batch, dict[int, Scenario]]:
    """A batch that a table names, and its networks by draw."""
    path = folder / name
    with naming(path):
        batch = read_batch(path)
    channels = folder / "channels" / batch.point["channels"] / path.name.replace(SUFFIX, ".npz")
    with naming(channels):
        return batch, dict(scenarios(batch.point, channels))


def stacked_arrays(folder: Path, rows: pd.DataFrame) -> dict[str, NDArray[Any]]:
    opened = lru_cache(1)(partial(open_batch, folder))
    networks, allocations = [], []
    for name, draw, feasible in rows[["batch", "draw", "feasible"]].itertuples(index=False):
        batch, by_draw = opened(name)
        networks.append(by_draw[draw])
        solution = Solution.from_dict(batch.records[draw]["solution"])
        # A figure's tolerance lets an attempt count.
        allocations.append((solution.allocation or solution.attempt) if feasible else None)
    columns = {
        field.name: [getattr(one, field.name, None) for one in items]
        for kind, items in ((Scenario, networks), (Allocation, allocations))
        for field in fields(kind)
    }
    if any(network.present is not None for network in networks):
        columns["present"] = [network.is_present for network in networks]
    return {
        name: _stack(name, values)
        for name, values in columns.items()
        if name in SWITCHES
        or any(isinstance(value, np.ndarray | float) or type(value) is int for value in values)
    } | {name: rows[name].to_numpy(copy=True) for name in ("x", "objective", "feasible")}


def _stack(name: str, values: Sequence[Any]) -> NDArray[Any]:
    given = {row: np.asarray(value) for row, value in enumerate(values) if value is not None}
    shapes = sorted({array.shape for array in given.values()} - {()}) or [()]
    if len(shapes) > 1:
        raise InputError(
            f"{name} has the shape {shapes[0]} in some rows and {shapes[1]} in others, so it cannot be "
            "stacked. Give each size its own figure, or read the rows with `Results.draw`."
        )
    dtype = np.result_type(*{array.dtype for array in given.values()})
    stack = np.full((len(values), *shapes[0]), _NO_VALUE.get(dtype.kind, np.nan), dtype)
    for row, array in given.items():
        stack[row] = array
    return stack
