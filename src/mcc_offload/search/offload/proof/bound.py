"""The lower bound at given prices, and column generation, which looks for the prices that raise it most."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload.proof.candidates import Candidates
from mcc_offload.search.offload.proof.kernel import NONE, Memory
from mcc_offload.search.offload.proof.master import Master, Mix
from mcc_offload.search.offload.proof.sets import Block, SetSearch
from mcc_offload.search.offload.proof.work import Work
from mcc_offload.search.offload.tables import MOST_LOAD

_SHAKES = 200  # random starts of a thorough local search
# A round's attempts to find a set. The linear program's prices swing wildly, so each attempt gives the best
# prices so far a weight against them. It also has a number of random starts.
_ATTEMPTS = ((0.7, 0), (0.35, 0), (0.0, 0), (0.0, _SHAKES))
_NEW_SETS, _RECALLED = 30, 10  # of a block: from one full search, and as starts of the next search
_ROUNDING = 1e-12


class Bound(NamedTuple):
    """No choice costs less than `value`."""

    value: float
    prices: Floats
    searches: list[SetSearch]  # [block] at those prices
    greatest: Floats  # [block] no set has a greater value
    is_tight: bool  # some set reaches each of them


class Generation:
    """Prices from a linear program, and new sets for it from a search at those prices, in turns.

    It begins with the sets of a known choice. `estimate` is the bound at the best prices so far, if they have
    no better sets than were found. It steers the work, and proves nothing.
    """

    def __init__(
        self,
        candidates: Candidates,
        blocks: list[Block],
        choice: Integers,
        memory: Memory,
        worker: Executor,
        work: Work,
    ) -> None:
        self._candidates, self._blocks, self._memory, self._work = candidates, blocks, memory, work
        self._master, self._random = Master(candidates, blocks, worker, work), np.random.default_rng(0)
        seated = candidates.seated(choice)
        self._starts = [seated[block.resources][:, block.stations] for block in blocks]
        sums = candidates.members(seated).sum(0) @ candidates.roots
        for factor in (0.5, 1, 1.5, 3):
            self._master.add_sums(factor * sums)
        # At first a pool's price is its cost's slope, and a seated user's is twice what its link costs alone.
        self._prices, links = np.zeros(candidates.takes.shape[1]), seated[seated != NONE]
        self._prices[candidates.of_roots], self._prices[: candidates.users] = 2 * sums, candidates.local
        paid = (candidates.alone + candidates.roots @ (2 * sums))[links]
        np.minimum.at(self._prices, candidates.user[links], 2 * paid)
        searches, worth = self._searches(self._prices)
        values = [search.values(sets) for search, sets in zip(searches, self._starts, strict=True)]
        self._master.add_sets(list(zip(self._starts, values, strict=True)), worth)
        self.estimate = -math.inf

    def improve_prices(self, is_near: Callable[[Mix], bool], nodes: float) -> Mix | None:
        """Add sets by local search until the estimate is near the mixture's cost, or for this much work."""
        mix, last = None, self._work.done + nodes
        while (mix is None or self._work.done < last) and (mix := self._master.solved()):
            self._starts = [np.vstack([used, its]) for used, its in zip(mix.used, self._starts, strict=True)]
            if is_near(mix):  # check that before the costly search does
                self.estimate = -math.inf
                self._search_locally(mix, 1.0, _SHAKES)
            if is_near(mix) or not any(self._search_locally(mix, *attempt) for attempt in _ATTEMPTS):
                break
        return mix

    def bound(self, width: int) -> Bound:
        """A valid bound at the best prices, from a search of this width. That also corrects the estimate."""
        searches, worth = self._searches(self._prices)
        found = [search.best(starts, width) for search, starts in zip(searches, self._starts, strict=True)]
        greatest = np.array([one.others for one in found])
        reached = np.array([max(one.values[0], 0) for one in found])
        best = [_distinct(one.sets[:_NEW_SETS], one.values[:_NEW_SETS]) for one in found]
        self._master.add_sets(best, worth)
        self._starts = [sets[:_RECALLED] for sets, _ in best]
        self.estimate, value = self._value(self._prices, reached), self._value(self._prices, greatest)
        return Bound(value, self._prices, searches, greatest, bool((greatest <= reached).all()))

    def _search_locally(self, mix: Mix, weight: float, shakes: int) -> bool:
        """Add what local moves find between the best prices and the mixture's. Return whether that helps."""
        prices = weight * self._prices + (1 - weight) * mix.prices
        searches, worth = self._searches(prices)
        found = [
            _distinct(*search.improved(np.vstack([starts, search.shaken(starts, shakes, self._random)])))
            for search, starts in zip(searches, self._starts, strict=True)
        ]
        estimate = self._value(prices, np.array([max(values[0], 0) for _, values in found]))
        if estimate > self.estimate:
            self._prices, self.estimate = prices, estimate
        self._starts = [sets[:_RECALLED] for sets, _ in found]
        shift, helpful = np.append(self._candidates.takes @ mix.prices - worth, 0), []
        for (sets, values), to_beat in zip(found, mix.to_beat, strict=True):
            gains = values + shift[sets].sum(1) > to_beat + 1e-9
            helpful.append((sets[gains], values[gains]))
        if pools_gain := mix.pools_gain > 1e-6:
            self._master.add_sums(prices[self._candidates.of_roots] / 2)
            self._master.add_sums(mix.prices[self._candidates.of_roots] / 2)
        return self._master.add_sets(helpful, worth) > 0 or pools_gain

    def _searches(self, prices: Floats) -> tuple[list[SetSearch], Floats]:
        candidates, worth = self._candidates, self._candidates.takes @ prices
        return [SetSearch(candidates, self._memory, self._work, one, worth) for one in self._blocks], worth

    def _value(self, prices: Floats, greatest: Floats) -> float:
        """The bound at these prices, if no set of a block has a greater value than that."""
        candidates, copies = self._candidates, [len(block.resources) for block in self._blocks]
        pools = (prices[candidates.of_roots] ** 2).sum() / 4 + MOST_LOAD * prices[candidates.of_loads].sum()
        return float(prices[: candidates.users].sum() * (1 - _ROUNDING) - pools - greatest @ copies)


def _distinct(sets: Integers, values: Floats) -> tuple[Integers, Floats]:
    """One set for each value, the greatest first."""
    first = np.unique(-values, return_index=True)[1]
    return sets[first], values[first]
