"""Simulated annealing over choices, compiled: the random moves, and the walk that prices each one fully."""

import math
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload.kernel import REACHED, Memory, cost
from mcc_offload.search.offload.options import LOCAL, on_seat, seat_at, seat_of
from mcc_offload.search.offload.tables import Tables
from mcc_offload.solvers.jit import inlined, kernel

_LONGEST_CHAIN = 3
RANDOMS_FOR_A_MOVE = 2 + 4 * _LONGEST_CHAIN


class Walk(NamedTuple):
    choice: Integers
    best: Integers
    holders: Integers  # [seat] the user, or -1
    steps: Integers  # [step, user | option | 1 if it takes the option, -1 if it leaves it] of the last move


def walk_from(start: Integers, seats: int) -> Walk:
    holders, seated = np.full(seats, -1, np.int64), np.flatnonzero(start != LOCAL)
    holders[seat_of(start[seated])] = seated
    steps = np.zeros((1 + 2 * _LONGEST_CHAIN, 3), np.int64)
    return Walk(start.astype(np.int64), start.astype(np.int64), holders, steps)


@kernel
def anneal(tables: Tables, memory: Memory, walk: Walk, temperature: float, randoms: Floats) -> None:
    """Try one move for each row of `randoms`."""
    side = int(REACHED)  # Numba would compile `cost` once more for a constant
    now = cost(tables, memory, walk.choice, side, math.inf)
    least = cost(tables, memory, walk.best, side, math.inf)
    for move in range(len(randoms)):
        steps = displace(tables, walk, randoms[move])
        acceptable = now - temperature * math.log1p(-randoms[move, 0])
        found = cost(tables, memory, walk.choice, side, acceptable)
        if not found < acceptable:
            undo(walk, steps)
            continue
        now = found
        if now < least * (1 - 1e-12):
            least = now
            for user in range(len(walk.choice)):
                walk.best[user] = walk.choice[user]


@inlined
def displace(tables: Tables, walk: Walk, randoms: Floats) -> int:
    """Move one user to a random seat, and return the number of steps that this took.

    A displaced user computes locally, takes the freed seat, or displaces another.
    """
    user, stations = int(randoms[1] * len(walk.choice)), tables.stations
    left = walk.choice[user]
    steps = take_step(walk, 0, user, left, -1)
    for turn in range(_LONGEST_CHAIN):
        kind = randoms[2 + 4 * turn]
        if kind < (0.25 if turn else 0.1) and tables.local[user] < tables.stuck:
            break
        if turn and left >= 0 and kind > 0.6:
            seat = seat_of(left)
        else:  # each station's worth of sites is half as likely as the next better one
            rank = int(-math.log2(1 - randoms[3 + 4 * turn]) * (tables.sites // stations))
            seat, held = tables.ranked[user, rank % tables.sites], tables.held_resource[user]
            if tables.sites == stations:
                resource = held if held >= 0 else int(randoms[4 + 4 * turn] * tables.resources)
                seat = seat_at(seat, resource, stations)
        place = int(randoms[5 + 4 * turn] < 0.5)
        place = place if tables.both_alone[user, seat % tables.sites, place] < math.inf else 1 - place
        holder = walk.holders[seat]
        if holder >= 0:
            steps = take_step(walk, steps, holder, walk.choice[holder], -1)
        steps = take_step(walk, steps, user, on_seat(seat, place), 1)
        if holder < 0:
            break
        user = holder
    return steps


@inlined
def take_step(walk: Walk, steps: int, user: int, option: int, sign: int) -> int:
    """Let a user take or leave an option, note that as the next step, and return the new number of steps."""
    if option == LOCAL:
        return steps
    walk.steps[steps, 0], walk.steps[steps, 1], walk.steps[steps, 2] = user, option, sign
    walk.choice[user], walk.holders[seat_of(option)] = (option, user) if sign > 0 else (LOCAL, -1)
    return steps + 1


@inlined
def undo(walk: Walk, steps: int) -> None:
    for step in range(steps - 1, -1, -1):
        take_step(walk, step, walk.steps[step, 0], walk.steps[step, 1], -walk.steps[step, 2])
