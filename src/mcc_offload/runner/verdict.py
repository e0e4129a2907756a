"""What the runner finds out about one scheme on one draw."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.model.allocation import ACCEPTED_EXCESS
from mcc_offload.model.exact import cost_of
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.judge import Rules, outcome_of
from mcc_offload.solution import Solution, solution_of
from mcc_offload.solvers.solver import Solver


class Miss(NamedTuple):
    """What a refused allocation costs."""

    violation: float
    energy: float
    if_tolerated: Solution | None  # what counts under a tolerance of `violation` or more, if any can help


class Judged(NamedTuple):
    solution: Solution
    miss: Miss | None
    measures: dict[str, float]
    seconds: float = math.nan  # of the processor, until the answer was complete
    wall_seconds: float = math.nan
    solve_calls: int = 0
    solver_chose: tuple[str, ...] = ()  # the fields that a mapping left out
    depends_on_history: bool = False  # it gave another result, or failed, when this draw was repeated

    @property
    def cost(self) -> float:
        """One number by which to recognise the answer: its objective, or minus a refused one's energy."""
        return -self.miss.energy if self.miss else self.solution.objective or 0.0


def verdict_on(
    result: object,
    scenario: Scenario,
    name: str,
    objective: Objective,
    solver: Solver,
    rules: Rules,
    trace: Sequence[float] = (),
) -> tuple[Solution, Miss | None]:
    """Judge a scheme's result by the exact limits, and say what it would cost under a tolerance.

    `trace` is the scheme's own. The steps of a solver that it called are no rounds of the scheme.
    """

    def as_solution(outcome: Outcome) -> Solution:
        solution = solution_of(outcome, name, objective, solver, energy_cap=rules.energy_cap)
        solution = _with_trace(solution, trace)
        if isinstance(result, Solution) and not solver.tally.solves:  # it called the package's own `solve`
            return replace(solution, solves=result.solves, fallbacks=result.fallbacks)
        return solution

    strict = outcome_of(result, scenario, objective, rules)
    if strict.attempt is None:
        return as_solution(strict), None
    lenient = outcome_of(result, scenario, objective, rules._replace(tolerance=math.inf))
    cost = lenient.evaluation or cost_of(scenario, strict.attempt)
    excess = cost.residual(deadlines=objective.has_deadlines, energy_cap=rules.energy_cap)
    return as_solution(strict), Miss(
        # Within every limit and yet refused: it is no allocation of this problem at all.
        violation=excess if excess > ACCEPTED_EXCESS else math.inf,
        energy=objective.joules(cost.energy),
        if_tolerated=as_solution(lenient) if lenient.allocation and math.isfinite(excess) else None,
    )


def _with_trace(solution: Solution, trace: Sequence[float]) -> Solution:
    """Give the solution this trace, ended at the objective that the judge found."""
    if solution.objective is None:
        return replace(solution, trace=[])
    is_there = trace and math.isclose(trace[-1], solution.objective, rel_tol=1e-6)
    ended = [*(trace[:-1] if is_there else trace), solution.objective]
    return replace(solution, trace=ended, iterations=len(ended) - 1 if trace else solution.iterations)
