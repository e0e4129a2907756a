"""A baseline of `offload`: from the greedy choice, move, swap or drop users for as long as that helps."""

from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.sizes import check_enumerable
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import added_greedily, exchanged
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("offload",)
TRAITS = Traits("Exchange", "green v --", cost=(50, 1.1), folder="baselines")
MAX_USERS = 300


def check(variant: Variant) -> None:
    check_enumerable(variant, "exchange", MAX_USERS, instead="offload")


def exchange(variant: Variant, solver: Solver) -> Outcome:
    pricer = Pricer(variant, solver)
    return Tree(pricer, exchanged(pricer, added_greedily(pricer))).outcome()
