"""P.8: the stations send every result together, after a common first phase."""

from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.continuous import solve_variant
from mcc_offload.problems.outcome import Outcome
from mcc_offload.problems.variant import Goal, Variant
from mcc_offload.solvers.solver import Solver


def solve_network_mimo(scenario: Scenario, goal: Goal, solver: Solver) -> Outcome:
    return solve_variant(Variant(scenario, goal, cooperative=True), solver)
