"""Solving one variant: a proof of infeasibility, or a feasible start and a descent from it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.exact import evaluate
from mcc_offload.problems import points
from mcc_offload.problems.bounds import proof_of_infeasibility
from mcc_offload.problems.description import Description
from mcc_offload.problems.outcome import Outcome
from mcc_offload.problems.variant import Variant
from mcc_offload.solvers.backend import Backend, Run
from mcc_offload.solvers.functions import Exact
from mcc_offload.solvers.program import TOLERANCE
from mcc_offload.solvers.solver import Solver

_MESSAGES = {
    "converged": "",
    "iteration_limit": "Stopped at the iteration limit; the allocation is feasible.",
    "solver_failure": "A subproblem failed in every attempt; the allocation is the last feasible iterate.",
}
_WORTHWHILE = 1e-5  # a relative gain that is more than the solvers' accuracy


def solve_variant(variant: Variant, solver: Solver) -> Outcome:
    if proof := proof_of_infeasibility(variant):
        return proof
    description = Description(variant)
    if description.program.size == len(description.time_columns):
        return _outcome(description, Run(np.zeros(description.program.size), [], "converged", None))
    backend, settings = solver.prepare(description.program), solver.settings
    extra_starts = settings.starts if solver.effort == "best" else 0
    runs: list[Run] = []
    searches = []
    for number, start in enumerate(_guesses(description, backend)):
        if number >= extra_starts + (1 if runs else settings.feasibility_starts):
            break
        searches.append(solver.find_feasible(backend, start, nearby=number > 0))
        if searches[-1].ratio < 1:
            runs.append(solver.minimise(backend, searches[-1].x, nearby=number > 0 and extra_starts > 0))
            if not extra_starts:
                break
    if runs:
        return _outcome(description, _recombine(description, solver, backend, runs))
    if any(search.failed for search in searches):
        return Outcome("solver_failure", "The solver failed while looking for a feasible point.")
    closest = min(search.ratio for search in searches)
    return Outcome(
        "no_feasible_point",
        f"None of {len(searches)} starts led to a feasible point; the closest reached {closest:.4g} times a "
        "limit. This is not a proof that there is none.",
    )


def improve(variant: Variant, solver: Solver, allocation: Allocation) -> Outcome:
    """Descend from an allocation that is feasible for the variant. The result is never worse than it."""
    description = Description(variant)
    if description.program.size == len(description.time_columns):
        return solve_variant(variant, solver)
    backend = solver.prepare(description.program)
    x = points.from_allocation(description, backend, allocation)
    run = solver.minimise(backend, x, nearby=True)
    outcome, given = _outcome(description, run), evaluate(variant.scenario, allocation)
    if outcome.objective <= (objective := variant.goal.value(given)):
        return outcome
    return Outcome(outcome.status, outcome.message, objective, allocation, given, run.trace[:1])


def _guesses(description: Description, backend: Backend) -> Iterator[Floats]:
    yield points.guess(description, backend)
    generator = np.random.default_rng(backend.settings.seed)
    while True:
        yield points.guess(description, backend, generator)


def _recombine(description: Description, solver: Solver, backend: Backend, runs: list[Run]) -> Run:
    """Improve the best run with the best beams that any run found for each resource and direction.

    Resources meet only in the pools, so their local optima are nearly independent. Combining them reaches
    optima that whole random starts would need exponentially many tries to find.
    """
    best = min(runs, key=lambda run: run.trace[-1])
    if len(runs) == 1 or best.multipliers is None:
        return best
    program = description.program
    costs = np.array([Exact(program, run.x).link_costs(best.multipliers) for run in runs])
    incumbent = costs[np.argmin([run.trace[-1] for run in runs])]
    for radio in program.radios:
        for resource in np.unique(radio.resource):
            links = np.flatnonzero(radio.resource == resource)
            cost = costs[:, radio.first_link + links].sum(1)
            if cost.min() > incumbent[radio.first_link + links].sum() - _WORTHWHILE * best.trace[-1]:
                continue
            covariances, x = radio.covariances(best.x), best.x.copy()
            covariances[links] = radio.covariances(runs[int(cost.argmin())].x)[links]
            radio.store(x, covariances)
            search = solver.find_feasible(backend, points.moved_inside(description, backend, x), nearby=True)
            if search.ratio < 1:
                best = min(
                    best, solver.minimise(backend, search.x, nearby=True), key=lambda run: run.trace[-1]
                )
    return best


def _kkt_residual(description: Description, run: Run) -> float | None:
    return (
        None if run.multipliers is None else Exact(description.program, run.x).kkt_residual(run.multipliers)
    )


def _outcome(description: Description, run: Run) -> Outcome:
    variant, allocation = description.variant, points.to_allocation(description, run.x)
    evaluation = evaluate(variant.scenario, allocation)
    residual = evaluation.residual(deadlines=variant.goal.weight is None, energy_cap=variant.caps_energy)
    if not residual <= 4 * TOLERANCE:
        return Outcome(
            "solver_failure", f"The solver's point exceeds a limit of the exact model by {residual:.2g}."
        )
    return Outcome(
        run.ending,
        _MESSAGES[run.ending],
        variant.goal.value(evaluation),
        allocation,
        evaluation,
        run.trace,
        kkt_residual=partial(_kkt_residual, description, run),
    )
