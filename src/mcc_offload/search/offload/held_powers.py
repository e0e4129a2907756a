"""Annealing for many stations, compiled. A move keeps the other links' powers, and so takes linear time.

Each link has a price: what one more unit of noise would add to its cost. A newcomer picks the power that is
best at those prices. Seating a user anew on its own seat is a move too, so the powers tend to their optimum.
"""

import math
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.search.offload.annealer import Walk, displace, take_step, undo
from mcc_offload.search.offload.kernel import site_at
from mcc_offload.search.offload.options import parts_of, place_of
from mcc_offload.search.offload.tables import MOST_LOAD, Tables
from mcc_offload.solvers.jit import inlined, kernel

_NOW, _TRIAL = 0, 1
_POWER, _NOISE, _PRICE, _HARM, _COST = range(5)
_MOVES_BETWEEN_TUNINGS = 8
_DOUBT = 2.0  # the factor by which the prices may misjudge what a move does to the other links


class HeldPowers(NamedTuple):
    seated: Integers  # [now | trial, resource, station] the user, or -1
    links: Floats  # [now | trial, resource, direction, station, power | noise | price | harm | cost]
    is_tried: Flags  # [resource] its trial differs from its present state
    sums: Floats  # [roots | loads, pool]


def nobody_seated(tables: Tables, resources: int) -> HeldPowers:
    return HeldPowers(
        np.full((2, resources, tables.stations), -1, np.int64),
        np.zeros((2, resources, 1 + bool(tables.gain[1].any()), tables.stations, _COST + 1)),
        np.zeros(resources, bool),
        np.zeros((2, tables.pool.max() + 1)),
    )


@kernel
def anneal(tables: Tables, held: HeldPowers, walk: Walk, temperature: float, randoms: Floats) -> None:
    """Try one move for each row of `randoms`, after seating whoever `held` still lacks."""
    for move in range(-len(walk.choice), len(randoms)):
        if move < 0:
            user, acceptable = -1 - move, math.inf
            station, resource, _ = parts_of(walk.choice[user], tables.stations)
            if resource < 0 or held.seated[_NOW, resource, station] == user:
                continue
            steps = take_step(walk, 0, user, walk.choice[user], 1)
        elif move % _MOVES_BETWEEN_TUNINGS:
            acceptable = -temperature * math.log1p(-randoms[move, 0])
            steps = displace(tables, walk, randoms[move])
        else:
            user, acceptable = int(randoms[move, 1] * len(walk.choice)), math.inf
            option = walk.choice[user]
            steps = take_step(walk, take_step(walk, 0, user, option, -1), user, option, 1)
        is_kept = _change(tables, held, walk, steps, acceptable) < acceptable
        for step in range(steps):
            user, option, sign = walk.steps[step, 0], walk.steps[step, 1], walk.steps[step, 2]
            resource = parts_of(option, tables.stations)[1]
            if not is_kept:
                _add_to_pools(tables, held, user, option, -sign)
            elif held.is_tried[resource]:
                _copy(held, resource, _TRIAL, _NOW)
            held.is_tried[resource] = False
        if not is_kept:
            undo(walk, steps)


@kernel
def _change(tables: Tables, held: HeldPowers, walk: Walk, steps: int, acceptable: float) -> float:
    """What the last move adds to the cost. Infinity stands for more than `acceptable`, or likely more."""
    wired = 0.0
    for step in range(steps):
        user, option, sign = walk.steps[step, 0], walk.steps[step, 1], walk.steps[step, 2]
        wired += _add_to_pools(tables, held, user, option, sign) - sign * tables.local[user]
    if wired == math.inf:
        return wired
    hoped = wired
    for step in range(steps):
        user, option, sign = walk.steps[step, 0], walk.steps[step, 1], walk.steps[step, 2]
        station, resource, place = parts_of(option, tables.stations)
        if not held.is_tried[resource]:
            held.is_tried[resource] = True
            _copy(held, resource, _NOW, _TRIAL)
        held.seated[_TRIAL, resource, station] = -1
        for way in range(held.links.shape[2]):
            hoped += _switch_link(tables, held, way, user, station, resource, place, sign)
        held.seated[_TRIAL, resource, station] = user if sign > 0 else -1
    if not hoped < acceptable:
        return math.inf
    total = wired
    for resource in range(len(held.is_tried)):
        for way in range(held.links.shape[2] * held.is_tried[resource]):
            for station in range(tables.stations):
                link, user = (
                    held.links[_TRIAL, resource, way, station],
                    held.seated[_TRIAL, resource, station],
                )
                before = held.links[_NOW, resource, way, station]
                if user >= 0 and link[_POWER] > 0 and tables.interferes[way]:
                    site = site_at(tables, station, resource)
                    _price_link(tables, link, way, user, site, place_of(walk.choice[user]))
                total += link[_COST] - before[_COST]
    return total


