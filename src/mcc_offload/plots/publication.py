"""The main file of a figure whose curves are means."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcc_offload.plots import parts, scales, style
from mcc_offload.plots.design import Design, per_user
from mcc_offload.plots.diagnostics import with_feasible_counts
from mcc_offload.plots.sheet import finished, layout, wrapped_for_y
from mcc_offload.plots.style import Look
from mcc_offload.study.config.axes import ITERATION, SWEEP
from mcc_offload.study.config.measures import traded_latency

_MARKERS_ON_A_DESCENT = 5
_GAPS_HEIGHT = 0.9  # inches
# A plot of descents ends when this percentage of them have stopped, and every mean is this near its end.
_MOST_RUNS, _SETTLED = 75, 0.005


class Series(NamedTuple):
    look: Look
    rows: pd.DataFrame
    statuses: pd.DataFrame  # the rows of the scheme that it stands for, which count its outage


class Plot(NamedTuple):
    heading: str
    measure: str
    label: str
    series: list[Series]
    key: list[Look] | None = None  # the legend's entries, unless they are the series' own looks
    is_by_user: bool = False


def plot_sweep(curves: pd.DataFrame, design: Design) -> Figure:
    first, *others = ([*plots_of(curves, measure, design)] for measure in design.main)
    plots = [*first, *(plot for group in others for plot in group)]
    has_outage = any(parts.outage(series.statuses).any() for plot in plots for series in plot.series)
    # The outage is the same under every measure, so only the first shows it.
    figure, places = layout(design, len(plots), len(first) * has_outage)
    shown = []
    for plot, (axes, *strip) in zip(plots, places, strict=True):
        rows = pd.concat([series.rows for series in plot.series] or [curves.head(0)])
        shown.append(parts.within_outage(rows, design.max_outage))
        kept = [(parts.within_outage(series.rows, design.max_outage), series.look) for series in plot.series]
        parts.draw_curves(axes, kept, design.bands)
        if strip:
            parts.draw_outage(strip[0], [(series.statuses, series.look) for series in plot.series])
        scales.scale_measure(axes, plot.measure, shown[-1]["mean"], design.axis_of(plot.measure))
        parts.explain_if_empty(axes, shown[-1], rows)
        scales.scale_sweep(axes, rows["x"], design.axes[SWEEP])
        axes.set(title=plot.heading, ylabel=wrapped_for_y(plot.label))
        (axes, *strip)[-1].set_xlabel(design.axes[SWEEP].title)
    if (of_schemes := [plot for plot in plots if not plot.is_by_user]) and len(of_schemes) < len(plots):
        # Users and schemes may look alike, so the users get a legend of their own.
        plot, (axes, *_) = next(pair for pair in zip(plots, places, strict=True) if pair[0].is_by_user)
        axes.legend(handles=parts.handles_of(key_of([plot]), curves.head(0)), handlelength=2.6)
    return finished(figure, design, parts.handles_of(key_of(of_schemes or plots), pd.concat(shown)))


def key_of(plots: list[Plot]) -> list[Look]:
    looks = {look.label: look for plot in plots for look in plot.key or (one.look for one in plot.series)}
    return list(looks.values())


def plots_of(curves: pd.DataFrame, measure: str, design: Design) -> Iterator[Plot]:
    by_panel = {panel: curves[curves["panel"] == panel] for panel in design.panels}
    if measure == "cloud_fraction":
        for panel, rows in by_panel.items():
            yield from _plots_of_users(rows, panel, design)
        return
    label, told_by = design.reading_of(measure, curves)
    series = {
        panel: [
            Series(look, own, rows[rows["scheme"] == name])
            for name, look in design.main_looks.items()
            if len(own := rows[(rows["measure"] == measure) & (rows[told_by] == name)])
        ]
        for panel, rows in by_panel.items()
    }
    if design.overlay and len(series) > 1:
        yield _overlaid(measure, label, series, design)
    else:
        yield from (Plot(panel, measure, label, own) for panel, own in series.items())


def _plots_of_users(rows: pd.DataFrame, panel: str, design: Design) -> Iterator[Plot]:
    """A pair of axes for each scheme, and in it a curve for each user."""
    names = per_user("cloud_fraction", rows)
    users = style.numbered_looks([f"User {number + 1}" for number in range(len(names))])
    for scheme in design.by_user or design.main_looks:
        own, look = rows[rows["scheme"] == scheme], design.looks[scheme]
        series = [
            Series(user, own[own["measure"] == name], own) for user, name in zip(users, names, strict=True)
        ]
        heading = ", ".join(filter(None, (look.label, panel)))
        yield Plot(heading, "cloud_fraction", design.label_of("cloud_fraction"), series, is_by_user=True)


def _overlaid(measure: str, label: str, by_panel: dict[str, list[Series]], design: Design) -> Plot:
    """The panel sets the colour and the marker, and the scheme the dashes and the marker's size."""
    panels = style.numbered_looks(list(by_panel))
    dashes = dict(zip(design.main_looks.values(), cycle(style.DASHES)))
    series = [
        one._replace(
            look=panel._replace(linestyle=dashes[one.look], size=0.8 * one.look.size, width=one.look.width)
        )
        for panel, own in zip(panels, by_panel.values(), strict=True)
        for one in own
    ]
    drawn = dict.fromkeys(one.look for own in by_panel.values() for one in own)
    schemes = [look._replace(color=style.BLACK, marker="", linestyle=dashes[look]) for look in drawn]
    return Plot("", measure, label, series, [panel._replace(linestyle="") for panel in panels] + schemes)


