"""All that a cell is told before the first round."""

from typing import NamedTuple

from mcc_offload.arrays import Complexes, Flags, Floats


class LinkFacts(NamedTuple):
    """One direction of a cell's radio. Arrays start with [user] unless they say otherwise."""

    is_uplink: bool
    channels: Complexes  # [cell, user], between that user and this station, over the noise amplitude
    bits: Floats
    bandwidth: float
    budget: Floats  # J/symbol: of each user on the uplink, and one for the station on the downlink
    sending_weight: Floats  # in the objective, of a joule that the transmitter spends
    receiving_cost: Floats  # in the objective, of receiving one symbol


class CellFacts(NamedTuple):
    number: int
    uplink: LinkFacts
    downlink: LinkFacts
    deadline: Floats  # infinite for none
    latency_price: Floats
    wired_seconds: Floats  # [pool, user]: how long each task would take with the pool to itself
    is_shared: Flags  # [pool]: whether other cells may use it too