@inlined
def _add_to_pools(tables: Tables, held: HeldPowers, user: int, option: int, sign: int) -> float:
    """Add a user to its pools, or take it out, and return the change of their cost."""
    station, resource, place = parts_of(option, tables.stations)
    site = site_at(tables, station, resource)
    change = 0.0 if tables.both_alone[user, site, place] < math.inf else math.inf
    for stage in range(tables.pool.shape[1]):
        pool, root = tables.pool[site, stage], sign * tables.root[user, site, place, stage]
        change += root * (root + 2 * held.sums[0, pool])
        held.sums[0, pool] += root
        held.sums[1, pool] += sign * tables.load[user, site, place, stage]
        change += math.inf if sign > 0 and held.sums[1, pool] > MOST_LOAD else 0.0
    return change


@inlined
def _copy(held: HeldPowers, resource: int, source: int, target: int) -> None:
    for station in range(held.seated.shape[2]):
        held.seated[target, resource, station] = held.seated[source, resource, station]
    for way in range(held.links.shape[2]):
        for station in range(held.seated.shape[2]):
            for part in range(_COST + 1):
                held.links[target, resource, way, station, part] = held.links[
                    source, resource, way, station, part
                ]


@inlined
def _switch_link(
    tables: Tables, held: HeldPowers, way: int, user: int, station: int, resource: int, place: int, sign: int
) -> float:
    """Switch a link of the trial on or off, and return a hopeful estimate of the change of cost."""
    links, seated = held.links[_TRIAL, resource, way], held.seated[_TRIAL, resource]
    link, site, first_site = links[station], site_at(tables, station, resource), site_at(tables, 0, resource)
    if not (tables.interferes[way] and tables.gain[way, user, site] > 0):
        link[_COST] = tables.alone[way, user, site, place] * (sign > 0)
        return sign * tables.alone[way, user, site, place]
    noise, harm = 1.0, 0.0
    for at in range(tables.stations):
        if seated[at] >= 0:
            from_user, to_site = tables.leak[way, user, first_site + at], tables.leak[way, seated[at], site]
            noise += links[at, _POWER] * (from_user if way else to_site)
            harm += links[at, _PRICE] * (to_site if way else from_user)
    if sign > 0:
        link[_NOISE], link[_POWER] = noise, _best_power(tables, way, user, site, place, noise, harm)
        link[_HARM] = harm
        _price_link(tables, link, way, user, site, place)
    power, cost = sign * link[_POWER], sign * link[_COST]
    for at in range(tables.stations):
        if seated[at] >= 0:
            leak = tables.leak[way, seated[at], site] if way else tables.leak[way, user, first_site + at]
            links[at, _NOISE] = max(links[at, _NOISE] + power * leak, 1.0)
    if sign < 0:
        link[_POWER], link[_PRICE], link[_COST] = 0.0, 0.0, 0.0
    return cost + power * harm * (1 / _DOUBT if sign > 0 else _DOUBT)


@inlined
def _best_power(
    tables: Tables, way: int, user: int, site: int, place: int, noise: float, harm: float
) -> float:
    """Roughly minimise a link's own cost plus harm x power, by iterating the condition for a zero slope."""
    if way == 0 and tables.full_power:
        return 1.0
    gain, energy = tables.gain[way, user, site] / noise, tables.energy[way, user, site]
    least = math.expm1(tables.least_rate[way, user, site, place]) / gain
    power = min(tables.power_alone[way, user, site, place] * noise, 1.0)
    for _ in range(3):
        sinr = gain * power
        rate = math.log1p(sinr)
        saved = (energy * power + tables.time[way, user, site]) * sinr / ((1 + sinr) * rate)
        better = saved / (energy + harm * rate + 1e-300)
        # At a low SINR the plain iteration would swing.
        power = min(max(better if sinr > 3 else math.sqrt(better * power), least), 1.0)
    return power


@inlined
def _price_link(tables: Tables, link: Floats, way: int, user: int, site: int, place: int) -> None:
    """Work out a link's cost and price. One that is too slow counts the power that it must take."""
    gain, least = tables.gain[way, user, site] / link[_NOISE], tables.least_rate[way, user, site, place]
    power, energy = link[_POWER], tables.energy[way, user, site]
    rate = math.log1p(gain * power)
    if rate < least:
        power = min(math.expm1(least) / gain, 1.0)
        rate = math.log1p(gain * power)
    cost, short = (energy * power + tables.time[way, user, site]) / rate, 0.0
    if rate < least:
        short = math.log(least / rate)
    link[_COST] = cost + tables.penalty[user] * short**2 + link[_HARM] * (power - link[_POWER])
    slope = (cost + 2 * tables.penalty[user] * short) * gain * power / ((1 + gain * power) * rate)
    if rate < least * (1 + 1e-9) and power < 1:
        slope = (energy / rate + link[_HARM]) * power
    link[_PRICE] = slope / link[_NOISE]
