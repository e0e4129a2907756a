"""The tidy table of a figure: one row for each panel, scheme, swept value and draw."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcc_offload.errors import InputError
from mcc_offload.experiments.batches import read_batch
from mcc_offload.files.atomic import replacing

FORMAT_VERSION = 1
_FROM_SOLUTION = ("problem", "effort", "status", "message", "iterations", "solves", "fallbacks", "trace")
_MAYBE_FROM_SOLUTION = ("objective", "residual", "kkt_residual", "floor_ratio")
_ABOUT_A_FEASIBLE_POINT = (
    "energy",
    "uplink_energy",
    "downlink_energy",
    "local_energy",
    "latency",
    "offloading",
    "cloud_cycles",
)


def aggregate(output: str, results: str, entries: list[dict[str, Any]]) -> None:
    """Each entry gives its columns, such as the scheme, and its "batches" relative to `results`."""
    rows = [
        {"format_version": FORMAT_VERSION, **entry["columns"], "draw": draw, **_row(record), "batch": batch}
        for entry in entries
        for batch in entry["batches"]
        for draw, record in read_batch(Path(results, batch)).records.items()
    ]
    table = pd.DataFrame(rows).astype(
        dict.fromkeys(("x", *_MAYBE_FROM_SOLUTION, *_ABOUT_A_FEASIBLE_POINT), float)
    )
    with replacing(Path(output)) as partial:
        table.to_parquet(partial, index=False)
    print(table.groupby(["scheme", "status"]).size().to_string())


def _row(record: dict[str, Any]) -> dict[str, Any]:
    solution = record["solution"]
    allocation, energy = solution["allocation"], solution["energy"]
    row = {name: solution[name] for name in (*_FROM_SOLUTION, *_MAYBE_FROM_SOLUTION)}
    row |= {
        "feasible": allocation is not None,
        **dict.fromkeys((*_ABOUT_A_FEASIBLE_POINT, "offloads", "cloud_fraction")),
    }
    if allocation is None:
        return row
    return row | {
        "energy": energy["uplink"]
        + energy["local"]
        + energy["downlink"] * (solution["counted_energy"] == "total"),
        **{f"{part}_energy": joules for part, joules in energy.items()},
        "latency": np.max(solution["latency"]["total"]),
        "offloading": np.sum(allocation["offloads"]),
        "cloud_cycles": record["cloud_cycles"],
        "offloads": np.ravel(allocation["offloads"]).tolist(),
        "cloud_fraction": np.ravel(allocation["cloud_fraction"]).tolist(),
    }


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    table = pd.read_parquet(path)
    if (found := table["format_version"].max()) != FORMAT_VERSION:
        raise InputError(f"{path}: format_version: this release reads {FORMAT_VERSION}, but found {found}")
    return table
