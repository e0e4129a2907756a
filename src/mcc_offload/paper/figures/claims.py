"""Every claim in words and in its group, beside the verdict under each reading, with a key to both."""

import textwrap
from itertools import groupby
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mcc_offload.paper.figures.documents import INTERVALS
from mcc_offload.paper.figures.looks import FILLS, GROUP_FILLS, with_units_attached
from mcc_offload.paper.verdicts.groups import GROUPS, grouped
from mcc_offload.paper.verdicts.judgement import MEANINGS
from mcc_offload.paper.verdicts.tables import with_interval
from mcc_offload.plots import style

# Inches, from the top left corner.
_LINE, _GAP = 0.118, 0.035
_STATEMENT, _PUBLISHED, _VERDICTS = 0.48, 2.75, 3.3
_LETTERS_PER_INCH = 20.5
_SCHEMES = (
    "Joint optimises the users' shares of backhaul and cloud, and an equal allocation splits one or both "
    "evenly. Edge runs tasks at the station, and hybrid there or in the cloud. Under cooperation, the "
    "stations send the results together."
)


@style.print_theme()
def plot_claims(readings: pd.DataFrame, changes: dict[str, str]) -> Figure:
    figure = Figure()
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    width = (style.PAGE_WIDTH - _VERDICTS) / len(changes)
    for left, heading in ((0.02, "Where"), (_STATEMENT, "What the paper says"), (_PUBLISHED, "Its value")):
        _write(axes, left, _GAP, heading, weight="bold")
    for number, name in enumerate(changes):
        _write(
            axes, _VERDICTS + (number + 0.5) * width, _GAP, f"Ours, read {name}", weight="bold", ha="center"
        )
    top = _LINE + 2 * _GAP
    for group, own in grouped(readings).items():
        top = _draw_heading(axes, group, own["id"].nunique(), top)
        for _, rows in own.groupby("id", sort=False):
            top = _draw_claim(axes, list(rows.itertuples()), top, width)
    top += _GAP
    key = [(word, meaning) for word, meaning in MEANINGS.items() if word in set(readings["verdict"])]
    for word, meaning in (*key, *changes.items(), ("Schemes", _SCHEMES), ("Our numbers", INTERVALS)):
        top += _GAP / 2
        if word in FILLS:
            axes.add_patch(Rectangle((0, top - 0.01), 1.1, _LINE + 0.01, color=FILLS[word], linewidth=0))
        _write(axes, 0.02, top, word, weight="bold")
        top += _write(axes, 1.15, top, meaning, style.PAGE_WIDTH - 1.15)
    figure.set_size_inches(style.PAGE_WIDTH, round(top + _GAP, 2))
    axes.set(xlim=(0, style.PAGE_WIDTH), ylim=(figure.get_figheight(), 0))
    axes.set_axis_off()
    return figure


def _draw_heading(axes: Axes, group: str, claims: int, top: float) -> float:
    """Returns where the group's first claim begins."""
    top, height = top + 2 * _GAP, _LINE + 2 * _GAP
    axes.add_patch(Rectangle((0, top), style.PAGE_WIDTH, height, color=GROUP_FILLS[group], linewidth=0))
    axes.hlines((top, top + height), 0, style.PAGE_WIDTH, color="black", linewidth=0.6, zorder=3)
    _write(axes, 0.02, top + _GAP, f"{group}: {claims}", weight="bold")
    _write(axes, _PUBLISHED, top + _GAP, GROUPS[group], style="italic")
    return top + height


def _draw_claim(axes: Axes, rows: list[Any], top: float, width: float) -> float:
    """Neighbouring readings with the same finding share a cell. Returns where the next claim begins."""
    claim, left, text_top = rows[0], _VERDICTS, top + _GAP
    _write(axes, 0.02, text_top, claim.where)
    if any(map(str.isdigit, claim.published)):
        used = max(
            _write(axes, _STATEMENT, text_top, claim.statement, _PUBLISHED - _STATEMENT - 0.05),
            _write(axes, _PUBLISHED, text_top, claim.published, _VERDICTS - _PUBLISHED - 0.05),
        )
    else:  # the criterion says what our number measures
        used = _write(axes, _STATEMENT, text_top, claim.statement, _VERDICTS - _STATEMENT)
        used += _write(
            axes,
            _STATEMENT,
            text_top + used,
            f"Test: {claim.criterion}",
            _VERDICTS - _STATEMENT,
            style="italic",
        )
    cells = [
        (*finding, width * len(list(same)))
        for finding, same in groupby(rows, lambda row: (row.verdict, with_interval(row)))
    ]
    height = max(used, 2 * _LINE) + 1.5 * _GAP
    for verdict, numbers, span in cells:
        axes.add_patch(Rectangle((left, top), span, height, facecolor=FILLS[verdict], edgecolor="white"))
        _write(
            axes, left + span / 2, text_top + _LINE / 2 * (not numbers), verdict, weight="bold", ha="center"
        )
        _write(axes, left + span / 2, text_top + _LINE, numbers, ha="center")
        left += span
    axes.hlines(top, 0, _VERDICTS, color="0.8", linewidth=0.4)
    return top + height


def _write(axes: Axes, left: float, top: float, text: str, room: float = 10, **look: Any) -> float:
    """Wrapped to `room` inches. Returns the height."""
    lines = textwrap.wrap(with_units_attached(text), int(room * _LETTERS_PER_INCH))
    for number, line in enumerate(lines):
        axes.text(left, top + (number + 0.75) * _LINE, line, **look)
    return len(lines) * _LINE
