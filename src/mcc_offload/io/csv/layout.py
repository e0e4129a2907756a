"""Telling a CSV file's values from its titles, headers, labels and comments."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from itertools import chain
from typing import NamedTuple

from mcc_offload.errors import InputError
from mcc_offload.io.csv.names import IDENTIFIER, INDEX, STATION, TOTAL, USER, is_one_of, key_named
from mcc_offload.io.csv.numbers import Cell
from mcc_offload.io.text import MAX_VALUES
from mcc_offload.io.units import with_plain_minus

_SPOILT_NUMBER = re.compile(r"[-+]?[.,]?\d|#[A-Z]|(?i:nan?|n/a|inf)$")
Row = list[Cell]
IsValue = Callable[[Cell], bool]


class Side(NamedTuple):
    """What is written beside a table's rows, or above its columns."""

    texts: list[list[str]]  # of each row or column
    nouns: list[str]  # what they are numbered as: "user" for "user 1" and "user 2"

    def are(self, nouns: str) -> bool:
        return any(is_one_of(nouns, noun) for noun in self.nouns)

    @property
    def names(self) -> list[str]:
        """Of each, the text that names a key, or else the first; others are usually units or remarks."""
        return [next(filter(key_named, texts), None) or next(filter(None, texts), "") for texts in self.texts]


class Table(NamedTuple):
    values: list[Row]  # in the order that their labels give; a gap is an empty cell
    rows: Side
    columns: Side
    titles: list[str]  # with the headings above the labels
    delimiter: str
    vacant: list[str]  # the headings of outer columns that hold nothing

    def transposed(self) -> "Table":
        values = [list(column) for column in zip(*self.values, strict=True)]
        return self._replace(values=values, rows=self.columns, columns=self.rows)


def parsed_table(text: str, is_value: IsValue, *, zero_starts_header: bool) -> Table:
    """With `zero_starts_header`, a first row of 0, 1, 2, ... numbers the users, as pandas writes it."""
    delimiter, rows = _split(text, is_value)
    count = next((at for at, row in enumerate(rows) if any(map(is_value, row))), len(rows))
    if count < len(rows) - 1 and _numbers_columns(rows[count], rows[count + 1], zero_starts_header):
        count += 1
    above, rows = rows[:count], rows[count:]
    if not rows:
        raise InputError("holds no row of values")
    if len(rows) > 1 and TOTAL.fullmatch(next(cell.text for cell in rows[-1] if cell.text)):
        rows.pop()
    width = max(map(len, rows))
    if width * len(rows) > 2 * MAX_VALUES:
        raise InputError(f"holds more than {MAX_VALUES} values")
    rows = [row + [Cell("", row[0].line, at + 1) for at in range(len(row), width)] for row in rows]
    header = [row for row in above if len(row) > 1]
    titles = [row[0].text for row in above if len(row) == 1]
    headings = [[row[at].text if at < len(row) else "" for row in header] for at in range(width)]

    def is_label(at: int, *, leading: bool) -> bool:
        column, names = [row[at] for row in rows], [name for name in headings[at] if name]
        if any(map(IDENTIFIER.fullmatch, names)) and sum(names[0] in other for other in headings) == 1:
            return True
        if not any(map(is_value, column)):
            return not any(_SPOILT_NUMBER.match(cell.text) for cell in column)
        is_index = any(map(INDEX.fullmatch, names or headings[at] * leading))
        return is_index and counts(column, 0, 1, in_order=False)

    first, last = 0, width - 1
    while first < last and is_label(first, leading=True):
        first += 1
    while first < last and is_label(last, leading=False):
        last -= 1
    inner, outer = list(range(first, last + 1)), [*range(first), *range(last + 1, width)]
    if width == 1 and titles:
        headings = [[titles.pop()]]
    by_column = [_numbering(texts, "") for texts in zip(*(headings[at] for at in inner), strict=True)]
    # Over "north" and beside "1" and "2", the word "user" says what the columns are.
    corner_is_free = not any(numbers and not noun for noun, numbers in by_column)
    by_row = [
        _numbering([row[at].text for row in rows], "".join(headings[at]), corner_is_free) for at in outer
    ]
    rows = [rows[at] for at in _order(by_row, len(rows))]
    inner = [inner[at] for at in _order(by_column, len(inner))]
    filled = {cell.column for cell in chain(*rows) if cell.text} | {at + 1 for at in inner}
    return Table(
        [[row[at] for at in inner] for row in rows],
        Side([[row[at].text for at in outer] for row in rows], [noun for noun, _ in by_row if noun]),
        Side([headings[at] for at in inner], [noun for noun, _ in by_column if noun]),
        titles + [name for at in outer for name in headings[at]],
        delimiter,
        [cell.text for cell in chain(*header) if cell.text and cell.column not in filled],
    )


