"""The compiled search for the sets that are worth most.

A set's *value* is its links' worth less a lower bound on their cost, so it is never understated.
"""

import math
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.search.offload import links
from mcc_offload.search.offload.links import PowerProblem, least_cost
from mcc_offload.solvers.jit import inlined, kernel

NONE = -1  # in a set, for a station that has no link
_MOST_SWEEPS = 5


class Radio(NamedTuple):
    """What the power problem of any set is built from. A direction is the uplink or the downlink."""

    user: Integers  # [link]
    site: Integers  # [link]
    codes: Integers  # [link, 2] random bits, whose XOR names a set
    alone: Floats  # [link, direction] its cost without interference
    given: Floats  # [link, direction, row] its rows of a `PowerProblem` up to X, where the last solve ended
    leak: Floats  # [direction, user, site]
    interferes: Flags  # [direction]
    full_power: bool


class Memory(NamedTuple):
    """The costs of sets that were solved. A new one takes the place of an old one."""

    names: Integers  # [slot] of the set whose cost a slot holds
    costs: Floats  # [slot] negated if its solve was cut short
    work: Integers  # [1] in units of one set that is looked up
    members: Integers
    problem: PowerProblem


class Offers(NamedTuple):
    """The links that the stations of a group may take. Each station's are in falling order of `margin`."""

    starts: Integers  # [station + 1] where each station's offers begin
    link: Integers  # [offer]
    margin: Floats  # [offer] its worth less its cost without interference
    worth: Floats  # [link] for all links of the network


def memory_for(slots: int, stations: int) -> Memory:
    """`slots` is a power of two."""
    names, work, members = (np.zeros(size, np.int64) for size in (slots, 1, stations))
    return Memory(names, np.zeros(slots), work, members, links.room_for(stations))


@kernel
def value(radio: Radio, memory: Memory, worth: Floats, chosen: Integers, floor: float) -> float:
    """An upper bound on a set's value. It is tight, unless it is under `floor`."""
    slot, name, count, total, alone = 0, 0, 0, 0.0, 0.0
    for link in chosen:
        if link != NONE:
            slot, name = slot ^ radio.codes[link, 0], name ^ radio.codes[link, 1]
            count, total = count + 1, total + worth[link]
            alone += radio.alone[link, 0] + radio.alone[link, 1]
    memory.work[0] += 1
    if count < 2:
        return total - alone
    slot &= len(memory.names) - 1
    enough, known = total - floor, memory.costs[slot]
    if memory.names[slot] == name and (known > 0 or -known > enough):
        return total - abs(known)
    cost = alone
    for way in range(2):
        if radio.interferes[way] and cost <= enough:
            count, apart = _pose(radio, memory, chosen, way)
            if count > 1:
                memory.work[0] += count * count
                at_full_power = radio.full_power and way == 0
                found = least_cost(memory.problem, count, at_full_power, enough - cost + apart)[0]
                cost += found - apart if found > apart else 0.0
                for member in range(count):  # the next set is much like this one
                    radio.given[memory.members[member], way, links.X] = memory.problem.rows[links.X, member]
    memory.names[slot], memory.costs[slot] = name, -cost if cost > enough else cost
    return total - cost


@inlined
def _pose(radio: Radio, memory: Memory, chosen: Integers, way: int) -> tuple[int, float]:
    """Fill in one direction's power problem. Return its number of links, and their cost apart."""
    members, problem, count, apart = memory.members, memory.problem, 0, 0.0
    for link in chosen:
        if link != NONE and radio.given[link, way, links.GAIN] > 0:
            for row in range(links.X + 1):
                problem.rows[row, count] = radio.given[link, way, row]
            members[count], count, apart = link, count + 1, apart + radio.alone[link, way]
    for hearer in range(count):
        for sender in range(count):
            at_user, at_station = (sender, hearer) if way == 0 else (hearer, sender)
            leak = radio.leak[way, radio.user[members[at_user]], radio.site[members[at_station]]]
            problem.leak[hearer, sender] = leak * (hearer != sender)
    return count, apart


@inlined
def _has_user_of(radio: Radio, chosen: Integers, link: int) -> bool:
    found = False
    for other in chosen:
        found |= other != NONE and radio.user[other] == radio.user[link]
    return found


@kernel
def extend(
    radio: Radio,
    memory: Memory,
    offers: Offers,
    sets: Integers,
    values: Floats,
    station: int,
    floor: float,
    found: Integers,
    found_values: Floats,
) -> int:
    """Write each set that has one more link, at this station, and a value over `floor`. Return how many."""
    count = 0
    for row in range(len(sets)):
        for offer in range(offers.starts[station], offers.starts[station + 1]):
            if values[row] + offers.margin[offer] <= floor:
                break
            if not _has_user_of(radio, sets[row], offers.link[offer]):
                trial = found[count]
                for other in range(len(trial)):
                    trial[other] = sets[row, other]
                trial[station] = offers.link[offer]
                found_values[count] = value(radio, memory, offers.worth, trial, floor)
                count += found_values[count] > floor
    return count


@kernel
def improve(
    radio: Radio, memory: Memory, offers: Offers, sets: Integers, stations: Integers, values: Floats
) -> None:
    """Change the sets in place: give each of these stations its best link in turn, until none gains."""
    for row in range(len(sets)):
        chosen = sets[row]
        best, settled = value(radio, memory, offers.worth, chosen, -math.inf), 0
        for turn in range(_MOST_SWEEPS * len(stations)):
            station = stations[(row + turn) % len(stations)]
            held = kept = chosen[station]
            chosen[station] = NONE
            without = value(radio, memory, offers.worth, chosen, -math.inf)
            if without > best:
                best, kept = without, NONE
            for offer in range(offers.starts[station], offers.starts[station + 1]):
                if without + offers.margin[offer] <= best:
                    break
                link, chosen[station] = offers.link[offer], NONE
                if link != held and not _has_user_of(radio, chosen, link):
                    chosen[station] = link
                    found = value(radio, memory, offers.worth, chosen, best)
                    if found > best:
                        best, kept = found, link
            chosen[station] = kept
            settled = settled + 1 if kept == held else 1
            if settled == len(stations):
                break
        values[row] = best
