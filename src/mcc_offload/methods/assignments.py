"""The best of all assignments of resources, which checks the matching."""

import math

from mcc_offload.errors import InputError
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.sizes import check_program_size
from mcc_offload.formulation.variant import Variant
from mcc_offload.search import assignment
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("assign",)
TRAITS = Traits(
    "Best choice of resources",
    "black X --",
    folder="exhaustive",
    repeats=lambda cells, users: math.factorial(users) ** (2 * (cells - 1)),
)
TAKES_RIVALS = True
MAX_ASSIGNMENTS = 15_000


def check(variant: Variant) -> None:
    if assignment.count(variant) > MAX_ASSIGNMENTS:
        cells, users = variant.scenario.shape
        raise InputError(
            f"problem: assignments tries at most {MAX_ASSIGNMENTS}, and {cells} cells of {users} users "
            "have more; use assign"
        )
    check_program_size(variant)


def assignments(variant: Variant, solver: Solver) -> Outcome:
    return assignment.best_of_all(variant, solver)
