"""A matrix of power gains from a table, which may hold ratios, decibels or path losses."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.errors import InputError, warn
from mcc_offload.io.csv.labels import are_distinct_serials, counts, serials
from mcc_offload.io.csv.layout import Table, read_table
from mcc_offload.io.csv.meaning import warn_of_unlike_columns
from mcc_offload.io.csv.names import STATION, USER, are_a_series, is_one_of
from mcc_offload.io.csv.numbers import Cell
from mcc_offload.io.csv.tables import converted, in_order, is_number
from mcc_offload.io.units import to_si

_INFINITE = re.compile(r"(?i)([-+]?)(\.?inf|infinity|\N{INFINITY})( ?dB)?")
_MISSING = re.compile(r"(?i)|nan?|n/a|none|null|-|#n/a|#.*[!?]")
_DECIBELS = re.compile(r"dB(?![mW])|(?i:(?<![a-z])db(?![a-z]))")
_TINY = re.compile(r"-.*|.*[eE]-0*([4-9]|[1-9]\d+)|0([.,](0+|000.*))?|0[.,]0*[eE].*")
_MOST_DECIBELS = 1000
_LOSS = re.compile(r"(?i:(path|(?<![a-z]))loss(?!less)|attenuation)|Loss|(?<![A-Za-z])(PL|pl)(?![a-z])")
_GAIN = re.compile(r"(?i)gain|snr")


def gain_table(path: Path) -> Table:
    return read_table(path, _is_gain)


def form_of(table: Table) -> tuple[bool, bool]:
    """Whether a table is in decibels, and whether it holds losses. With a minus sign, a loss is a gain."""
    texts = [*table.titles, *chain(*table.columns.texts), *chain(*table.rows.texts)]
    values = [cell.text for cell in chain(*table.values)]
    is_loss = any(map(_LOSS.search, texts)) and not any(map(_GAIN.search, texts))
    is_positive = 2 * sum(text.startswith("-") for text in values) < len(values)
    return any(map(_DECIBELS.search, texts + values)), is_loss and is_positive


def read_gains(path: Path, axes: Sequence[str]) -> tuple[Floats, bool]:
    """The power ratios, and whether the file has them in dB. Its labels must agree with `axes`."""
    table = gain_table(path)
    in_decibels, is_loss = form_of(table)
    is_inverse = is_loss and in_decibels
    no_link = ("inf" if is_inverse else "-inf") if in_decibels else "0"
    headings = " ".join([*table.titles, *chain(*table.columns.texts)])
    if not in_decibels and "dbm" in headings.lower() and table.values[-1][-1].text.startswith("-"):
        raise InputError("holds powers in dBm, not gains; subtract the transmitted dBm, and write '(dB)'")
    _check_axes(table, axes)
    _question_numbers_as_labels(table, axes, in_decibels)
    _check_every_link(table, f"a link that does not exist takes {no_link}")

    for cell in chain(*table.values):
        infinite = _INFINITE.fullmatch(cell.text)
        if infinite and f"{infinite[1].strip('+')}inf" != no_link:
            advice = no_link if in_decibels else "0; or, if these are decibels, write '(dB)' in the headings"
            raise InputError(
                f"{cell.place}: {cell.text} is no gain. A link that does not exist takes {advice}"
            )
        if is_inverse and re.match(r"-[0.,]*[1-9]", cell.text):
            raise InputError(
                f"{cell.place}: {cell.text:.60} is negative, among losses that are positive; "
                "a link that does not exist takes inf"
            )
    finite = [
        [cell._replace(text="") if _INFINITE.fullmatch(cell.text) else cell for cell in row]
        for row in table.values
    ]
    ratios = converted(table._replace(values=finite), partial(_ratio, is_inverse=is_inverse), table)
    gains = np.nan_to_num(np.array(in_order(table, ratios), float))
    if is_loss and not in_decibels and np.median(gains) > 1:
        raise InputError(
            "is headed as a loss, but has no unit. If it is in decibels, write '(dB)' in the headings; "
            "if it holds ratios, give their inverses, which are gains"
        )
    return gains, in_decibels


def _is_gain(cell: Cell) -> bool:
    return is_number(cell) or bool(_INFINITE.fullmatch(cell.text))


def _ratio(text: str, is_inverse: bool) -> float:
    return to_si(f"-{text.lstrip('+-')}" if is_inverse else text, "ratio")


def _question_numbers_as_labels(table: Table, axes: Sequence[str], in_decibels: bool) -> None:
    """Distinct whole numbers along an edge, beside values of another kind, are probably labels."""
    edges = (("row", table.values, axes[-1]), ("column", table.transposed().values, axes[0]))
    inner = [cell.text for row in table.values[1:] for cell in row[1:] if cell.text.strip("0.,eE+")]
    for edge, (line, *_), axis in edges:
        texts = [cell.text for cell in line]
        if not (inner and are_distinct_serials(texts[1:] if len(texts) > 2 else texts)):
            continue
        does = "counts the rows" if edge == "column" and counts(texts) else "holds whole numbers"
        doubt = (
            f"its first {edge} {does} ({', '.join(texts[:3]):.60}), which look like labels, not gains. If "
            f"they are, write them as '{axis.removeprefix('all_').removesuffix('s')} {texts[1]:.20}' and so "
            "on, or leave them out"
        )
        if all(map(_TINY.fullmatch, inner)) or (in_decibels and min(serials(texts[1:])) > _MOST_DECIBELS):
            raise InputError(doubt)
        is_labelled = (table.columns if edge == "row" else table.rows).labels
        if len(serials(texts)) > 2 and not is_labelled and not any(serials([text]) for text in inner):
            warn(doubt)


def _check_every_link(table: Table, advice: str) -> None:
    """Nothing else says how many users and stations there are, so none may get lost."""
    names, labels = table.columns.names, table.rows.names
    for cell in (cell for cell in chain(*table.values) if _MISSING.fullmatch(cell.text)):
        raise InputError(
            f"{cell.place}: has no value{f', but {cell.text!r:.60}' * bool(cell.text)}; {advice}"
        )
    for name in (name for name in table.vacant if any(names) and are_a_series([*names, name])):
        raise InputError(f"the column {name!r:.60} has no values; {advice}")
    # A row without numbers, above or beside the others, looks like headings or labels.
    for name in (name for name in table.titles if re.search(r"\d", name) and any(labels)):
        if len({re.sub(r"\d+", "", text) for text in (name, *labels)}) == 1:
            raise InputError(f"the row {name!r:.60} has no values; {advice}")
    for name in (
        name for name in chain(*table.columns.texts) if name.strip("-#") and _MISSING.fullmatch(name)
    ):
        raise InputError(f"its first row holds {name!r:.60}, which is not a number; {advice}")


def _check_axes(table: Table, axes: Sequence[str]) -> None:
    if len(axes) > 2 and "resource" in axes:
        raise InputError(f"a table has two axes, not {len(axes)}; save these gains as a .npy or .mat file")
    if len(axes) != 2:
        return
    for name, cells in zip(table.columns.names, table.transposed().values, strict=True):
        numbers = serials(cell.text for cell in cells)
        if is_one_of(f"{USER}|{STATION}", name) and any(numbers) and len(set(numbers)) < len(numbers):
            raise InputError(
                "has a row for each link; give it a row for each user and a column for each station"
            )
    for side, axis, name in zip((table.rows, table.columns), axes, ("rows", "columns"), strict=True):
        nouns, word = (USER, "users") if axis == "station" else (STATION, "stations")
        if side.are(nouns) and len(side.texts) > 1:
            raise InputError(
                f"its {name} are labelled as {word}, but its axes are read as [{', '.join(axes)}]; "
                f"write `axes: [{', '.join(reversed(axes))}]`"
            )
    warn_of_unlike_columns(table, axes[1].replace("all_users", "user"))
