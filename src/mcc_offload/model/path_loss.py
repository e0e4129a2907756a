"""The Walfisch-Ikegami path loss in dB against the distance in m."""

import numpy as np

from mcc_offload.arrays import Floats

# Where the COST 231 final report says that the Walfisch-Ikegami model holds, in SI units.
WALFISCH_IKEGAMI_RANGES = {
    "frequency": (800e6, 2000e6, "Hz"),
    "station_height": (4, 50, "m"),
    "user_height": (1, 3, "m"),
    "distance": (20, 5000, "m"),
}


def walfisch_ikegami_loss(
    distance: Floats | float,
    *,
    frequency: float,
    street_angle: float,
    station_height: float,
    user_height: float,
    roof_height: float,
    building_separation: float,
    street_width: float,
    k_a: float | None = None,
    k_d: float | None = None,
) -> Floats:
    """COST-231 Walfisch-Ikegami loss, without line of sight, in a medium-sized city.

    Lengths are in m, the frequency in Hz and the angle in degrees. Unless they are given, k_a and k_d follow
    from how far the station is under the roofs.
    """
    megahertz, log_distance = frequency / 1e6, np.log10(distance / 1e3)
    under_roofs = max(roof_height - station_height, 0)
    offset = 54 + 0.8 * under_roofs * np.minimum(distance / 500, 1) if k_a is None else k_a
    slope = 18 + 15 * under_roofs / roof_height if k_d is None else k_d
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
        + offset
        + slope * log_distance
        + (-4 + 0.7 * (megahertz / 925 - 1)) * np.log10(megahertz)
        - 9 * np.log10(building_separation)
    )
    return free_space + np.maximum(roof_to_street + multi_screen, 0)
