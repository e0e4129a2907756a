"""`solve`: from a scenario and a problem's name to a `Solution`."""

import math
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple, get_args

import numpy as np

from mcc_offload.clock import solver_call
from mcc_offload.errors import InputError, naming, warn
from mcc_offload.formulation.objectives import EnergyKind, Objective
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.allocation_checks import checked_allocation, checked_fields
from mcc_offload.model.exact import evaluate
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.judge import outcome_of, rules_of
from mcc_offload.problems.problem import Problem
from mcc_offload.progress import showing_progress
from mcc_offload.schemes import RUN_EVENT, Scheme, check_choice, scheme_of
from mcc_offload.search.descent import improve
from mcc_offload.solution import Solution, solution_of
from mcc_offload.solvers.settings import EFFORTS, Effort, Settings
from mcc_offload.solvers.solver import BackendName, Solver

_BACKENDS, _ENERGIES = get_args(BackendName), get_args(EnergyKind)


def solve(
    scenario: Scenario,
    problem: str = "joint",
    effort: Effort = "search",
    *,
    weight: float | None = None,
    energy: EnergyKind | None = None,
    backend: BackendName = "native",
    settings: Settings | None = None,
    no_worse_than: Iterable[Solution] = (),
    fixed: Mapping[str, Any] | None = None,
    start: Allocation | Solution | None = None,
    method: str | None = None,
) -> Solution:
    """Choose covariances, shares and placements for one network, by solving a problem or running a baseline.

    A problem without a solution does not raise: see `Solution.status`. Several threads may call this at once.

    Args:
        scenario: The network.
        problem: What may be chosen and what is minimised, such as "joint" (the paper's P.1), "hybrid" or
            "schedule". A method's name, such as "wmmse", runs that method on its usual problem.
            `mcc-offload solve --help` lists the names.
        effort: How hard to work. "paper" is the algorithm as published, "converged" is one descent to a local
            optimum, "search" then looks for better beams, and "best" does that from many starts.
        weight: The price of latency in J/s. "weighted" needs it, and "network-mimo" may have it.
        energy: Which energy the objective counts: "uplink", or "total", which adds that of receiving. By
            default, what the paper counts in that problem.
        backend: "native" is the compiled solver. "cvxpy" needs no compiling, but is over 100 times slower.
        settings: The algorithms' constants, such as tolerances and the seed; `Settings()` by default.
        no_worse_than: This scenario's solutions of more restricted problems, such as "equal" for "joint".
            If the solve ends above one of them, it restarts from that one.
        fixed: Fields of `Allocation` and their values, which are held while the rest is optimised. One
            number, or one covariance matrix, stands for every user's.
        start: The allocation, or solution, from which the descent begins. It need not be feasible.
        method: Another way to solve the problem than its usual one, such as "water-filling".

    Returns:
        A `Solution`, with the status, the allocation, and its energies and latencies in the exact model.

    Raises:
        InputError: An argument cannot be used, or the network is too large for the problem.

    Example:
        >>> import mcc_offload
        >>> scenario = mcc_offload.make_scenario(channels={"cells": 2, "users": 2}, deadline="90 ms")
        >>> equal = mcc_offload.solve(scenario, "equal")
        >>> joint = mcc_offload.solve(scenario, "joint", no_worse_than=[equal])
        >>> joint.status, joint.objective <= equal.objective
        ('converged', True)
    """
    return Caller(Solver()).solve(**locals())


class Caller(NamedTuple):
    """The `solve` that a scheme is handed. Its fields are the defaults, which come from the outer solve."""

    solver: Solver  # its tally adds up the work of all the calls
    problem: str = "joint"
    objective: Objective | None = None
    fixed: Mapping[str, Any] = {}  # what the scheme's own caller has fixed, which stays fixed
    start: Allocation | None = None

    @solver_call
    def solve(
        self,
        scenario: Scenario,
        problem: str | None = None,
        effort: Effort | None = None,
        *,
        weight: float | None = None,
        energy: EnergyKind | None = None,
        backend: BackendName | None = None,
        settings: Settings | None = None,
        no_worse_than: Iterable[Solution] = (),
        fixed: Mapping[str, Any] | None = None,
        start: Allocation | Solution | None = None,
        method: str | None = None,
    ) -> Solution:
        """Solve as `mcc_offload.solve` does. Arguments that are left out come from the outer solve."""
        if not isinstance(scenario, Scenario):
            raise InputError(
                f"scenario: expected a Scenario, not {scenario!r:.60}; `load_scenario` reads one from a file"
            )
        scheme, own = scheme_of(self.problem if problem is None else problem, method), self.solver
        if self.objective:
            energy = energy or self.objective.counted_energy
            if problem is None and weight is None and scheme.problem.takes_weight:
                weight = self.objective.weight
        objective = objective_of(scheme.name, weight, energy)
        solver = Solver(effort or own.effort, backend or own.backend, settings or own.settings)
        check_solver(solver.effort, solver.backend)
        cooperative = scheme.problem.delivery.cooperative
        with naming("fixed"):
            held = {} if fixed is None else checked_fields(scenario, fixed, cooperative, scheme.problem.seats)
        with naming("start"):
            first = start.allocation if isinstance(start, Solution) else start
            first = self.start if first is None else checked_allocation(scenario, first, cooperative)
        base = Variant(scenario, objective, fixed=held | dict(self.fixed), start=first)
        scheme.check(base)
        with naming("no_worse_than"):
            rivals = [_checked_rival(base, scheme, rival) for rival in no_worse_than]
        tally = solver.tally
        tally.observer = own.tally.observer
        with showing_progress(
            f"Solving {scheme.name}", lambda: tally.note or f"{tally.solves} descents and subproblems"
        ):
            rivals += restricted_solutions(solver, base, scheme.name, method)
            solution = solve_with(solver, base, scheme.name, rivals, method)
        own.tally.solves += tally.solves
        own.tally.fallbacks += tally.fallbacks
        if "coarse_stop" in solution.measures:
            warn(solution.message)
        return solution


