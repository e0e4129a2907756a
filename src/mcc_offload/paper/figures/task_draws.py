"""Each published number among our values for many draws of the tasks."""

import textwrap
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mcc_offload.paper.plan.keys import Claim
from mcc_offload.plots import parts, scales, style
from mcc_offload.plots.style import Look

_COLUMNS = 3
_ROW_HEIGHT = 1.75  # inches
_AXES = {"saving": "Energy saving (%)", "iterations": "Iterations"}


@style.print_theme()
def plot_task_draws(values: pd.DataFrame, claims: dict[str, Claim]) -> Figure:
    """A distribution for each number, and a scatter plot for each pair of savings of one point."""
    names = [name for name in values["id"].unique() if claims[name].test in _AXES]
    pairs = [
        (first, second)
        for first, second in combinations(names, 2)
        if all(
            getattr(claims[first], key) == getattr(claims[second], key)
            for key in ("figure", "panel", "at", "test")
        )
    ]
    rows: list[list[Any]] = [
        items[start : start + _COLUMNS]
        for items in (names, pairs)
        for start in range(0, len(items), _COLUMNS)
    ]
    figure = Figure((style.PAGE_WIDTH, max(len(rows), 1) * _ROW_HEIGHT + 0.3))
    if not rows:
        figure.text(0.5, 0.5, "No published number is judged over draws of the tasks.", ha="center")
        return figure
    looks = {look.label: look for look in style.numbered_looks(list(values["reading"].unique()))}
    for row, places in zip(rows, figure.subplots(len(rows), _COLUMNS, squeeze=False), strict=True):
        for item, axes in zip(row, places, strict=False):
            (_draw_distribution if isinstance(item, str) else _draw_pair)(axes, item, values, claims, looks)
        for axes in places[len(row) :]:
            axes.set_axis_off()
    band = Line2D([], [], color="0.95", linewidth=6, solid_capstyle="butt", label="Central 90%")
    handles = [Line2D([], [], label=f"Read {name}", **look.line()) for name, look in looks.items()]
    parts.add_legend(figure, [*handles, band, parts.published_handle()])
    return figure


def _draw_distribution(
    axes: Axes, name: str, values: pd.DataFrame, claims: dict[str, Claim], looks: dict[str, Look]
) -> None:
    claim, own = claims[name], values[values["id"] == name]
    axes.axhspan(5, 95, color="0.95", linewidth=0)
    for reading, draws in own.groupby("reading", sort=False):
        ranks = 100 * np.arange(len(draws) + 1) / len(draws)
        ordered = np.sort(draws["value"])
        line: dict[str, Any] = looks[reading].line() | {"markevery": 0.15, "drawstyle": "steps-post"}
        axes.plot([ordered[0], *ordered], ranks, **line)
    axes.axvline(claim.value[0], color=style.BLACK, linewidth=0.5)
    axes.plot(claim.value[0], 50, color="white", **style.PUBLISHED)  # type: ignore[arg-type]
    if claim.test == "iterations":
        scales.choose_scale(axes, "x", own["value"])
    title = f"{claim.where}: {claim.scheme}" + f" against {claim.reference}" * bool(claim.reference)
    axes.set(title=textwrap.fill(title, 45), xlabel=_AXES[claim.test], ylabel="Task draws below (%)")


def _draw_pair(
    axes: Axes, names: tuple[str, str], values: pd.DataFrame, claims: dict[str, Claim], looks: dict[str, Look]
) -> None:
    first, second = (claims[name] for name in names)
    for reading, draws in values[values["id"].isin(names)].groupby("reading", sort=False):
        both = draws.pivot(index="task", columns="id", values="value").reindex(columns=list(names))
        dots: dict[str, Any] = {
            "linestyle": "",
            "markersize": 2.5,
            "markerfacecolor": "none",
            "markeredgewidth": 0.5,
        }
        axes.plot(both[names[0]], both[names[1]], **looks[reading].line() | dots)
    axes.plot(first.value[0], second.value[0], color="white", **style.PUBLISHED)  # type: ignore[arg-type]
    axes.margins(0.08)
    labels = {
        f"{axis}label": f"Saving over {claim.reference} (%)"
        for axis, claim in zip("xy", (first, second), strict=True)
    }
    axes.set(title=f"{first.where}: a mark for each task draw", **labels)
