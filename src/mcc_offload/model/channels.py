"""Path loss and seeded Rayleigh fading."""

import numpy as np

from mcc_offload.arrays import Complexes

_UPLINK_STREAM, _DOWNLINK_STREAM = 0, 1


def rayleigh_channels(
    *,
    cells: int,
    users: int,
    user_antennas: int,
    station_antennas: int,
    direct_loss: float,
    cross_loss: float,
    seed: int,
    draw: int,
) -> tuple[Complexes, Complexes]:
    """Uplink and downlink channels with independent CN(0, 10^(-loss/10)) entries; losses are in dB.

    The fading depends only on the seed, the draw's index and the shape.
    """
    loss = np.where(np.eye(cells, dtype=bool), direct_loss, cross_loss)
    amplitude = 10 ** (-loss[:, None, :, None, None] / 20) / np.sqrt(2)

    def fading(stream: int, receive: int, transmit: int) -> Complexes:
        generator = np.random.default_rng([seed, stream, draw])
        real, imaginary = generator.standard_normal((2, cells, users, cells, receive, transmit))
        return amplitude * (real + 1j * imaginary)

    return (
        fading(_UPLINK_STREAM, station_antennas, user_antennas),
        fading(_DOWNLINK_STREAM, user_antennas, station_antennas),
    )


def walfisch_ikegami_loss(
    distance: float,
    *,
    frequency: float,
    street_angle: float,
    station_height: float,
    user_height: float,
    roof_height: float,
    building_separation: float,
    street_width: float,
    k_a: float,
    k_d: float,
) -> float:
    """COST-231 Walfisch-Ikegami loss in dB, without line of sight, in a medium-sized city.

    Lengths are in m, the frequency in Hz and the angle in degrees. Table II fixes k_a and k_d, which
    the standard model derives from the heights.
    """
    megahertz, log_distance = frequency / 1e6, np.log10(distance / 1e3)
    free_space = 32.4 + 20 * log_distance + 20 * np.log10(megahertz)
    if street_angle < 35:
        orientation = -10 + 0.354 * street_angle
    elif street_angle < 55:
        orientation = 2.5 + 0.075 * (street_angle - 35)
    else:
        orientation = 4.0 - 0.114 * (street_angle - 55)
    roof_to_street = (
        -16.9
        + 10 * np.log10(megahertz / street_width)
        + 20 * np.log10(roof_height - user_height)
        + orientation
    )
    multi_screen = (
        -18 * np.log10(1 + max(station_height - roof_height, 0))
        + k_a
        + k_d * log_distance
        + (-4 + 0.7 * (megahertz / 925 - 1)) * np.log10(megahertz)
        - 9 * np.log10(building_separation)
    )
    return float(free_space + max(roof_to_street + multi_screen, 0))
