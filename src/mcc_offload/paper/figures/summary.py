"""The first picture: the network, the paper's main result, and how many claims hold."""

import textwrap
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Rectangle

from mcc_offload.paper.figures.looks import GROUP_FILLS
from mcc_offload.paper.verdicts.groups import grouped
from mcc_offload.plots import parts, style
from mcc_offload.plots.design import looks_by_name
from mcc_offload.study.tables.curves import sweep_curves

_SHARES = {"joint": "Optimised shares of backhaul and cloud", "equal": "Equal shares"}
# The sketch is 10 wide and 6 high.
_CLOUD, _STATIONS, _STATION_HEIGHT, _PHONE_HEIGHT = (5, 5.3), (2.5, 7.5), 2.9, 1.0


@style.print_theme()
def plot_summary(overall: pd.DataFrame, by_deadline: pd.DataFrame | None) -> Figure:
    """`overall` has a row for each claim, and `by_deadline` is Fig. 4's table if that figure is built."""
    figure = Figure((style.PAGE_WIDTH, 2.85))
    figure.set_layout_engine("none")
    _draw_network(figure.add_axes((0.26 if by_deadline is None else 0.005, 0.24, 0.48, 0.69)))
    if by_deadline is not None:
        _draw_energies(figure.add_axes((0.555, 0.35, 0.435, 0.58)), by_deadline)
    _draw_counts(figure.add_axes((0, 0.01, 1, 0.13)), overall)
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
        (7.0, 4.2, "Backhaul, shared\nby a cell's tasks", "left", "#9a6a00"),
        (2.1, _STATION_HEIGHT + 0.15, "Station", "right", "black"),
        (_STATIONS[0], 0.7, "Phones", "center", "black"),
        (8.35, 2.2, "Task up,\nresult down", "left", style.BLUE),
        (5.0, 2.55, "Interference", "center", style.RED),
    ):
        axes.text(x, y, words, ha=align, va="center", color=color)
    axes.set(xlim=(0, 10), ylim=(0, 6), title="Each task must be back by its deadline")
    axes.set_axis_off()


def _draw_energies(axes: Axes, table: pd.DataFrame) -> None:
    curves = parts.within_outage(sweep_curves(table[table["scheme"].isin(_SHARES)], ["energy"]), 0)
    for scheme, look in looks_by_name(dict(_SHARES)).items():
        own = curves[curves["scheme"] == scheme]
        axes.plot(own["x"], own["mean"], label=look.label, **look._replace(size=4.5).line())
    axes.margins(y=0.05)
    low, high = axes.get_ylim()
    axes.set(ylim=(low, high + 0.35 * (high - low)), xlabel="Deadline (s)", ylabel="Energy of all phones (J)")
    axes.set_title("Our Fig. 4, at the deadlines that each scheme always meets")
    axes.legend(loc="upper right")


def _draw_counts(axes: Axes, overall: pd.DataFrame) -> None:
    groups = grouped(overall)
    for left, (group, own) in enumerate(groups.items()):
        axes.add_patch(Rectangle((left, 0), 1, 1, facecolor=GROUP_FILLS[group], edgecolor="white", lw=2))
        axes.text(left + 0.11, 0.5, str(len(own)), ha="center", va="center_baseline", size=13, weight="bold")
        axes.text(left + 0.21, 0.5, textwrap.fill(group, 22), va="center", linespacing=1.0)
    axes.set(xlim=(0, len(groups)), ylim=(0, 1), title=f"The paper's {len(overall)} claims")
    axes.set_axis_off()
