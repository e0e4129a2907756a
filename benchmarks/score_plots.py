"""The built-in methods' scores as pictures: every gap, and gap against time on two suites."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcc_offload.bench.names import SUITES_OF
from mcc_offload.plots import style
from mcc_offload.plots.parts import add_legend, hollow_handle

# The overview's two suites, with their titles.
_OVERVIEW = {
    "devices-v1": "The paper's problem, 12 phones",
    "offload-dense-v1": "Who offloads and where, 12 phones",
}
# Their labels would lie on others, or they would stretch the axis. The full picture has them.
_CROWDING = ("equal-cloud", "equal-backhaul", "lookup", "random", "all-offload")
# Where a name stands beside its point: its alignment, and its offset in points.
_RIGHT, _ABOVE, _BELOW = ("left", (5, 0)), ("center", (0, 8)), ("center", (0, -8))
_PLACES = {
    "learned": ("right", (-5, 0)),
    "eigen-power-control": _BELOW,
    "Algorithm 1, run longer": _BELOW,
    "wmmse": _ABOVE,
    "distributed": _ABOVE,
}


@style.print_theme()
def plot_scores(scores: pd.DataFrame) -> Figure:
    """Plot each gap and its interval, with a row for each scheme and a panel for each suite."""
    by_problem = [scores[scores["suite"].isin(suites)] for suites in SUITES_OF.values()]
    heights = [own["scheme"].nunique() + 3 for own in by_problem]
    figure = Figure((1.4 * style.PAGE_WIDTH, 0.17 * sum(heights) + 0.6))
    parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights).ravel()
    for part, own in zip(parts, by_problem, strict=True):
        names, suites = own["scheme"].unique().tolist(), own.groupby("suite", sort=False)
        for axes, (suite, rows) in zip(part.subplots(1, len(suites), sharey=True), suites, strict=True):
            for row in rows.dropna(subset="gap").itertuples():
                place, face = names.index(row.scheme), "white" if row.outage else style.BLUE
                axes.hlines(place, max(row.gap_low, 0), row.gap_high, style.BLUE, linewidth=0.8)
                axes.plot(row.gap, place, "o", color=style.BLUE, markerfacecolor=face, markersize=3.5)
            axes.set_xscale("symlog", linthresh=0.1, linscale=0.6)  # linear below 0.1, so that 0 shows
            axes.set_xticks((0, 1, 100, 1e4, 1e6), ("0", "1", "100", "10⁴", "10⁶"))
            axes.set(title=suite, xlim=(-0.06, 3e6), xlabel="Gap (%)")
            axes.set_yticks(range(len(names)), names)
            axes.set_ylim(len(names) - 0.5, -0.5)
    note = (
        "Mean gap to the best known, with its 95% interval from 0 up. A scheme without a mark solves no draw."
    )
    add_legend(figure, [hollow_handle("Some draws are unsolved")], note)
    return figure


def _panel(axes: Axes, scores: pd.DataFrame, ours: str) -> None:
    times = scores["seconds"] / scores["joint_seconds"]
    for row, time in zip(scores.itertuples(), times, strict=True):
        color, marker = (style.BLUE, "D") if row.scheme == ours else (style.GREY, "o")
        axes.vlines(time, max(row.gap_low, 0), row.gap_high, color, linewidth=0.7)
        axes.plot(time, row.gap, marker, color=color, markerfacecolor="white" if row.outage else color, ms=5)
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.6)
    axes.yaxis.set_major_formatter("{x:,.7g}")
    axes.margins(x=0.1)
    style.plain_log_ticks(axes.xaxis, times.tolist())


@style.print_theme()
def plot_overview(scores: pd.DataFrame) -> Figure:
    """One suite of each problem, with each method's name beside its point."""
    figure = Figure((style.PAGE_WIDTH, 2.7))
    for axes, (suite, title) in zip(figure.subplots(1, 2, sharey=True), _OVERVIEW.items(), strict=True):
        ours = next(problem for problem, suites in SUITES_OF.items() if suite in suites)
        own = scores[(scores["suite"] == suite) & ~scores["scheme"].isin(_CROWDING)].dropna(subset="gap")
        _panel(axes, own, ours)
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
