"""The built-in methods' scores as pictures of gap against time."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mcc_offload.bench.names import SUITES_OF
from mcc_offload.plots import style
from mcc_offload.plots.design import looks_by_name
from mcc_offload.plots.parts import hollow_handle

# The README's two suites, with their titles.
_OVERVIEW = {
    "devices-v1": "The paper's problem, 12 phones",
    "offload-dense-v1": "Who offloads and where, 12 phones",
}
# Their labels would lie on others, or they would stretch the axis. The full picture has them.
_CROWDING = ("equal-cloud", "equal-backhaul", "lookup", "random", "all-offload")
# Where a name stands beside its point: its alignment, and its offset in points.
_RIGHT, _ABOVE = ("left", (5, 0)), ("center", (0, 8))
_PLACES = {"learned": ("right", (-5, 0)), "eigen-power-control": ("center", (0, -8)), "distributed": _ABOVE}


@style.theme()
def plot_scores(scores: pd.DataFrame) -> Figure:
    """Gap against time, with a panel for each suite and a legend for each problem."""
    figure = Figure((style.PAGE_WIDTH, 9.2))
    heights = figure.add_gridspec(2, height_ratios=(5, 4.6))
    parts = [figure.add_subfigure(heights[row]) for row in range(2)]
    for part, (problem, suites) in zip(parts, SUITES_OF.items(), strict=True):
        looks = looks_by_name({name: name for name in scores.loc[scores["suite"].isin(suites), "scheme"]})
        panels = part.subplots(2, 3, sharey=True).ravel()
        for axes, suite in zip(panels, suites, strict=False):
            _panel(axes, scores[scores["suite"] == suite].dropna(subset="gap"), looks)
            axes.set_title(suite)
        handles = [Line2D([], [], label=name, **_marks(look)) for name, look in looks.items()]
        if len(panels) > len(suites):
            panels[-1].set_axis_off()
            handles.append(hollow_handle("hollow: has outages"))
            panels[-1].legend(handles=handles, loc="center", labelspacing=0.25).set_in_layout(False)
        else:
            part.legend(handles=handles, loc="outside upper center", ncols=len(handles))
        part.supxlabel(f"Processor time, as a multiple of that of {problem}")
        part.supylabel("Mean gap to the best known (%)", fontsize=7)
    return figure


def _panel(axes: Axes, scores: pd.DataFrame, looks: dict[str, style.Look]) -> None:
    for row in scores.itertuples():
        marks, time = _marks(looks[row.scheme]), row.seconds / row.joint_seconds
        axes.vlines(time, row.gap_low, row.gap_high, marks["color"], linewidth=0.7)
        axes.plot(time, row.gap, markerfacecolor="white" if row.outage else marks["color"], **marks)
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.6)  # linear below 0.1, so that a gap of 0 shows
    axes.yaxis.set_major_formatter("{x:,.7g}")
    axes.margins(x=0.1)
    style.plain_log_ticks(axes.xaxis, (scores["seconds"] / scores["joint_seconds"]).tolist())


def _marks(look: style.Look) -> dict[str, Any]:
    return {"color": look.color, "marker": look.marker, "markersize": 5, "linestyle": ""}


@style.print_theme()
def plot_overview(scores: pd.DataFrame) -> Figure:
    """One suite of each problem, with each method's name beside its point."""
    figure = Figure((style.PAGE_WIDTH, 2.7))
    for axes, (suite, title) in zip(figure.subplots(1, 2, sharey=True), _OVERVIEW.items(), strict=True):
        ours = next(problem for problem, suites in SUITES_OF.items() if suite in suites)
        own = scores[(scores["suite"] == suite) & ~scores["scheme"].isin(_CROWDING)].dropna(subset="gap")
        plain = style.Look("", style.GREY, "o", "")
        looks = dict.fromkeys(own["scheme"], plain) | {ours: plain._replace(color=style.BLUE, marker="D")}
        _panel(axes, own, looks)
        for row in own.itertuples():
            outage = f", {row.outage:g}% unsolved" * bool(row.outage)
            is_ours, place = row.scheme == ours, (row.seconds / row.joint_seconds, row.gap)
            name = f"{row.scheme} (ours, {1e3 * row.seconds:.0f} ms)" if is_ours else row.scheme + outage
            side, offset = _ABOVE if is_ours else _PLACES.get(row.scheme, _RIGHT)
            look = {"ha": side, "va": "center", "color": style.BLUE if is_ours else "black"}
            axes.annotate(name, place, offset, textcoords="offset points", **look)
        left, right = axes.get_xlim()
        axes.set(title=f"{title} ({suite})", xlabel=f"Processor time, as a multiple of that of {ours}")
        axes.set_xlim(left / 2, right * 1.8)
    figure.axes[0].set_ylabel("Mean gap to the best known (%)")
    shown = scores[scores["suite"].isin(_OVERVIEW) & ~scores["scheme"].isin(_CROWDING)]
    figure.axes[0].set_ylim(-0.06, 3 * shown["gap"].max())
    return figure
