"""The main file of a figure, at the size at which a journal prints it."""

import math
import textwrap
from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcc_offload.plots import parts, style
from mcc_offload.plots.design import Design, per_user
from mcc_offload.plots.diagnostics import with_feasible_counts
from mcc_offload.plots.labels import measure_label, quantity_label
from mcc_offload.plots.style import Look

_AXES_HEIGHT, _STRIP_HEIGHT, _AXIS_LABEL_HEIGHT, _LINE_HEIGHT = 1.85, 0.4, 0.35, 0.14  # inches
_LEAST_AXES_WIDTH = 1.7
_LETTERS_PER_INCH = 18
_MARKERS_ON_A_DESCENT = 7
_MOST_RUNS = 75  # percent; a plot of descents ends when this many have stopped


class _Series(NamedTuple):
    look: Look
    rows: pd.DataFrame
    statuses: pd.DataFrame  # the rows of the scheme that it stands for, which count its outage


class _Plot(NamedTuple):
    heading: str
    measure: str
    label: str
    series: list[_Series]
    key: list[Look] | None = None  # the legend's entries, unless they are the series' own looks


@style.print_theme()
def plot_sweep(curves: pd.DataFrame, design: Design) -> Figure:
    x_label, size = quantity_label(design.quantity, design.unit)
    curves = curves.assign(x=curves["x"] / size)
    plots = [plot for measure in design.main for plot in _plots(curves, measure, design)]
    outage = parts.outage(curves)
    never_solved = (outage.groupby([curves["panel"], curves["scheme"]]).min() == 100).any()
    # A curve that ends where no draw is feasible needs no explaining.
    figure, places = _layout(design, len(plots), outage.between(0, 100, "neither").any() or never_solved)
    shown = []
    for plot, (axes, *strip) in zip(plots, places, strict=True):
        rows = pd.concat([series.rows for series in plot.series] or [curves.head(0)])
        shown.append(parts.within_outage(rows, design.max_outage))
        for series in plot.series:
            parts.draw_curve(axes, parts.within_outage(series.rows, design.max_outage), series.look)
            if strip:
                parts.draw_outage(strip[0], series.statuses, series.look)
        parts.scale_measure(axes, plot.measure, shown[-1]["mean"])
        parts.explain_if_empty(axes, shown[-1], rows)
        parts.choose_scale(axes, "x", (rows if strip else shown[-1])["x"])
        axes.set(title=plot.heading, ylabel=textwrap.fill(plot.label, int(_AXES_HEIGHT * _LETTERS_PER_INCH)))
        (axes, *strip)[-1].set_xlabel(x_label)
    looks = {look.label: look for plot in plots for look in plot.key or (one.look for one in plot.series)}
    return _finished(figure, design, list(looks.values()), pd.concat(shown))


def _plots(curves: pd.DataFrame, measure: str, design: Design) -> Iterator[_Plot]:
    by_panel = {panel: curves[curves["panel"] == panel] for panel in design.panels}
    if measure == "cloud_fraction":
        for panel, rows in by_panel.items():
            yield from _plots_of_users(rows, panel, design)
        return
    label, told_by = design.reading_of(measure, curves)
    series = {
        panel: [
            _Series(look, own, rows[rows["scheme"] == name])
            for name, look in design.main_looks.items()
            if len(own := rows[(rows["measure"] == measure) & (rows[told_by] == name)])
        ]
        for panel, rows in by_panel.items()
    }
    if design.overlay and len(series) > 1:
        yield _overlaid(measure, label, series, design)
    else:
        yield from (_Plot(panel, measure, label, own) for panel, own in series.items())


def _plots_of_users(rows: pd.DataFrame, panel: str, design: Design) -> Iterator[_Plot]:
    """A pair of axes for each scheme, and in it a curve for each user."""
    names = per_user("cloud_fraction", rows)
    users = style.numbered_looks([f"User {number + 1}" for number in range(len(names))])
    for scheme, look in design.main_looks.items():
        own = rows[rows["scheme"] == scheme]
        series = [
            _Series(user, own[own["measure"] == name], own) for user, name in zip(users, names, strict=True)
        ]
        yield _Plot(", ".join(filter(None, (look.label, panel))), "cloud_fraction", "Cloud fraction", series)


def _overlaid(measure: str, label: str, by_panel: dict[str, list[_Series]], design: Design) -> _Plot:
    """The panel sets the colour and the marker, and the scheme the dashes and the marker's size."""
    panels = style.numbered_looks(list(by_panel))
    dashes = dict(zip(design.main_looks.values(), cycle(style.DASHES)))
    series = [
        one._replace(look=panel._replace(linestyle=dashes[one.look], size=0.8 * one.look.size))
        for panel, own in zip(panels, by_panel.values(), strict=True)
        for one in own
    ]
    drawn = [one.look for one in next(iter(by_panel.values()))]
    schemes = [look._replace(color=style.BLACK, marker="", linestyle=dashes[look]) for look in drawn]
    return _Plot("", measure, label, series, [panel._replace(linestyle="") for panel in panels] + schemes)


