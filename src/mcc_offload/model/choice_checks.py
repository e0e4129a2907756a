"""Checking the stations and resources that users hand in, and the faults that any array can have."""

from typing import Any

import numpy as np

from mcc_offload.arrays import Flags, Integers
from mcc_offload.errors import InputError
from mcc_offload.model.allocation import HOP_SHARES
from mcc_offload.model.scenario import Scenario

ROUNDING = 1e-4  # relative; ten times the accuracy that CVXPY asks of SCS and OSQP


class NotFinite(InputError):
    """NaN or infinity: the mark of a computation that broke down."""


class OutOfDomain(InputError):
    """Numbers of the right shape that no allocation may hold."""


class PastTheEnd(OutOfDomain):
    """The number of a station or resource past the last one."""


def numbers_of(name: str, value: Any) -> Any:
    """Read a value as an array of numbers or Booleans."""
    try:
        array = np.asarray(value)
        array = np.array(array.tolist()) if array.dtype == object else array
    except ValueError:
        raise InputError(f"{name}: has rows of unequal length") from None
    except (RuntimeError, TypeError) as error:  # a tensor that requires gradients, or that is on a GPU
        raise InputError(f"{name}: cannot be read as a NumPy array: {error}") from None
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name}: must be an array of numbers, not {value!r:.40}")
    return array


def checked_stations(scenario: Scenario, array: Any, offloads: Flags | None = None) -> Integers:
    """Each user's station as [..., cell, user], or -1. If `offloads` is given, that says who has one."""
    if array.dtype == bool:
        raise InputError(
            "station: holds true and false, but needs the number of each user's station, or -1 for local "
            "computing. Flags for who offloads are the field `offloads`"
        )
    joins = scenario.is_present & (~(np.abs(array + 1.0) <= ROUNDING) if offloads is None else offloads)
    other = ", or -1 for local computing" * (offloads is None)
    return np.where(joins, checked_indices("station", array, scenario.shape[0], joins, other), -1)


def checked_indices(name: str, array: Any, count: int, users: Flags, other: str = "") -> Integers:
    """Whole numbers under `count` for these users, and 0 for the rest. Rounding errors are dropped."""
    given = whole = np.where(users, array, 0)
    if given.dtype.kind in "fc":
        refuse(name, _first(~np.isfinite(given)), "is NaN or infinite", NotFinite)
        whole = given.real.round()
    for error, stray in (
        (PastTheEnd, whole >= count),
        (OutOfDomain, (whole < 0) | (abs(given - whole) > ROUNDING)),
    ):
        if stray.any():
            hint = ". Indices count from 0; if yours count from 1, subtract 1" * bool(whole.max() == count)
            cause = f"is {given[stray][0]:g}, not a whole number from 0 to {count - 1}{other}{hint}"
            refuse(name, _first(stray), cause, error)
    return whole.astype(int)


def _first(faulty: Flags) -> Flags:
    """[cell, user] of the first choice in a stack that has a fault."""
    return faulty.reshape(-1, *faulty.shape[-2:])[faulty.any((-2, -1)).argmax()] if faulty.any() else faulty


def refuse(name: str, faulty: Flags, cause: str, error: type[InputError] = OutOfDomain) -> None:
    """Raise an error that names the first user for whom a field is faulty, if there is one."""
    if faulty.any():
        cell, user = np.argwhere(faulty)[0][name in HOP_SHARES :][:2]
        raise error(f"{name}: that of cell {cell}, user {user} {cause}")
