"""Seeded channels, drawn in steps: the users' places, then their losses, then the fading."""

import math
from typing import Any, NamedTuple

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats
from mcc_offload.model.places import Drop, drop_users
from mcc_offload.model.streams import Stream, generators


class Channels(NamedTuple):
    """One draw, as in `Scenario`."""

    uplink: Complexes
    downlink: Complexes
    station_positions: Floats | None = None
    user_positions: Floats | None = None
    filed: Flags | None = None  # the result of `filed_places`, if the users are one list
    uplink_fading: Complexes | None = None
    downlink_fading: Complexes | None = None


def filed_places(total_users: int, cells: int) -> Flags:
    """Where a list of users is kept, as [cell, user]: they fill cell 0, then cell 1, and so on."""
    return np.arange(cells * math.ceil(total_users / cells)).reshape(cells, -1) < total_users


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
    layout: dict[str, Any] | None = None,
    rician_factor: float = 0.0,
) -> Channels:
    """Draw channels whose entries have the mean power 10^(-loss/10), for a loss in dB.

    The scattered part is independent CN(0, 1), and depends only on the seed, the draw's index and the shape.
    Antenna arrays of different sizes are padded with zeros to one shape.
    """
    drop = drop_users(cells, users, next(generators(seed, Stream.DROP, draw)), **layout) if layout else None
    loss = drop.loss if drop else np.where(np.eye(cells, dtype=bool), direct_loss, cross_loss)[:, None]
    amplitude = 10 ** (-loss[..., None, None] / 20) / np.sqrt(2)

    def scattered(stream: Stream, receive: int, transmit: int) -> Complexes:
        shape = (2, cells, users, cells, receive, transmit)
        real, imaginary = next(generators(seed, stream, draw)).standard_normal(shape)
        return real + 1j * imaginary

    at_user, at_station = (
        np.arange(np.max(counts)) < np.expand_dims(counts, -1) for counts in (user_antennas, station_antennas)
    )
    exists = at_station[..., None] & at_user[..., None, None, :]
    uplink = scattered(Stream.UPLINK, at_station.shape[-1], at_user.shape[-1])
    downlink = scattered(Stream.DOWNLINK, at_user.shape[-1], at_station.shape[-1])
    if rician_factor:
        generator = next(generators(seed, Stream.SIGHT, draw))
        sight = np.sqrt(2 * rician_factor) * _line_of_sight(uplink.shape, drop, generator)
        uplink, downlink = uplink + sight, downlink + sight.swapaxes(-1, -2)
        amplitude = amplitude / np.sqrt(1 + rician_factor)
    stations, places = (np.stack([at.real, at.imag], -1) for at in drop[:2]) if drop else (None, None)
    return Channels(
        amplitude * exists * uplink, amplitude * exists.swapaxes(-1, -2) * downlink, stations, places
    )


def draw_unpaired(*, total_users: int, **keys: Any) -> Channels:
    """Draw `total_users` as the suites of 0.4.0 did: each is one user of a random cell, among full cells."""
    full, filed = draw_channels(**keys | {"users": total_users}), filed_places(total_users, keys["cells"])
    home = next(generators(keys["seed"], Stream.HOME, keys["draw"])).integers(len(filed), size=total_users)
    user = np.resize(np.arange(total_users), filed.shape)  # the absent repeat the first
    names = ("uplink", "downlink", "user_positions")
    return full._replace(filed=filed, **{name: getattr(full, name)[home[user], user] for name in names})


def _line_of_sight(shape: tuple[int, ...], drop: Drop | None, generator: np.random.Generator) -> Complexes:
    """Between linear arrays at half a wavelength. Without a map, each link has a random bearing."""
    bearing, phase = generator.uniform(0, 2 * np.pi, (2, *shape[:3], 1, 1))
    facing = generator.uniform(0, 2 * np.pi, (*shape[:2], 1, 1, 1))
    if drop:
        bearing = np.angle(drop.users[..., None] - drop.stations)[..., None, None]
    path = np.arange(shape[3])[:, None] * np.sin(bearing) + np.arange(shape[4]) * np.sin(bearing - facing)
    return np.exp(1j * (phase + np.pi * path))
