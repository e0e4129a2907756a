"""The second file of a figure: every measure, every point, the outage and any published values."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcc_offload.plots import parts, scales
from mcc_offload.plots.design import Design, per_user
from mcc_offload.plots.sheet import wrapped_notes
from mcc_offload.plots.style import PAGE_WIDTH, PUBLISHED
from mcc_offload.study.config.axes import SWEEP
from mcc_offload.study.config.measures import Mark

_ROW_HEIGHT, _STRIP_HEIGHT, _MARGINS = 2.1, 0.5, 1.3  # inches
_LABEL_WIDTH = 32  # characters that fit beside a row
_CAPTION_LETTERS_PER_INCH = 13
_LEAST_EXCESS = 0.01  # percent; the lowest scheme's own excess falls to zero


def diagnose_sweep(curves: pd.DataFrame, design: Design) -> Figure:
    unlimited = {role: axis._replace(limits=(None, None)) for role, axis in design.axes.items()}
    design = design._replace(marks=marks_on(curves, design.marks), axes=unlimited)
    bands = _arrange(design.panels, [name for shown in design.show for name in per_user(shown, curves)])
    strips = [_STRIP_HEIGHT] * bool(parts.outage(curves).any())
    heights = [height for band in bands for height in (*[_ROW_HEIGHT] * len(band), *strips)]
    columns = len(bands[0][0])
    figure = Figure((PAGE_WIDTH if columns > 1 else 0.8 * PAGE_WIDTH, sum(heights) + _MARGINS))
    rows = iter(figure.subplots(len(heights), columns, height_ratios=heights, squeeze=False))
    for band in bands:
        band_axes = np.array([next(rows) for _ in range(len(band) + len(strips))])
        for cells, column in zip(zip(*band, strict=True), band_axes.T, strict=True):
            _draw_column(list(column), cells, curves, design)
    return _finished(figure, curves, design)


def marks_on(curves: pd.DataFrame, marks: list[Mark]) -> list[Mark]:
    """The marks that belong to one of the curves, whichever way round it compares two schemes."""
    drawn = set(curves[["panel", "measure", "scheme", "reference"]].itertuples(index=False, name=None))
    reversed_marks = [mark.reversed() for mark in marks if mark.reference and mark.value < 100]
    return [mark for mark in (*marks, *reversed_marks) if mark[:4] in drawn]


def _finished(figure: Figure, curves: pd.DataFrame, design: Design) -> Figure:
    handles = parts.handles_of(list(design.looks.values()), curves)
    draws = f"{curves['draws'].max()} channel draws{', all feasible' * (not parts.outage(curves).any())}"
    # Matplotlib's own wrapping would parse what stands between two $.
    figure.suptitle(textwrap.fill(design.caption, int(figure.get_figwidth() * _CAPTION_LETTERS_PER_INCH)))
    notes = [f"Means of {draws}, with 95% confidence intervals", *design.notes]
    note = wrapped_notes(notes, figure.get_figwidth())
    parts.add_legend(figure, handles + [parts.published_handle()] * bool(design.marks), note)
    return figure


def _draw_column(column: list[Axes], cells: Any, curves: pd.DataFrame, design: Design) -> None:
    """Axes that share the sweep; one more than there are cells holds the outage."""
    for axes, cell in zip(column[:], (*cells, cells[0]), strict=False):
        if cell is None:
            axes.set_axis_off()
            column.remove(axes)
    if not column:
        return
    panel, cells = cells[0][0], [cell for cell in cells if cell]
    here, bottom = curves[curves["panel"] == panel], column[-1]
    for axes in column[:-1]:
        axes.sharex(bottom)
        axes.tick_params(labelbottom=False)
    for axes, (_, measure) in zip(column, cells, strict=False):
        _draw_measure(axes, curves, panel, measure, design)
    if len(column) > len(cells):
        parts.draw_outage(
            bottom, [(here[here["scheme"] == name], look) for name, look in design.looks.items()]
        )
    scales.scale_sweep(bottom, here["x"], design.axes[SWEEP])
    column[0].set_title(panel)
    bottom.set_xlabel(design.axes[SWEEP].title)


def _arrange(panels: list[str], measures: list[str]) -> list[list[list[Any]]]:
    """Bands of rows of (panel, measure) cells. The cells in a band's column have one panel."""

    def rows_of(items: list[Any]) -> list[list[Any]]:
        width = 2 if len(items) == 4 else min(len(items), 3)
        padded = items + [None] * (-len(items) % width)
        return [padded[start : start + width] for start in range(0, len(items), width)]

    if len(panels) == 1:
        return [rows_of([(panels[0], measure) for measure in measures])]
    return [
        [[panel and (panel, measure) for panel in row] for measure in measures] for row in rows_of(panels)
    ]


