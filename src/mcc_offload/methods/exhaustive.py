"""The best of all subsets of users, which checks the scheduler."""

from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.sizes import check_enumerable
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.descent import solve_variant
from mcc_offload.search.selection import best_selection, every, least_energy, refutation, selections
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("schedule",)
TRAITS = Traits(
    "Exhaustive search",
    "black o --",
    cost=(2.3, 1.1),
    folder="exhaustive",
    repeats=lambda cells, users: 2 ** (cells * users),
    checks="schedule",
)
MAX_USERS = 12


def check(variant: Variant) -> None:
    check_enumerable(variant, "exhaustive", MAX_USERS, instead="schedule")


def exhaustive(variant: Variant, solver: Solver) -> Outcome:
    """A subset is skipped only if a bound proves it infeasible or no better."""
    if "offloads" in variant.fixed:
        return solve_variant(variant, solver)
    choices, bound = selections(variant, solver), least_energy(variant.scenario)
    if refuted := refutation(variant, choices):
        return refuted
    fewest, *others = every(variant)
    lowest = choices.outcome(fewest).objective
    for users in sorted(others, key=bound):
        if bound(users) >= lowest:
            break
        lowest = min(lowest, choices.outcome(users).objective)
    return best_selection(variant, choices)
