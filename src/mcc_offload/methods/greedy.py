"""A baseline of `offload`: keep adding the user, seat and place that lower the objective most."""

from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.sizes import check_enumerable
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import added_greedily
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("offload",)
TRAITS = Traits("Greedy", "orange ^ -.", cost=(40, 1.1), folder="baselines")
MAX_USERS = 300


def check(variant: Variant) -> None:
    check_enumerable(variant, "greedy", MAX_USERS, instead="offload")


def greedy(variant: Variant, solver: Solver) -> Outcome:
    pricer = Pricer(variant, solver)
    return Tree(pricer, added_greedily(pricer)).outcome()
