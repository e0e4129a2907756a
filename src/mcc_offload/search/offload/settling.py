"""Closing the gap between the best choice of a search and its bound, as far as the effort asks."""

import math

from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.pricing import Pricer

_NODES_BETWEEN_NOTES = 2000
_SHORT_SEARCH = 150_000  # nodes x users^2: enough to settle a small network, and little work in a large one


def settle(tree: Tree, pricer: Pricer) -> None:
    """Grow the tree a little. Under the effort `best`, go on until the gap is small or the work is spent.

    Column generation has by far the better bound. But it needs a feasible choice to start from, and only the
    tree goes through the choices whose quick cost is not exact.
    """
    solver, most = pricer.solver, pricer.solver.settings.max_nodes

    def report() -> None:
        solver.tally.note = f"{tree.nodes} nodes, best {tree.price:.6g} J, bound {tree.lower_bound:.6g} J"

    tree.grow(min(_SHORT_SEARCH // len(tree.best) ** 2, most))
    has_generated = False
    while solver.restarts and tree.nodes < most and not (tree.is_finished or tree.is_near_enough):
        report()
        if has_generated or tree.price == math.inf:
            tree.grow(min(tree.nodes + _NODES_BETWEEN_NOTES, most))
        else:
            from mcc_offload.search.offload.proof.prover import prove  # other efforts need not load HiGHS

            prove(tree, pricer, report)
            has_generated = True
