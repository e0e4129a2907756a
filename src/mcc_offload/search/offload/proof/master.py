"""The linear program over the sets that are known. Its prices are those at which to look for more."""

import math
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload.proof.candidates import Candidates
from mcc_offload.search.offload.proof.highs import Model
from mcc_offload.search.offload.proof.kernel import NONE
from mcc_offload.search.offload.proof.sets import Block
from mcc_offload.search.offload.proof.work import Work
from mcc_offload.search.offload.tables import MOST_LOAD


class Mix(NamedTuple):
    """The cheapest mixture of the known sets. No prices give a bound above its cost."""

    cost: float
    prices: Floats  # as `Candidates.takes` orders them
    used: list[Integers]  # [block] its sets that are in the mixture
    is_whole: bool  # it takes no fraction of a set, and so is a choice
    to_beat: Floats  # [block] the value of its best known set at those prices
    pools_gain: float  # what other sums of roots would gain at those prices


class Master:
    """Each block mixes its sets, and each pool mixes some sums of roots, at the cost of their squares.

    The rows are the priced things, then the pools' mixtures, and then the blocks'.
    """

    def __init__(self, candidates: Candidates, blocks: list[Block], worker: Executor, work: Work) -> None:
        self._candidates, self._blocks = candidates, blocks
        users, priced = candidates.users, candidates.takes.shape[1]
        self._of_pools = slice(priced, priced + candidates.roots.shape[1])
        self._rows = self._of_pools.stop + len(blocks)
        least, most = np.full(self._rows, -math.inf), np.full(self._rows, math.inf)
        least[:users], least[candidates.of_roots], least[candidates.of_loads] = 1, 0, -MOST_LOAD
        most[self._of_pools], most[self._of_pools.stop :] = 1, [len(block.resources) for block in blocks]
        self._model = Model(least, most, worker, work)
        self._model.add(candidates.local, sparse.eye_array(users, self._rows))
        self._sets: list[tuple[int, Integers] | None] = [None] * users  # [column] with its block
        self._known: set[tuple[int, bytes]] = set()

    def add_sums(self, sums: Floats) -> None:
        """Let each pool have this sum of roots."""
        pools = np.arange(len(sums))
        rows = np.c_[self._candidates.of_roots.start + pools, self._of_pools.start + pools].ravel()
        entries = np.c_[sums, np.ones(len(sums))].ravel(), rows, 2 * np.arange(len(sums) + 1)
        self._model.add(sums**2, sparse.csr_array(entries, (len(sums), self._rows)))
        self._sets += [None] * len(sums)

    def add_sets(self, found: list[tuple[Integers, Floats]], worth: Floats) -> int:
        """Add each block's sets, which are given with their values at this worth. Return how many are new."""
        new, values = [], []
        for block, (sets, its_values) in enumerate(found):
            for one, value in zip(sets, its_values.tolist(), strict=True):
                if (name := (block, one.tobytes())) not in self._known:
                    self._known.add(name)
                    new.append((block, one))
                    values.append(value)
        if not new:
            return 0
        padded = np.full((len(new), max(len(one) for _, one in new)), NONE)
        for row, (_, one) in zip(padded, new, strict=True):
            row[: len(one)] = one
        members = self._candidates.members(padded)
        takes = members @ self._candidates.takes
        ends, starts = takes.indptr[1:], takes.indptr + np.arange(len(new) + 1)
        rows = np.insert(takes.indices, ends, [self._of_pools.stop + block for block, _ in new])
        columns = sparse.csr_array((np.insert(takes.data, ends, 1.0), rows, starts), (len(new), self._rows))
        self._model.add(members @ worth - values, columns)
        self._sets += new
        return len(new)

    def solved(self) -> Mix | None:
        """None if HiGHS fails."""
        if (found := self._model.solve_linear()) is None:
            return None
        (cost, amounts, duals), candidates = found, self._candidates
        taken = [(one, amounts[at]) for at in np.flatnonzero(amounts > 1e-7) if (one := self._sets[at])]
        used: list[list[Integers]] = [[] for _ in self._blocks]
        for (number, links), _ in taken:
            used[number].append(links)
        sizes = [len(block.stations) for block in self._blocks]
        # The bound holds for all prices within these limits, however HiGHS came by them.
        prices = duals[: self._of_pools.start].clip(0)
        prices[: candidates.users] = np.minimum(prices[: candidates.users], candidates.local)
        return Mix(
            cost,
            prices,
            used=[np.array(its, np.int64).reshape(-1, size) for its, size in zip(used, sizes, strict=True)],
            is_whole=all(amount > 1 - 1e-6 for _, amount in taken),
            to_beat=-duals[self._of_pools.stop :],
            pools_gain=(prices[candidates.of_roots] ** 2 / 4 + duals[self._of_pools]).sum(),
        )
