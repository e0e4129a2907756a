"""Unlike arrays. All are padded to one size, and an antenna whose channels are all zero does not exist."""

from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Integers
from mcc_offload.model.scenario import Scenario


class Antennas(NamedTuple):
    """Which antennas exist in one direction."""

    users: Flags  # [cell, user, antenna]
    stations: Flags  # [station, antenna]


def antennas_of(channel: Complexes, present: Flags, direction: str) -> Antennas:
    """What an absent user would hear, or be heard by, does not count."""
    if channel.all():  # the usual case, and much quicker to tell
        at_user, at_station = channel.shape[:2:-1] if direction == "uplink" else channel.shape[3:]
        return Antennas(np.ones((*present.shape, at_user), bool), np.ones((len(present), at_station), bool))
    heard = (channel != 0) & present[..., None, None, None]
    heard = heard.swapaxes(3, 4) if direction == "uplink" else heard
    return Antennas(heard.any((2, 4)), heard.any((0, 1, 3)))


def existing(scenario: Scenario, direction: str) -> Antennas:
    return antennas_of(getattr(scenario, direction), scenario.is_present, direction)


def sending(scenario: Scenario, direction: str, cooperative: bool = False) -> Flags:
    """Which rows of the covariances belong to an antenna; broadcasts to [cell, user, row]."""
    antennas = existing(scenario, direction)
    if direction == "uplink":
        return antennas.users
    return antennas.stations.reshape(1, 1, -1) if cooperative else antennas.stations[:, None]


def on_existing(
    scenario: Scenario,
    direction: str,
    covariances: Complexes,
    cooperative: bool,
    station: Integers | None = None,
) -> Complexes:
    """The covariances without what they give to antennas that do not exist."""
    if getattr(scenario, direction).all():
        return covariances
    rows = sending(scenario, direction, cooperative)
    if station is not None and direction == "downlink":
        rows = rows[station, 0]
    return covariances * (rows[..., None] & rows[..., None, :])
