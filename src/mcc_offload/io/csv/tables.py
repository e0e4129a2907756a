"""A key's values, or a matrix of gains, from a CSV file as a spreadsheet saves it."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.errors import InputError, naming
from mcc_offload.io.csv.headings import unit_reader
from mcc_offload.io.csv.layout import IsValue, Table, parsed_table
from mcc_offload.io.csv.meaning import check_cells_by_users, check_matrix, narrowed, warn_of_unlike_columns
from mcc_offload.io.csv.names import STATION, USER
from mcc_offload.io.csv.numbers import Cell, plain_numbers
from mcc_offload.io.text import read_text
from mcc_offload.io.units import means_no_limit, to_si

_SUFFIXES, _WORKBOOKS = (".csv", ".tsv", ".txt"), (".xlsx", ".xls", ".ods")
_SERIAL = re.compile(r"[\d.,]+([eE]\+?\d+)?")  # a row's number is no factor
_FLAGS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False, "": False}


def names_table(value: object) -> bool:
    return isinstance(value, str) and value.lower().endswith(_SUFFIXES + _WORKBOOKS)


def read_numbers(path: Path, key: str, convert: Callable[[str], float], *, per_user: bool) -> list[Any]:
    """A key's values as [cell][user], or as a flat list. `convert` takes a number with or without a unit.

    A gap gives None.
    """
    with naming(path):
        whole = _read(path, _is_number, zero_starts_header=True)
        table = _checked(narrowed(whole, key), key, per_user)
        return _shaped(table, _numbers(table, convert, whole), per_user)


def read_flags(path: Path, key: str) -> list[Any]:
    """As `read_numbers`. An empty field is false."""
    with naming(path):
        whole = _read(path, lambda cell: bool(cell.text) and cell.text.lower() in _FLAGS)
        table = _checked(narrowed(whole, key), key, per_user=True)
        for cell in (cell for row in table.values for cell in row if cell.text.lower() not in _FLAGS):
            raise InputError(f"{cell.place}: expected true, false, 1 or 0, but got {cell.text!r:.60}")
        return _shaped(table, [[_FLAGS[cell.text.lower()] for cell in row] for row in table.values], True)


def read_gains(path: Path, axes: Sequence[str]) -> Floats:
    """A matrix of power ratios, which may be in dB. Its labels must agree with `axes`."""
    table = _read(path, _is_number, zero_starts_header=True)
    check_matrix(table, axes)
    return np.array(_numbers(table, partial(to_si, unit="ratio"), table))


def _is_number(cell: Cell) -> bool:
    return cell.is_number or means_no_limit(cell.text)


def _checked(table: Table, key: str, per_user: bool) -> Table:
    if len(table.values) > 1 and len(table.values[0]) > 1:
        if not per_user:
            raise InputError("expected one value for each cell, in one row or one column")
        check_cells_by_users(table, key)
    elif not per_user and (table.rows if len(table.values) > 1 else table.columns).are(USER):
        raise InputError("has a value for each user, but this key takes one for each cell")
    warn_of_unlike_columns(table, "user" if per_user else "cell")
    return table


def _shaped(table: Table, rows: list[list[Any]], per_user: bool) -> list[Any]:
    """One row or column is a flat list, unless its labels say that it is a value for each cell."""
    if per_user and (min(len(rows), len(rows[0])) > 1 or table.rows.are(STATION)):
        return [_without_last_gaps(row) for row in rows]
    if per_user and len(rows[0]) > 1 and table.columns.are(STATION):
        return [[value] for value in rows[0]]
    return [value for row in rows for value in row]


def _without_last_gaps(row: list[Any]) -> list[Any]:
    return row[: max((at + 1 for at, value in enumerate(row) if value is not None), default=0)]


def _numbers(table: Table, convert: Callable[[str], float], whole: Table) -> list[list[float | None]]:
    cells = [cell for row in table.values for cell in row if cell.text and not means_no_limit(cell.text)]
    numbers = plain_numbers(cells, table.delimiter in ", ", chain(*whole.values))
    unit_in = unit_reader(convert)

    def value(cell: Cell, texts: list[str]) -> float:
        try:
            if cell not in numbers:
                return convert(cell.text)
            number, unit = numbers[cell]
            if not unit:
                unit, *others = sorted({unit_in(text) for text in table.titles + texts} - {""}) or [""]
                if others:
                    raise ValueError(f"its headings give two units, {unit} and {others[0]}")
            return convert(f"{number} {unit}".strip())
        except ValueError as error:
            raise InputError(f"{cell.place}: {error}") from None

    return [
        [
            value(cell, [text for text in beside if not _SERIAL.fullmatch(text)] + above)
            if cell.text
            else None
            for cell, above in zip(row, table.columns.texts, strict=True)
        ]
        for row, beside in zip(table.values, table.rows.texts, strict=True)
    ]


def _read(path: Path, is_value: IsValue, zero_starts_header: bool = False) -> Table:
    with path.open("rb") as file:
        if file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
            raise InputError("is a spreadsheet's workbook; save the sheet as CSV")
    text = read_text(path, lenient=True).rstrip("\x1a")
    if text.startswith("version https://git-lfs"):
        raise InputError("is a Git LFS pointer, not the data; fetch it with `git lfs pull`")
    return parsed_table(text, is_value, zero_starts_header=zero_starts_header)
