"""The compiled core of the search: what a choice costs under some `Tables`."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload import links
from mcc_offload.search.offload.links import PowerProblem, least_cost
from mcc_offload.search.offload.options import LOCAL, on_seat, parts_of, place_of, seat_at, seat_of
from mcc_offload.search.offload.tables import MOST_LOAD, Tables
from mcc_offload.solvers.jit import inlined, kernel

BOUND, REACHED = 0, 1  # the two costs that `least_cost` gives
_REMEMBERED = 2**18  # sets of links; a new one takes the place of an old one

_CODEC: tuple[Callable[..., Any], ...] = (on_seat, parts_of, place_of, seat_at, seat_of)
for _function in _CODEC:  # marked here, so that options.py need not load Numba
    inlined(_function)


class Memory(NamedTuple):
    names: Integers  # [slot] of the set of links whose costs a slot holds
    costs: Floats  # [slot, BOUND | REACHED]
    seated: Integers  # [resource, station] the user, or -1
    sums: Floats  # [roots | loads, pool]
    unsolved: Floats  # [resource] its links' cost without interference, or -1 if their cost is known
    members: Integers  # [user | site, link]
    links: PowerProblem


def memory_for(tables: Tables, resources: int) -> Memory:
    stations = tables.stations
    return Memory(
        np.zeros(_REMEMBERED, np.int64),
        np.zeros((_REMEMBERED, 2)),
        np.zeros((resources, stations), np.int64),
        np.zeros((2, tables.pool.max() + 1)),
        np.zeros(resources),
        np.zeros((2, stations), np.int64),
        links.room_for(stations),
    )


@kernel
def cost(tables: Tables, memory: Memory, choice: Integers, side: int, enough: float) -> float:
    """The cost of the users who are decided, or some lower bound on it that is at least `enough`."""
    total = seat_all(tables, memory, choice)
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
def site_at(tables: Tables, station: int, resource: int) -> int:
    return seat_at(station, resource * (tables.sites > tables.stations), tables.stations)


@inlined
def seat_all(tables: Tables, memory: Memory, choice: Integers) -> float:
    """Fill the seats and the pools, and return the cost of the pools and of the local users."""
    total = 0.0
    memory.seated[:] = -1
    memory.sums[:] = 0.0
    for user in range(len(choice)):
        if choice[user] < 0:
            total += tables.local[user] * (choice[user] == LOCAL)
            continue
        station, resource, place = parts_of(choice[user], tables.stations)
        held, site = tables.held_resource[user], site_at(tables, station, resource)
        if memory.seated[resource, station] >= 0 or (held >= 0 and held != resource):
            return math.inf
        if tables.both_alone[user, site, place] == math.inf:
            return math.inf
        memory.seated[resource, station] = user
        for stage in range(tables.pool.shape[1]):
            memory.sums[0, tables.pool[site, stage]] += tables.root[user, site, place, stage]
            memory.sums[1, tables.pool[site, stage]] += tables.load[user, site, place, stage]
    for pool in range(memory.sums.shape[1]):
        total += memory.sums[0, pool] ** 2 if memory.sums[1, pool] <= MOST_LOAD else math.inf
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
            site, place = site_at(tables, station, resource), place_of(choice[user])
            slot, name = slot ^ tables.codes[user, site, place, 0], name ^ tables.codes[user, site, place, 1]
            alone, count = alone + tables.both_alone[user, site, place], count + 1
    return slot % _REMEMBERED, name, alone, count


@kernel
def _solve_links(tables: Tables, memory: Memory, choice: Integers, resource: int) -> tuple[float, float]:
    rows, members, bound, reached = memory.links.rows, memory.members, 0.0, 0.0
    for way in range(2):
        count, alone = 0, 0.0
        for station in range(memory.seated.shape[1]):
            user, site = memory.seated[resource, station], site_at(tables, station, resource)
            if user >= 0 and tables.gain[way, user, site] > 0:
                place = place_of(choice[user])
                members[0, count], members[1, count] = user, site
                rows[links.ENERGY, count] = tables.energy[way, user, site]
                rows[links.TIME, count] = tables.time[way, user, site]
                rows[links.GAIN, count] = tables.gain[way, user, site]
                rows[links.LEAST_RATE, count] = tables.least_rate[way, user, site, place]
                rows[links.PENALTY, count] = tables.penalty[user]
                rows[links.X, count] = math.log(tables.power_alone[way, user, site, place])
                count, alone = count + 1, alone + tables.alone[way, user, site, place]
        low, high = alone, alone
        if count > 1 and tables.interferes[way]:
            for hearer in range(count):
                for sender in range(count):
                    at_user, at_site = (sender, hearer) if way == 0 else (hearer, sender)
                    leak = tables.leak[way, members[0, at_user], members[1, at_site]]
                    memory.links.leak[hearer, sender] = leak * (hearer != sender)
            low, high = least_cost(memory.links, count, tables.full_power and way == 0, math.inf)
        bound, reached = bound + max(low, alone), reached + max(high, alone)
    return bound, reached


@kernel
def savings(tables: Tables, memory: Memory, choice: Integers, users: Integers, out: Floats) -> None:
    """The most that each of these undecided users saves as the first, second, ... newcomer at a station.

    `out` is [user, station, turn]. A turn for which the station has no free seat saves nothing.
    """
    seat_all(tables, memory, choice)
    out[:] = 0.0
    for station in range(out.shape[1]):
        free = 0
        for resource in range(tables.resources):
            free += memory.seated[resource, station] < 0
        for site in range(station, tables.sites, tables.stations):
            if tables.sites > tables.stations and memory.seated[site // tables.stations, station] >= 0:
                continue
            for row in range(len(users)):
                user = users[row]
                at_edge, in_cloud = (
                    _added(tables, memory, user, site, 0),
                    _added(tables, memory, user, site, 1),
                )
                for turn in range(min(free, out.shape[2])):
                    added = min(at_edge + turn * tables.per_neighbour[user, site], in_cloud)
                    out[row, station, turn] = max(tables.local[user] - added, out[row, station, turn])


@inlined
def _added(tables: Tables, memory: Memory, user: int, site: int, place: int) -> float:
    """The least that one more user adds to the seated ones: its links alone, and the growth of its pools."""
    total = tables.both_alone[user, site, place]
    for stage in range(tables.pool.shape[1]):
        pool, root = tables.pool[site, stage], tables.root[user, site, place, stage]
        fits = memory.sums[1, pool] + tables.load[user, site, place, stage] <= MOST_LOAD
        total += root * (root + 2 * memory.sums[0, pool]) if fits else math.inf
    return total
