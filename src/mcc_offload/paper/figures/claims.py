"""Every claim on one line and in its group, beside the verdict under each reading."""

from itertools import groupby
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mcc_offload.paper.figures.looks import FILLS, GROUP_FILLS
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.verdicts.groups import grouped
from mcc_offload.paper.verdicts.tables import shown
from mcc_offload.plots import style

_LINE, _STATEMENT, _VERDICTS = 0.155, 0.5, 2.75  # inches: a row's height, and where two columns begin
_NOTE = "Our numbers are medians over task draws in Figs. 3, 4, 5 and 9, and means over channels elsewhere."


@style.print_theme()
def plot_claims(readings: pd.DataFrame, claims: dict[str, Claim]) -> Figure:
    figure = Figure()
    figure.set_layout_engine("none")
    axes, names = figure.add_axes((0, 0, 1, 1)), readings["reading"].unique()
    width, line = (style.PAGE_WIDTH - _VERDICTS) / len(names), 0
    for left, heading in ((0.02, "Where"), (_STATEMENT, "What the paper says")):
        _write(axes, left, line, heading, weight="bold")
    for number, name in enumerate(names):
        _write(
            axes, _VERDICTS + (number + 0.5) * width, line, f"Ours, read {name}", weight="bold", ha="center"
        )
    for group, own in grouped(readings).items():
        line += 1
        axes.add_patch(
            Rectangle((0, line), style.PAGE_WIDTH, 1, fc=GROUP_FILLS[group], ec="black", lw=0.5, zorder=2)
        )
        _write(axes, 0.02, line, f"{group}: {own['id'].nunique()}", weight="bold")
        for name, rows in own.groupby("id", sort=False):
            line += 1
            _draw_claim(axes, claims[name].short or name, list(rows.itertuples()), line, width)
    _write(axes, 0.02, line + 1.2, _NOTE, style="italic")
    figure.set_size_inches(style.PAGE_WIDTH, round((line + 2.3) * _LINE, 2))
    axes.set(xlim=(0, style.PAGE_WIDTH), ylim=(line + 2.3, 0))
    axes.set_axis_off()
    return figure


def _draw_claim(axes: Axes, words: str, rows: list[Any], line: int, width: float) -> None:
    """Neighbouring readings with the same finding share a cell."""
    _write(axes, 0.02, line, rows[0].where)
    _write(axes, _STATEMENT, line, words)
    left = _VERDICTS
    for finding, same in groupby(rows, lambda row: (row.verdict, shown(row.measured, row.unit))):
        span = width * len(list(same))
        axes.add_patch(Rectangle((left, line), span, 1, facecolor=FILLS[finding[0]], edgecolor="white"))
        _write(axes, left + span / 2, line, ": ".join(filter(None, finding)), ha="center", size=7)
        left += span


def _write(axes: Axes, left: float, line: float, text: str, **look: Any) -> None:
    axes.text(left, line + 0.75, text, **look)
