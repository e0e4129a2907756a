"""The tidy table of a figure: one row for each panel, scheme, swept value and draw."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from mcc_offload.errors import InputError, require_workflow_extra
from mcc_offload.io.atomic import replacing
from mcc_offload.study.solve.batches import read_batch
from mcc_offload.study.tables.tables import FORMAT_VERSION, table_of


def aggregate(entries: list[tuple[dict[str, Any], list[str]]], results: str, output: str) -> None:
    """An entry has its rows' common columns, such as the scheme, and its batches within `results`."""
    table = table_of(
        (columns, batch, read_batch(Path(results, batch)).records)
        for columns, names in entries
        for batch in names
    )
    with replacing(Path(output)) as partial:
        table.to_parquet(partial, index=False)
    print(table.groupby(["scheme", "status"]).size().to_string())


def read_table(path: str | os.PathLike[str]) -> pd.DataFrame:
    require_workflow_extra("Reading a table", "pyarrow")
    table = pd.read_parquet(path)
    if (found := table["format_version"].max()) != FORMAT_VERSION:
        raise InputError(f"{path}: format_version: this release reads {FORMAT_VERSION}, but found {found}")
    return table
