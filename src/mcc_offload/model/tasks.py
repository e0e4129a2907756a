"""Seeded task sizes."""

import numpy as np

from mcc_offload.arrays import Floats

_TASK_STREAM = 2  # the channels use 0 and 1


def uniform_tasks(
    shape: tuple[int, int], *, min_bits: float, max_bits: float, seed: int, draw: int
) -> tuple[Floats, Floats]:
    """Independent uniform input and output bits, each [cell, user]."""
    generator = np.random.default_rng([seed, _TASK_STREAM, draw])
    input_bits, output_bits = generator.uniform(min_bits, max_bits, (2, *shape))
    return input_bits, output_bits
