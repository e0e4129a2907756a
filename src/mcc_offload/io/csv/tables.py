"""A key's values from a table, as a spreadsheet or a program saves it."""

import re
from collections.abc import Callable
from itertools import chain
from pathlib import Path
from typing import Any

from mcc_offload.errors import InputError, naming, warn
from mcc_offload.io.csv.headings import unit_reader
from mcc_offload.io.csv.labels import Side
from mcc_offload.io.csv.layout import Table, read_table
from mcc_offload.io.csv.meaning import check_cells_by_users, narrowed, warn_of_unlike_columns
from mcc_offload.io.csv.names import STATION, USER
from mcc_offload.io.csv.numbers import Cell, plain_numbers
from mcc_offload.io.units import means_no_limit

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
        table = _checked(table_of(path, key), key, per_user)
        return _shaped(table, converted(table, convert, read_table(path, is_number)), per_user)


def read_flags(path: Path, key: str) -> list[Any]:
    """As `read_numbers`. An empty field is false."""
    with naming(path):
        table = _checked(table_of(path, key), key, per_user=True)
        for cell in (cell for row in table.values for cell in row if cell.text.lower() not in _FLAGS):
            raise InputError(f"{cell.place}: expected true, false, 1 or 0, but got {cell.text!r:.60}")
        return _shaped(table, [[_FLAGS[cell.text.lower()] for cell in row] for row in table.values], True)


def table_of(path: Path, key: str) -> Table:
    """The part of a file that holds a key's values."""
    if key == "present":
        return narrowed(read_table(path, _is_flag, zero_starts_header=False), key)
    return narrowed(read_table(path, is_number), key)


def is_number(cell: Cell) -> bool:
    return cell.is_number or means_no_limit(cell.text)


def _is_flag(cell: Cell) -> bool:
    return bool(cell.text) and cell.text.lower() in _FLAGS


def _checked(table: Table, key: str, per_user: bool) -> Table:
    if len(table.values) > 1 and len(table.values[0]) > 1:
        if not per_user:
            raise InputError("expected one value for each cell, in one row or one column")
        check_cells_by_users(table, key)
    elif not per_user and (table.rows if len(table.values) > 1 else table.columns).are(USER):
        raise InputError("has a value for each user, but this key takes one for each cell")
    if table.short_line and all(cell.text for cell in chain(*table.values)):
        warn(
            f"line {table.short_line} has fewer fields than headings, and is read as lacking the last ones. "
            "If it lacks another, or to confirm this, leave an empty field in its place"
        )
    warn_of_unlike_columns(table, "user" if per_user else "cell")
    return table


def in_order(table: Table, values: list[list[Any]]) -> list[list[Any]]:
    """What was read from the table's fields, in the order that its labels give."""
    for side in (table.rows, table.columns):
        side.warn_of_other_orders()
    columns = table.columns.order
    return [[values[row][column] for column in columns] for row in table.rows.order]


def _shaped(table: Table, values: list[list[Any]], per_user: bool) -> list[Any]:
    """One row or column is a flat list, unless its labels say that it is a value for each cell."""
    rows = in_order(table, values)
    if per_user and (min(len(rows), len(rows[0])) > 1 or table.rows.are(STATION)):
        return [_without_last_gaps(row) for row in rows]
    if per_user and len(rows[0]) > 1 and table.columns.are(STATION):
        return [[value] for value in rows[0]]
    return [value for row in rows for value in row]


def listed_side(table: Table, per_user: bool) -> tuple[str, Side]:
    """Whether a key's values are listed by "user" or by "station", and the side that does so."""
    side = table.columns if len(table.values) == 1 < len(table.values[0]) else table.rows
    is_grid = min(len(table.values), len(table.values[0])) > 1
    return "user" if per_user and not is_grid and (
        side.are(USER) or not side.are(STATION)
    ) else "station", side


def _without_last_gaps(row: list[Any]) -> list[Any]:
    return row[: max((at + 1 for at, value in enumerate(row) if value is not None), default=0)]


def converted(table: Table, convert: Callable[[str], float], whole: Table) -> list[list[float | None]]:
    """The table's numbers, in their own units or their headings'. The `whole` settles the decimal mark."""
    cells = [cell for cell in chain(*table.values) if cell.text and not means_no_limit(cell.text)]
    numbers = plain_numbers(cells, table.separator in ", ", chain(*whole.values))
    unit_in = unit_reader(convert)

    def value(cell: Cell, texts: list[str]) -> float:
        try:
            if cell not in numbers:
                return convert(cell.text)
            number, unit = numbers[cell]
            return convert(f"{number} {unit or unit_of(table, texts, unit_in)}".strip())
        except ValueError as error:
            raise InputError(f"{cell.place}: {error}") from None

    return [
        [
            value(cell, beside + above) if cell.text else None
            for cell, above in zip(row, table.columns.texts, strict=True)
        ]
        for row, beside in zip(table.values, table.rows.texts, strict=True)
    ]


def unit_of(table: Table, texts: list[str], unit_in: Callable[[str], str]) -> str:
    """The unit that the table's titles, or the labels and headings of one field, give it."""
    units = {unit_in(text) for text in table.titles + texts if not _SERIAL.fullmatch(text)}
    unit, *others = sorted(units - {""}) or [""]
    if others:
        raise ValueError(f"its headings give two units, {unit} and {others[0]}")
    return unit
