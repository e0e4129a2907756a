"""Stations on a hexagonal grid, and users dropped among them."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.errors import InputError
from mcc_offload.model.path_loss import log_distance_loss, walfisch_ikegami_loss

MAX_HEXAGONAL_CELLS = 19
_CANDIDATES, _MOST_ROUNDS = 1000, 2000
_SIDES = np.exp(1j * np.pi / 3 * np.arange(6))  # towards the six neighbours


class Drop(NamedTuple):
    """A place is x + jy, in m."""

    stations: Complexes  # [cell]
    users: Complexes  # [cell, user]
    loss: Floats  # dB, [cell, user, station]


def station_places(cells: int, spacing: float) -> Complexes:
    """The centre, then each of two rings anticlockwise, so that the first cells always touch."""
    outer = np.stack([2 * _SIDES, _SIDES + np.roll(_SIDES, -1)], 1).ravel()
    return spacing * np.concatenate([[0], _SIDES, outer])[:cells]


def drop_users(
    cells: int,
    users: int,
    generator: np.random.Generator,
    *,
    spacing: float,
    min_distance: float,
    shadowing: float,
    city: dict[str, Any] | None,
    **slope: float,
) -> Drop:
    """Users fall uniformly on the hexagons and join the station of least loss, until every cell is full."""
    law = partial(walfisch_ikegami_loss, **city) if city else partial(log_distance_loss, **slope)
    stations = station_places(cells, spacing)
    places, losses = np.empty(0, complex), np.empty((0, cells))
    for _ in range(_MOST_ROUNDS):
        offset = spacing / np.sqrt(3) * generator.uniform(-1, 1, (_CANDIDATES, 2)).view(complex)
        inside = ((offset / _SIDES).real.max(1) <= spacing / 2) & (np.abs(offset[:, 0]) >= min_distance)
        place = (generator.choice(stations, _CANDIDATES) + offset[:, 0])[inside]
        loss = law(np.abs(place[:, None] - stations)) + generator.normal(0, shadowing, (len(place), cells))
        places, losses = np.append(places, place), np.concatenate([losses, loss])
        joined = [np.flatnonzero(losses.argmin(1) == cell)[:users] for cell in range(cells)]
        if min(map(len, joined)) == users:
            return Drop(stations, places[np.array(joined)], losses[np.array(joined)])
    raise InputError("hexagonal: under this loss law some station is nobody's best, so its cell stays empty")