def plot_convergence(curves: pd.DataFrame, design: Design) -> Figure:
    design = with_feasible_counts(curves, design)
    figure, grid = layout(
        design, len(design.panels), len(design.panels) * (len(design.main_looks) > 1), _GAPS_HEIGHT
    )
    looks = {name: look._replace(size=4) for name, look in design.main_looks.items()}
    iteration = design.axes[ITERATION]
    for panel, (axes, *strip) in zip(design.panels, grid, strict=True):
        here = curves[(curves["panel"] == panel) & curves["scheme"].isin(list(looks))].dropna(subset="mean")
        stopped = here[here["measure"] == "stopped"].groupby("x")["mean"].min()
        means = here[here["measure"] == "objective"].pivot(index="x", columns="scheme", values="mean")
        settled = means.index[((means - means.tail(1).to_numpy()).abs() <= _SETTLED * means).all(axis=1)]
        last = min(stopped.index[stopped >= _MOST_RUNS].intersection(settled), default=curves["x"].max())
        last = min(iteration.limits[1] or last, curves["x"].max())
        shown = here[(here["measure"] == "objective") & (here["x"] <= last)]
        lines = [(shown[shown["scheme"] == name], look) for name, look in looks.items()]
        # Each scheme's markers are shifted, since the curves often coincide.
        places = np.linspace(0, last, _MARKERS_ON_A_DESCENT * len(lines)).round()
        marked = [_nearest(curve, places[number :: len(lines)]) for number, (curve, _) in enumerate(lines)]
        parts.draw_curves(axes, lines, design.bands, marked)
        scales.choose_scale(axes, "y", shown["mean"], design.axes["objective"])
        parts.explain_if_empty(axes, shown, shown)
        scales.choose_scale(axes, "x", shown["x"], iteration, "linear")
        if axes.get_xscale() == "linear":
            axes.locator_params(axis="x", integer=True)
        axes.set(title=panel, ylabel=wrapped_for_y(design.label_of("objective")))
        (axes, *strip)[-1].set_xlabel(iteration.title)
        if strip and len(shown):
            _draw_gaps(strip[0], shown, looks, marked)
    return finished(figure, design, parts.handles_of(list(looks.values()), curves))


def _draw_gaps(axes: Axes, shown: pd.DataFrame, looks: dict[str, Look], marked: list[pd.DataFrame]) -> None:
    """Plot how far each curve is above the one that ends lowest, since they often lie on one another."""
    means = shown.pivot(index="x", columns="scheme", values="mean").filter(list(looks))
    gaps = 100 * (means.div(means[means.iloc[-1].idxmin()], axis=0) - 1)
    for (name, look), points in zip(looks.items(), marked, strict=True):
        if name in gaps:
            axes.plot(gaps.index, gaps[name], markevery=gaps.index.isin(points["x"]).tolist(), **look.line())
    axes.set_ylabel("Above the\nlowest (%)")
    scales.scale_gaps(axes, gaps)


def _nearest(curve: pd.DataFrame, places: np.ndarray) -> pd.DataFrame:
    """The curve's points that are nearest to these iterations. It holds only some of the later ones."""
    if curve.empty:
        return curve
    return curve.iloc[np.unique(np.abs(curve["x"].to_numpy()[:, None] - places).argmin(0))]


def plot_tradeoff(curves: pd.DataFrame, design: Design) -> Figure:
    figure, places = layout(design, len(design.panels))
    for panel, (axes,) in zip(design.panels, places, strict=True):
        energy, latency = (
            curves[(curves["panel"] == panel) & (curves["measure"] == name)] for name in design.show
        )
        energy = energy.assign(swept=energy["x"], x=latency["mean"].to_numpy())
        shown = parts.within_outage(energy, design.max_outage)
        lines = [(shown[shown["scheme"] == name], look) for name, look in design.main_looks.items()]
        parts.draw_curves(axes, lines, design.bands)
        # The numbers stand on the side of the first curve that faces away from the others.
        is_under = len(lines) > 1 and lines[0][0]["mean"].mean() < shown["mean"].mean()
        offset, side = ((-3, -3), {"ha": "right", "va": "top"}) if is_under else ((3, 3), dict[str, Any]())
        for point in lines[0][0].itertuples():
            axes.annotate(
                f"{point.swept:g}", (point.x, point.mean), offset, textcoords="offset points", **side
            )
        swept = design.axes[SWEEP].title
        note = f"Beside each point: {swept[0].lower()}{swept[1:]}"
        axes.text(0.98, 0.96, note, ha="right", va="top", transform=axes.transAxes)
        axes.margins(0.09)
        scales.choose_scale(axes, "x", shown["x"], design.axes[traded_latency(design.show)])
        scales.choose_scale(axes, "y", shown["mean"], design.axes["energy"])
        parts.explain_if_empty(axes, shown, energy)
        axes.set(
            title=panel,
            xlabel=design.axes[traded_latency(design.show)].title,
            ylabel=wrapped_for_y(design.label_of("energy")),
        )
    shown = parts.within_outage(curves, design.max_outage)
    return finished(figure, design, parts.handles_of(list(design.main_looks.values()), shown))
