"""From an array in the user's order of axes to [draw, cell, user, station, resource, rx, tx]."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcc_offload.arrays import Complexes, Flags
from mcc_offload.errors import InputError, suggestion
from mcc_offload.io.containers.lookup import Stored
from mcc_offload.io.containers.nodes import Shape
from mcc_offload.model.channels import filed_places
from mcc_offload.model.extents import MAX_ENTRIES
from mcc_offload.model.scenario_checks import CHANNEL_AXES, check_size

DEFAULT_AXES = ("cell", "user", "station", "rx", "tx")
AXES = (*DEFAULT_AXES, "draw", "re_im", "all_users", "resource")
_ARRANGED = ("draw", "cell", "user", "station", "resource", "rx", "tx")
DECLARE_AXES = "declare the order of the axes, as in `axes: [rx, tx, cell, user, station]`"
Sizes = dict[str, int]  # by axis, in the array's order


def checked_axes(names: list[str]) -> list[str]:
    for name in names:
        if name not in AXES:
            raise ValueError(f"{name!r:.60} is not an axis; {suggestion(name, AXES)}")
        if names.count(name) > 1:
            raise ValueError(f"'{name}' is given twice")
    if "all_users" in names and {"cell", "user"} & set(names):
        raise ValueError("all_users stands for cell and user together, so it cannot go with either")
    return names


def gain_axes(axes: Sequence[str] | None) -> Sequence[str]:
    """Of power gains. Without `cell`, `user` can only mean all users."""
    if not axes:
        return ("all_users", "station")
    return ["all_users" if name == "user" and "cell" not in axes else name for name in axes]


def named_sizes(stored: Stored, axes: Sequence[str] | None, direction: str, any_users: bool) -> Sizes:
    """The length of each axis. Raises `InputError` unless they make a network within the limits.

    With `any_users`, `all_users` need not have equally many for each station.
    """
    names, fault_of = axes or _default_axes(stored), partial(_fault, any_users=any_users)
    readings = [
        (dict(zip(names, sum(shapes, ()), strict=True)), set(names[len(names) - len(shapes[-1]) :]))
        for shapes in _shapes(stored, len(names))
    ]
    # The usual cell array holds matrices between antennas. Any other needs its axes declared.
    usual = [sizes for sizes, inner in readings if inner - {"draw", "re_im", "resource"} == {"rx", "tx"}]
    others = [sizes for sizes, _ in readings] if axes or not stored.cells else []
    fitting = [sizes for sizes in usual if not fault_of(sizes)] or [
        sizes for sizes in others if not fault_of(sizes)
    ]
    if not fitting:
        if not axes:
            raise InputError(
                f"{stored} is not {CHANNEL_AXES} with one station for each cell, and draws on an optional "
                f"sixth axis. If yours differs, {DECLARE_AXES}"
            )
        fault = fault_of((usual or others)[0]) if others else f"these are {len(axes)} names"
        raise InputError(f"{stored} does not fit axes [{', '.join(axes)}]: {fault}")
    if any(sizes != fitting[0] for sizes in fitting):
        raise InputError(
            f"{stored} fits its axes in several ways, since MATLAB drops last axes of length 1; "
            "put one matrix [rx, tx] into each cell, or save one array"
        )
    draws, cells, users, _, resources, rx, tx = _whole_shape(fitting[0])
    try:
        check_size(cells, users, *((tx, rx) if direction == "uplink" else (rx, tx)))
    except InputError as error:
        raise InputError(f"{stored}, read as [{', '.join(names)}]: {error}") from None
    if draws * resources > 1 and math.prod(fitting[0].values()) > MAX_ENTRIES:
        raise InputError(f"{stored} is over the limit of {MAX_ENTRIES} entries")
    return fitting[0]


def arranged(stored: NDArray[Any], sizes: Sizes) -> Complexes:
    """The array with every axis, in the standard order. Places that no user fills hold zeros."""
    array, names = stored.reshape(*sizes.values()), list(sizes)
    if "re_im" in names:
        if np.iscomplexobj(array) and array.imag.any():
            raise InputError("is complex already, so it can have no axis re_im")
        real, imaginary = np.moveaxis(array.real, names.index("re_im"), 0)
        array = real + 1j * imaginary
        names.remove("re_im")
    order = [names.index(name) for name in ("draw", "all_users", *_ARRANGED[1:]) if name in names]
    array, places = array.transpose(order), places_of(sizes)
    if places is None or places.all():
        return np.ascontiguousarray(array, complex).reshape(_whole_shape(sizes))
    whole = np.zeros(_whole_shape(sizes), complex)
    whole[:, places] = array.reshape(len(whole), -1, *whole.shape[3:])
    return whole


def places_of(sizes: Sizes) -> Flags | None:
    """[cell, user]: the places of `all_users`, if that is an axis."""
    return filed_places(sizes["all_users"], sizes.get("station", 1)) if "all_users" in sizes else None


def _default_axes(stored: Stored) -> Sequence[str]:
    if len(stored.cells) == 1 and len(stored.cells[0]) == 4:
        return ("cell", "user", "station", "draw", "rx", "tx")
    has_draws = len(stored.shape) > (2 if stored.cells else 5)
    return DEFAULT_AXES + ("draw",) * has_draws


def _shapes(stored: Stored, count: int) -> Iterator[tuple[Shape, ...]]:
    """The shapes, with `count` axes in all, that the cell arrays and the numbers may stand for."""

    def resized(shape: Shape, longest: int) -> set[Shape]:
        return {
            (shape + (1,) * length)[:length]
            for length in range(longest + 1)
            if math.prod(shape[length:]) == 1
        }

    def in_matlab(shape: Shape) -> set[Shape]:
        is_row = len(shape) == 2 and shape[0] == 1  # MATLAB has no arrays of one axis
        return resized(shape, count) | ({shape[1:]} if is_row else set())

    inner = in_matlab(stored.shape) if stored.trimmed else resized(stored.shape, len(stored.shape))
    for shapes in product(*(sorted(in_matlab(shape)) for shape in stored.cells), sorted(inner)):
        if sum(map(len, shapes)) == count:
            yield shapes


def _fault(sizes: Sizes, any_users: bool) -> str:
    stations = sizes.get("station", 1)
    if sizes.get("re_im", 2) != 2:
        return f"re_im has the length {sizes['re_im']}, not 2"
    if sizes.get("all_users", 0) % stations and not any_users:
        return (
            f"{sizes['all_users']} users cannot be split equally among {stations} stations. Add users of "
            "zeros, and leave them out with `present`; only power gains, under `gain`, need no such padding"
        )
    if "all_users" not in sizes and sizes.get("cell", 1) != stations:
        return f"each cell needs one station, but cell is {sizes.get('cell', 1)} and station is {stations}"
    return ""


def _whole_shape(sizes: Sizes) -> Shape:
    """An axis that is not named has the length 1."""
    if "all_users" in sizes:
        cells = sizes.get("station", 1)
        sizes = sizes | {"cell": cells, "user": math.ceil(sizes["all_users"] / cells)}
    return tuple(sizes.get(name, 1) for name in _ARRANGED)
