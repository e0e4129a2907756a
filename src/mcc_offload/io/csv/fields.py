"""Splitting a text file into rows of fields, by the separator that it uses."""

import csv
import io
import re
from collections.abc import Callable, Iterable

from mcc_offload.errors import InputError
from mcc_offload.io.csv.numbers import Cell
from mcc_offload.io.text import MAX_VALUES
from mcc_offload.io.units import with_plain_minus

Row = list[Cell]
IsValue = Callable[[Cell], bool]
SEPARATORS = "\t;|, "  # a comma may be a decimal mark, so it comes late
COMMENT = re.compile(r"\s*[#%](\s+|$)")
_HASH = re.compile(
    r"^#(?=[^\W\d](?!/)[^!?]*$)"
)  # before a heading; #N/A and #REF! are a spreadsheet's errors


def split(text: str, is_value: IsValue) -> tuple[str, list[Row]]:
    """The separator, and the rows that are not empty. A comment above the values is a row of one field."""
    if declared := re.match(r'(?i)"?sep=(.)"?\s', text):
        return declared[1], rows_of(text, declared[1])[1:]
    if re.match(r'"[^"]*" "', text):  # as R quotes its headings
        return " ", rows_of(text, " ")
    readings = {}
    for separator in (separator for separator in SEPARATORS[:-1] if separator in text):
        rows = rows_of(text, separator)
        of_values = [row for row in rows if any(map(is_value, row))]
        # Semicolons after a single column say that its commas are decimal marks.
        ends_lines = separator == ";" and text.rstrip().endswith(";")
        if any(len(trimmed(row)) > 1 or ends_lines for row in of_values):
            readings[separator] = rows, len(of_values)
    for separator, (rows, count) in readings.items():
        # One that finds values in only a few of the rows stands inside a name.
        if 2 * count > max(other for _, other in readings.values()):
            return separator, rows
    # A space may also stand before a unit, or in the title of a single column.
    rows = rows_of(text, " ")
    wide = [row for row in map(trimmed, rows) if len(row) > 1 and any(map(is_value, row))]
    labelled = [row for row in wide if sum(map(is_value, row)) > 1 or not is_value(joined(row))]
    if any(all(map(is_value, row)) for row in wide) or (
        2 * len(labelled) >= len(rows) > 2 and wide[-1] == trimmed(rows[-1])
    ):
        return " ", rows
    return ",", rows_of(text, ",")


def rows_of(text: str, separator: str) -> list[Row]:
    if text.count(separator) * (separator != " ") + text.count("\n") > 2 * MAX_VALUES:
        raise InputError(f"holds more than {MAX_VALUES} values")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[Row] = []
    is_open = text.count('"') % 2
    try:
        for fields in reader:
            if is_open and any("\n" in field or "\r" in field for field in fields):
                raise InputError(
                    f"line {rows[-1][0].line + 1 if rows else 1}: a quote is opened, but never closed"
                )
            texts: list[str] = []
            for field in (" ".join(with_plain_minus(field).split()) for field in fields):
                if separator == " " and texts and field.startswith(("(", "[")):
                    field = f"{texts.pop()} {field}"  # a heading's unit
                texts.append(field if texts else _HASH.sub("", field))
            row = [Cell(item, reader.line_num, at + 1) for at, item in enumerate(texts)]
            if any(texts):
                # Before a separator, a lone "#" heads the rows' numbers.
                is_comment = COMMENT.match(texts[0]) and (len(texts[0]) > 1 or separator == " ")
                rows.append([joined(row)] if is_comment else row)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: not valid CSV: {error}") from None
    first = next((at for at, row in enumerate(rows) if any(cell.is_number for cell in row)), len(rows))
    return rows[:first] + [row for row in rows[first:] if not row[0].text.startswith(("# ", "% "))]


def trimmed(row: Row) -> Row:
    """Without the empty fields at its end."""
    return row[: max((at + 1 for at, cell in enumerate(row) if cell.text), default=0)]


def joined(row: Row) -> Cell:
    return row[0]._replace(text=" ".join(cell.text for cell in trimmed(row)))


def texts_of(cells: Iterable[Cell]) -> list[str]:
    return [cell.text for cell in cells]
