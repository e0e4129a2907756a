"""Parting the stations into groups, between which the bound leaves interference out."""

import math

import numpy as np

from mcc_offload.arrays import Floats, Integers


def parted(coupling: Floats, count: int) -> list[Integers]:
    """Groups of nearly one size with little coupling between them."""
    group, left = np.zeros(len(coupling), int), np.arange(len(coupling))
    for number in range(count):
        members = _grown(coupling, left, math.ceil(len(left) / (count - number)))
        group[members], left = number, np.setdiff1d(left, members)
    while True:  # swap the two stations that lower the coupling between groups most
        pull = (coupling @ (group[:, None] == np.arange(count)))[:, group]  # to the other's group
        gain = pull - pull.diagonal()[:, None] - coupling
        pair = np.array(np.unravel_index((gain + gain.T).argmax(), gain.shape))
        if (gain + gain.T).max() <= 1e-9 * coupling.sum():
            break
        group[pair] = group[pair[::-1]]
    return [np.flatnonzero(group == number) for number in range(count)]


def _grown(coupling: Floats, stations: Integers, most: int) -> Integers:
    """Start at the edge, and keep adding the station that leaves the least coupling to the others."""
    among, taken = coupling[np.ix_(stations, stations)], list[int]()
    added = among.sum(1)  # to the coupling between those taken and the others
    for _ in range(most):
        taken.append(int(added.argmin()))
        added -= 2 * among[taken[-1]]
        added[taken[-1]] = math.inf
    return stations[taken]
