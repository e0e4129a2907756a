"""How one number, an *option*, says where a user's task runs.

A *seat* is one resource of one station, and a *place* is 0 for the station's cloudlet or 1 for the cloud. The
functions take numbers or arrays, and all but `option_of` also run in compiled code.
"""

from typing import Any

import numpy as np

from mcc_offload.arrays import Integers

LOCAL, UNDECIDED = -1, -2  # the two options that take no seat


def seat_at(station: Any, resource: Any, stations: int) -> Any:
    return resource * stations + station


def on_seat(seat: Any, place: Any) -> Any:
    """The option of this seat and place."""
    return 2 * seat + place


def seat_of(option: Any) -> Any:
    """An option's seat, or -1 if it takes none."""
    return option // 2


def place_of(option: Any) -> Any:
    return option % 2


def parts_of(option: Any, stations: int) -> tuple[Any, Any, Any]:
    """An option's station, resource and place. One that takes no seat has the resource -1."""
    return seat_of(option) % stations, seat_of(option) // stations, place_of(option)


def option_of(station: Any, resource: Any, in_cloud: Any, stations: int) -> Integers:
    """The inverse of `parts_of`. The station -1 gives `LOCAL`."""
    seat = seat_at(station, np.asarray(resource, np.int64), stations)  # a caller's own type may be too narrow
    return np.where(station == LOCAL, LOCAL, on_seat(seat, in_cloud)).astype(np.int64)
