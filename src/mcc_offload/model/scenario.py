"""One network: its channels, tasks and capacities."""

from dataclasses import dataclass, fields

import numpy as np

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.errors import InputError

PER_USER = ("input_bits", "output_bits", "cycles", "deadline")
PER_CELL = ("uplink_backhaul", "downlink_backhaul", "cloudlet_capacity")
MAY_BE_ZERO = ("input_bits", "output_bits", "cycles", "cloudlet_capacity", "receive_energy")
CHANNEL_AXES = "[cell of the user, user, station, receive antenna, transmit antenna]"
MAX_CELLS, MAX_USERS, MAX_ANTENNAS = 32, 2000, 16
# Past this, noise is lost in the rounding error of the signal.
MAX_SNR_DB = 130.0


@dataclass(frozen=True, eq=False)
class Scenario:
    """A network in SI units; powers and the receive energy are in J/symbol.

    Channels are complex [cell of the user, user, station, receive antenna, transmit antenna].
    Tasks and deadlines are [cell, user]; backhauls and cloudlets are [cell]. Scalars are broadcast.
    Use `dataclasses.replace` for a changed copy.
    """

    uplink: Complexes  # H
    downlink: Complexes  # G
    input_bits: Floats  # B^I
    output_bits: Floats  # B^O
    cycles: Floats  # V
    deadline: Floats  # T
    uplink_backhaul: Floats  # C^ul
    downlink_backhaul: Floats  # C^dl
    cloudlet_capacity: Floats  # F^ceNB
    cloud_capacity: float  # F_c
    uplink_bandwidth: float  # W^ul
    downlink_bandwidth: float  # W^dl
    uplink_power: float  # P^ul, per user
    downlink_power: float  # P^dl, per station
    noise_psd: float  # N_0
    receive_energy: float  # d
    switched_capacitance: float  # kappa

    def __post_init__(self) -> None:
        for name in ("uplink", "downlink"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), complex))
        check_channels(self.uplink, self.downlink)
        for field in fields(self)[2:]:
            shape = self.shape if field.name in PER_USER else self.shape[: field.name in PER_CELL]
            object.__setattr__(self, field.name, checked_array(field.name, getattr(self, field.name), shape))
        for name, power in (("uplink", self.uplink_power), ("downlink", self.downlink_power)):
            if np.abs(getattr(self, name)).max() > np.sqrt(10 ** (MAX_SNR_DB / 10) * self.noise_psd / power):
                raise InputError(
                    f"{name}: the SNR at full power is over {MAX_SNR_DB:g} dB. Channels must include the "
                    "path loss; if yours are divided by the noise amplitude, set noise_psd to 1"
                )

    @property
    def shape(self) -> tuple[int, int]:
        """(cells, users in each cell)."""
        return self.uplink.shape[0], self.uplink.shape[1]

    @property
    def local_energy(self) -> Floats:
        """Eq. (26): kappa V^3 / T^2, the joules each user would spend computing on its own."""
        return self.switched_capacitance * self.cycles**3 / self.deadline**2


def check_size(cells: int, users: int, antennas: int) -> None:
    for count, limit, what in (
        (cells, MAX_CELLS, "cells"),
        (cells * users, MAX_USERS, "users in all"),
        (antennas, MAX_ANTENNAS, "antennas"),
    ):
        if count > limit:
            raise InputError(f"{count} {what} is over the limit of {limit}")


def check_channels(uplink: Complexes, downlink: Complexes) -> None:
    for name, channel in (("uplink", uplink), ("downlink", downlink)):
        if channel.ndim != 5 or channel.shape[0] != channel.shape[2] or channel.size == 0:
            raise InputError(
                f"{name}: shape {channel.shape} is not {CHANNEL_AXES} with one station for each cell"
            )
        check_size(channel.shape[0], channel.shape[1], max(channel.shape[3:]))
        if not np.isfinite(channel).all():
            raise InputError(f"{name}: holds NaN or infinite values")
    if uplink.shape[:3] != downlink.shape[:3]:
        raise InputError(
            f"downlink: shape {downlink.shape} has other cells or users than uplink {uplink.shape}"
        )


def checked_array(name: str, value: object, shape: tuple[int, ...]) -> Floats | float:
    expected = "one number" + ("", " or [cell]", " or [cell][user]")[len(shape)]
    if shape:
        expected += " = " + " x ".join(map(str, shape))
    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected {expected}, but got rows of unequal length or text") from None
    if array.shape not in ((), shape):
        raise InputError(f"{name}: expected {expected}, but got shape {' x '.join(map(str, array.shape))}")
    least = array.min()
    if not (np.isfinite(array.max()) and (least >= 0 if name in MAY_BE_ZERO else least > 0)):
        raise InputError(f"{name}: must be finite and {'at least' if name in MAY_BE_ZERO else 'above'} zero")
    return np.full(shape, array) if shape else float(array)
