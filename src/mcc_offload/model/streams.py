"""The random streams. A generator is seeded with (seed, stream, draw), so no use disturbs another."""

from collections.abc import Iterator
from enum import IntEnum
from itertools import count, repeat

import numpy as np


class Stream(IntEnum):
    """No number can change, since released seeds, suites and users' schemes must keep their draws.

    So 3, 4 and 5 stay shared. That is harmless: `IMPORT` and `GLOBAL` only seed generators of other kinds,
    and `PICKING` stands in the seed's place.
    """

    UPLINK = 0
    DOWNLINK = 1
    TASKS = 2
    SCHEME = PICKING = 3  # a scheme's `rng`; the channels that a task draw of the paper is solved on
    DROP = IMPORT = 4  # places and shadowing; the global generators while a scheme's file is imported
    SIGHT = GLOBAL = 5  # the line of sight; the global generators during a draw
    FITTING = 6  # the global generators while a scheme is trained
    HOME = 7  # the cells of users who are dropped without a layout, or for a suite of 0.4.0
    UNPAIRED_TASKS = 8  # of those suites
    SAMPLE = 9  # which of a map's users are taken


def generators(seed: int, stream: Stream, draw: int, paired: bool = False) -> Iterator[np.random.Generator]:
    """A generator for each array that is drawn in turn.

    If `paired`, each has its own, so that an array keeps its first rows when all of them get more.
    """
    if paired:
        return (np.random.default_rng([seed, stream, draw, part]) for part in count())
    return repeat(np.random.default_rng([seed, stream, draw]))
