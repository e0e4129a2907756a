"""The values that a figure sweeps, of a scenario's key or of a scheme's option."""

import sys
from collections.abc import Iterator
from operator import attrgetter
from typing import Any, NamedTuple

from mcc_offload.errors import suggestion
from mcc_offload.io.units import Watts
from mcc_offload.study.config.files import KeyPath, Layers
from mcc_offload.study.config.keys import Figure, Overrides, Panel
from mcc_offload.study.config.overrides import PointKeys, nested, sweepable

_OPTIONS = "options."


class Place(NamedTuple):
    """One value of a sweep."""

    path: KeyPath
    scenario: Overrides  # the keys that it sets
    option: float | None = None  # or the option's value, as it was written


def swept_option(figure: Figure) -> str | None:
    quantity = figure.sweep.quantity if figure.sweep else ""
    return quantity.removeprefix(_OPTIONS) if quantity.startswith(_OPTIONS) else None


def places(figure: Figure, label: str, panel: Panel, layers: Layers, path: KeyPath) -> Iterator[Place]:
    if figure.sweep is None:
        yield Place(path, {})
        return
    quantity, of_option = figure.sweep.quantity, swept_option(figure) is not None
    if not of_option and quantity not in sweepable():
        cause = f"'{quantity}' cannot be swept; {suggestion(quantity, [*sweepable(), f'{_OPTIONS}NAME'])}"
        raise layers.error((*path, "sweep", "quantity"), cause)
    holder = (*path, "panels", label) if panel.values else (*path, "sweep")
    for index, value in enumerate(panel.values or figure.sweep.values or ()):
        key = (*holder, "values", index)
        if of_option and not _is_finite_number(value):
            raise layers.error(key, f"expected one finite number without a unit, not {value!r:.60}")
        yield Place(key, {}, value) if of_option else Place(key, nested(quantity, value))


def x_of(figure: Figure, place: Place, keys: PointKeys, layers: Layers) -> float | None:
    """The swept value, in SI units."""
    if figure.sweep is None:
        return None
    value = attrgetter(figure.sweep.quantity)(keys) if place.option is None else place.option
    if not isinstance(value, int | float):
        raise layers.error(place.path, "expected one number")
    return value if isinstance(value, Watts) else float(value)


def _is_finite_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= sys.float_info.max
