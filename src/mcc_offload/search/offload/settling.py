"""Closing the gap between the best choice of a search and its bound, as far as the effort asks."""

import math

import numpy as np

from mcc_offload.search.offload.branching import FEW_STATIONS, NODES_FOR_A_SOLVE, Tree
from mcc_offload.search.offload.moves import reheated
from mcc_offload.search.offload.pricing import Pricer

_SHORT_SEARCH = 150_000  # nodes x users^2: enough to settle a small network, and little work in a large one
_NODES_BETWEEN_NOTES = 2000
_FEWEST_FOR_A_USER = 50  # nodes; with a lower limit, the tree reaches the better bound
_FOR_THE_BOUND = 0.5  # of the work in a network of many stations; the rest goes to annealing
_MOVES_FOR_A_USER, _NODES_FOR_A_MOVE = 15_000, 7e-4  # of one annealing; the nodes are for each station


def settle(tree: Tree, pricer: Pricer) -> None:
    """Grow the tree a little. Under the effort `best`, go on until the gap is small or the work is spent.

    Column generation has by far the better bound, but needs a feasible choice to start from. The work that it
    leaves goes to the tree, which alone copes with loose quick costs, or at many stations to annealing.
    """
    solver, most, users = pricer.solver, pricer.solver.settings.max_nodes, len(tree.best)

    def report() -> None:
        solver.tally.note = f"{tree.nodes} nodes, best {tree.price:.6g} J, bound {tree.lower_bound:.6g} J"

    def goes_on() -> bool:
        report()
        return solver.restarts and tree.nodes < most and not (tree.is_finished or tree.is_near_enough)

    def grow(nodes: int) -> None:
        tree.grow(min(tree.nodes + nodes, most))

    grow(_SHORT_SEARCH // users**2)
    while goes_on() and (tree.price == math.inf or most < _FEWEST_FOR_A_USER * users):
        grow(_NODES_BETWEEN_NOTES)
    has_many = pricer.variant.scenario.interference and min(pricer.stations, users // 2) > FEW_STATIONS
    if goes_on():
        from mcc_offload.search.offload.proof.prover import prove  # other efforts need not load HiGHS

        prove(tree, pricer, int(most * _FOR_THE_BOUND) if has_many else most, report)
    if goes_on():
        grow(2 * users)  # enough where all choices are fixed
    random = np.random.default_rng([solver.settings.seed, 1])
    while goes_on():
        if has_many:
            _anneal_again(tree, pricer, most, random)
        else:
            grow(_NODES_BETWEEN_NOTES)


def _anneal_again(tree: Tree, pricer: Pricer, most_nodes: int, random: np.random.Generator) -> None:
    each, solves = _NODES_FOR_A_MOVE * pricer.stations, pricer.solves
    nodes = min(math.ceil(each * _MOVES_FOR_A_USER * len(tree.best)), most_nodes - tree.nodes)
    tree.take_choice(reheated(pricer, tree.best, int(nodes / each), random))
    tree.nodes = min(tree.nodes + nodes + NODES_FOR_A_SOLVE * (pricer.solves - solves), most_nodes)
