"""A baseline of `offload`: as many users offload as the seats and deadlines allow, as cheaply as found."""

from dataclasses import replace

from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import added_greedily, searched
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.search.offload.settling import settle
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("offload",)
TRAITS = Traits("All offload", "purple P --", cost=(80, 1.1), folder="baselines")
# For each user who offloads, in units of the network's usual cost. The search could not tell the costs apart
# beside the second, which only fills the seats that are dearer than the first.
_REWARD, _LAST_REWARD = 10, 1e9


def all_offload(variant: Variant, solver: Solver) -> Outcome:
    # A gap would be a fraction of the rewards too.
    eager = Pricer(variant, replace(solver, settings=replace(solver.settings, proof_gap=0)), reward=_REWARD)
    tree = Tree(eager, searched(eager))
    settle(tree, eager)
    choice = added_greedily(Pricer(variant, solver, reward=_LAST_REWARD), tree.best)
    return Tree(Pricer(variant, solver), choice).outcome()
