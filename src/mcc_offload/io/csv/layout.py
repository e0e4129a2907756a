"""Telling a table's values from its titles, headings and labels."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from mcc_offload.errors import InputError
from mcc_offload.io.csv.fields import COMMENT, SEPARATORS, IsValue, Row, joined, rows_of, split, trimmed
from mcc_offload.io.csv.labels import Side, are_distinct_serials, counts, labels_of, serials, side_of
from mcc_offload.io.csv.names import IDENTIFIER, INDEX, STATION, TOTAL, is_heading, is_one_of, key_named
from mcc_offload.io.csv.numbers import Cell
from mcc_offload.io.text import MAX_VALUES, read_text

_SPOILT_NUMBER = re.compile(r"[-+(]?[.,]?\d|#[A-Z]|(?i:nan?|n/a|-?inf)$")


class Table(NamedTuple):
    values: list[Row]  # a gap is an empty cell
    rows: Side
    columns: Side
    titles: list[str]  # with the headings above the labels
    separator: str
    vacant: list[str]  # the headings of outer columns that hold nothing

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
    count = _rows_above(rows, is_value, zero_starts_header)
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
    above = _aligned(above, rows, columns, re.split(r"\r\n?|\n", text), separator, is_value)
    header = [row for row in above if len(trimmed(row)) > 1]
    titles = [COMMENT.sub("", row[0].text, 1) for row in above if len(trimmed(row)) == 1]
    _refuse_stray_fields(max(map(len, header), default=width), columns, is_value)
    headings = [[row[at].text if at < len(row) else "" for row in header] for at in range(width)]
    if width == 1 and titles:
        headings = [[titles.pop()]]

    inner = _of_values(columns, headings, is_value)
    outer = [at for at in range(width) if at not in inner]
    by_column = [labels_of(texts, "") for texts in zip(*(headings[at] for at in inner), strict=True)]
    # Over "north" and beside "1" and "2", the word "user" says what the columns are.
    corner_is_free = not any(one.numbers and not one.noun for one in by_column)
    by_row = [
        labels_of(_texts(columns[at]), "".join(headings[at]), names_words=corner_is_free) for at in outer
    ]
    filled = {at for at in range(width) if at in inner or any(_texts(columns[at]))}
    return Table(
        [[columns[at][row] for at in inner] for row in range(len(rows))],
        side_of([[columns[at][row].text for at in outer] for row in range(len(rows))], by_row),
        side_of([headings[at] for at in inner], by_column),
        titles + [name for at in outer for name in headings[at]],
        separator,
        [cell.text for row in header for at, cell in enumerate(row) if cell.text and at not in filled],
    )


def _rows_above(rows: list[Row], is_value: IsValue, zero_starts_header: bool) -> int:
    """How many rows of titles and headings there are. A first row of spoilt numbers is not one of them."""
    for at, row in enumerate(rows):
        texts, above = _texts(trimmed(row)), _texts(trimmed(rows[at - 1])) if at else []
        is_headed = len(set(above)) == len(above) >= len(texts) and any(map(is_heading, above))
        if any(map(is_value, row)):
            may_head = at < len(rows) - 1 and not (is_headed and len(above) > 1)
            return at + (may_head and _numbers_columns(row, rows[at + 1 :], zero_starts_header))
        is_spoilt = len(texts) > 1 and all(map(_SPOILT_NUMBER.match, texts[is_headed:]))
        if is_spoilt and (is_headed or all(re.match(r"\W?\d+[.,]\d+[^.\d]", text) for text in texts)):
            return at
    return len(rows)


def _aligned(
    above: list[Row], rows: list[Row], columns: list[Row], lines: list[str], separator: str, is_value: IsValue
) -> list[Row]:
    """The rows above the values, with each heading over its own column, and each title in one field."""
    width = len(columns)
    if separator == " ":
        above = [
            row if len(trimmed(row)) in (width - 1, width, len(rows[0])) else [joined(row)] for row in above
        ]
    if not above:
        return []
    last = above[-1]
    if all(len(trimmed(row)) == 1 for row in above) and COMMENT.match(last[0].text):
        return [*above[:-1], _headings_in(lines[last[0].line - 1], columns, is_value) or last]
    is_full = all(len(row) >= width for row in rows)
    if is_full and _heads_all_but_first(last, columns, is_value, lines[rows[0][0].line - 1]):
        is_short = [row is last or len(trimmed(row)) == width - 1 > 1 for row in above]
        return [[Cell("", row[0].line, 1)] * short + row for row, short in zip(above, is_short, strict=True)]
    # A title may hold the separator, but does not reach over all the values.
    is_prose = (separator == " " or ", " in lines[last[0].line - 1]) and not any(
        map(is_heading, _texts(last))
    )
    if is_prose and any(_holds(column, is_value) for column in columns[len(last) :]):
        return [*above[:-1], [joined(last)]]
    return above


def _of_values(columns: list[Row], headings: list[list[str]], is_value: IsValue) -> range:
    """The columns between the labels on the left and those on the right."""

    forms = [re.sub(r"\d+", "0", "".join(names)) for names in headings]

    def is_label(at: int, *, leading: bool) -> bool:
        texts, names = _texts(columns[at]), [name for name in headings[at] if name]
        is_alone = bool(names) and sum(names[0] in other for other in headings) == 1
        if is_alone and any(map(IDENTIFIER.fullmatch, names)):
            return True
        if not any(map(is_value, columns[at])):
            # Under "BS 2" and beside "BS 1", words are spoilt values.
            is_alike = "0" in forms[at] and any(
                form == forms[at] and _holds(column, is_value)
                for form, column in zip(forms, columns, strict=True)
            )
            return not any(map(_SPOILT_NUMBER.match, texts)) and not (is_alike and any(texts))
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


def _numbers_columns(row: Row, below: list[Row], from_zero_is_enough: bool) -> bool:
    """Whether the first row that has numbers holds the labels of the columns."""
    texts, beside = _texts(trimmed(row)), [other[0] for other in below]
    names = [cell.text for cell in dropwhile(lambda cell: not cell.is_number, trimmed(row))]
    # Data under a label of their own, such as "cell 0", look the same.
    is_corner = INDEX.fullmatch(texts[0]) or serials(_texts(beside))
    if not (row[0].is_number or is_corner) or re.search("[eE]", "".join(names)):
        return False
    numbers = serials(names)
    is_short = len(texts) == len(trimmed(below[0])) - 1 and trimmed(below[0])[-1].is_number
    if row[0].is_number and not is_short:  # there is no corner
        from_zero = list(range(len(numbers)))
        return from_zero_is_enough and len(numbers) > 1 and serials(_texts(below[0])) != numbers == from_zero
    if not row[0].is_number and counts(names) and numbers == sorted(numbers):
        return True
    # Other numbers head the columns only if the rows have labels too.
    values = [
        cell.text for other in below for cell in trimmed(other)[-len(names) :] if cell.text.strip("0.,")
    ]
    has_labels = (
        all(cell.text and not cell.is_number for cell in beside)
        or (len(beside) > 1 and counts(_texts(beside)))
        or (are_distinct_serials(_texts(beside)) and not any(serials([value]) for value in values))
    )
    return len(names) > 1 and are_distinct_serials(names) and bool(values) and has_labels


def _headings_in(comment: str, columns: list[Row], is_value: IsValue) -> Row:
    """The headings that NumPy writes after "#", if this line has one for each column."""
    line = COMMENT.sub("", comment.strip('"'), 1)
    for separator in SEPARATORS.removesuffix(" " * ("," in line)):
        fields = trimmed(next(iter(rows_of(line, separator)), []))
        known = sum(is_heading(cell.text, vague=separator != " ") for cell in fields)
        known += len(fields) > 2 and bool(labels_of(_texts(fields[1:]), "").order)
        # A sentence has spaces and commas too, and may mention a key.
        if separator == " " or ", " in line:
            known -= 1 + _misfits(_texts(fields), columns, is_value) * (separator == " ")
        if len(fields) == len(columns) > 1 and known > 0:
            return fields
    return []


def _heads_all_but_first(row: Row, columns: list[Row], is_value: IsValue, next_line: str) -> bool:
    """Whether a row that is one heading short leaves out that of the rows' names, as R does."""
    names, first = _texts(trimmed(row)), _texts(columns[0])
    if len(names) != len(columns) - 1:
        return False
    if re.match(r'"\d+"\W[^"]', next_line):  # R quotes the rows' numbers, and no others
        return True
    if len(names) == 1:  # a title looks the same
        return len(row) == 1 and len(first) > 2 and columns[1][0].is_number and numbers_rows(*columns)
    is_padded = len(row) > len(names)  # a spreadsheet shows that the last column has no heading
    if is_padded and not _holds(columns[-1], is_value):
        return False
    # A column of quantities without a heading is a misfit too, and so is a key over the rows' numbers.
    without_first = _misfits(names, columns[1:], is_value)
    without_first += _holds(columns[0], is_value) and not counts(first)
    without_last = _misfits(names, columns, is_value) + (_holds(columns[-1], is_value) and not is_padded)
    without_last += bool(key_named(names[0])) and len(first) > 2 and counts(first)
    if without_first == without_last and not is_padded and is_heading(names[0]):
        raise InputError(
            f"line {row[0].line} has {len(names)} headings for {len(columns)} columns, so {names[0]!r:.40} "
            f"may head the first column ({first[0]:.20}, ...) or, as R writes it, the second "
            f"({columns[1][0].text:.20}, ...); give every column a heading"
        )
    return without_first < without_last


