"""`solve`: from a scenario and a problem's name to a `Solution`."""

import math
from collections.abc import Collection, Iterable
from numbers import Real
from typing import get_args

from mcc_offload.errors import InputError, suggestion
from mcc_offload.model.exact import evaluate
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.catalogue import PROBLEMS, EnergyKind, check_fits
from mcc_offload.problems.continuous import improve
from mcc_offload.problems.joint import EQUAL_STAGES, restrictions
from mcc_offload.problems.outcome import Outcome
from mcc_offload.problems.variant import Goal, Variant
from mcc_offload.solution import Solution, package_versions
from mcc_offload.solvers.settings import Settings
from mcc_offload.solvers.solver import BackendName, Effort, Solver


def solve(
    scenario: Scenario,
    problem: str = "joint",
    effort: Effort = "converged",
    *,
    weight: float | None = None,
    energy: EnergyKind | None = None,
    backend: BackendName = "native",
    settings: Settings | None = None,
    no_worse_than: Iterable[Solution] = (),
) -> Solution:
    """Solve one of the paper's problems on one network.

    `weight` is the price of latency in J/s, for `weighted` and `network-mimo`. `energy` overrides which
    energy the objective counts. `no_worse_than` takes this scenario's solutions of more restricted
    equal-allocation schemes: if the solve lands above one, it restarts from that one.

    Bad arguments raise `InputError`. A problem without a solution does not raise: see `Solution.status`.
    """
    goal = goal_of(problem, weight, energy)
    _check_choice("effort", effort, get_args(Effort))
    _check_choice("backend", backend, get_args(BackendName))
    check_fits(problem, *scenario.shape, scenario.uplink.shape[-1], scenario.downlink.shape[-1])
    return solve_with(Solver(effort, backend, settings or Settings()), scenario, problem, goal, no_worse_than)


def solve_with(
    solver: Solver, scenario: Scenario, problem: str, goal: Goal, rivals: Iterable[Solution] = ()
) -> Solution:
    """`solve` for arguments that are already checked."""
    outcome = PROBLEMS[problem].solve(scenario, goal, solver)
    for rival in rivals:
        outcome = _no_worse(scenario, problem, goal, solver, outcome, rival)
    return _solution(problem, goal, solver, outcome)


def goal_of(problem: str, weight: float | None, energy: EnergyKind | None) -> Goal:
    _check_choice("problem", problem, PROBLEMS)
    entry = PROBLEMS[problem]
    _check_choice("energy", energy or entry.energy, get_args(EnergyKind))
    if weight is None:
        if entry.weight == "required":
            raise InputError(f"weight: {problem} needs one, in J/s")
    elif entry.weight == "refused":
        raise InputError(f"weight: {problem} takes none; weighted and network-mimo do")
    elif not (isinstance(weight, Real) and 0 < weight < math.inf):
        raise InputError(f"weight: must be a finite number above zero, not {weight!r}")
    return Goal((energy or entry.energy) == "total", None if weight is None else float(weight))


def _check_choice(key: str, value: str, known: Collection[str]) -> None:
    if value not in known:
        raise InputError(f"{key}: '{value}' is unknown; {suggestion(value, known)}")


def _no_worse(
    scenario: Scenario, problem: str, goal: Goal, solver: Solver, outcome: Outcome, rival: Solution
) -> Outcome:
    if rival.problem not in restrictions(problem):
        raise InputError(f"no_worse_than: {rival.problem} is not a restriction of {problem}")
    if rival.allocation is None:
        return outcome
    if rival.allocation.offloads.shape != scenario.shape:
        raise InputError("no_worse_than: a solution belongs to a network of another size")
    evaluation = evaluate(scenario, rival.allocation)
    if evaluation.residual() > 1e-6:
        raise InputError("no_worse_than: a solution is not feasible in this scenario")
    if goal.value(evaluation) >= outcome.objective:
        return outcome
    return improve(Variant(scenario, goal, equal=EQUAL_STAGES[problem]), solver, rival.allocation)


def _solution(problem: str, goal: Goal, solver: Solver, outcome: Outcome) -> Solution:
    at = outcome.evaluation
    return Solution(
        problem=problem,
        effort=solver.effort,
        backend=solver.backend,
        weight=goal.weight,
        counted_energy="total" if goal.counts_downlink else "uplink",
        status=outcome.status,
        message=outcome.message,
        objective=outcome.objective if at else None,
        energy=at.energy._asdict() if at else None,
        iterations=max(len(outcome.trace) - 1, 0),
        trace=list(outcome.trace),
        residual=at.residual(deadlines=goal.weight is None, energy_cap=PROBLEMS[problem].selects)
        if at
        else None,
        kkt_residual=outcome.kkt_residual(),
        floor_ratio=outcome.floor,
        solves=solver.tally.solves,
        fallbacks=solver.tally.fallbacks,
        versions=dict(package_versions(solver.backend)),
        allocation=outcome.allocation,
        user_energy=at.user_energy if at else None,
        latency=at.latency if at else None,
        rate=at.rate if at else None,
    )
