"""The user's own channels, from a file or from arrays."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcc_offload.arrays import Complexes, Flags
from mcc_offload.errors import InputError, naming, warn
from mcc_offload.io.channels.axes import DECLARE_AXES, arranged, gain_axes, named_sizes, places_of
from mcc_offload.io.containers.formats import opened
from mcc_offload.io.containers.lookup import Stored, find, joined, measured, stored_parts
from mcc_offload.io.containers.nodes import Numbers, Struct
from mcc_offload.io.csv.gains import read_gains
from mcc_offload.io.csv.tables import names_table
from mcc_offload.model.channels import Channels
from mcc_offload.model.extents import shape_of
from mcc_offload.model.scenario import FADING

RECIPROCAL = "reciprocal"
DIRECTIONS = ("uplink", "downlink")
Source = str | dict[str, str]  # an array's name, or those of its parts under "real" and "imag"
_Link = tuple[Complexes, Complexes | None]  # one direction's channels, and their fading by resource


class Layout(NamedTuple):
    """The arrays' names and axes; see `LayoutKeys`."""

    uplink: Source = "uplink"
    downlink: Source = "downlink"
    axes: Sequence[str] | None = None
    downlink_axes: Sequence[str] | None = None
    gain: str | None = None

    def sources(self) -> dict[str, Source]:
        """Of the arrays that are stored, by direction."""
        if self.gain is not None:
            return {"uplink": self.gain}
        return {
            direction: name for direction in DIRECTIONS if (name := getattr(self, direction)) != RECIPROCAL
        }

    def names(self) -> dict[str, str]:
        """The same, for messages."""
        return {
            direction: source if isinstance(source, str) else f"{source['real']} + j {source['imag']}"
            for direction, source in self.sources().items()
        }

    def axes_of(self, direction: str) -> Sequence[str] | None:
        if self.gain is not None:
            return gain_axes(self.axes)
        return (direction == "downlink" and self.downlink_axes) or self.axes


class Origin(NamedTuple):
    """How the user stored the channels."""

    layout: Layout
    first: str  # the name and shape of the first array, for messages
    has_real_type: bool
    in_decibels: bool = False  # only a table can be


class Draws(NamedTuple):
    """Channels as [draw, cell, user, station, rx, tx]."""

    uplink: Complexes
    downlink: Complexes
    origin: Origin
    filed: Flags | None = None  # as in `Channels`
    uplink_fading: Complexes | None = None  # [draw, cell, user, station, resource, rx, tx]
    downlink_fading: Complexes | None = None

    def one(self, draw: int) -> Channels:
        arrays = {name: getattr(self, name) for name in (*DIRECTIONS, *FADING)}
        chosen = {name: array[draw].copy() for name, array in arrays.items() if array is not None}
        return Channels(**chosen, filed=self.filed)


def read_channels(path: Path, layout: Layout) -> Draws:
    if layout.gain is not None and names_table(str(path)):
        with naming(path):
            gains, in_decibels = read_gains(path, gain_axes(layout.axes))
            draws = _draws(layout, lambda name: _in_memory(gains, trimmed=True))
        return draws._replace(origin=draws.origin._replace(in_decibels=in_decibels))
    with naming(path), opened(path, axes_declared=bool(layout.axes or layout.downlink_axes)) as root:
        if isinstance(root, Struct):
            draws = _draws(layout, partial(_stored, root))
            if layout.gain is None:
                _warn_of_unread_parts(root, layout, draws)
            return draws
        if not all(isinstance(source, str) for source in layout.sources().values()):
            raise InputError("a .npy file holds one array, not two parts; save them with numpy.savez")
        if len(layout.names()) > 1:
            raise InputError(
                "a .npy file holds one array; write `channels: {file: ..., downlink: reciprocal}`, "
                "or save both arrays with numpy.savez"
            )
        return _draws(layout, lambda name: measured(root))


def given_channels(arrays: Mapping[str, Any], layout: Layout) -> Draws:
    return _draws(layout, lambda name: _in_memory(arrays[str(name)]))