def _misfits(names: Sequence[str], columns: Sequence[Row], is_value: IsValue) -> int:
    """How badly headings fit columns: that of a quantity over words, or a first "user" over a quantity."""
    misfits = sum(
        is_heading(name) and not (INDEX.fullmatch(name) or _holds(column, is_value))
        for name, column in zip(names, columns, strict=False)
    )
    first = _texts(columns[0])
    if any(names[:1]) and INDEX.fullmatch(names[0]) and _holds(columns[0], is_value) and not counts(first):
        misfits += 1 if are_distinct_serials(first) else 2
    return misfits


def _refuse_stray_fields(headed: int, columns: list[Row], is_value: IsValue) -> None:
    """A row that is longer than the headings may end in a remark, but no value may have moved right."""
    last = columns[min(headed, len(columns)) - 1]
    ends_in_words = any(cell.text and not is_value(cell) for cell in last)
    for cells in zip(last, *columns[headed:], strict=True):
        is_long = any(_texts(cells[1:]))
        if is_long and any(map(is_value, cells[not ends_in_words :])):
            raise InputError(
                f"line {cells[0].line} has more fields than the {headed} headings. Give every column a "
                "heading, and put quotes around a name or number that holds the separator"
            )


def numbers_rows(first: Row, others: Row) -> bool:
    """Whether a column counts the rows. Beside other small whole numbers, it may well hold priorities."""
    is_small = (number < 10 for cell in others for number in serials([cell.text]))
    return len(first) > 1 and counts(_texts(first)) and not any(is_small)


def _holds(column: Row, is_value: IsValue) -> bool:
    return any(cell.is_number or is_value(cell) for cell in column)


def _texts(cells: Sequence[Cell]) -> list[str]:
    return [cell.text for cell in cells]
