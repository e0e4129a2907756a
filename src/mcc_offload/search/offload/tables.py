"""What each user would cost on each seat, as plain arrays for the compiled search."""

from typing import NamedTuple

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.model.allocation import ACCEPTED_EXCESS

MOST_LOAD = 1 + ACCEPTED_EXCESS  # of a pool, as the judge has it


class Tables(NamedTuple):
    """A link costs (energy x power + time) / r, at a fraction of its power budget and a rate r in nats.

    A *site* stands for the seats that are alike: all of a station's, or under fading by resource just one. A
    seat's site is its number modulo `sites`.
    """

    stations: int
    sites: int
    local: Floats  # [user] the cost of computing locally, or `stuck` where that is not allowed
    stuck: float  # more than all users can cost together
    stake: float  # what a usual user's option is worth, which sets the temperatures of the annealing
    held_resource: Integers  # [user] the only one that it may take, or -1
    resources: int  # that a search needs to consider
    ranked: Integers  # [user, rank] the sites, the cheapest first
    both_alone: Floats  # [user, site, place] both links without interference; infinite if not allowed
    by_itself: Floats  # [user, site, place] the same, with its wired stages
    # The links. The first axis is the direction: uplink, downlink.
    interferes: Flags  # [direction]; if not, a link costs what it does alone
    full_power: bool  # the uplinks have no power control
    alone: Floats  # [direction, user, site, place]
    power_alone: Floats  # [direction, user, site, place]
    least_rate: Floats  # [direction, user, site, place] that its deadline needs
    energy: Floats  # [direction, user, site]
    time: Floats  # [direction, user, site]
    gain: Floats  # [direction, user, site] the SNR at full power; 0 for a link without bits
    leak: Floats  # [direction, user, site] the same for the signals that interfere
    penalty: Floats  # [user] times log(least_rate / r)^2, where r falls short
    # The wired stages. A pool costs the square of the sum of its roots, and its loads must not pass 1.
    pool: Integers  # [site, stage]
    root: Floats  # [user, site, place, stage] of what its seconds cost, with the pool to itself
    load: Floats  # [user, site, place, stage] the least share that meets its deadline
    per_neighbour: Floats  # [user, site] the least that each other user of that cloudlet adds to it
    codes: Integers  # [user, site, place, 2] random bits, whose XOR names a set of links
    # What a user's latency costs, and is made of.
    deadline: Floats  # [user]
    price: Floats  # [user] of a second of it
    most_per_second: Floats  # [user] that price, plus the energy of sending at full power and of idling
    airtime: Floats  # [user] the seconds of its uplink at a rate of 1
    seconds: Floats  # [user, site, place, stage] with the pool to itself