@style.print_theme()
def plot_convergence(curves: pd.DataFrame, design: Design) -> Figure:
    design = with_feasible_counts(curves, design)
    figure, places = _layout(design, len(design.panels))
    for panel, (axes,) in zip(design.panels, places, strict=True):
        here = curves[curves["panel"] == panel].dropna(subset="mean")
        stopped = here[here["measure"] == "stopped"].groupby("x")["mean"].min()
        last = min(stopped.index[stopped >= _MOST_RUNS], default=curves["x"].max())
        shown = here[(here["measure"] == "objective") & (here["x"] <= last)]
        for number, (name, look) in enumerate(design.main_looks.items()):
            curve = shown[shown["scheme"] == name]
            # Each scheme's markers are shifted, since the curves often coincide.
            even = (
                np.arange(_MARKERS_ON_A_DESCENT) + number / len(design.main_looks)
            ) / _MARKERS_ON_A_DESCENT
            parts.draw_curve(
                axes, curve, look._replace(size=4), curve[curve["x"].isin(_nearest(curve, even * last))]
            )
        parts.choose_scale(axes, "y", shown["mean"])
        parts.explain_if_empty(axes, shown, shown)
        axes.locator_params(axis="x", integer=True, steps=(1, 2, 5, 10))
        axes.set(title=panel, xlabel="Iteration", ylabel=design.label_of(design.main[0]))
    return _finished(figure, design, [look._replace(size=4) for look in design.main_looks.values()], curves)


def _nearest(curve: pd.DataFrame, places: np.ndarray) -> list[float]:
    return [min(curve["x"], key=lambda x: abs(x - place), default=0) for place in places]


@style.print_theme()
def plot_tradeoff(curves: pd.DataFrame, design: Design) -> Figure:
    figure, places = _layout(design, len(design.panels))
    swept, size = quantity_label(design.quantity, design.unit)
    for panel, (axes,) in zip(design.panels, places, strict=True):
        energy, latency = (
            curves[(curves["panel"] == panel) & (curves["measure"] == name)] for name in ("energy", "latency")
        )
        energy = energy.assign(swept=energy["x"] / size, x=latency["mean"].to_numpy())
        shown = parts.within_outage(energy, design.max_outage)
        for name, look in design.main_looks.items():
            parts.draw_curve(axes, shown[shown["scheme"] == name], look)
        for point in shown[shown["scheme"] == next(iter(design.main_looks))].itertuples():
            axes.annotate(f"{point.swept:g}", (point.x, point.mean), (3, 3), textcoords="offset points")
        note = f"Beside each point: {swept[0].lower()}{swept[1:]}"
        axes.text(0.98, 0.96, note, ha="right", va="top", transform=axes.transAxes)
        axes.margins(0.09)
        parts.choose_scale(axes, "x", shown["x"])
        parts.choose_scale(axes, "y", shown["mean"])
        parts.explain_if_empty(axes, shown, energy)
        axes.set(title=panel, xlabel=measure_label("latency"), ylabel=design.label_of("energy"))
    return _finished(
        figure, design, list(design.main_looks.values()), parts.within_outage(curves, design.max_outage)
    )


def _layout(design: Design, count: int, strips: bool = False) -> tuple[Figure, list[list[Axes]]]:
    """For each of `count` plots its axes, and under them those of the outage if there are strips."""
    most = int(design.width / _LEAST_AXES_WIDTH) if design.width > 2.5 * _LEAST_AXES_WIDTH else 1
    rows = math.ceil(count / most)
    columns, heights = math.ceil(count / rows), [_AXES_HEIGHT, *[_STRIP_HEIGHT] * bool(strips)]
    figure = Figure((design.width, rows * (sum(heights) + _AXIS_LABEL_HEIGHT)))
    grid = figure.add_gridspec(rows * len(heights), columns, height_ratios=heights * rows)
    places = []
    for row, column in (divmod(number, columns) for number in range(count)):
        axes = figure.add_subplot(grid[row * len(heights), column])
        axes.tick_params(labelbottom=not strips)
        places.append(
            [axes, figure.add_subplot(grid[2 * row + 1, column], sharex=axes)] if strips else [axes]
        )
    return figure, places


def _finished(figure: Figure, design: Design, looks: list[Look], shown: pd.DataFrame) -> Figure:
    letters = int(design.width * _LETTERS_PER_INCH)
    wrapped = [look._replace(label=textwrap.fill(look.label, letters - 10)) for look in looks]
    height = parts.add_legend(figure, parts.handles_of(wrapped, shown))
    if heading := textwrap.wrap(design.title, letters):
        figure.suptitle("\n".join(heading))
    figure.set_figheight(round(figure.get_figheight() + height + _LINE_HEIGHT * len(heading), 2))
    figure.align_ylabels()
    return figure
