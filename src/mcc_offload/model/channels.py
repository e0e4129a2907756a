"""Seeded channels, drawn in steps: the users' places, then their losses, then the fading."""

import math
from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats, Integers
from mcc_offload.model.places import Area, drop_in_cells, drop_listed
from mcc_offload.model.streams import Stream, generators

Fading = Literal["flat", "by-resource", "none"]
_Generators = Callable[[Stream], Iterator[np.random.Generator]]


class Channels(NamedTuple):
    """One draw, as in `Scenario`."""

    uplink: Complexes
    downlink: Complexes
    station_positions: Floats | None = None
    user_positions: Floats | None = None
    filed: Flags | None = None  # the result of `filed_places`, if the users are one list
    uplink_fading: Complexes | None = None
    downlink_fading: Complexes | None = None
    sites_are_real: bool | None = None
    rows: Integers | None = None  # if that list is drawn: each user's row in a list of values for all users

    @property
    def resource_count(self) -> int:
        """How many resources each station has unless `resources` is given."""
        fading = self.downlink_fading if self.uplink_fading is None else self.uplink_fading
        return self.uplink.shape[1] if fading is None else fading.shape[3]


def filed_places(total_users: int, cells: int) -> Flags:
    """Where a list of users is kept, as [cell, user]: they fill cell 0, then cell 1, and so on.

    So an array [cell, user, ...] has its users in the list's order, whatever their total.
    """
    return np.arange(cells * math.ceil(total_users / cells)).reshape(cells, -1) < total_users


def in_places(values: Any, filed: Flags) -> Any:
    """From [user of the list, ...] to [cell, user, ...]."""
    values = np.asarray(values)
    places = np.zeros((*filed.shape, *values.shape[1:]), values.dtype)
    places[filed] = values
    return places


def draw_channels(
    *,
    cells: int,
    users: int,
    user_antennas: int | list[list[int]],
    station_antennas: int | list[int],
    seed: int,
    draw: int,
    direct_loss: float = 0.0,
    cross_loss: float = 0.0,
    area: dict[str, Any] | None = None,
    rician_factor: float = 0.0,
    total_users: int | None = None,
    fading: Fading = "flat",
    resources: int = 1,
) -> Channels:
    """Draw channels whose entries have the mean power 10^(-loss/10), for a loss in dB.

    The arguments are the keys of drawn channels, and `area` has the fields of `Area`. Antenna arrays of
    different sizes are padded with zeros to one shape.
    """

    def random(stream: Stream) -> Iterator[np.random.Generator]:
        return generators(seed, stream, draw, paired=bool(total_users) or fading == "by-resource")

    ground = Area(**area) if area else None
    rows = _listed_rows(total_users, ground, next(random(Stream.SAMPLE)))
    filed = None if rows is None else filed_places(len(rows), cells)
    users, direction = users if filed is None else filed.shape[1], None
    on_ground: dict[str, Any] = {}
    if ground:
        stations, dropping = ground.sites(cells), next(generators(seed, Stream.DROP, draw))
        if filed is None or rows is None:
            places, loss = drop_in_cells(ground, stations, users, dropping)
        else:
            places, loss = (in_places(one, filed) for one in drop_listed(ground, stations, rows, dropping))
        direction = np.angle(places[..., None] - stations)
        on_ground = {"station_positions": _as_rows(stations), "user_positions": _as_rows(places)}
        on_ground["sites_are_real"] = ground.stations is not None
    else:
        home = np.indices((cells, users))[0]
        if filed is not None:
            home = next(random(Stream.HOME)).integers(cells, size=filed.shape)
        loss = np.where(home[..., None] == np.arange(cells), direct_loss, cross_loss)
    amplitude = 10 ** (-loss / 20) * (1 if filed is None else filed[..., None])
    at_user, at_station = (
        np.arange(np.max(counts)) < np.expand_dims(counts, -1) for counts in (user_antennas, station_antennas)
    )
    mean = amplitude[..., None, None] * (at_station[..., None] & at_user[..., None, None, :])
    links = _faded(mean, direction, random, fading, rician_factor, resources)
    return Channels(**links, **on_ground, filed=filed, rows=rows)


def draw_unpaired(*, total_users: int, **keys: Any) -> Channels:
    """Draw `total_users` as the suites of 0.4.0 did: each is one user of a random cell, among full cells."""
    keys["users"] = total_users
    full, filed = draw_channels(**keys), filed_places(total_users, keys["cells"])
    home = next(generators(keys["seed"], Stream.HOME, keys["draw"])).integers(len(filed), size=total_users)
    user = np.resize(np.arange(total_users), filed.shape)  # the absent repeat the first
    names = ("uplink", "downlink", "user_positions")
    return full._replace(filed=filed, **{name: getattr(full, name)[home[user], user] for name in names})


def _listed_rows(
    total_users: int | None, area: Area | None, generator: np.random.Generator
) -> Integers | None:
    """The `rows` of `Channels`. Of a map's users, a total takes a random sample."""
    on_map = len(area.users) if area and area.users else 0
    if not (count := total_users or on_map):
        return None
    return generator.permutation(on_map)[:count] if total_users and on_map else np.arange(count)


def _faded(
    mean: Floats, direction: Floats | None, random: _Generators, fading: Fading, rician: float, resources: int
) -> dict[str, Any]:
    """The channels of both links, from the uplink's root mean square amplitudes.

    The scattered part is independent CN(0, 1) for each link, entry and, by resource, for each resource.
    """
    sight: Any = np.zeros((1, 1))
    if rician or fading == "none":
        sight = _line_of_sight(mean.shape, direction, random(Stream.SIGHT), has_phase=fading != "none")
    links = {}
    for name, stream in (("uplink", Stream.UPLINK), ("downlink", Stream.DOWNLINK)):
        parts = (generator.standard_normal(mean.shape) for generator in random(stream))
        if fading == "none":
            links[name] = mean * sight
        else:
            factors = [
                next(parts) + 1j * next(parts) + np.sqrt(2 * rician) * sight
                for _ in range(resources if fading == "by-resource" else 1)
            ]
            if fading == "flat":
                links[name] = mean / np.sqrt(2) / np.sqrt(1 + rician) * factors[0]
            else:
                links[name] = mean.astype(complex)
                links[f"{name}_fading"] = np.stack(factors, 3) / np.sqrt(2 * (1 + rician))
        mean, sight = (np.ascontiguousarray(array.swapaxes(-1, -2)) for array in (mean, sight))
    return links


def _line_of_sight(
    shape: tuple[int, ...], direction: Floats | None, random: Iterator[np.random.Generator], has_phase: bool
) -> Complexes:
    """Between linear arrays at half a wavelength. Without places, each link has a random direction."""
    bearing, phase, facing = (
        next(random).uniform(0, 2 * np.pi, size)
        for size in ((*shape[:3], 1, 1), (*shape[:3], 1, 1), (*shape[:2], 1, 1, 1))
    )
    angle = bearing if direction is None else direction[..., None, None]
    path = np.arange(shape[3])[:, None] * np.sin(angle) + np.arange(shape[4]) * np.sin(angle - facing)
    return np.exp(1j * (has_phase * phase + np.pi * path))


def _as_rows(places: Complexes) -> Floats:
    return np.stack([places.real, places.imag], -1)
