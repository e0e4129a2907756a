"""Telling a table's values from its titles, headings and labels."""

import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from mcc_offload.errors import InputError
from mcc_offload.io.csv.fields import COMMENT, IsValue, Row, split, texts_of, trimmed
from mcc_offload.io.csv.header import SPOILT_NUMBER, aligned, holds, refuse_stray_fields, rows_above
from mcc_offload.io.csv.labels import Side, are_distinct_serials, counts, labels_of, serials, side_of
from mcc_offload.io.csv.names import IDENTIFIER, INDEX, STATION, TOTAL, is_one_of, key_named
from mcc_offload.io.csv.numbers import Cell
from mcc_offload.io.text import MAX_VALUES, read_text


class Table(NamedTuple):
    values: list[Row]  # a gap is an empty cell
    rows: Side
    columns: Side
    titles: list[str]  # with the headings above the labels
    separator: str
    vacant: list[str]  # the headings of outer columns that hold nothing
    short_line: int  # the first that ends before the last heading, if that names a key; or 0

    def transposed(self) -> "Table":
        values = [list(column) for column in zip(*self.values, strict=True)]
        return self._replace(values=values, rows=self.columns, columns=self.rows)


def read_table(path: Path, is_value: IsValue, *, zero_starts_header: bool = True) -> Table:
    """A file's table, in the file's order.

    With `zero_starts_header`, a first row of 0, 1, 2, ... numbers the columns, as pandas writes it.
    """
    with path.open("rb") as file:
        if file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
            raise InputError("is a spreadsheet's workbook; save the sheet as CSV")
    text = read_text(path, lenient=True).rstrip("\x1a")
    if text.startswith("version https://git-lfs"):
        raise InputError("is a Git LFS pointer, not the data; fetch it with `git lfs pull`")
    return _parsed(text, is_value, zero_starts_header)


@lru_cache(maxsize=8)  # several keys, and every point of a study, read the same file
def _parsed(text: str, is_value: IsValue, zero_starts_header: bool) -> Table:
    separator, rows = split(text, is_value)
    count = rows_above(rows, is_value, zero_starts_header)
    above, rows = rows[:count], rows[count:]
    if not rows:
        raise InputError("holds no row of values")
    if len(rows) > 1 and TOTAL.fullmatch(next(cell.text for cell in rows[-1] if cell.text)):
        rows.pop()
    width = max(len(trimmed(row)) for row in rows)
    if width * len(rows) > 2 * MAX_VALUES:
        raise InputError(f"holds more than {MAX_VALUES} values")
    columns = [
        [row[at] if at < len(row) else Cell("", row[0].line, at + 1) for row in rows] for at in range(width)
    ]
    above = aligned(above, rows, columns, re.split(r"\r\n?|\n", text), separator, is_value)
    header = [row for row in above if len(trimmed(row)) > 1]
    titles = [COMMENT.sub("", row[0].text, 1) for row in above if len(trimmed(row)) == 1]
    refuse_stray_fields(max(map(len, header), default=width), columns, is_value)
    headings = [[row[at].text if at < len(row) else "" for row in header] for at in range(width)]
    if width == 1 and titles:
        headings = [[titles.pop()]]

    inner = _of_values(columns, headings, is_value)
    outer = [at for at in range(width) if at not in inner]
    by_column = [labels_of(texts, "") for texts in zip(*(headings[at] for at in inner), strict=True)]
    # Over "north" and beside "1" and "2", the word "user" says what the columns are.
    corner_is_free = not any(one.numbers and not one.noun for one in by_column)
    by_row = [
        labels_of(texts_of(columns[at]), "".join(headings[at]), names_words=corner_is_free) for at in outer
    ]
    last = trimmed(header[-1]) if header else []
    filled = {at for at in range(width) if at in inner or any(texts_of(columns[at]))}
    return Table(
        [[columns[at][row] for at in inner] for row in range(len(rows))],
        side_of([[columns[at][row].text for at in outer] for row in range(len(rows))], by_row),
        side_of([headings[at] for at in inner], by_column),
        titles + [name for at in outer for name in headings[at]],
        separator,
        [cell.text for row in header for at, cell in enumerate(row) if cell.text and at not in filled],
        next((row[0].line for row in rows if len(row) < len(last) and key_named(last[-1].text)), 0),
    )


def _of_values(columns: list[Row], headings: list[list[str]], is_value: IsValue) -> range:
    """The columns between the labels on the left and those on the right."""
    forms = [re.sub(r"\d+", "0", "".join(names)) for names in headings]

    def is_label(at: int, *, leading: bool) -> bool:
        texts, names = texts_of(columns[at]), [name for name in headings[at] if name]
        is_alone = bool(names) and sum(names[0] in other for other in headings) == 1
        if is_alone and any(map(IDENTIFIER.fullmatch, names)):
            return True
        if not any(map(is_value, columns[at])):
            # Under "BS 2" and beside "BS 1", words are spoilt values.
            is_alike = "0" in forms[at] and any(
                form == forms[at] and holds(column, is_value)
                for form, column in zip(forms, columns, strict=True)
            )
            return not any(map(SPOILT_NUMBER.match, texts)) and not (is_alike and any(texts))
        # Its heading stands out: it has none where the others have one, or a word where they have numbers.
        others = ["".join(other) for other in headings[at + 1 :]]
        is_index = leading and (
            all(others) if not names else at == 0 and serials(others) and not serials(names)
        )
        if is_index or (leading and is_alone and any(is_one_of(STATION, name) for name in names)):
            return are_distinct_serials(texts)
        return any(map(INDEX.fullmatch, names or headings[at] * leading)) and counts(texts)

    first, last = 0, len(columns) - 1
    while first < last and is_label(first, leading=True):
        first += 1
    while first < last and is_label(last, leading=False):
        last -= 1
    return range(first, last + 1)
