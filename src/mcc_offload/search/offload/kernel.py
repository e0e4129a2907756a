"""The compiled core of the search: what a choice costs under some `Tables`, and moves between choices."""

import math
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload import links
from mcc_offload.search.offload.links import PowerProblem, least_cost
from mcc_offload.search.offload.tables import LOCAL, UNDECIDED, Tables
from mcc_offload.solvers.jit import inlined, kernel

BOUND, REACHED = 0, 1  # the two costs that `least_cost` gives
_REMEMBERED = 2**18  # sets of links; a new one takes the place of an old one
_LONGEST_CHAIN = 3
RANDOMS_FOR_A_MOVE = 2 + 4 * _LONGEST_CHAIN


class Memory(NamedTuple):
    names: Integers  # [slot] of the set of links whose costs a slot holds
    costs: Floats  # [slot, BOUND | REACHED]
    seated: Integers  # [resource, station] the user, or -1
    sums: Floats  # [roots | loads, pool]
    unsolved: Floats  # [resource] its links' cost without interference, or -1 if their cost is known
    members: Integers  # [user | station, link]
    trial: Integers
    links: PowerProblem


def memory_for(tables: Tables, resources: int) -> Memory:
    users, stations = tables.ranked.shape
    return Memory(
        np.zeros(_REMEMBERED, np.int64),
        np.zeros((_REMEMBERED, 2)),
        np.zeros((resources, stations), np.int64),
        np.zeros((2, tables.pool.max() + 1)),
        np.zeros(resources),
        np.zeros((2, stations), np.int64),
        np.zeros(users, np.int64),
        links.room_for(stations),
    )


@kernel
def cost(tables: Tables, memory: Memory, choice: Integers, side: int, enough: float) -> float:
    """The cost of the users who are decided, or some lower bound on it that is at least `enough`."""
    total = _seat(tables, memory, choice)
    if total == math.inf:
        return total
    for resource in range(len(memory.seated)):
        slot, name, alone, count = _name_links(tables, memory, choice, resource)
        is_known = count > 1 and memory.names[slot] == name
        memory.unsolved[resource] = alone if count > 1 and not is_known else -1.0
        total += memory.costs[slot, side] if is_known else alone
    for resource in range(len(memory.seated)):
        if memory.unsolved[resource] >= 0 and total < enough:
            slot, name, alone, _ = _name_links(tables, memory, choice, resource)
            memory.names[slot] = name
            memory.costs[slot, BOUND], memory.costs[slot, REACHED] = _solve_links(
                tables, memory, choice, resource
            )
            total += memory.costs[slot, side] - alone
    return total


@inlined
def _seat(tables: Tables, memory: Memory, choice: Integers) -> float:
    """Fill the seats and the pools, and return the cost of the pools and of the local users."""
    stations, total = memory.seated.shape[1], 0.0
    memory.seated[:] = -1
    memory.sums[:] = 0.0
    for user in range(len(choice)):
        if choice[user] < 0:
            total += tables.local[user] * (choice[user] == LOCAL)
            continue
        resource, station, place = (
            choice[user] // (2 * stations),
            choice[user] // 2 % stations,
            choice[user] % 2,
        )
        held = tables.held_resource[user]
        if memory.seated[resource, station] >= 0 or (held >= 0 and held != resource):
            return math.inf
        if tables.both_alone[user, station, place] == math.inf:
            return math.inf
        memory.seated[resource, station] = user
        for stage in range(tables.pool.shape[1]):
            memory.sums[0, tables.pool[station, stage]] += tables.root[user, station, place, stage]
            memory.sums[1, tables.pool[station, stage]] += tables.load[user, station, place, stage]
    for pool in range(memory.sums.shape[1]):
        total += memory.sums[0, pool] ** 2 if memory.sums[1, pool] <= 1 + 1e-6 else math.inf
    return total


@inlined
def _name_links(
    tables: Tables, memory: Memory, choice: Integers, resource: int
) -> tuple[int, int, float, int]:
    """The slot and name of a resource's links, their cost without interference, and their number."""
    slot, name, alone, count = 0, 0, 0.0, 0
    for station in range(memory.seated.shape[1]):
        user = memory.seated[resource, station]
        if user >= 0:
            place = choice[user] % 2
            slot, name = (
                slot ^ tables.codes[user, station, place, 0],
                name ^ tables.codes[user, station, place, 1],
            )
            alone, count = alone + tables.both_alone[user, station, place], count + 1
    return slot % _REMEMBERED, name, alone, count