def solve_with(
    solver: Solver, base: Variant, problem: str, rivals: Iterable[Solution] = (), method: str | None = None
) -> Solution:
    """Run a built-in scheme, and judge its result. The arguments must be checked already."""
    scheme = scheme_of(problem, method)
    sys.audit(RUN_EVENT, problem, method)
    variant, rules = scheme.problem.posed(base), rules_of(scheme.problem, base.fixed)
    returned = scheme.problem.without_method(variant, solver)
    returned = returned or scheme.method.run(**_arguments(scheme, variant, solver))
    for rival in rivals:
        if rival.allocation and rival.objective is not None and rival.objective < returned.objective:
            returned = _from_rival(scheme.problem, variant, solver, returned, rival.allocation)
    outcome = outcome_of(returned, base.scenario, base.objective, rules)
    return solution_of(outcome, problem, base.objective, solver, energy_cap=rules.energy_cap)


def check_solver(effort: str, backend: str) -> None:
    check_choice("effort", effort, EFFORTS)
    check_choice("backend", backend, _BACKENDS)


def problem_behind(name: str) -> Problem:
    return scheme_of(name).problem


def objective_of(name: str, weight: float | None, energy: EnergyKind | None) -> Objective:
    problem = problem_behind(name)
    check_choice("energy", energy or problem.energy, _ENERGIES)
    if weight is None:
        if problem.needs_weight:
            raise InputError(f"weight: {name} needs one, in J/s")
    elif not problem.takes_weight:
        raise InputError(f"weight: {name} takes none; weighted and network-mimo do")
    elif not (isinstance(weight, Real) and 0 < weight < math.inf):
        raise InputError(f"weight: must be a finite number above zero, not {weight!r}")
    return problem.objective(energy, None if weight is None else float(weight))


def _arguments(scheme: Scheme, variant: Variant, solver: Solver) -> dict[str, Any]:
    """The arguments that the method's function asks for by name."""
    offers = {
        "variant": lambda: variant,
        "solver": lambda: solver,
        "scenario": lambda: variant.scenario,
        "solve": lambda: (
            Caller(solver, scheme.problem.name, variant.objective, variant.fixed, variant.start).solve
        ),
        "rng": lambda: np.random.default_rng(solver.settings.seed),
        "weight": lambda: variant.objective.weight,
    }
    return {name: offers[name]() for name in scheme.method.parameters if name in offers}


def restricted_solutions(solver: Solver, base: Variant, problem: str, method: str | None) -> list[Solution]:
    """Solve the restrictions of a problem, if the effort is to restart from their solutions."""
    scheme, solved = scheme_of(problem, method), dict[str, Solution]()
    for name in scheme.rivals if solver.restarts and not scheme.problem.places else ():
        solved[name] = solve_with(solver, base, name, [solved[other] for other in scheme_of(name).rivals])
    return list(solved.values())


def _checked_rival(base: Variant, scheme: Scheme, rival: Solution) -> Solution:
    """Check that a rival solves a restriction of this problem, and price it by this objective."""
    if rival.problem not in scheme.rivals:
        raise InputError(f"{rival.problem} is not a restriction of {scheme.name}")
    if rival.allocation is None:
        return rival
    if rival.allocation.offloads.shape != base.scenario.shape:
        raise InputError("a solution belongs to a network of another size")
    evaluation = evaluate(base.scenario, rival.allocation)
    if evaluation.broken_limits():
        raise InputError("a solution is not feasible in this scenario")
    for name, values in base.held.items():
        if not np.allclose(getattr(rival.allocation, name), values, rtol=1e-9, atol=0):
            raise InputError(f"a solution does not have the fixed {name}")
    return replace(rival, objective=base.objective.value(evaluation))


def _from_rival(
    problem: Problem, variant: Variant, solver: Solver, own: Outcome, rival: Allocation
) -> Outcome:
    if not problem.has_choices:
        return improve(variant, solver, rival)
    placed = improve(replace(variant, placement=rival.cloud_fraction), solver, rival)
    return replace(placed, lower_bound=own.lower_bound if own.allocation else lambda: None)
