"""What the job that draws a figure is told about its look, as plain data."""

from collections.abc import Mapping, Sequence
from typing import Any

from mcc_offload.errors import InputError, warn
from mcc_offload.io.fonts import fallback_for
from mcc_offload.io.tex import lacking_in_pdflatex
from mcc_offload.io.units import Watts
from mcc_offload.schemes import traits_of
from mcc_offload.study.config import keys
from mcc_offload.study.config.axes import ITERATION, SHARE, SWEEP, Axis, axis_of, commonest_unit
from mcc_offload.study.config.keys import WIDTHS
from mcc_offload.study.config.measures import MEASURES, Mark, objective_units, traded_latency
from mcc_offload.study.config.overrides import sweepable
from mcc_offload.study.plan.points import Entry

_QUANTITIES = {
    "bandwidth_ratio": "Uplink / downlink bandwidth",
    "noise_psd": "Noise PSD",
    "channels.users": "Users in each cell",
    "channels.user_antennas": "Antennas of each user",
    "channels.station_antennas": "Antennas of each station",
    "channels.total_users": "Number of users",
    "resources": "Resources of each station",
    "tasks.scale": "Mean input size",
    "input_bits": "Input size",
    "output_bits": "Output size",
}
_OTHER_AXES: dict[str, tuple[str, str]] = {ITERATION: ("Iteration", ""), SHARE: ("CDF", "1")}  # name and unit


def design_of(name: str, figure: keys.Figure, entries: Sequence[Entry], marks: list[Mark]) -> dict[str, Any]:
    schemes = {scheme.name: scheme.label for scheme in figure.schemes}
    return {
        "title": figure.title or "",
        "caption": figure.caption or figure.title or name,
        "width": WIDTHS[figure.width] if isinstance(figure.width, str) else figure.width,
        "main": figure.main or figure.show[:1],
        "omit": figure.omit,
        "overlay": figure.overlay,
        "max_outage": figure.max_outage,
        "tolerance": "" if figure.tolerance == "0%" else figure.tolerance,
        "labels": schemes,
        "usual": usual_looks({one.name: (one.built_in, one.method) for one in figure.schemes}),
        "own": [scheme.name for scheme in figure.schemes if not scheme.built_in],
        "provers": [scheme.name for scheme in figure.schemes if scheme.can_prove],
        "panels": list(figure.panels) or [""],
        "show": figure.show,
        "marks": [mark for mark in marks if mark.scheme in schemes],
        "axes": {role: axis._asdict() for role, axis in _axes(figure, entries).items()},
        "bands": figure.bands,
        "notes": [figure.note] if figure.note else [],
        "by_user": figure.by_user,
    }


def usual_looks(schemes: Mapping[str, tuple[str | None, str | None]]) -> dict[str, list[str]]:
    """The label, colour, marker and dashes of each curve that is a built-in (scheme, method).

    A renamed scheme keeps its look, unless the figure has that scheme twice.
    """
    traits = {name: traits_of(scheme, method) for name, (scheme, method) in schemes.items() if scheme}
    looks = [one.look for one in traits.values()]
    return {
        name: [one.label if name == schemes[name][0] and one.label else name, *one.look.split()]
        for name, one in traits.items()
        if name == schemes[name][0] or looks.count(one.look) == 1
    }


def check_design(figure: keys.Figure, entries: Sequence[Entry]) -> None:
    """Before anything is solved: refuses a bad axis, and warns of letters that cannot be printed."""
    _axes(figure, entries)
    in_table = [scheme.label for scheme in figure.schemes]
    in_table += [*figure.panels, figure.note, figure.x.label, figure.x.unit, figure.y.label, figure.y.unit]
    for text in filter(None, dict.fromkeys((*in_table, figure.title, figure.caption))):
        if lacking := fallback_for(text).lacking:
            warn(f"no installed font has {lacking} in '{text}', so the figure shows boxes until one has.")
        if text in in_table and (lacking := lacking_in_pdflatex(text)):
            warn(
                f"plain pdflatex lacks {lacking} in '{text}', so the .tex table needs XeLaTeX or LuaLaTeX, "
                "with a font that has these letters."
            )


def measure_axis(measure: str, objective_unit: str = "J", **given: Any) -> Axis:
    if measure not in MEASURES:
        return axis_of(measure.replace("_", " ").capitalize(), None, **given)
    name, unit, _ = MEASURES[measure]
    unit = objective_unit if measure == "objective" else unit
    axis = axis_of(name, unit, "%" if measure == "violation" else "", **given)
    if axis.decibels:
        raise ValueError(f"unit: {measure} cannot be shown in decibels; use `scale: log`")
    return axis


def _axes(figure: keys.Figure, entries: Sequence[Entry]) -> dict[str, Axis]:
    """By what they show: a measure, or one of SWEEP, ITERATION and SHARE."""
    first = (figure.main or figure.show)[0]
    x, y, *others = {
        "convergence": (ITERATION, "objective"),
        "tradeoff": (traded_latency(figure.show), "energy"),
        "cdf": (first, SHARE, *figure.show),
    }.get(figure.kind, (SWEEP, first, *figure.show))
    if figure.kind == "bars":
        for key in ("scale", "limits", *(() if figure.sweep else ("unit", "label"))):
            if getattr(figure.x, key):
                raise InputError(f"x.{key}: bars take none{'' if figure.sweep else ' without a sweep'}")
    units = objective_units(scheme.problem or scheme.solves for scheme in figure.schemes)
    if "objective" in (y, *others) and len(units) > 1:
        raise InputError("schemes: one axis cannot show an objective in seconds and one in joules")
    axes = {}
    for role in dict.fromkeys((SWEEP, x, y, *others)):
        key = {x: "x", y: "y"}.get(role, "")
        given = getattr(figure, key).model_dump() if key else {}
        try:
            if role in _OTHER_AXES:
                axes[role] = axis_of(*_OTHER_AXES[role], **given)
            elif role != SWEEP:
                axes[role] = measure_axis(role, min(units), **given)
            elif figure.sweep:
                values = [entry.x for entry in entries if entry.x is not None]
                axes[role] = _swept_axis(figure.sweep.quantity, figure.swept_values(), values, given)
        except ValueError as error:
            raise InputError(f"{key}.{error}") from None
    return axes


def _swept_axis(quantity: str, written: list[Any], values: list[float], given: dict[str, Any]) -> Axis:
    name = _QUANTITIES.get(quantity, quantity.rpartition(".")[2].replace("_", " ").capitalize())
    base = "W" if isinstance(values[0], Watts) else (sweepable() | {"tasks.scale": "bit"}).get(quantity)
    axis = axis_of(name, base, commonest_unit(written, base), **given)
    if min(values) <= 0 and axis.decibels and not given.get("unit"):
        axis = axis_of(name, base, **given)
    if min(values) <= 0 and (axis.decibels or axis.scale == "log"):
        raise ValueError(
            f"{'unit' if axis.decibels else 'scale'}: needs swept values that are all above zero"
        )
    return axis.fitted_to(values)
