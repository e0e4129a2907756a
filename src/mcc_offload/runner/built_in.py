"""Running a built-in scheme on one draw."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace

from mcc_offload.api import objective_of, problem_behind, restricted_solutions, solve_with
from mcc_offload.clock import Stopwatch
from mcc_offload.errors import naming
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.judge import rules_of
from mcc_offload.runner.verdict import Judged, verdict_on
from mcc_offload.solution import Solution
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.solver import Solver

_warm: set[tuple[object, ...]] = set()  # what has run in this process


@dataclass(frozen=True)
class BuiltIn:
    title: str  # a problem's or a method's name
    method: str | None
    objective: Objective
    solver: Solver
    rivals: Callable[[int], list[Solution]] | None = None  # a draw's restricted solutions, if they are stored
    held_to: str | None = None  # another problem than its own, under which it is judged
    keeps_state = False

    def solve(self, scenario: Scenario, tally: Tally, rivals: list[Solution] | None) -> Solution:
        solver, base = replace(self.solver, tally=tally), Variant(scenario, self.objective)
        rivals = restricted_solutions(solver, base, self.title, self.method) if rivals is None else rivals
        return solve_with(solver, base, self.title, rivals, self.method)

    def run(self, scenario: Scenario, draw: int) -> Judged:
        """Solve and time a draw, and do so again if that loaded code, such as CVXPY to fall back on."""
        rivals, modules = self.rivals(draw) if self.rivals else None, len(sys.modules)
        with naming(self.title), Stopwatch() as watch:
            found = self.solve(scenario, Tally(), rivals)
        kind = self.title, self.method, self.solver.effort, self.solver.backend
        if kind not in _warm or len(sys.modules) > modules:
            _warm.add(kind)
            with Stopwatch() as watch:
                found = self.solve(scenario, Tally(), rivals)
        miss = None
        if self.held_to:
            objective, rules = objective_of(self.held_to, None, None), rules_of(problem_behind(self.held_to))
            found, miss = verdict_on(found, scenario, self.title, objective, Solver(), rules)
        return Judged(found, miss, found.measures, watch.seconds, watch.wall_seconds, solve_calls=1)
