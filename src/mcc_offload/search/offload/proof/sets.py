"""Searching a block for the sets of greatest value: quickly by local moves, or with a bound on all sets.

Links never help each other. So a set is worth at most its part at the first stations, plus the most that the
later stations are worth by themselves. That is found for the last station, then the last two, and so on.
"""

import math
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload.proof import entry
from mcc_offload.search.offload.proof.candidates import Candidates
from mcc_offload.search.offload.proof.kernel import NONE, Memory, Offers
from mcc_offload.search.offload.proof.work import Work

_TRIALS_AT_ONCE = 20_000  # in one compiled call, which cannot be interrupted
_CLEARED = 0.2  # of the links of a set that is shaken
_NODES_FOR_A_LOOKUP, _NODES_FOR_A_CALL = 8e-4, 1.0


class Block(NamedTuple):
    """A group of stations on some resources that are alike. Each of the resources carries one of its sets."""

    stations: Integers
    resources: list[int]
    links: Integers  # that may be in its sets
    turns: Integers  # [link] the place of its station in `stations`


def blocks_of(candidates: Candidates, groups: list[Integers]) -> list[Block]:
    blocks = []
    for resources in candidates.kinds:
        links = candidates.on(resources[0])
        for stations in groups:
            link, turns = np.nonzero(candidates.station[links, None] == stations)
            if len(link):
                blocks.append(Block(stations, resources, links[link], turns))
    return blocks


def choice_of(candidates: Candidates, blocks: list[Block], sets: list[Integers]) -> Integers:
    """The choice that puts each block's sets on its resources."""
    links, resources = [], []
    for block, its in zip(blocks, sets, strict=True):
        links.append(its[its != NONE])
        resources.append(np.array(block.resources)[np.nonzero(its != NONE)[0]])
    return candidates.choice_of(np.concatenate(links), np.concatenate(resources))


class Found(NamedTuple):
    sets: Integers
    values: Floats  # in falling order
    others: float  # no set that is left out has a greater value


class SetSearch:
    """The sets of one block, when each link has a given worth."""

    def __init__(
        self, candidates: Candidates, memory: Memory, work: Work, block: Block, worth: Floats
    ) -> None:
        self._radio, self._memory, self._work = candidates.radio, memory, work
        self._size, is_offered = len(block.stations), candidates.is_best_place(block.links, worth)
        links, turns = block.links[is_offered], block.turns[is_offered]
        margin = worth[links] - candidates.alone[links]
        order = np.lexsort((-margin, turns))
        starts = np.searchsorted(turns[order], np.arange(self._size + 1))
        self._offers = Offers(starts, links[order], margin[order], worth)
        self._order: Integers = np.arange(self._size)  # in which `best` and `above` take the stations
        self._from = np.zeros(self._size + 1)  # [step] bounds the value of the stations from that step on

    def values(self, sets: Integers) -> Floats:
        return self.improved(sets, self._order[:0])[1]

    def improved(self, starts: Integers, stations: Integers | None = None) -> tuple[Integers, Floats]:
        """The set at which a local search over these stations ends from each start, and its value."""
        self._work.require()
        sets, values = np.array(starts, order="C"), np.empty(len(starts))
        stations = self._order if stations is None else stations
        entry.improve(self._radio, self._memory, self._offers, sets, stations, values)
        self._count_work()
        return sets, values

    def shaken(self, sets: Integers, count: int, random: np.random.Generator) -> Integers:
        """Starts for the local search: some of these sets, each with one link of some promise forced in."""
        offers = np.flatnonzero(self._offers.margin > 0)
        if self._size < 3 or not count or not len(offers):
            return sets[:0]
        offers, sets = random.choice(offers, count), random.choice(sets, count)
        links, users = self._offers.link[offers], self._radio.user
        sets[(users[sets] == users[links, None]) | (random.random(sets.shape) < _CLEARED)] = NONE
        sets[np.arange(count), np.searchsorted(self._offers.starts, offers, "right") - 1] = links
        return sets

    def best(self, starts: Integers, width: int) -> Found:
        """Some of the best sets, and as `others` a bound on the value of every set."""
        self._order, best = self._overrated_first(starts), np.full(self._size, NONE)
        for step in reversed(range(self._size)):
            seeds = np.vstack([best, starts])
            seeds[:, self._order[:step]] = NONE
            sets, values = self.improved(seeds, self._order[step:])
            found = self.above(max(values.max(), 0.0), width, step)
            sets, values = np.vstack([found.sets, sets]), np.append(found.values, values)
            best, self._from[step] = sets[values.argmax()], max(values.max(), found.others)
        order = np.argsort(-values, kind="stable")
        return Found(sets[order], values[order], self._from[0])

    def above(self, floor: float, width: int, first: int = 0) -> Found:
        """The sets whose value is over `floor`. All of them, unless over `width` had to be kept at a step.

        `best` must have bounded the later stations.
        """
        sets, values, others = Found(np.full((1, self._size), NONE), np.zeros(1), floor)
        for step in range(first, self._size):
            later = self._from[step + 1]
            sets, values, least = self._extended(sets, values, int(self._order[step]), floor - later, width)
            if least > floor - later:
                others = max(others, least + later)
        return Found(sets, values, others)

    def _overrated_first(self, sets: Integers) -> Integers:
        """The stations, by how much more their best link is worth alone than they add to these good sets."""
        without = np.where(np.eye(self._size, dtype=bool)[:, None], NONE, sets).reshape(-1, self._size)
        adds = (self.values(sets) - self.values(without).reshape(self._size, -1)).mean(1)
        starts, margin = self._offers.starts, np.append(self._offers.margin, 0).clip(0)
        return np.argsort(adds - margin[starts[:-1]] * (np.diff(starts) > 0), kind="stable")

    def _extended(self, sets: Integers, values: Floats, station: int, floor: float, width: int) -> Found:
        """The best of these sets and of those with one more link at this station."""
        offers = max(int(np.diff(self._offers.starts)[station]), 1)
        step = max(_TRIALS_AT_ONCE // offers, 1)
        room = min(step, len(sets)) * offers
        new_sets, new_values = np.empty((room, self._size), np.int64), np.empty(room)
        kept = [(sets[values > floor], values[values > floor])]
        for start in range(0, len(sets), step):
            self._work.require()
            part = sets[start : start + step], values[start : start + step]
            count = entry.extend(
                self._radio, self._memory, self._offers, *part, station, floor, new_sets, new_values
            )
            self._count_work()
            kept.append((new_sets[:count].copy(), new_values[:count].copy()))
            if sum(len(one[1]) for one in kept) > 2 * width:
                found = _best_of(kept, floor, width)
                kept, floor = [found[:2]], found.others
        return _best_of(kept, floor, width)

    def _count_work(self) -> None:
        self._work.add(_NODES_FOR_A_CALL + _NODES_FOR_A_LOOKUP * self._memory.work[0])
        self._memory.work[0] = 0


def _best_of(parts: list[tuple[Integers, Floats]], floor: float, width: int) -> Found:
    sets, values = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(-values, kind="stable")
    dropped = values[order[width]] if len(order) > width else -math.inf
    return Found(sets[order[:width]], values[order[:width]], max(floor, float(dropped)))