def _draw_measure(axes: Axes, curves: pd.DataFrame, panel: str, measure: str, design: Design) -> None:
    styles, (label, styled_by) = design.looks, design.reading_of(measure, curves)
    curves = curves[curves["measure"] == measure]
    marks = [mark for mark in design.marks if (mark.panel, mark.measure) == (panel, measure)]
    as_ratio = measure == "saving" and parts.within_outage(curves, design.max_outage)["mean"].min() < -100
    if as_ratio:
        # A saving has no lower limit, but the ratio of the two energies fits a logarithmic axis.
        opposite = {"mean": "mean", "low": "high", "high": "low"}
        curves = curves.assign(**{name: 1 - curves[other] / 100 for name, other in opposite.items()})
        marks = [mark._replace(value=1 - mark.value / 100) for mark in marks]
        what = "cost" if design.saved else "energy"
        label = label.replace("Saving over", "Ratio to").replace(" (%)", "")
        label = label.replace("Saving of", f"Relative {what} of")
    curves = curves[curves["panel"] == panel]
    if measure == "saving":
        axes.axhline(float(as_ratio), color="0.6", linewidth=0.6)
    joined = parts.within_outage(curves, design.max_outage)
    lines = [(joined[joined[styled_by] == name], look) for name, look in styles.items()]
    parts.draw_curves(axes, lines, design.bands)
    for mark in marks:
        axes.plot(mark.x, mark.value, color=styles[getattr(mark, styled_by)].color, **PUBLISHED)  # type: ignore[arg-type]
    means = (joined if len(joined) else curves)["mean"]
    if as_ratio:
        scales.choose_scale(axes, "y", means)
    else:
        scales.scale_measure(axes, measure, means, design.axis_of(measure))
    if len(joined):
        axes.set_ylim(axes.get_ylim())  # a mean of a few draws must not set the axis
    apart = curves.drop(joined.index).dropna(subset="mean")
    for name, look in styles.items():
        parts.draw_markers(axes, apart[apart[styled_by] == name], look)
    axes.set_ylabel(textwrap.fill(label, _LABEL_WIDTH))
    parts.explain_if_empty(axes, curves, curves)


def diagnose_convergence(curves: pd.DataFrame, design: Design) -> Figure:
    figure, styles = Figure((PAGE_WIDTH, len(design.panels) * 2.4 + _MARGINS)), design.looks
    for panel, row in zip(design.panels, figure.subplots(len(design.panels), 3, squeeze=False), strict=True):
        for axes, measure in zip(row, ("objective", "excess", "stopped"), strict=True):
            here = curves[(curves["panel"] == panel) & (curves["measure"] == measure)].dropna(subset="mean")
            lines = [(here[here["scheme"] == name], look) for name, look in styles.items()]
            marked = [curve.iloc[number % 5 :: 5] for number, (curve, _) in enumerate(lines)]
            parts.draw_curves(axes, lines, design.bands, marked)
            if measure != "stopped":
                scales.choose_scale(axes, "y", here["mean"])
            if measure == "excess" and axes.get_yscale() == "log":
                axes.set_ylim(bottom=max(axes.get_ylim()[0], _LEAST_EXCESS))
            axes.set_xscale("symlog", linthresh=1, linscale=0.3)
            ticks = [tick for tick in (0, 1, 3, 10, 30, 100, 300, 1000) if tick <= max(curves["x"].max(), 1)]
            axes.set_xticks(ticks, map(str, ticks))
            axes.set(xlabel="Iteration", ylabel=design.axes[measure].title, title=panel, xlim=(-0.2, None))
            parts.explain_if_empty(axes, here, here)
        for mark in design.marks:
            row[2].plot(mark.x, mark.value, color=styles[mark.scheme].color, **PUBLISHED)
    return _finished(figure, curves, with_feasible_counts(curves, design))


def with_feasible_counts(curves: pd.DataFrame, design: Design) -> Design:
    """A figure without a sweep has no strip for the outage, so its legend tells it."""
    if not parts.outage(curves).any():
        return design
    counts = curves.groupby("scheme")["feasible"].min()
    total = curves["draws"].max()
    return design._replace(
        labels={
            name: f"{look.label} ({counts[name]} of {total} draws)" for name, look in design.looks.items()
        }
    )
