"""Closing the gap above a bound, by an integer program over all the sets that a cheap choice can have.

What a choice costs beyond the bound is a sum of *excesses*, none of them negative: one for each of its sets,
each user who computes locally, and each pool. So a choice within some reach of the bound has only sets
within that reach of their block's greatest value.
"""

import math
from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np
from scipy import sparse

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload.proof.bound import Bound
from mcc_offload.search.offload.proof.candidates import Candidates
from mcc_offload.search.offload.proof.highs import Model
from mcc_offload.search.offload.proof.kernel import NONE
from mcc_offload.search.offload.proof.sets import Block, Found, choice_of
from mcc_offload.search.offload.proof.work import Work
from mcc_offload.search.offload.tables import MOST_LOAD

_WHOLE = 1e-4  # an amount this near to a whole number is one


class Closing:
    """The least excess of a choice from the listed sets, to within twice `accuracy`, and up to `reach`.

    Only the links are binary, and the sets follow from them: HiGHS is many times slower on binary sets.
    The rows are the priced things, then the blocks, and then the links. The objective is in units of `reach`.
    """

    def __init__(
        self,
        candidates: Candidates,
        blocks: list[Block],
        bound: Bound,
        listed: list[Found],
        reach: float,
        accuracy: float,
        worker: Executor,
        work: Work,
    ) -> None:
        self._candidates, self._blocks, self._listed = candidates, blocks, listed
        self._bound, self._reach, self._accuracy = bound, reach, accuracy
        members = sparse.vstack([candidates.members(found.sets) for found in listed], format="csc")
        used = np.flatnonzero(np.diff(members.indptr))
        self._members = members[:, used].tocsr()
        priced, copies = len(bound.prices), [len(block.resources) for block in blocks]
        limits = np.r_[np.ones(priced), copies, np.zeros(len(used))]
        limits[candidates.of_roots] = -bound.prices[candidates.of_roots] / 2
        limits[candidates.of_loads] = -MOST_LOAD
        self._model, rows = Model(limits, limits, worker, work), sparse.eye_array(len(limits), format="csr")
        of_priced, of_blocks, of_links = rows[:priced], rows[priced:], rows[priced + len(blocks) :]

        block = np.repeat(np.arange(len(blocks)), [len(found.sets) for found in listed])
        excess = bound.greatest[block] - np.concatenate([found.values for found in listed])
        self._model.add(excess / reach, of_blocks[block] + self._members @ of_links)
        # A set's link is taken itself, or else its twin is, which is worth less.
        row = np.r_[np.arange(len(used)), np.flatnonzero(candidates.twin[used] != NONE)]
        self._links = links = np.r_[used, candidates.twin[used[row[len(used) :]]]]
        worth, columns = candidates.takes @ bound.prices, candidates.takes[links] @ of_priced - of_links[row]
        self._model.add_binary((worth[used[row]] - worth[links]) / reach, columns)
        excess = candidates.local - bound.prices[: candidates.users]
        self._model.add(excess[excess <= reach] / reach, rows[np.flatnonzero(excess <= reach)])
        self._model.add(bound.prices[candidates.of_loads] / reach, -rows[candidates.of_loads])
        self._add_squares(rows[candidates.of_roots])

    def results(self) -> Iterator[tuple[float, Integers | None]]:
        """The choices within reach, the cheapest first, or None for a step that finds none.

        Each comes with a lower bound on itself and on all choices that did not come before it.
        """
        gap, sets = self._accuracy / self._reach, self._members.shape[0]
        while True:
            excess, amounts = self._model.solve_integer(1.0, gap)
            bound = self._bound.value + excess * self._reach
            if amounts is None:
                yield bound, None
                return
            of_sets, is_taken = amounts[:sets], amounts[sets : sets + len(self._links)] > 0.5
            if (pairs := self._split_pairs(of_sets)).shape[0]:
                yield bound, None
                self._model.require_binary(pairs)
            else:
                yield bound, self._choice(of_sets, self._links[is_taken])
                # Any other choice lacks one of these sets or links, or has one more link.
                taken = np.flatnonzero((of_sets > 0.5) & (np.diff(self._members.indptr) > 0))
                factors = np.r_[np.ones(len(taken)), np.where(is_taken, 1, -1)]
                self._model.limit(
                    np.r_[taken, sets + np.arange(len(is_taken))], factors, sum(factors > 0) - 1
                )
            if excess >= 1 - gap:
                return

    def _add_squares(self, rows: sparse.csr_array) -> None:
        """Add tangents for each pool's excess: the square of how far its sum is from half its price."""
        pools = rows.shape[0]
        step = 2 * math.sqrt(self._accuracy / max(pools, 1))
        count = math.ceil(math.sqrt(self._reach) / step) + 1
        slopes, lengths = 2 * step * np.arange(count), np.r_[step / 2, np.full(count - 1, step)]
        for sign in (1, -1):
            columns = sign * rows[np.repeat(np.arange(pools), count)]
            self._model.add(np.tile(slopes, pools) / self._reach, columns, np.tile(lengths, pools))

    def _split_pairs(self, amounts: Floats) -> sparse.csr_array:
        """[pair, set] the sets that hold each pair of links which this solution puts together only in part.

        Whole links can leave such a mixture only where resources are alike.
        """
        together = sparse.triu(self._members.T @ sparse.diags_array(amounts) @ self._members, 1).tocoo()
        is_split, sets = abs(together.data - together.data.round()) > _WHOLE, self._members.T.tocsr()
        return sets[together.row[is_split]] * sets[together.col[is_split]]

    def _choice(self, amounts: Floats, links: Integers) -> Integers:
        parts = np.split(amounts, np.cumsum([len(found.sets) for found in self._listed])[:-1])
        taken = [found.sets[part > 0.5] for found, part in zip(self._listed, parts, strict=True)]
        placed = [
            np.where(np.isin(sets, [*links, NONE]), sets, self._candidates.twin[sets]) for sets in taken
        ]
        return choice_of(self._candidates, self._blocks, placed)
