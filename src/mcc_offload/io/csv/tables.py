"""A table with a row for each cell, from a CSV file as a spreadsheet saves it."""

from collections.abc import Callable
from pathlib import Path

from mcc_offload.errors import InputError, naming
from mcc_offload.io.csv.headings import unit_reader
from mcc_offload.io.csv.layout import IsValue, Table, parsed_table
from mcc_offload.io.csv.numbers import Cell, plain_numbers
from mcc_offload.io.text import read_text

_SUFFIXES, _WORKBOOKS = (".csv", ".tsv", ".txt"), (".xlsx", ".xls", ".ods")
_FLAGS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False, "": False}


def names_table(value: object) -> bool:
    return isinstance(value, str) and value.lower().endswith(_SUFFIXES + _WORKBOOKS)


def read_numbers(path: Path, convert: Callable[[str], float]) -> list[list[float | None]]:
    """`convert` takes a number with or without a unit. A gap within a row gives None."""
    with naming(path):
        table = _read(path, lambda cell: cell.is_number, zero_starts_header=True)
        numbers = plain_numbers(
            [cell for row in table.rows for cell in row if cell.text], table.delimiter in ", "
        )
        unit_in = unit_reader(convert)

        def value(row: int, cell: Cell) -> float:
            number, unit = numbers[cell]
            try:
                if not unit:
                    texts = table.labels[row] + table.headings[cell.column]
                    unit, *others = sorted({unit_in(text) for text in texts} - {""}) or [""]
                    if others:
                        raise ValueError(f"its headings give two units, {unit} and {others[0]}")
                return convert(f"{number} {unit}".strip())
            except ValueError as error:
                raise InputError(f"{cell.place}: {error}") from None

        return [[value(at, cell) if cell.text else None for cell in row] for at, row in enumerate(table.rows)]


def read_flags(path: Path) -> list[list[bool]]:
    """An empty field is false."""
    with naming(path):
        rows = _read(path, lambda cell: bool(cell.text) and cell.text.lower() in _FLAGS).rows
        for cell in (cell for row in rows for cell in row if cell.text.lower() not in _FLAGS):
            raise InputError(f"{cell.place}: expected true, false, 1 or 0, but got {cell.text!r:.60}")
        width = max(map(len, rows))
        return [[_FLAGS[cell.text.lower()] for cell in row] + [False] * (width - len(row)) for row in rows]


def _read(path: Path, is_value: IsValue, zero_starts_header: bool = False) -> Table:
    with path.open("rb") as file:
        if file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
            raise InputError("is a spreadsheet's workbook; save the sheet as CSV")
    text = read_text(path, lenient=True).rstrip("\x1a")
    if text.startswith("version https://git-lfs"):
        raise InputError("is a Git LFS pointer, not the data; fetch it with `git lfs pull`")
    return parsed_table(text, is_value, zero_starts_header=zero_starts_header)
