"""For `offload`: simulated annealing, and then a branch and bound, which at the default effort is short."""

from dataclasses import replace

from mcc_offload.errors import Abort
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import searched
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.solvers.solver import Solver

SOLVES = ("offload",)
_NODES_BETWEEN_NOTES = 2000


def annealing(variant: Variant, solver: Solver) -> Outcome:
    pricer = Pricer(variant, solver)
    if not solver.restarts:
        tree = Tree(pricer, searched(pricer))
        tree.grow(tree.nodes_for(solver))
        return tree.outcome()
    tree, cause = _grown_until_stopped(pricer, solver)
    found = tree.outcome()
    if not found.allocation:
        return found
    if found.measures["proved"]:
        proved = f"The optimum{' under the fixed choices' * bool(variant.fixed)} is proved."
        return replace(found, message=found.message or proved)
    gap = f"the optimum is at most {100 * (1 - tree.lower_bound / found.objective):.3g}% lower"
    if tree.is_finished:
        return replace(found, message=f"No other choice was better. The beams are a local optimum; {gap}.")
    return replace(found, status="iteration_limit", message=f"{cause}; {gap}.")


def _grown_until_stopped(pricer: Pricer, solver: Solver) -> tuple[Tree, str]:
    """The tree, and what stopped it if it is not finished."""
    tree, most = None, solver.settings.max_nodes
    try:
        tree = Tree(pricer, searched(pricer))
        while not tree.is_finished and tree.nodes < most:
            solver.tally.note = f"{tree.nodes} nodes, best {tree.price:.6g} J, bound {tree.lower_bound:.6g} J"
            tree.grow(min(tree.nodes + _NODES_BETWEEN_NOTES, most))
    except KeyboardInterrupt as interrupt:
        if isinstance(interrupt, Abort) or pricer.cheapest is None:
            raise
        return tree or Tree(pricer, pricer.cheapest), "Interrupted"
    return tree, f"Stopped at max_nodes = {most}"
