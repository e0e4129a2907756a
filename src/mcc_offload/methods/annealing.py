"""For `offload`: simulated annealing, and then a proof of its bound, which at the default effort is short."""

from dataclasses import replace

from mcc_offload.errors import Abort
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import searched
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.search.offload.settling import settle
from mcc_offload.solvers.solver import Solver

SOLVES = ("offload",)


def annealing(variant: Variant, solver: Solver) -> Outcome:
    pricer = Pricer(variant, solver)
    if not solver.restarts:
        tree = Tree(pricer, searched(pricer))
        settle(tree, pricer)
        return tree.outcome()
    tree, cause = _grown_until_stopped(pricer, solver)
    found = tree.outcome()
    if not found.allocation:
        return found
    if found.measures["proved"]:
        proved = f"The optimum{' under the fixed choices' * bool(variant.fixed)} is proved."
        return replace(found, message=found.message or proved)
    gap = f"the optimum is at most {100 * (1 - tree.lower_bound / found.objective):.3g}% lower"
    if tree.is_near_enough:
        return replace(found, message=f"The bound is within proof_gap: {gap}.")
    if tree.is_finished:
        doubt = (
            "The solver could not rule out every one" if pricer.is_convex else "The beams are a local optimum"
        )
        return replace(found, message=f"No other choice was better. {doubt}; {gap}.")
    return replace(found, status="iteration_limit", message=f"{cause}; {gap}.")


def _grown_until_stopped(pricer: Pricer, solver: Solver) -> tuple[Tree, str]:
    """The tree, and what stopped it if it is not finished."""
    tree = None
    try:
        tree = Tree(pricer, searched(pricer))
        settle(tree, pricer)
    except KeyboardInterrupt as interrupt:
        if isinstance(interrupt, Abort) or pricer.cheapest is None:
            raise
        return tree or Tree(pricer, pricer.cheapest), "Interrupted"
    return tree, f"Stopped at max_nodes = {solver.settings.max_nodes}"
