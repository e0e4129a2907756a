"""From the records of draws to the rows of a table."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcc_offload.errors import InputError, require_workflow_extra
from mcc_offload.formulation.objectives import Objective, objective_from_dict
from mcc_offload.io.atomic import replacing
from mcc_offload.model.allocation import ACCEPTED_EXCESS
from mcc_offload.model.exact import Evaluation
from mcc_offload.model.scenario import Scenario
from mcc_offload.runner.columns import (
    ABOUT_A_FEASIBLE_POINT,
    ABOUT_ANY_ATTEMPT,
    FLAGS,
    FOR_EACH_USER,
    FROM_SOLUTION,
    MAYBE_FROM_SOLUTION,
)
from mcc_offload.study.solve.batches import read_batch
from mcc_offload.study.solve.records import Record, Records
from mcc_offload.study.tables.arrays import open_batch

Entries = list[tuple[dict[str, Any], list[str]]]  # rows' common columns, such as the scheme, and batches


def aggregate(entries: Entries, results: str, output: str, references: Sequence[str] = ()) -> None:
    """Write the table of batches within `results`. Every row is also priced by each of `references`."""
    table = table_of(
        (columns, batch, read_batch(Path(results, batch)).records)
        for columns, names in entries
        for batch in names
    )
    for reference in references:
        table[objective_column(reference)] = list(_priced_by(reference, entries, Path(results)))
    with replacing(Path(output)) as partial:
        table.to_parquet(partial, index=False)
    print(table.groupby(["scheme", "status"]).size().to_string())


def objective_column(reference: str) -> str:
    """The column that holds what each row costs in this scheme's objective. No measure's name has a space."""
    return f"objective of {reference}"


def _priced_by(reference: str, entries: Entries, results: Path) -> Iterator[float]:
    theirs = {(one["panel"], one["x"]): names for one, names in entries if one["scheme"] == reference}
    for columns, names in entries:
        for pair in zip(names, theirs[columns["panel"], columns["x"]], strict=True):
            (batch, networks), (other, their_networks) = (open_batch(results, name) for name in pair)
            objective = objective_from_dict(other.point["objective"])
            for draw, record in batch.records.items():
                solution = _counted_solution(record, columns["tolerance"])
                yield _price(solution, networks[draw], objective, their_networks[draw])


def _price(solution: dict[str, Any], network: Scenario, objective: Objective, other: Scenario) -> float:
    """A solution's energies and latencies in `network`, at the priorities and prices of the `other`."""
    if solution["allocation"] is None:
        return np.nan
    energy = {part: np.array(joules) for part, joules in solution["user_energy"].items()}
    offloads = solution["allocation"]["offloads"]
    latency = np.where(offloads, solution["latency"]["total"], network.local_latency)
    terms = other if other.shape == network.shape else network
    return objective.value(
        Evaluation({}, {"total": latency}, energy, {}, terms.priority, terms.latency_price)
    )


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    require_workflow_extra("Reading a table", "pyarrow")
    table = pd.read_parquet(path)
    if (found := table["format_version"].max()) != FORMAT_VERSION:
        raise InputError(f"{path}: format_version: this release reads {FORMAT_VERSION}, but found {found}")
    return table


FORMAT_VERSION = 1


def table_of(batches: Iterable[tuple[dict[str, Any], str, Records]]) -> pd.DataFrame:
    """Each batch comes as the columns that its rows share, its name, and its records."""
    rows = [
        {"format_version": FORMAT_VERSION, **columns, "draw": draw}
        | _row(record, _counted_solution(record, columns.get("tolerance", 0.0)))
        | {"batch": batch, "counted_energy": record["solution"]["counted_energy"]}
        | {name: float(record.get(name, "nan")) for name in ABOUT_ANY_ATTEMPT}
        | {name: record.get(name, False) for name in FLAGS}
        | {name: float(value) for name, value in record.get("measures", {}).items()}
        for columns, batch, records in batches
        for draw, record in records.items()
    ]
    table = pd.DataFrame(rows).astype(
        dict.fromkeys(("x", *MAYBE_FROM_SOLUTION, *ABOUT_A_FEASIBLE_POINT), float)
    )
    table["attempt_energy"] = table["attempt_energy"].fillna(table["energy"])
    table["violation"] = table["violation"].fillna(
        table["residual"].mask(table["residual"] <= ACCEPTED_EXCESS, 0.0)
    )
    return table


def _counted_solution(record: Record, tolerance: float) -> dict[str, Any]:
    if "if_tolerated" in record and record["violation"] <= tolerance:
        return record["if_tolerated"] | {"allocation": record["solution"]["attempt"]}
    return record["solution"]


def _row(record: Record, solution: dict[str, Any]) -> dict[str, Any]:
    allocation, energy = solution["allocation"], solution["energy"]
    row = {name: solution.get(name) for name in (*FROM_SOLUTION, *MAYBE_FROM_SOLUTION)}
    row |= {"feasible": allocation is not None, **dict.fromkeys((*ABOUT_A_FEASIBLE_POINT, *FOR_EACH_USER))}
    if allocation is None:
        return row
    counted = (
        ("uplink", "local", "downlink") if solution["counted_energy"] == "total" else ("uplink", "local")
    )
    if "present" in record:  # earlier releases did not store it
        present = np.array(record["present"])
        user_energy = np.sum([solution["user_energy"][part] for part in counted], axis=0)
        row["user_energy"] = user_energy[present].tolist()
        row["user_latency"] = np.array(solution["latency"]["total"])[present].tolist()
        row["mean_user_latency"] = np.array(solution["latency"]["total"])[present].mean()
    return row | {
        "energy": sum(energy[part] for part in counted),
        **{f"{part}_energy": joules for part, joules in energy.items()},
        "latency": np.max(solution["latency"]["total"]),
        "offloading": np.sum(allocation["offloads"]),
        "cloud_cycles": record["cloud_cycles"],
        "offloads": np.ravel(allocation["offloads"]).tolist(),
        "cloud_fraction": np.ravel(allocation["cloud_fraction"]).tolist(),
    }
