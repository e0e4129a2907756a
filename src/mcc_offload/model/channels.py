"""Seeded channels: path loss, and Rayleigh or Rician fading."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats
from mcc_offload.model.hexagonal import Drop, drop_users
from mcc_offload.model.path_loss import log_distance_loss, walfisch_ikegami_loss

# Tasks use stream 2, and users' schemes 3.
_UPLINK_STREAM, _DOWNLINK_STREAM, _DROP_STREAM, _SIGHT_STREAM = 0, 1, 4, 5


class Channels(NamedTuple):
    """One draw, as in `Scenario`."""

    uplink: Complexes
    downlink: Complexes
    station_positions: Floats | None = None
    user_positions: Floats | None = None
    filed: Flags | None = None  # [cell, user]: the places of a gain matrix's users, in its order
    uplink_fading: Complexes | None = None
    downlink_fading: Complexes | None = None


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
    hexagonal: dict[str, Any] | None = None,
    rician_factor: float = 0.0,
) -> Channels:
    """Every entry has the mean power 10^(-loss/10), for a loss in dB.

    The scattered part is independent CN(0, 1), and depends only on the seed, the draw's index and the shape.
    Unlike arrays are the first antennas of the largest, and the rest is zero.
    """

    def generator(stream: int) -> np.random.Generator:
        return np.random.default_rng([seed, stream, draw])

    drop = _drop(cells, users, generator(_DROP_STREAM), **hexagonal) if hexagonal else None
    loss = drop.loss if drop else np.where(np.eye(cells, dtype=bool), direct_loss, cross_loss)[:, None]
    amplitude = 10 ** (-loss[..., None, None] / 20) / np.sqrt(2)

    def scattered(stream: int, receive: int, transmit: int) -> Complexes:
        real, imaginary = generator(stream).standard_normal((2, cells, users, cells, receive, transmit))
        return real + 1j * imaginary

    at_user, at_station = (
        np.arange(np.max(counts)) < np.expand_dims(counts, -1) for counts in (user_antennas, station_antennas)
    )
    exists = at_station[..., None] & at_user[..., None, None, :]
    uplink = scattered(_UPLINK_STREAM, at_station.shape[-1], at_user.shape[-1])
    downlink = scattered(_DOWNLINK_STREAM, at_user.shape[-1], at_station.shape[-1])
    if rician_factor:
        sight = np.sqrt(2 * rician_factor) * _line_of_sight(uplink.shape, drop, generator(_SIGHT_STREAM))
        uplink, downlink = uplink + sight, downlink + sight.swapaxes(-1, -2)
        amplitude = amplitude / np.sqrt(1 + rician_factor)
    stations, places = (np.stack([at.real, at.imag], -1) for at in drop[:2]) if drop else (None, None)
    return Channels(
        amplitude * exists * uplink, amplitude * exists.swapaxes(-1, -2) * downlink, stations, places
    )


def _drop(
    cells: int,
    users: int,
    generator: np.random.Generator,
    loss_at_1km: float,
    loss_per_decade: float,
    city: dict[str, Any] | None,
    **layout: float,
) -> Drop:
    law = (
        partial(walfisch_ikegami_loss, **city)
        if city
        else partial(log_distance_loss, loss_at_1km=loss_at_1km, loss_per_decade=loss_per_decade)
    )
    return drop_users(cells, users, law, generator, **layout)


def _line_of_sight(shape: tuple[int, ...], drop: Drop | None, generator: np.random.Generator) -> Complexes:
    """Between linear arrays at half a wavelength. Without a map, each link has a random bearing."""
    bearing, phase = generator.uniform(0, 2 * np.pi, (2, *shape[:3], 1, 1))
    facing = generator.uniform(0, 2 * np.pi, (*shape[:2], 1, 1, 1))
    if drop:
        bearing = np.angle(drop.users[..., None] - drop.stations)[..., None, None]
    path = np.arange(shape[3])[:, None] * np.sin(bearing) + np.arange(shape[4]) * np.sin(bearing - facing)
    return np.exp(1j * (phase + np.pi * path))
