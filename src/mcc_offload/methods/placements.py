"""The best of all binary placements. P.6 always has a binary optimum, so this checks the descent on it."""

from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.sizes import check_enumerable
from mcc_offload.formulation.variant import Variant
from mcc_offload.search import placement
from mcc_offload.search.descent import solve_variant
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("hybrid",)
TRAITS = Traits(
    "Best binary placement",
    "black X --",
    cost=(3, 1.1),
    folder="exhaustive",
    repeats=lambda cells, users: 2 ** (cells * users),
)
TAKES_RIVALS = True


def check(variant: Variant) -> None:
    check_enumerable(variant, "placements", placement.MAX_ENUMERATED_USERS, instead="hybrid")


def placements(variant: Variant, solver: Solver) -> Outcome:
    if "cloud_fraction" in variant.fixed:
        return solve_variant(variant, solver)
    choices = placement.choices(variant, solver, "converged")
    for in_cloud in placement.every(variant):
        choices.outcome(in_cloud)
    return placement.with_bound(variant, solver, choices.finish(placement.extremes(variant)), choices)