def _in_memory(array: Any, trimmed: bool = False) -> Stored:
    """The array is converted only once its shape has been checked."""
    if 0 in (shape := shape_of(array) or np.shape(array)):
        raise InputError(f"shape {shape} is empty")

    def read() -> NDArray[Any]:
        try:
            numbers = np.asarray(array, complex)
        except (TypeError, ValueError):
            raise InputError("expected an array of complex numbers, in rows of equal length") from None
        return numbers.real if np.isrealobj(array) else numbers

    return Stored(Numbers(shape, read), (), shape, trimmed)


def _stored(root: Struct, source: Source) -> Stored:
    return measured(find(root, source)) if isinstance(source, str) else joined(root, **source)


def _warn_of_unread_parts(root: Struct, layout: Layout, draws: Draws) -> None:
    for direction, name in layout.sources().items():
        if not isinstance(name, str) or getattr(draws, direction).imag.any():
            continue
        if parts := stored_parts(root, name):
            real, imag = parts
            warn(
                f"{name}: is real, and {imag if name == real else real} looks like its other part, but is "
                f"not read with it. To join them, write `{direction}: {{real: {real}, imag: {imag}}}`"
            )


def _draws(layout: Layout, lookup: Callable[[Source], Stored]) -> Draws:
    """Both arrays' sizes are checked before either is read."""
    names, found, arrays, of_gains = layout.names(), {}, {}, layout.gain is not None
    for direction, name in names.items():
        with naming(name):
            stored = lookup(layout.sources()[direction])
            found[direction] = stored, named_sizes(stored, layout.axes_of(direction), direction, of_gains)
    for direction, name in names.items():
        with naming(name), np.errstate(invalid="ignore"):
            stored, sizes = found[direction]
            arrays[direction] = arranged(array := stored.read(), sizes)
            if of_gains:
                arrays[direction] = _amplitudes(arrays[direction])
            if not np.isfinite(arrays[direction]).all():
                raise InputError("holds NaN or infinite values; a link that does not exist takes zeros")
    origins = [f"{name} has {found[direction][0]}" for direction, name in names.items()]
    links = {
        direction: _mean_and_fading(array)
        if "resource" in found[direction][1]
        else (array[..., 0, :, :], None)
        for direction, array in arrays.items()
    }
    (uplink, uplink_fading), (downlink, downlink_fading) = (
        links.get(direction) or _reciprocal(*links[other])
        for direction, other in (DIRECTIONS, DIRECTIONS[::-1])
    )
    if uplink.shape[:4] != downlink.shape[:4]:
        what = "draws" if uplink.shape[1:4] == downlink.shape[1:4] else "cells or users"
        remedy = "give `downlink_axes` if their orders differ" if layout.axes else DECLARE_AXES
        raise InputError(f"{origins[1]}, with other {what} than the uplink: {origins[0]}; {remedy}")
    origin = Origin(layout, origins[0], np.isrealobj(array))
    filed = places_of(found["uplink"][1]) if of_gains else None
    return Draws(uplink, downlink, origin, filed, uplink_fading, downlink_fading)


def _mean_and_fading(channels: Complexes) -> _Link:
    """Split [..., resource, rx, tx] into one channel for all resources, and each resource's factors on it.

    That channel has each entry's mean power over the resources, and its phase on the first.
    """
    first = channels[..., :1, :, :]
    mean = np.sqrt(np.mean(np.abs(channels) ** 2, -3, keepdims=True)) * np.where(first, np.sign(first), 1)
    return mean[..., 0, :, :], np.divide(channels, mean, out=np.ones_like(channels), where=mean != 0)


def _reciprocal(channels: Complexes, fading: Complexes | None) -> _Link:
    """The link in the other direction, whose matrices are the transposes."""
    back = np.ascontiguousarray(channels.swapaxes(-1, -2))
    return back, None if fading is None else fading.swapaxes(-1, -2)


def _amplitudes(gains: Complexes) -> Complexes:
    if gains.imag.any():
        raise InputError("is complex, but a power gain is the real |h|^2. Amplitudes go under `uplink`")
    if (gains.real < 0).any():
        raise InputError(
            f"holds {np.nanmin(gains.real):g}, but a power gain is a ratio of at least 0. "
            "Convert decibels with 10^(dB/10), or in a CSV file write '(dB)' in the headings"
        )
    if not gains.any():
        raise InputError("holds only zeros; were its numbers rounded when it was saved?")
    return np.sqrt(gains.real).astype(complex)
