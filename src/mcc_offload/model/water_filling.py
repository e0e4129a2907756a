"""Water-filling: an amount is poured over modes, so that all that get some end at one level.

The modes are on the last axis, the one with the lowest floor first. Floors are measured from that one, so a
small amount on a high floor loses no digits.
"""

import numpy as np

from mcc_offload.arrays import Floats


def floors_of(gains: Floats) -> Floats:
    """The floors on which power is poured over modes with these falling gains."""
    floors = 1 / np.maximum(gains, 1e-200)
    return floors - floors[..., :1]


def filled_to(floors: Floats, level: Floats) -> Floats:
    """What each mode holds at this level."""
    return np.maximum(level[..., None] - floors, 0.0)


def water_filling(floors: Floats, amount: Floats | float) -> Floats:
    """What each mode gets of the amount. The level is the least that the k lowest modes alone would give."""
    levels = (np.asarray(amount)[..., None] + floors.cumsum(-1)) / np.arange(1, floors.shape[-1] + 1)
    return filled_to(floors, levels.min(-1))
