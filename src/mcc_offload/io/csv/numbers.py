"""Numbers as spreadsheets write them, with a decimal point or comma, and perhaps thousands separators."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mcc_offload.errors import InputError

_GAPS = " '\N{RIGHT SINGLE QUOTATION MARK}"
_NUMBER = re.compile(
    rf"([-+]?[.,]?\d(?:[\d.,_]|[{_GAPS}]\d)*(?:[eE][-+]?\d+)?)"
    r"(?<!,) ?((?:CPU )?[^\W\d_]+(?:(?: ?/ ?| per )\w+)?)?"
)


class Cell(NamedTuple):
    text: str
    line: int
    column: int

    @property
    def place(self) -> str:
        return f"line {self.line}, column {self.column}"

    @property
    def is_number(self) -> bool:
        return bool(_NUMBER.fullmatch(self.text))


def plain_numbers(
    cells: Sequence[Cell], point_is_likely: bool, others: Iterable[Cell] = ()
) -> dict[Cell, tuple[str, str]]:
    """Each cell's number, with a decimal point and no separators, and its unit.

    A table has one decimal mark, so a single cell such as 0,5 settles what 1,250 means. It may be one
    of the table's `others`, which are not read.
    """
    parts = {}
    for cell in cells:
        if not (match := _NUMBER.fullmatch(cell.text)):
            cause = "; save the file as UTF-8" if "\N{REPLACEMENT CHARACTER}" in cell.text else ""
            raise InputError(f"{cell.place}: {cell.text!r:.60} is not a number{cause}")
        parts[cell] = match[1], match[2] or ""
    point, comma = ({cell: _with_point(parts[cell][0], mark) for cell in cells} for mark in ".,")
    no_point, no_comma = ([cell for cell in cells if not reading[cell]] for reading in (point, comma))
    if neither := [cell for cell in no_point if not comma[cell]]:
        raise InputError(f"{neither[0].place}: {neither[0].text!r:.60} is not a number")
    if no_point and no_comma:
        raise InputError(
            f"{no_point[0].place}: {no_point[0].text!r:.60} has a decimal comma, but "
            f"{no_comma[0].text!r:.60} on line {no_comma[0].line} has a decimal point; use one of them"
        )
    marks = {","} if no_point else {"."} if no_comma else _only_marks(others)
    for cell in () if len(marks) == 1 else cells:
        if point[cell] != comma[cell] and ("," in cell.text or not point_is_likely):
            raise InputError(
                f"{cell.place}: {cell.text!r:.60} is ambiguous, {point[cell]} or {comma[cell]}; "
                "leave out thousands separators, or add a zero to the decimals"
            )
    return {cell: ((comma if marks == {","} else point)[cell], parts[cell][1]) for cell in cells}


def _only_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks of those cells that are numbers under only one."""
    numbers = [match[1] for cell in cells if (match := _NUMBER.fullmatch(cell.text))]
    readings = ([mark for mark in ".," if _with_point(number, mark)] for number in numbers)
    return {marks[0] for marks in readings if len(marks) == 1}


def _with_point(number: str, mark: str) -> str:
    """Nothing, if it is not a number under this decimal mark."""
    separator = f"[{_GAPS}{'.,'.replace(mark, '')}]"
    whole = rf"[\d_]*|[1-9]\d{{0,2}}(?:{separator}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"  # the last is Indian
    if not re.fullmatch(rf"\D?(?<![.,])(?:{whole})(?:[{mark}]\d*)?(?:[eE].*)?", number):
        return ""
    plain = re.sub(separator, "", number).replace(",", ".")
    return plain if plain.count(".") < 2 else ""
