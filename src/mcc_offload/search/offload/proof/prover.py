"""A proof's course: bound groups of stations apart, join them while the work allows, and close the gap."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress

from mcc_offload.arrays import Integers
from mcc_offload.search.offload.branching import FEW_STATIONS, NODES_FOR_A_SOLVE, Tree
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.search.offload.proof.bound import Bound, Generation
from mcc_offload.search.offload.proof.candidates import Candidates
from mcc_offload.search.offload.proof.closing import Closing
from mcc_offload.search.offload.proof.groups import parted
from mcc_offload.search.offload.proof.kernel import memory_for
from mcc_offload.search.offload.proof.master import Mix
from mcc_offload.search.offload.proof.sets import Block, blocks_of, choice_of
from mcc_offload.search.offload.proof.work import OutOfWork, Work
from mcc_offload.solvers.settings import PROVED_GAP

_FIRST_GROUP = 7  # stations
_NARROWEST, _WIDER = 256, 12  # the partial sets that a search keeps at first, and the factor to the next
_MOST_KEPT, _MOST_LISTED = 4_000_000, 150_000  # links in partial sets, and sets in an integer program: memory
_MOST_SETTLED = 100  # choices; the tree goes through more of them faster
_FIRST_REACH = 1e-3  # of the best price
_ROUGH = 2e-4  # of the best price: how near to its limit a bound need come if a gap will remain in any case


def prove(tree: Tree, pricer: Pricer, most_nodes: int, report: Callable[[], None]) -> None:
    """Give the tree bounds and choices, until the gap is closed, the work is spent, or nothing more helps.

    The tree must have a feasible choice. Every bound is valid once it is given, so this may be interrupted.
    """

    def count(nodes: float) -> None:
        tree.nodes = math.ceil(nodes)
        report()

    with ThreadPoolExecutor(1) as worker, suppress(OutOfWork):
        _Proof(tree, pricer, worker, Work(tree.nodes, most_nodes, count)).run()


class _Proof:
    """Its costs are in the unit of its candidates."""

    def __init__(self, tree: Tree, pricer: Pricer, worker: Executor, work: Work) -> None:
        self._tree, self._pricer, self._worker, self._work = tree, pricer, worker, work
        self._candidates = candidates = Candidates(pricer.tables, tree.price)
        self._memory = memory_for(2 ** min(8 + 2 * candidates.stations, 21), candidates.stations)
        self._settled = 0

    def run(self) -> None:
        candidates, coupling = self._candidates, self._candidates.coupling(self._tree.best)
        for count in _numbers_of_groups(candidates):
            blocks = blocks_of(candidates, parted(coupling, count))
            is_joined = count == 1 or not candidates.interfere
            bound = self._bound(blocks, is_joined)
            if self._tree.is_near_enough or not bound.is_tight:
                return
            if is_joined:
                self._close(blocks, bound)

    @property
    def _price(self) -> float:
        return self._tree.price / self._candidates.unit

    @property
    def _goal(self) -> float:
        return self._tree.goal / self._candidates.unit

    @property
    def _accuracy(self) -> float:
        """The error that each of four approximations may have, if the bound is still to reach its goal."""
        return min(self._price - self._goal, PROVED_GAP * self._price) / 4

    def _bound(self, blocks: list[Block], is_joined: bool) -> Bound:
        """Generate sets until the bound is near its limit. Narrow searches find most of them cheaply."""
        generation = Generation(
            self._candidates, blocks, self._tree.best, self._memory, self._worker, self._work
        )

        def is_near(mix: Mix, factor: float = 1.0) -> bool:
            allowed = max(self._accuracy, min((self._price - mix.cost) / 10, _ROUGH * self._price))
            return mix.cost - generation.estimate <= factor * allowed or generation.estimate >= self._goal

        width = _NARROWEST
        while True:
            mix = generation.improve_prices(is_near, self._work.left / 2)
            if mix and mix.is_whole and is_joined:
                self._settle(choice_of(self._candidates, blocks, mix.used))
            estimated, bound = generation.estimate, generation.bound(width)
            self._tree.take_bound(bound.value * self._candidates.unit)
            if self._tree.is_near_enough:
                return bound
            if mix and not is_near(mix, 2) and generation.estimate < estimated - 1e-9:
                width = max(width // _WIDER, _NARROWEST)
            elif bound.is_tight or width == _widest(blocks):
                return bound
            else:
                width = min(width * _WIDER, _widest(blocks))

    def _close(self, blocks: list[Block], bound: Bound) -> None:
        """Search all choices within some reach of the bound, and keep doubling that."""
        reach = _FIRST_REACH * self._price
        while not self._tree.is_near_enough:
            price, needed = self._price, self._goal + 2 * self._accuracy - bound.value
            reach, listed = needed if needed < 1.5 * reach else reach, []
            for search, greatest in zip(bound.searches, bound.greatest, strict=True):
                listed.append(search.above(greatest - reach, _widest(blocks)))
                is_complete = listed[-1].others <= greatest - reach
                if not is_complete or sum(len(one.sets) for one in listed) > _MOST_LISTED:
                    return
            closing = Closing(
                self._candidates, blocks, bound, listed, reach, self._accuracy, self._worker, self._work
            )
            if not self._settle_all(closing) or (reach == needed and self._price == price):
                return
            reach *= 2

    def _settle_all(self, closing: Closing) -> bool:
        """Price the choices within reach until the gap is closed. Return whether a longer reach can help."""
        settled = math.inf  # a bound on the choices so far, in J
        for least, choice in closing.results():
            least *= self._candidates.unit
            self._tree.take_bound(min(least, settled))
            if choice is not None:
                settled = min(settled, max(least, self._settle(choice)))
            # With arrays, the choices that differ only in who shares a resource count as one here.
            if choice is not None and not self._pricer.is_convex and not self._pricer.is_separable:
                return False
            if self._tree.is_near_enough or self._settled >= _MOST_SETTLED:
                return False
        return True

    def _settle(self, choice: Integers) -> float:
        """Offer the tree a choice, and return a bound on its exact cost."""
        self._settled += 1
        self._work.add(NODES_FOR_A_SOLVE * (not self._pricer.is_separable))
        return self._tree.take_choice(choice)


def _numbers_of_groups(candidates: Candidates) -> Iterator[int]:
    stations = candidates.stations
    if not candidates.interfere:
        yield stations
        return
    count = 1 if stations <= FEW_STATIONS else math.ceil(stations / _FIRST_GROUP)
    while count:
        yield count
        count = count * 4 // 5


def _widest(blocks: list[Block]) -> int:
    return _MOST_KEPT // max(len(block.stations) for block in blocks)