class _Numbering(NamedTuple):
    """Labels such as "cell 1" and "cell 0", or "user A" and "user B"."""

    noun: str
    numbers: list[int]


def _numbering(labels: Iterable[str], heading: str, heading_names_words: bool = False) -> _Numbering:
    labels = [re.sub(r"\b[A-Z]$", lambda letter: str(ord(letter[0]) - ord("A")), label) for label in labels]
    matches = [re.fullmatch(r"(\D*)(\d{1,9})(?:[.,]0+)?\D*", label) for label in labels]
    nouns = {match and match[1].lower() for match in matches}
    if len(nouns) > 1 or None in nouns:
        return _Numbering(heading * heading_names_words, [])
    noun = nouns.pop() or ""
    is_known = is_one_of(f"{USER}|{STATION}", noun)
    return _Numbering(noun if is_known else heading or noun, [int(match[2]) for match in matches if match])


def _order(numberings: list[_Numbering], count: int) -> list[int]:
    """A sheet that was sorted by another column still means what its labels say."""
    for _, numbers in numberings:
        if sorted(numbers) in (list(range(count)), list(range(1, count + 1))):
            return sorted(range(count), key=numbers.__getitem__)
    return list(range(count))


def counts(cells: Row, *starts: int, in_order: bool = True) -> bool:
    matches = [re.fullmatch(r"(\d{1,9})(?:[.,]0+)?", cell.text) for cell in cells]
    numbers = [int(match[1]) if match else -1 for match in matches]
    return any(
        (numbers if in_order else sorted(numbers)) == list(range(start, start + len(cells)))
        for start in starts
    )


def _numbers_columns(row: Row, below: Row, from_zero_is_enough: bool) -> bool:
    if not row[0].is_number and len(row) > 1 and counts(row[1:], 0, 1):
        # Data under a label of their own, such as "cell 0", look the same.
        return bool(INDEX.fullmatch(row[0].text))
    return from_zero_is_enough and len(row) > 1 and counts(row, 0) and not counts(below, 0)


def _trimmed(row: Row) -> Row:
    return row[: max((at + 1 for at, cell in enumerate(row) if cell.text), default=0)]


def _split(text: str, is_value: IsValue) -> tuple[str, list[Row]]:
    """The delimiter, and the rows that are not empty. A comma may be a decimal mark, so it comes late."""
    declared = re.match(r'(?i)"?sep=(.)"?\s', text)
    for delimiter in declared[1] if declared else "\t;|, ":
        rows = _rows(text, delimiter) if declared or delimiter in text else []
        # Semicolons after a single column say that its commas are decimal marks.
        ends_lines = delimiter == ";" and text.rstrip().endswith(";")
        wide = (row for row in rows if len(row) > 1 or ends_lines)
        if declared or any((all if delimiter == " " else any)(map(is_value, row)) for row in wide):
            return delimiter, rows[bool(declared) :]
    return ",", _rows(text, ",")


def _rows(text: str, delimiter: str) -> list[Row]:
    if text.count(delimiter) + text.count("\n") > 2 * MAX_VALUES:
        raise InputError(f"holds more than {MAX_VALUES} values")
    reader, rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True), []
    try:
        for fields in reader:
            texts = [" ".join(with_plain_minus(field).split()) for field in fields]
            if texts and re.match(r"#(\s|$)", texts[0]) and (texts[0] != "#" or delimiter == " "):
                texts = [" ".join(texts)]  # a comment
            rows.append(_trimmed([Cell(item, reader.line_num, at + 1) for at, item in enumerate(texts)]))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: not valid CSV: {error}") from None
    rows = [row for row in rows if row]
    first = next((at for at, row in enumerate(rows) if any(cell.is_number for cell in row)), len(rows))
    return rows[:first] + [row for row in rows[first:] if not row[0].text.startswith("# ")]
