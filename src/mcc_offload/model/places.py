"""Where stations and users are, and what each link loses. A place is x + jy, in m."""

from collections.abc import Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np

from mcc_offload.arrays import Complexes, Floats, Integers
from mcc_offload.errors import InputError
from mcc_offload.model.path_loss import walfisch_ikegami_loss

_CANDIDATES, _MOST_ROUNDS = 1000, 2000
_SIDES = np.exp(1j * np.pi / 3 * np.arange(6))  # towards the six neighbours


class Area(NamedTuple):
    """The keys of `hexagonal` or of `map`, with the positions as rows of [x, y]."""

    min_distance: float
    shadowing: float
    loss_at_1km: float
    loss_per_decade: float
    city: dict[str, Any] | None  # the arguments of `walfisch_ikegami_loss`, if that is the law
    spacing: float = 0.0
    stations: list[list[float]] | None = None
    users: list[list[float]] | None = None
    radius: float | None = None

    def sites(self, cells: int) -> Complexes:
        return _as_places(self.stations) if self.stations else hexagonal_grid(cells, self.spacing)

    def losses(self, places: Complexes, stations: Complexes, generator: np.random.Generator) -> Floats:
        """Path loss and shadowing in dB, as [place, station]."""
        distance = np.maximum(np.abs(places[:, None] - stations), self.min_distance)
        path = (
            walfisch_ikegami_loss(distance, **self.city)
            if self.city
            else self.loss_at_1km + self.loss_per_decade * np.log10(distance / 1e3)
        )
        return path + generator.normal(0, self.shadowing, path.shape)


class Drop(NamedTuple):
    """Users who have been placed, as [user] or as [cell, user]."""

    users: Complexes
    loss: Floats  # dB, with the station on a further axis


def hexagonal_grid(cells: int, spacing: float) -> Complexes:
    """The centre, then each ring anticlockwise, so that the first cells always touch."""
    outer = (
        (ring - step) * side + step * following
        for ring in count(1)
        for side, following in zip(_SIDES, np.roll(_SIDES, -1), strict=True)
        for step in range(ring)
    )
    return spacing * np.array([0j, *islice(outer, cells - 1)])


def drop_in_cells(area: Area, stations: Complexes, users: int, generator: np.random.Generator) -> Drop:
    """Users fall over the area and join the station of least loss, until each station has this many."""
    cells = len(stations)
    drop, joined = (
        Drop(np.empty((cells, users), complex), np.empty((cells, users, cells))),
        np.zeros(cells, int),
    )
    for places, loss in _rounds(area, stations, generator):
        best = loss.argmin(1)
        for cell in np.flatnonzero(joined < users):
            new = np.flatnonzero(best == cell)[: users - joined[cell]]
            free = cell, slice(joined[cell], joined[cell] + len(new))
            drop.users[free], drop.loss[free] = places[new], loss[new]
            joined[cell] += len(new)
        if joined.min() == users:
            return drop
    raise InputError(
        f"{'map' if area.stations else 'hexagonal'}: under this loss law some station is nobody's best, "
        "so its cell stays empty"
    )


def drop_listed(area: Area, stations: Complexes, rows: Integers, generator: np.random.Generator) -> Drop:
    """Place the map's users of these rows, or else drop as many. A longer list adds to a shorter one."""
    if area.users:
        places = _as_places(area.users)[rows]
        return Drop(places, area.losses(places, stations, generator))
    rounds: list[Drop] = []
    for drop in _rounds(area, stations, generator):
        rounds.append(drop)
        if sum(len(one.users) for one in rounds) >= len(rows):
            return Drop(*(np.concatenate(parts)[: len(rows)] for parts in zip(*rounds, strict=True)))
    raise InputError("map: radius leaves almost no room beyond min_distance")


def _rounds(area: Area, stations: Complexes, generator: np.random.Generator) -> Iterator[Drop]:
    """Uniform places, some hundreds at a time, that are no nearer to a station than `min_distance`."""
    for _ in range(_MOST_ROUNDS):
        reach = area.radius or area.spacing / np.sqrt(3)
        offset = reach * generator.uniform(-1, 1, (_CANDIDATES, 2)).view(complex)
        places = generator.choice(stations, _CANDIDATES) + offset[:, 0]
        if area.radius:
            distance = np.abs(places[:, None] - stations)
            # Where n discs overlap, places come n times as often, so one in n is kept.
            is_kept = generator.uniform(size=_CANDIDATES) * (distance <= reach).sum(1) < 1
            inside = is_kept & (np.abs(offset[:, 0]) <= reach) & (distance.min(1) >= area.min_distance)
        else:
            inside = (offset / _SIDES).real.max(1) <= area.spacing / 2
            inside &= np.abs(offset[:, 0]) >= area.min_distance
        yield Drop(places[inside], area.losses(places[inside], stations, generator))


def _as_places(positions: Any) -> Complexes:
    return np.array(positions, float).view(complex)[:, 0]
