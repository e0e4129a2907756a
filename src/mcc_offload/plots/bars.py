"""A bar for each scheme, in a group for each swept value."""

import textwrap
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mcc_offload.plots import parts, scales, style
from mcc_offload.plots.design import Design
from mcc_offload.plots.publication import Plot, key_of, plots_of
from mcc_offload.plots.sheet import LETTERS_PER_INCH, finished, layout, wrapped_for_y
from mcc_offload.study.config.axes import SWEEP

_HATCHES = ("", "/////", "xxxxx", ".....", "\\" * 5, "-----", "+++++", "|||||")
_GROUP_WIDTH = 0.8
_LOG_SPAN = 100  # a bar's length means little on a logarithmic axis, so that takes more than for a curve
_Y_AXIS_WIDTH = 0.5  # inches


def plot_bars(curves: pd.DataFrame, design: Design) -> Figure:
    swept = design.axes.get(SWEEP)
    if swept:
        curves = curves.assign(group=curves["x"].map("{:g}".format))
    elif design.overlay and len(design.panels) > 1:
        curves, design = curves.assign(group=curves["panel"], panel=""), design._replace(panels=[""])
    else:
        curves = curves.assign(group="")
    design = design._replace(overlay=False)
    plots = [plot for measure in design.main for plot in plots_of(curves, measure, design)]
    figure, places = layout(design, len(plots))
    hatches = zip(design.looks.values(), cycle(_HATCHES))
    fills = {look: _fill(look.color, hatch) for look, hatch in hatches}
    letters = (design.width / places[0][0].get_gridspec().ncols - _Y_AXIS_WIDTH) * LETTERS_PER_INCH  # type: ignore[union-attr]
    named_under_bars = (curves["group"] == "").all() and all(_names(plot, letters) for plot in plots)
    for plot, (axes,) in zip(plots, places, strict=True):
        rows = pd.concat([series.rows for series in plot.series] or [curves.head(0)])
        groups = rows.sort_values("x", kind="stable")["group"].unique().tolist()
        width = _GROUP_WIDTH / max(len(plot.series), 1)
        offsets = width * (np.arange(len(plot.series)) - (len(plot.series) - 1) / 2)
        for series, offset in zip(plot.series, offsets, strict=True):
            placed = series.rows.assign(place=series.rows["group"].map(groups.index) + offset)
            _draw_bars(axes, placed, width * (0.7 if named_under_bars else 0.9), fills[series.look], design)
        means = parts.within_outage(rows, design.max_outage)["mean"]
        is_wide = means.min() > 0 and means.max() > _LOG_SPAN * means.min()
        axes.margins(y=0.08)
        scales.choose_scale(axes, "y", means, design.axis_of(plot.measure), "log" if is_wide else "linear")
        if named_under_bars:
            axes.set_xticks(offsets, _names(plot, letters))
        else:
            room = max(int(letters / max(len(groups), 1)), 6)
            axes.set_xticks(range(len(groups)), [textwrap.fill(group, room) for group in groups])
        axes.tick_params(axis="x", length=0)
        axes.grid(False, axis="x")
        axes.set(title=plot.heading, xlabel=swept.title if swept else "", ylabel=wrapped_for_y(plot.label))
        margin = _GROUP_WIDTH / 2 if named_under_bars else 0.5
        axes.set(xlim=(-margin, max(len(groups), 1) - 1 + margin), axisbelow=True)
    key = [] if named_under_bars else [Patch(label=look.label, **fills[look]) for look in key_of(plots)]
    return finished(figure, design, key)


def _fill(color: str, hatch: str) -> dict[str, Any]:
    """It is pale, so that the hatch and the interval show on it."""
    pale = tuple(0.55 + 0.45 * np.array(to_rgb(color)))
    return {"facecolor": pale, "edgecolor": color, "hatch": hatch, "linewidth": 0.6}


def _names(plot: Plot, letters: float) -> list[str]:
    """The schemes' labels, if they all fit under their bars."""
    room = max(int(letters / max(len(plot.series), 1)) - 1, 1)
    names = [textwrap.wrap(series.look.label, room, break_long_words=False) for series in plot.series]
    fit = all(len(lines) <= 3 and max(map(len, lines)) <= room for lines in names)
    return ["\n".join(lines) for lines in names] if fit else []


def _draw_bars(axes: Axes, rows: pd.DataFrame, width: float, fill: dict[str, Any], design: Design) -> None:
    kept = parts.within_outage(rows, design.max_outage)
    axes.bar(kept["place"], kept["mean"], width, zorder=1.5, **fill)
    if design.bands:
        parts.draw_error_bars(axes, kept["place"], kept, style.BLACK, 1.5)
    for row in rows[(rows["averaged"] < rows["draws"]) | np.isinf(rows["mean"])].itertuples():
        note = "infinite" if np.isinf(row.mean) else f"{100 * (1 - row.averaged / row.draws):.3g}% outage"
        box, frame = {"color": "white", "alpha": 0.8, "pad": 0.3}, axes.get_xaxis_transform()
        axes.text(row.place, 0.03, note, rotation=90, ha="center", va="bottom", transform=frame, bbox=box)
