"""The first picture: the network, the paper's percentages beside ours, and how many claims hold."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Rectangle

from mcc_offload.paper.figures.looks import GROUP_FILLS
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.verdicts.groups import counted, grouped
from mcc_offload.plots import parts, style

# The sketch is 10 wide and 6 high.
_CLOUD, _STATIONS, _STATION_HEIGHT, _PHONE_HEIGHT = (5, 5.3), (2.5, 7.5), 2.9, 1.0
_NOTE = (
    "Figs. 4, 5 and 9 have random tasks: a mark is the median over those, and its line the central 90%.\n"
    "A reading without a mark has no solution there. In Fig. 10, as-printed compares unlike energies."
)


@style.print_theme()
def plot_summary(readings: pd.DataFrame, claims: dict[str, Claim]) -> Figure:
    """`readings` has a row for each claim and reading."""
    figure = Figure((style.PAGE_WIDTH, 3.9))
    figure.set_layout_engine("none")
    _draw_network(figure.add_axes((0.005, 0.36, 0.31, 0.53)))
    percentages = {name: claim for name, claim in claims.items() if claim.test == "saving"}
    _draw_percentages(figure.add_axes((0.6, 0.34, 0.39, 0.6)), readings, percentages)
    figure.text(0.995, 0.18, _NOTE, ha="right", style="italic")
    _draw_counts(figure.add_axes((0, 0.005, 1, 0.095)), counted(readings).drop_duplicates("id"))
    return figure


def _draw_network(axes: Axes) -> None:
    def arrow(start: tuple[float, float], end: tuple[float, float], shape: str, **look: Any) -> None:
        line = {"arrowstyle": shape, "shrinkA": 7, "shrinkB": 7, "mutation_scale": 7, "linewidth": 0.9}
        axes.annotate("", end, start, arrowprops=line | look)

    box = {"boxstyle": "round,pad=0.45", "facecolor": "white", "edgecolor": style.BLACK, "linewidth": 0.7}
    axes.text(*_CLOUD, "Cloud, shared by all tasks", ha="center", va="center", bbox=box)
    for x in _STATIONS:
        station = x, _STATION_HEIGHT
        axes.add_patch(Ellipse((x, 1.75), 4.85, 3.3, facecolor="0.95", zorder=0))
        axes.plot(*zip(station, _CLOUD, strict=True), color=style.ORANGE, linewidth=2.2, zorder=1)
        axes.plot(*station, "^", color=style.BLACK, markersize=12)
        for phone in (x - 1.2, x + 1.2):
            corner = phone - 0.14, _PHONE_HEIGHT - 0.3
            axes.add_patch(Rectangle(corner, 0.28, 0.5, facecolor="white", edgecolor=style.BLACK, lw=0.8))
            arrow((phone, _PHONE_HEIGHT), station, "<|-|>", color=style.BLUE)
    arrow(
        (_STATIONS[0] + 1.2, _PHONE_HEIGHT), (_STATIONS[1], _STATION_HEIGHT), "-|>", color=style.RED, ls=":"
    )
    for x, y, words, align, color in (
        (5.0, 3.85, "Backhaul", "center", "#9a6a00"),
        (2.0, _STATION_HEIGHT + 0.4, "Station", "right", "black"),
        (_STATIONS[0], 0.4, "Phones", "center", "black"),
        (_STATIONS[1], 0.4, "Radio links", "center", style.BLUE),
        (4.9, 2.6, "Interference", "center", style.RED),
    ):
        axes.text(x, y, words, ha=align, va="center", color=color)
    axes.set(xlim=(0, 10), ylim=(0, 6), title="Each task must be back by its deadline")
    axes.set_axis_off()


def _draw_percentages(axes: Axes, readings: pd.DataFrame, claims: dict[str, Claim]) -> None:
    looks = style.numbered_looks(list(readings["reading"].unique()))
    shifts = 0.25 * (np.arange(len(looks)) - (len(looks) - 1) / 2)
    for place, (name, claim) in enumerate(claims.items()):
        axes.axhspan(place - 0.5, place + 0.5, color="white" if place % 2 else "0.94", linewidth=0, zorder=0)
        axes.plot(abs(claim.value[0]), place, color="gold", **style.PUBLISHED | {"zorder": 1.5})  # type: ignore[arg-type]
        own = readings[readings["id"] == name].set_index("reading")[["measured", "low", "high"]]
        for look, shift in zip(looks, shifts, strict=True):
            value, low, high = pd.to_numeric(own.loc[look.label], errors="coerce")
            axes.plot([low, high], [place + shift] * 2, color=look.color, linewidth=0.7)
            axes.plot(value, place + shift, **look._replace(linestyle="").line())
    axes.axvline(0, color="0.4", linewidth=0.5)
    axes.set_yticks(range(len(claims)), [f"{one.where}: {one.short or name}" for name, one in claims.items()])
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.set(ylim=(max(len(claims), 1) - 0.5, -0.5), xlabel="Energy saved, or extra cost (%)")
    star = parts.published_handle()
    star.set(label="The paper", color="gold")
    ours = [
        Line2D([], [], label=f"Ours, read {look.label}", **look._replace(linestyle="").line())
        for look in looks
    ]
    spacing: dict[str, Any] = {"ncols": len(ours) + 1, "handletextpad": 0.1, "columnspacing": 0.7}
    axes.legend(handles=[star, *ours], loc="lower right", bbox_to_anchor=(1, 1), **spacing)


def _draw_counts(axes: Axes, overall: pd.DataFrame) -> None:
    groups = grouped(overall)
    for left, (group, own) in enumerate(groups.items()):
        axes.add_patch(Rectangle((left, 0), 1, 1, facecolor=GROUP_FILLS[group], edgecolor="white", lw=2))
        axes.text(left + 0.11, 0.5, str(len(own)), ha="center", va="center_baseline", size=13, weight="bold")
        axes.text(left + 0.21, 0.5, textwrap.fill(group, 22), va="center", linespacing=1.0)
    axes.set(xlim=(0, len(groups)), ylim=(0, 1), title=f"The paper's {len(overall)} claims")
    axes.set_axis_off()
