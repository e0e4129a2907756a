"""The scale, ticks and limits of an axis."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, MaxNLocator, NullLocator, SymmetricalLogLocator

from mcc_offload.plots.style import GREY, plain_log_ticks
from mcc_offload.study.config.axes import Axis
from mcc_offload.study.config.measures import COMPARISONS, is_share

_LOG_SPAN = 4.5  # values that span more than this factor get a logarithmic axis
_WIDE_EXCESS = 1000  # percent, beside which the other curves would lie on the axis
_WIDE_LOSS = -100  # the same for a saving
_FREE = Axis("")


def choose_scale(axes: Axes, direction: str, values: pd.Series, axis: Axis = _FREE, usual: str = "") -> None:
    """Call it after drawing. `usual` is the scale unless `axis` has one; by default the values decide."""
    values, limits = values[np.isfinite(values)], [end for end in axis.limits if end is not None]
    ends = pd.Series([*values, *limits], dtype=float)
    spans_much = len(ends) and ends.min() > 0 and ends.max() > _LOG_SPAN * ends.min()
    scale = axis.scale or usual or ("log" if spans_much else "linear")
    if scale == "log" and (values <= 0).any():
        add_note(axes, "Values of 0 or less are left out")
    if scale == "log" and (values > 0).any() and (axis.scale or ends.min() > 0):
        getattr(axes, f"set_{direction}scale")("log")
        seen = [
            end if end is not None else free
            for end, free in zip(axis.limits, ends[ends > 0].agg(["min", "max"]), strict=True)
        ]
        plain_log_ticks(getattr(axes, f"{direction}axis"), seen)
    elif direction == "x":
        axes.locator_params(axis="x", nbins=6, steps=(1, 2, 5, 10))
    if limits:
        getattr(axes, f"set_{direction}lim")(*axis.limits)


def scale_sweep(axes: Axes, values: pd.Series, axis: Axis) -> None:
    """It is logarithmic if the values were spaced for that, and has no tick between two whole numbers."""
    grid = pd.Series(values.unique(), dtype=float)
    low, middle, high = grid.min(), grid.median(), grid.max()
    is_geometric = low > 0 and abs(middle - np.sqrt(low * high)) < abs(middle - (low + high) / 2)
    choose_scale(axes, "x", grid, axis, "" if is_geometric and not axis.unit.startswith("dB") else "linear")
    counts = not axis.unit and (grid == grid.round()).all()
    if (len(grid) == 1 and not any(axis.limits)) or (counts and axes.get_xscale() == "log" and len(grid) < 9):
        limits = axes.get_xlim()
        axes.set_xticks(grid, [f"{value:g}" for value in grid])
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xlim(limits)
    elif counts and (axes.get_xscale() == "linear" or high < _LOG_SPAN * low):
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=(1, 2, 5, 10), min_n_ticks=1))


def scale_measure(axes: Axes, measure: str, values: pd.Series, axis: Axis) -> None:
    if is_share(measure) and axis.scale != "log":
        axes.set_ylim(axis.shown(-0.05), axis.shown(1.05))
    elif measure == "offloading":
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    elif measure in COMPARISONS and not axis.scale and values.max() > _WIDE_EXCESS:
        axes.set_yscale("symlog", linthresh=1)  # linear near 0, which an excess may reach
        axes.yaxis.set_major_formatter("{x:,.0f}")
    elif measure == "saving" and not axis.scale and values.min() < _WIDE_LOSS:
        _scale_wide_loss(axes, values.min())
    is_linear = is_share(measure) or measure in ("offloading", *COMPARISONS)
    choose_scale(axes, "y", values, axis, "linear" if is_linear else "")


def _scale_wide_loss(axes: Axes, least: float) -> None:
    """Make the axis linear within 10% and logarithmic beyond, so that small savings stay apart."""
    axes.set_yscale("symlog", linthresh=10, linscale=1.2)
    limits, steps = axes.get_ylim(), (1, 2, 5) if least > 10 * _WIDE_LOSS else (1,)
    ticks = [*SymmetricalLogLocator(linthresh=10, base=10, subs=steps).tick_values(*limits), -5, 5]
    axes.yaxis.set_major_locator(FixedLocator(sorted(ticks)))
    axes.yaxis.set_major_formatter(_plain_number)


def scale_gaps(axes: Axes, gaps: pd.DataFrame) -> None:
    """Scale the percentages between descents, so that large early gaps do not hide the last ones."""
    last, widest = gaps.iloc[-1].max(), gaps.abs().max(axis=None)
    if 0 < 10 * last < widest:
        axes.set_yscale("symlog", linthresh=1 if last > 1 else 0.1)
        axes.yaxis.set_major_formatter(_plain_number)
    else:
        axes.locator_params(axis="y", nbins=4)
    axes.margins(y=0.12)


def _plain_number(value: float, _: float) -> str:
    return f"{value:,.7g}".replace("-", "\N{MINUS SIGN}")


def add_note(axes: Axes, text: str) -> None:
    axes.text(0.98, 0.97, text, color=GREY, ha="right", va="top", transform=axes.transAxes)
