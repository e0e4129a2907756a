"""The distribution of a measure over the draws, or over their users."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcc_offload.plots import parts, scales
from mcc_offload.plots.design import Design
from mcc_offload.plots.publication import key_of, plots_of
from mcc_offload.plots.sheet import finished, layout, wrapped_for_y
from mcc_offload.plots.style import Look
from mcc_offload.study.config.axes import SHARE, SWEEP

_MARKERS = 5
_LOG_SPAN = 30  # single draws spread further than means do


def plot_cdf(steps: pd.DataFrame, design: Design) -> Figure:
    if SWEEP in design.axes:
        steps, design = _with_a_panel_for_each_value(steps, design)
    plots = [plot for measure in design.main for plot in plots_of(steps, measure, design)]
    figure, places = layout(design, len(plots))
    share = design.axes[SHARE]
    for plot, (axes,) in zip(plots, places, strict=True):
        rows = pd.concat([series.rows for series in plot.series] or [steps.head(0)])
        finite = rows[np.isfinite(rows["value"])]
        low, high = finite["value"].min(), finite["value"].max()
        for number, series in enumerate(plot.series):
            own = series.rows[np.isfinite(series.rows["value"])]
            shift = (number + 0.5) / len(plot.series)
            _draw_steps(
                axes, own["value"].to_numpy(), share.shown(own["share"].to_numpy()), high, series.look, shift
            )
        usual = "log" if low > 0 and high > _LOG_SPAN * low else "linear"
        scales.choose_scale(axes, "x", finite["value"], design.axis_of(plot.measure), usual)
        if share.scale != "log":
            axes.set_ylim(share.shown(-0.03), share.shown(1.03))
        scales.choose_scale(axes, "y", share.shown(finite["share"]), share, "linear")
        if finite.empty:
            scales.add_note(axes, "No draw has a finite value")
        lacks_some = (rows["averaged"] < rows["draws"]).any() and not share.named_by_user
        label = share.title + "; the rest is outage" * bool(lacks_some)
        axes.set(title=plot.heading, xlabel=plot.label, ylabel=wrapped_for_y(label))
    return finished(figure, design, parts.handles_of(key_of(plots), steps.head(0)))


def _with_a_panel_for_each_value(steps: pd.DataFrame, design: Design) -> tuple[pd.DataFrame, Design]:
    swept = design.axes[SWEEP]
    places = list(zip(steps["panel"], steps["x"], strict=True))
    names = {
        (panel, x): ", ".join(filter(None, (panel, f"{swept.name} = {x:g} {swept.unit}".rstrip())))
        for panel, x in sorted(set(places), key=lambda place: (design.panels.index(place[0]), place[1]))
    }
    return steps.assign(panel=[names[place] for place in places]), design._replace(panels=[*names.values()])


def _draw_steps(
    axes: Axes, values: np.ndarray, shares: np.ndarray, end: float, look: Look, shift: float
) -> None:
    """Each curve's markers are at other heights, since curves often coincide."""
    if not len(values):
        return
    axes.plot(
        [values[0], *values, end],
        [0, *shares, shares[-1]],
        drawstyle="steps-post",
        **look._replace(marker="").line(),
    )
    heights = shares[-1] * (np.arange(_MARKERS) + shift) / _MARKERS
    marks = look._replace(size=4, linestyle="").line()
    axes.plot(values[shares.searchsorted(heights)], heights, **marks)
