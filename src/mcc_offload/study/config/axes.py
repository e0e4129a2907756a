"""The name, unit and limits of an axis, from its keys."""

import math
import re
import statistics
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from mcc_offload.io.units import to_si

# The axes that show no measure. No measure can have these names.
SWEEP, ITERATION, SHARE = "(sweep)", "(iteration)", "(share)"
_PREFIXES = dict(zip(range(-21, 13, 3), [*"zafpnµm", "", *"kMGT"], strict=True))
_TAKE_A_PREFIX = ("J", "s", "W", "Hz", "bit", "cycle")
_NUMBER_AND_UNIT = re.compile(r"\s*([-+\u2212]?[\d._]+(?:[eE][-+]?\d+)?)\s*(.*?)\s*")


class Axis(NamedTuple):
    name: str
    unit: str = ""  # as it is shown
    size: float = 1.0  # of that unit in a table's, or what 0 dB stands for
    decibels: bool = False
    scale: str | None = None
    limits: Sequence[float | None] = (None, None)  # in the unit that is shown
    may_take_a_prefix: bool = False
    named_by_user: bool = False

    @property
    def title(self) -> str:
        suffix = f" ({self.unit})" if self.unit else ""
        return self.name.removesuffix(suffix) + suffix

    def shown(self, values: Any) -> Any:
        """Numbers of a table, in this axis's unit."""
        return np.round(10 * np.log10(values / self.size), 9) if self.decibels else values / self.size

    def fitted_to(self, values: Iterable[float]) -> "Axis":
        """With a prefix, if these would otherwise be hard to read."""
        sizes = [abs(value) for value in values if value and math.isfinite(value)]
        if not (self.may_take_a_prefix and sizes):
            return self
        typical = max(sizes) if max(sizes) < 0.1 else statistics.median(sizes)
        if not (max(sizes) < 0.1 or typical >= 1e4):
            return self
        power = min(max(3 * math.floor(math.log10(typical) / 3), min(_PREFIXES)), max(_PREFIXES))
        return self._replace(unit=_PREFIXES[power] + self.unit, size=10.0**power, may_take_a_prefix=False)


def axis_of(
    name: str,
    base: str | None,
    usual: str = "",
    *,
    label: str | None = None,
    unit: str | None = None,
    scale: str | None = None,
    limits: Sequence[Any] | None = None,
) -> Axis:
    """Raises ValueError, which starts with the key.

    `base` is the unit in tables. If it is unknown, `unit` is only text. `usual` is the unit by default.
    """
    ends = [end for end in limits or () if end is not None]
    chosen = unit or usual or commonest_unit(ends, base, bare_count=False)
    axis = Axis(label or name, scale=scale, named_by_user=bool(label))
    if chosen:
        try:
            size, decibels = _size(chosen, base)
        except ValueError as error:
            raise ValueError(f"unit: {error}") from None
        axis = axis._replace(unit=re.sub(r"^u(?=[sJWm]\b)", "µ", chosen), size=size, decibels=decibels)
    elif base not in (None, "1", "ratio"):
        # A bare limit is read on the axis, whose unit must then not depend on the results.
        may_take_a_prefix = str(base).partition("/")[0] in _TAKE_A_PREFIX and not any(ends)
        axis = axis._replace(unit=str(base), may_take_a_prefix=may_take_a_prefix)
    if scale == "log" and axis.unit.startswith("dB"):
        raise ValueError(f"scale: {axis.unit} is logarithmic already; choose another `unit` for `log`")
    try:
        return axis._replace(limits=_limits(axis, limits or (None, None), base))
    except ValueError as error:
        raise ValueError(f"limits: {error}") from None


def commonest_unit(values: Iterable[Any], base: str | None, bare_count: bool = True) -> str:
    """Among those that fit `base`. It is "" if that is no unit at all."""
    units = []
    for written in map(_unit_in, values):
        with suppress(ValueError):
            if (written and _size(written, base)) or bare_count:
                units.append(written)
    return statistics.mode(units) if units else ""


def _unit_in(value: Any) -> str:
    found = _NUMBER_AND_UNIT.fullmatch(value) if isinstance(value, str) else None
    return found[2] if found else ""


def _size(unit: str, base: str | None) -> tuple[float, bool]:
    if base is None or unit == base:
        return 1.0, False
    if base in ("1", "%"):
        if unit != "%":
            raise ValueError(f"'{unit}' does not fit a fraction, which can only be shown in %")
        return 0.01, False
    if not re.sub("^1?/", "", unit)[:1].isalpha():
        raise ValueError(f"expected a unit without a number, not '{unit}'")
    decibels = unit.lower().startswith("db") and base != "dB"
    return to_si(f"{0 if decibels else 1} {unit}", base.removesuffix("/symbol")), decibels


def _limits(axis: Axis, ends: Sequence[Any], base: str | None) -> list[float | None]:
    low, high = shown = [None if end is None else _on_axis(axis, end, base) for end in ends]
    if low is not None and high is not None and low >= high:
        raise ValueError(f"the first must be under the second, but they are {low:g} and {high:g}")
    if axis.scale == "log" and any(end is not None and end <= 0 for end in shown):
        raise ValueError("must be above zero on a `log` scale")
    return shown


def _on_axis(axis: Axis, end: Any, base: str | None) -> float:
    if not (unit := _unit_in(end)):
        return to_si(end, "")
    number, (size, decibels) = to_si(end.strip().removesuffix(unit), ""), _size(unit, base)
    if base is None and unit != axis.unit:
        raise ValueError(f"'{unit}' is not the axis's unit, and this quantity cannot be converted")
    value = size * (to_si(f"{number} dB", "ratio") if decibels else number)
    if axis.decibels and value <= 0:
        raise ValueError(f"{end} has no value in {axis.unit}")
    return float(axis.shown(value))
