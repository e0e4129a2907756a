"""The size of a user's array, found without copying it: a broadcast view or a range may be of any size."""

import math
from typing import Any

from mcc_offload.errors import InputError

MAX_ENTRIES = 30_000_000  # in an array of channels that has draws or resources, or is read from a file
_MAX_AXES = 64  # as in NumPy; a list may hold itself


def shape_of(value: Any) -> tuple[int, ...]:
    """Of an array, or of nested lists as their first items show it."""
    shape: tuple[int, ...] = ()
    while isinstance(value, list | tuple | range) and len(shape) < _MAX_AXES:
        shape, value = (*shape, len(value)), value[0] if value else None
    return (*shape, *getattr(value, "shape", ()))


def check_entries(name: object, value: Any, limit: int) -> None:
    if math.prod(shape := shape_of(value)) > limit:
        raise InputError(f"{name}: shape {shape} is over the limit of {limit} entries")
