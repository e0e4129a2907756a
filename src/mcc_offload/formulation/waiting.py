"""A user's queue as rows of a program. docs/start/model.md derives them.

With the arrival rate a, a scalar y is at most the idle fraction 1 - a s of each stage of s seconds.
The mean wait is then at most (1/y + y - 2) / (2 a), which is convex, and equal to it where y is largest.
"""

from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.solvers.backend import Backend
from mcc_offload.solvers.program import Kind, ProgramBuilder, Row, Term

# Rounding ruins 1/y + y - 2 as a goes to 0. So y is the idle fraction at no fewer than this many arrivals
# in the horizon, which overstates a wait by at most 1e-3^2 / 8 of the horizon.
_FEWEST_ARRIVALS = 1e-3
_IDLE_OF_AN_OVERLOADED_GUESS = 0.1


class Queue(NamedTuple):
    column: int  # of y
    rows: list[int]  # one for each stage: scale x (load + y - 1)
    scale: float
    wait: Row  # in seconds


def add_queue(builder: ProgramBuilder, resource: int, stages: Row, rate: float, horizon: float) -> Queue:
    """Each term of `stages` is the seconds of one stage; `horizon` is the most that any is likely to be."""
    idle, paced = builder.scalar(resource), max(rate, _FEWEST_ARRIVALS / horizon)
    scale = 1 + 2 * rate * horizon  # so that a row's excess is about that of the latency
    for stage in stages:
        load = stage._replace(coefficient=scale * paced * stage.coefficient)
        builder.require([load, Term(Kind.LINEAR, scale, idle)], scale, limit=True)
    seconds = rate / (2 * paced**2)
    wait = [
        Term(Kind.INVERSE, seconds, idle),
        Term(Kind.LINEAR, seconds, idle),
        Term(Kind.CONSTANT, -2 * seconds),
    ]
    return Queue(idle, builder.limits[-len(stages) :], scale, wait)


def put_idle_fractions(queues: list[Queue], backend: Backend, x: Floats, spare: float) -> None:
    """The largest that x's stages allow, or a little less for a `spare` above 1."""
    x[[queue.column for queue in queues]] = 1.0
    values = backend.values(x)
    for column, rows, scale, _ in queues:
        load = np.max(values[rows]) / scale
        x[column] = (1 - load) / (1 + (spare - 1) * load) if load < 1 else _IDLE_OF_AN_OVERLOADED_GUESS
