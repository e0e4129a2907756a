"""The parts that figures share: a curve with its intervals, the outage and the legend."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import Normal, Stroke
from matplotlib.transforms import ScaledTranslation

from mcc_offload.plots.scales import add_note
from mcc_offload.plots.style import GREY, PUBLISHED, Look
from mcc_offload.study.config.measures import needs_a_solution

_BAR_GAP, _WIDEST_GROUP = 2.4, 12.0  # points, between error bars that stand side by side


def within_outage(curves: pd.DataFrame, max_outage: float) -> pd.DataFrame:
    """The points that lack few draws. The draws that are left at the others are the easy ones."""
    missing = curves["draws"] - curves["averaged"]
    return curves[np.isfinite(curves["mean"]) & (100 * missing <= max_outage * curves["draws"])]


def draw_curves(
    axes: Axes, curves: Sequence[tuple[pd.DataFrame, Look]], bands: bool, marked: Sequence[pd.DataFrame] = ()
) -> None:
    """Lines with their intervals, and markers on all their points or on those given."""
    # Bands that overlap merge into one grey area, and that of a single point has no width.
    shaded = not _overlap([curve for curve, _ in curves]) and all(len(curve) != 1 for curve, _ in curves)
    marked = marked or [curve for curve, _ in curves]
    for (curve, look), points, shifts in zip(curves, marked, _shifts(marked), strict=True):
        if curve.empty:
            continue
        axes.plot(curve["x"], curve["mean"], **look._replace(marker="").line())
        if bands and shaded:
            axes.fill_between(curve["x"], curve["low"], curve["high"], color=look.color, alpha=0.13, lw=0)
        elif bands:
            for shift in np.unique(shifts):
                some, cap = points[shifts == shift], 0.4 * _BAR_GAP if shift else 0.5 * look.size
                draw_error_bars(axes, some["x"], some, look.color, cap, shift)
        draw_markers(axes, points, look)


def _overlap(curves: Sequence[pd.DataFrame]) -> bool:
    """Whether two intervals at one place share some values."""
    if len(curves) < 2:
        return False
    rows = pd.concat(curves, ignore_index=True).query("low < high").sort_values("low")
    return bool((rows["low"] < rows.groupby("x")["high"].shift()).any())


def _shifts(curves: Sequence[pd.DataFrame]) -> list[np.ndarray]:
    """How far each curve's error bars must move sideways, in points, so that none covers another."""
    if not curves:
        return []
    rows = pd.concat([curve.assign(curve=number) for number, curve in enumerate(curves)], ignore_index=True)
    bars = rows.query("low < high").sort_values(["x", "low"])
    reached = bars.groupby("x")["high"].cummax().groupby(bars["x"]).shift()
    overlapping = bars["curve"].groupby((~(bars["low"] < reached)).cumsum())
    count = overlapping.transform("size")
    shifts = (overlapping.rank() - (count + 1) / 2) * np.minimum(_BAR_GAP, _WIDEST_GROUP / count)
    shifts = shifts.reindex(rows.index, fill_value=0.0)
    return [shifts[rows["curve"] == number].to_numpy() for number in range(len(curves))]


def draw_error_bars(
    axes: Axes, places: Any, points: pd.DataFrame, color: str, cap: float, shift: float = 0.0
) -> None:
    """`shift` moves the bars sideways on the page, in points. Their data and the axis stay as they are."""
    wide = (points["low"] < points["high"]).to_numpy()
    errors = np.abs([points["mean"] - points["low"], points["high"] - points["mean"]])[:, wide]
    thin = {"ecolor": color, "elinewidth": 0.5, "capsize": cap, "markeredgewidth": 0.5, "zorder": 1.9}
    if not wide.any():
        return
    bars = axes.errorbar(np.asarray(places)[wide], points["mean"][wide], errors, fmt="none", **thin)  # type: ignore[arg-type]
    aside = axes.transData + ScaledTranslation(shift / 72, 0, axes.figure.dpi_scale_trans)
    for part in bars.get_children() if shift else ():
        part.set_transform(aside)


def draw_markers(axes: Axes, points: pd.DataFrame, look: Look) -> None:
    """A marker is hollow if some draws are missing from its mean."""
    if points.empty:
        return
    faces = np.where(points["averaged"] == points["draws"], look.color, "white")
    # A white rim parts a marker from a larger one under it.
    rim = [Stroke(linewidth=1.3, foreground="white"), Normal()]
    edges = {"edgecolors": look.color, "linewidths": 0.6, "zorder": 4 - look.size / 10, "path_effects": rim}
    axes.scatter(points["x"], points["mean"], look.size**2, faces, marker=look.marker, **edges)  # type: ignore[arg-type]


def explain_if_empty(axes: Axes, shown: pd.DataFrame, curves: pd.DataFrame) -> None:
    if np.isinf(curves["mean"]).any():
        add_note(axes, "Infinite means are left out")
    elif shown["mean"].isna().all():
        why = "No feasible draws" if curves["mean"].isna().all() else "Every point is over max_outage"
        axes.text(0.5, 0.5, why, color=GREY, ha="center", transform=axes.transAxes)
        axes.set_yticks([])


def outage(curves: pd.DataFrame) -> pd.Series:
    """The percentage of draws on which the row's scheme has no solution."""
    return 100 * (1 - curves["feasible"] / curves["draws"])


def draw_outage(axes: Axes, curves: Sequence[tuple[pd.DataFrame, Look]]) -> None:
    """The share of draws without a solution, whether or not it is proved that none exists."""
    for curve, look in curves:
        points = curve.drop_duplicates("x")
        axes.plot(points["x"], outage(points), **look._replace(size=0.7 * look.size).line())
    axes.set(ylim=(-18, 118), ylabel="Outage")
    axes.set_yticks((0, 100), ("0", "100%"))


def handles_of(looks: Sequence[Look], shown: pd.DataFrame) -> list[Artist]:
    handles: list[Artist] = [Line2D([], [], label=look.label, **look.line()) for look in looks]
    if len(partial := shown[shown["averaged"].between(1, shown["draws"] - 1)]):
        why = (
            "Feasible draws only" if partial["measure"].map(needs_a_solution).all() else "Some draws missing"
        )
        handles.append(hollow_handle(why))
    return handles


def hollow_handle(label: str) -> Line2D:
    """Make the legend's entry that says what a hollow marker means."""
    return Line2D([], [], label=label, marker="o", color=GREY, linestyle="", markerfacecolor="white")


def published_handle() -> Line2D:
    return Line2D([], [], label="Published value", color="white", **PUBLISHED)  # type: ignore[arg-type]


def add_legend(figure: Figure, handles: Sequence[Artist], note: str | None = None) -> float:
    """Under the axes, in as few rows as fit. Returns its height in inches."""
    if not (handles or note):
        return 0.0
    handles = handles or [Line2D([], [], linestyle="", label=" ")]
    for rows in range(1, len(handles) + 1):
        columns = math.ceil(len(handles) / rows)
        legend = figure.legend(
            handles,
            [""] * len(handles),
            loc="outside lower center",
            ncols=columns,
            title=note,
            handlelength=2.6,
        )
        # Matplotlib may skip an entry whose label starts with an underscore.
        for text, handle in zip(legend.get_texts(), handles, strict=True):
            text.set_text(handle.get_label())
        box = legend.get_window_extent()
        if box.width / figure.dpi <= 0.98 * figure.get_figwidth() or columns == 1:
            break
        legend.remove()
    return box.height / figure.dpi
