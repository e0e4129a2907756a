"""The shapes, signs and sizes that a scenario's fields may have, and the checks that hold them to those."""

import math
from numbers import Real
from typing import Any

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats
from mcc_offload.errors import InputError
from mcc_offload.model.extents import MAX_ENTRIES, check_entries

TASK = ("input_bits", "output_bits", "cycles")
_OF_A_USER = (
    "uplink_power",
    "receive_energy",
    "switched_capacitance",
    "priority",
    "max_clock",
    "arrival_rate",
    "latency_price",
    "min_clock",
    "idle_power",
)
PER_DEVICE = (*_OF_A_USER, "downlink_power")  # these stay numbers when they are given as numbers
PER_USER = (*TASK, "deadline", *_OF_A_USER)
PER_CELL = ("uplink_backhaul", "downlink_backhaul", "cloudlet_capacity", "downlink_power")
_NONE_IF_ABSENT = (*TASK, "arrival_rate", "latency_price", "min_clock", "idle_power")
MAY_BE_ZERO = (
    *_NONE_IF_ABSENT,
    "cloud_capacity",
    "cloudlet_capacity",
    "receive_energy",
    "max_clock",
    "priority",
)
_MAY_BE_INFINITE = ("deadline", "max_clock")
CHANNEL_AXES = "[cell of the user, user, station, receive antenna, transmit antenna]"
_FADING_AXES = "[cell of the user, user, station, resource, receive antenna, transmit antenna]"
MAX_CELLS, MAX_USERS, MAX_USER_ANTENNAS, MAX_STATION_ANTENNAS = 32, 2000, 16, 256
MAX_CELLS_OF_SINGLE_ANTENNAS = 200
_MOST_LISTED = MAX_USERS * MAX_CELLS_OF_SINGLE_ANTENNAS  # up to here, the error names the right shape
# Past this, noise is lost in the rounding error of the signal.
MAX_SNR_DB = 130.0


def check_size(cells: int, users: int, user_antennas: int, station_antennas: int) -> None:
    """Refuse a network past a limit. `users` are those of the fullest cell."""
    if cells > MAX_CELLS and max(user_antennas, station_antennas) > 1:
        raise InputError(
            f"{cells} cells is over the limit of {MAX_CELLS}, "
            f"or of {MAX_CELLS_OF_SINGLE_ANTENNAS} with single antennas"
        )
    for count, limit, what in (
        (cells, MAX_CELLS_OF_SINGLE_ANTENNAS, "cells"),
        (cells * users, MAX_USERS, "users in all"),
        (user_antennas, MAX_USER_ANTENNAS, "antennas at a user"),
        (station_antennas, MAX_STATION_ANTENNAS, "antennas at a station"),
    ):
        if count > limit:
            raise InputError(f"{count} {what} is over the limit of {limit}")


def checked_resources(count: Any, stations: int) -> int | None:
    if count is None:
        return None
    if isinstance(count, bool) or not (
        isinstance(count, Real) and float(count) >= 1 and float(count).is_integer()
    ):
        raise InputError(f"resources: expected a whole number above zero, not {count!r:.40}")
    if stations * float(count) > MAX_USERS:
        raise InputError(
            f"resources: {count} at each of {stations} stations is over the limit of {MAX_USERS} in all"
        )
    return int(float(count))


def checked_fading(
    name: str, value: Any, channel: tuple[int, ...], resources: int | None
) -> Complexes | None:
    """The factors of the first `resources` resources, for a channel of this shape."""
    if value is None:
        return None
    check_entries(name, value, MAX_ENTRIES)
    fading = checked_channel(name, value, _FADING_AXES)
    if fading.ndim != 6 or fading.shape[:3] + fading.shape[4:] != channel or fading.size == 0:
        expected = " x ".join(map(str, (*channel[:3], "resources", *channel[3:])))
        raise InputError(f"{name}: shape {fading.shape} is not {_FADING_AXES} = {expected}")
    if (resources or 0) > fading.shape[3]:
        raise InputError(
            f"resources: {resources} are asked for, but the channels have only {fading.shape[3]}"
        )
    fading = fading[:, :, :, :resources]
    checked_resources(fading.shape[3], channel[0])
    if not np.isfinite(fading).all():
        raise InputError(f"{name}: holds NaN or infinite values")
    return fading


def checked_channel(name: str, value: Any, axes: str = CHANNEL_AXES) -> Complexes:
    try:
        return np.asarray(value, complex)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected an array of complex numbers, {axes}") from None