@kernel
def _solve_links(tables: Tables, memory: Memory, choice: Integers, resource: int) -> tuple[float, float]:
    rows, members, bound, reached = memory.links.rows, memory.members, 0.0, 0.0
    for way in range(2):
        count, alone = 0, 0.0
        for station in range(memory.seated.shape[1]):
            user = memory.seated[resource, station]
            if user >= 0 and tables.gain[way, user, station] > 0:
                place = choice[user] % 2
                members[0, count], members[1, count] = user, station
                rows[links.ENERGY, count] = tables.energy[way, user, station]
                rows[links.TIME, count] = tables.time[way, user, station]
                rows[links.GAIN, count] = tables.gain[way, user, station]
                rows[links.LEAST_RATE, count] = tables.least_rate[way, user, station, place]
                rows[links.PENALTY, count] = tables.penalty[user]
                rows[links.X, count] = math.log(tables.power_alone[way, user, station, place])
                count, alone = count + 1, alone + tables.alone[way, user, station, place]
        low, high = alone, alone
        if count > 1 and tables.interferes[way]:
            for hearer in range(count):
                for sender in range(count):
                    at_user, at_station = (sender, hearer) if way == 0 else (hearer, sender)
                    leak = tables.leak[way, members[0, at_user], members[1, at_station]]
                    memory.links.leak[hearer, sender] = leak * (hearer != sender)
            low, high = least_cost(memory.links, count)
        bound, reached = bound + max(low, alone), reached + max(high, alone)
    return bound, reached


@kernel
def savings(tables: Tables, memory: Memory, choice: Integers, users: Integers, out: Floats) -> None:
    """The most that each of these undecided users saves as the first, second, ... newcomer at a station.

    `out` is [user, station, turn]. A turn for which the station has no free seat saves nothing.
    """
    _seat(tables, memory, choice)
    for station in range(out.shape[1]):
        free = 0
        for resource in range(tables.resources):
            free += memory.seated[resource, station] < 0
        for row in range(len(users)):
            user = users[row]
            at_edge, in_cloud = (
                _added(tables, memory, user, station, 0),
                _added(tables, memory, user, station, 1),
            )
            for turn in range(out.shape[2]):
                added = min(at_edge + turn * tables.per_neighbour[user, station], in_cloud)
                out[row, station, turn] = max(tables.local[user] - added, 0.0) if turn < free else 0.0


@inlined
def _added(tables: Tables, memory: Memory, user: int, station: int, place: int) -> float:
    """The least that one more user adds to the seated ones: its links alone, and the growth of its pools."""
    total = tables.both_alone[user, station, place]
    for stage in range(tables.pool.shape[1]):
        pool, root = tables.pool[station, stage], tables.root[user, station, place, stage]
        fits = memory.sums[1, pool] + tables.load[user, station, place, stage] <= 1 + 1e-6
        total += root * (root + 2 * memory.sums[0, pool]) if fits else math.inf
    return total


@kernel
def anneal(tables: Tables, memory: Memory, choices: Integers, temperature: float, randoms: Floats) -> None:
    """Try one move for each row of `randoms`. `choices` holds the current choice and the best so far."""
    current, best, trial = choices[0], choices[1], memory.trial
    side = int(REACHED)  # Numba would compile `cost` once more for a constant
    now = cost(tables, memory, current, side, math.inf)
    least = cost(tables, memory, best, side, math.inf)
    for move in range(len(randoms)):
        _copy(current, trial)
        _displace(tables, trial, randoms[move])
        acceptable = now - temperature * math.log1p(-randoms[move, 0])
        found = cost(tables, memory, trial, side, acceptable)
        if found < acceptable:
            now = found
            _copy(trial, current)
            if now < least * (1 - 1e-12):
                least = now
                _copy(trial, best)


@inlined
def _copy(source: Integers, target: Integers) -> None:
    for user in range(len(source)):
        target[user] = source[user]


@inlined
def _displace(tables: Tables, choice: Integers, randoms: Floats) -> None:
    """Move one user. Whoever it displaces moves on too: home, to the seat left free, or to another."""
    user, stations = int(randoms[1] * len(choice)), tables.ranked.shape[1]
    left = choice[user]
    for turn in range(_LONGEST_CHAIN):
        kind, choice[user] = randoms[2 + 4 * turn], LOCAL
        if kind < (0.25 if turn else 0.1) and tables.local[user] < tables.stuck:
            return
        if turn and left >= 0 and kind > 0.6:
            resource, station = divmod(left // 2, stations)
        else:  # each station is half as likely as the next better one
            station = tables.ranked[user, int(-math.log2(1 - randoms[3 + 4 * turn])) % stations]
            held = tables.held_resource[user]
            resource = held if held >= 0 else int(randoms[4 + 4 * turn] * tables.resources)
        place = int(randoms[5 + 4 * turn] < 0.5)
        place = place if tables.both_alone[user, station, place] < math.inf else 1 - place
        seat, holder = resource * stations + station, UNDECIDED
        for other in range(len(choice)):
            if choice[other] // 2 == seat:
                holder, choice[other] = other, LOCAL
        choice[user] = 2 * seat + place
        if holder == UNDECIDED:
            return
        user = holder
