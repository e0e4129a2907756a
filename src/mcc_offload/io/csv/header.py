"""Finding the rows of headings above a table's values, and the column that each heading belongs to."""

import re
from collections.abc import Sequence
from itertools import dropwhile

from mcc_offload.errors import InputError
from mcc_offload.io.csv.fields import COMMENT, SEPARATORS, IsValue, Row, joined, rows_of, texts_of, trimmed
from mcc_offload.io.csv.labels import are_distinct_serials, counts, labels_of, serials
from mcc_offload.io.csv.names import INDEX, is_heading, key_named
from mcc_offload.io.csv.numbers import Cell

SPOILT_NUMBER = re.compile(r"[-+(]?[.,]?\d|#[A-Z]|(?i:nan?|n/a|-?inf)$")


def rows_above(rows: list[Row], is_value: IsValue, zero_starts_header: bool) -> int:
    """How many rows of titles and headings there are. A first row of spoilt numbers is not one of them."""
    for at, row in enumerate(rows):
        texts, above = texts_of(trimmed(row)), texts_of(trimmed(rows[at - 1])) if at else []
        is_headed = len(set(above)) == len(above) >= len(texts) and any(map(is_heading, above))
        if any(map(is_value, row)):
            may_head = at < len(rows) - 1 and not (is_headed and len(above) > 1)
            return at + (may_head and _numbers_columns(row, rows[at + 1 :], zero_starts_header))
        is_spoilt = len(texts) > 1 and all(map(SPOILT_NUMBER.match, texts[is_headed:]))
        if is_spoilt and (is_headed or all(re.match(r"\W?\d+[.,]\d+[^.\d]", text) for text in texts)):
            return at
    return len(rows)


def aligned(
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
        map(is_heading, texts_of(last))
    )
    if is_prose and any(holds(column, is_value) for column in columns[len(last) :]):
        return [*above[:-1], [joined(last)]]
    return above


def _numbers_columns(row: Row, below: list[Row], from_zero_is_enough: bool) -> bool:
    """Whether the first row that has numbers holds the labels of the columns."""
    texts, beside = texts_of(trimmed(row)), [other[0] for other in below]
    names = [cell.text for cell in dropwhile(lambda cell: not cell.is_number, trimmed(row))]
    # Data under a label of their own, such as "cell 0", look the same.
    is_corner = INDEX.fullmatch(texts[0]) or serials(texts_of(beside))
    if not (row[0].is_number or is_corner) or re.search("[eE]", "".join(names)):
        return False
    numbers = serials(names)
    is_short = len(texts) == len(trimmed(below[0])) - 1 and trimmed(below[0])[-1].is_number
    if row[0].is_number and not is_short:  # there is no corner
        from_zero = list(range(len(numbers)))
        return (
            from_zero_is_enough and len(numbers) > 1 and serials(texts_of(below[0])) != numbers == from_zero
        )
    if not row[0].is_number and counts(names) and numbers == sorted(numbers):
        return True
    # Other numbers head the columns only if the rows have labels too.
    values = [
        cell.text for other in below for cell in trimmed(other)[-len(names) :] if cell.text.strip("0.,")
    ]
    has_labels = (
        all(cell.text and not cell.is_number for cell in beside)
        or (len(beside) > 1 and counts(texts_of(beside)))
        or (are_distinct_serials(texts_of(beside)) and not any(serials([value]) for value in values))
    )
    return len(names) > 1 and are_distinct_serials(names) and bool(values) and has_labels


def _headings_in(comment: str, columns: list[Row], is_value: IsValue) -> Row:
    """The headings that NumPy writes after "#", if this line has one for each column."""
    line = COMMENT.sub("", comment.strip('"'), 1)
    for separator in SEPARATORS.removesuffix(" " * ("," in line)):
        fields = trimmed(next(iter(rows_of(line, separator)), []))
        telling = [cell.text for cell in fields if cell.column == 1 or not INDEX.fullmatch(cell.text)]
        known = sum(is_heading(text, vague=separator != " ") for text in telling)
        known += len(fields) > 2 and bool(labels_of(texts_of(fields[1:]), "").order)
        # A sentence has spaces and commas too, and may mention a key.
        if separator == " " or ", " in line:
            known -= 1 + _misfits(texts_of(fields), columns, is_value) * (separator == " ")
        if len(fields) == len(columns) > 1 and known > 0:
            return fields
    return []


def _heads_all_but_first(row: Row, columns: list[Row], is_value: IsValue, next_line: str) -> bool:
    """Whether a row that is one heading short leaves out that of the rows' names, as R does."""
    names, first = texts_of(trimmed(row)), texts_of(columns[0])
    if len(names) != len(columns) - 1:
        return False
    if re.match(r'"\d+"\W[^"]', next_line):  # R quotes the rows' numbers, and no others
        return True
    if len(names) == 1:  # a title looks the same
        return len(row) == 1 and len(first) > 2 and columns[1][0].is_number and numbers_rows(*columns)
    is_padded = len(row) > len(names)  # a spreadsheet shows that the last column has no heading
    if is_padded and not holds(columns[-1], is_value):
        return False
    # A column of quantities without a heading is a misfit too, and so is a key over the rows' numbers.
    without_first = _misfits(names, columns[1:], is_value)
    without_first += holds(columns[0], is_value) and not counts(first)
    without_last = _misfits(names, columns, is_value) + (holds(columns[-1], is_value) and not is_padded)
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
        is_heading(name) and not (INDEX.fullmatch(name) or holds(column, is_value))
        for name, column in zip(names, columns, strict=False)
    )
    first = texts_of(columns[0])
    if any(names[:1]) and INDEX.fullmatch(names[0]) and holds(columns[0], is_value) and not counts(first):
        misfits += 1 if are_distinct_serials(first) else 2
    return misfits


def refuse_stray_fields(headed: int, columns: list[Row], is_value: IsValue) -> None:
    """A row that is longer than the headings may end in a remark, but no value may have moved right."""
    last = columns[min(headed, len(columns)) - 1]
    ends_in_words = any(cell.text and not is_value(cell) for cell in last)
    for cells in zip(last, *columns[headed:], strict=True):
        is_long = any(texts_of(cells[1:]))
        if is_long and any(map(is_value, cells[not ends_in_words :])):
            raise InputError(
                f"line {cells[0].line} has more fields than the {headed} headings. Give every column a "
                "heading, and put quotes around a name or number that holds the separator"
            )


def numbers_rows(first: Row, others: Row) -> bool:
    """Whether a column counts the rows. Beside other small whole numbers, it may well hold priorities."""
    is_small = (number < 10 for cell in others for number in serials([cell.text]))
    return len(first) > 1 and counts(texts_of(first)) and not any(is_small)


def holds(column: Row, is_value: IsValue) -> bool:
    return any(cell.is_number or is_value(cell) for cell in column)