def check_shape(name: str, shape: tuple[int, ...]) -> None:
    if len(shape) != 5 or shape[0] != shape[2] or 0 in shape:
        raise InputError(f"{name}: shape {shape} is not {CHANNEL_AXES} with one station for each cell")
    at_user, at_station = shape[:2:-1] if name == "uplink" else shape[3:]
    check_size(shape[0], shape[1], at_user, at_station)


def check_channels(uplink: Complexes, downlink: Complexes) -> None:
    for name, channel in (("uplink", uplink), ("downlink", downlink)):
        if not np.isfinite(channel).all():
            raise InputError(f"{name}: holds NaN or infinite values")
    if uplink.shape[:3] != downlink.shape[:3]:
        raise InputError(
            f"downlink: shape {downlink.shape} has other cells or users than uplink {uplink.shape}"
        )


def checked_presence(value: Any, shape: tuple[int, int]) -> Flags | None:
    if value is None:
        return None
    check_entries("present", value, _MOST_LISTED)
    if isinstance(value, list) and len(value) == 1 and _is_list(value[0]):
        value = value[0]  # a scenario's keys hold a flat list as one row
    flags = _numbers(
        "present", _as_rows(value, shape), shape, f"true or false for [cell][user] = {shape[0]} x {shape[1]}"
    )
    if not np.isin(flags, (0, 1)).all():
        raise InputError("present: each value must be true or false")
    if not flags.any():
        raise InputError("present: no user is present")
    return np.full(shape, flags > 0)


def checked_array(
    name: str, value: Any, shape: tuple[int, ...], present: Flags | None = None
) -> Floats | float:
    """With absent users, a row may list only its present ones. What is given for the absent is ignored."""
    if name in PER_DEVICE and type(value) is float and _is_allowed(name, value, value):
        return value
    check_entries(name, value, _MOST_LISTED)
    expected = "one number" + ("", " or [cell]", " or [cell][user]")[len(shape)]
    if shape:
        expected += " = " + " x ".join(map(str, shape))
    present = present if len(shape) == 2 else None
    if len(shape) == 2:
        expected += f", or a flat list of {math.prod(shape) if present is None else present.sum()}"
    value = _as_rows(value, shape, present)
    array = _numbers(name, value if present is None else _padded(value, present), shape, expected)
    given = array if present is None or not array.ndim else array[present]
    if array.ndim and np.isnan(given).any():
        place = np.argwhere(np.isnan(array) & (True if present is None else present))[0]
        raise InputError(f"{name}: must be finite, but {''.join(f'[{at}]' for at in place)} has no value")
    if not _is_allowed(name, given.min(), given.max()):
        finite = "" if name in _MAY_BE_INFINITE else "finite and "
        raise InputError(f"{name}: must be {finite}{'at least' if name in MAY_BE_ZERO else 'above'} zero")
    if not shape or (name in PER_DEVICE and not array.ndim):
        return float(array)
    # An absent user gets no task, and the largest of the other values, so that its deadline binds nobody.
    return (
        np.full(shape, array)
        if present is None
        else np.where(present, array, 0.0 if name in _NONE_IF_ABSENT else given.max())
    )


def _is_allowed(name: str, least: float, most: float) -> bool:
    return (most < math.inf or name in _MAY_BE_INFINITE) and (
        least >= 0 if name in MAY_BE_ZERO else least > 0
    )


def _numbers(name: str, value: Any, shape: tuple[int, ...], expected: str) -> Floats:
    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected {expected}, but got rows of unequal length or text") from None
    if array.shape not in ((), shape):
        raise InputError(f"{name}: expected {expected}, but got shape {' x '.join(map(str, array.shape))}")
    return array


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or np.ndim(value) > 0


def _as_rows(value: Any, shape: tuple[int, ...], present: Flags | None = None) -> Any:
    """A flat list has a value for each user, cell by cell. With one cell, so has a single column."""
    if len(shape) != 2 or not _is_list(value):
        return value
    if any(map(_is_list, value)):
        is_column = shape[0] == 1 and all(_is_list(row) and len(row) == 1 for row in value)
        return [[row[0] for row in value]] if is_column else value
    places = (
        np.ones(shape, bool) if present is None or (1 in shape and len(value) == present.size) else present
    )
    if len(value) != places.sum():
        return value
    items = iter(value)
    return [[next(items) if flag else 0.0 for flag in flags] for flags in places]


def _padded(value: Any, present: Flags) -> Any:
    if not (_is_list(value) and len(value) == len(present)):
        return value
    rows = []
    for row, flags in zip(value, present, strict=True):
        if _is_list(row) and len(row) == flags.sum():
            items = iter(row)
            row = [next(items) if flag else 0.0 for flag in flags]
        rows.append(row)
    return rows
