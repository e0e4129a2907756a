"""What each user would cost at each station, as plain arrays for the compiled search."""

from typing import Any, NamedTuple

import numpy as np

from mcc_offload.arrays import Flags, Floats, Integers

LOCAL, UNDECIDED = -1, -2  # the two options that take no seat


def option_of(station: Any, resource: Any, in_cloud: Any, stations: int) -> Integers:
    """The one number for a user's station, resource and place. The station -1 gives `LOCAL`."""
    seat = resource * np.int64(stations) + station  # a caller's own type may be too narrow
    return np.where(station == LOCAL, LOCAL, 2 * seat + in_cloud).astype(np.int64)


class Tables(NamedTuple):
    """A link costs (energy x power + time) / r, at a fraction of its power budget and a rate r in nats."""

    local: Floats  # [user] the cost of computing locally, or `stuck` where that is not allowed
    stuck: float  # more than all users can cost together
    held_resource: Integers  # [user] the only one that it may take, or -1
    resources: int  # that a search needs to consider
    ranked: Integers  # [user, rank] the stations, the cheapest first
    both_alone: Floats  # [user, station, place] both links without interference; infinite if not allowed
    by_itself: Floats  # [user, station, place] the same, with its wired stages
    # The links. The first axis is the direction: uplink, downlink.
    interferes: Flags  # [direction]; if not, a link costs what it does alone
    alone: Floats  # [direction, user, station, place]
    power_alone: Floats  # [direction, user, station, place]
    least_rate: Floats  # [direction, user, station, place] that its deadline needs
    energy: Floats  # [direction, user, station]
    time: Floats  # [direction, user, station]
    gain: Floats  # [direction, user, station] the SNR at full power; 0 for a link without bits
    leak: Floats  # [direction, user, station] the same for the signals that interfere
    penalty: Floats  # [user] times log(least_rate / r)^2, where r falls short
    # The wired stages. A pool costs the square of the sum of its roots, and its loads must not pass 1.
    pool: Integers  # [station, stage]
    root: Floats  # [user, station, place, stage] of latency_price x the seconds with the pool to itself
    load: Floats  # [user, station, place, stage] the least share that meets its deadline
    per_neighbour: Floats  # [user, station] the least that each other user of that cloudlet adds to it
    codes: Integers  # [user, station, place, 2] random bits, whose XOR names a set of links
