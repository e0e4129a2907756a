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
    tree, most = Tree(pricer, searched(pricer)), solver.settings.max_nodes
    if not solver.restarts:
        tree.grow(tree.nodes_for(solver))
        return tree.outcome()
    cause = f"Stopped at max_nodes = {most}"
    try:
        while not tree.is_finished and tree.nodes < most:
            solver.tally.note = f"{tree.nodes} nodes, best {tree.price:.6g} J, bound {tree.lower_bound:.6g} J"
            tree.grow(min(tree.nodes + _NODES_BETWEEN_NOTES, most))
    except Abort:
        raise
    except KeyboardInterrupt:
        cause = "Interrupted"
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
