"""Solving one variant: a proof of infeasibility, or a feasible start and a descent from it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from operator import attrgetter

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.formulation import allocations, starts
from mcc_offload.formulation.bounds import proof_of_infeasibility
from mcc_offload.formulation.certificate import lower_bound, refutes
from mcc_offload.formulation.instance import ProgramInstance, has_template
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import ACCEPTED_EXCESS, Allocation
from mcc_offload.model.exact import cost_of
from mcc_offload.search.refinement import proposals_at, refined, with_proposals
from mcc_offload.solvers.backend import Backend, Run, Tally
from mcc_offload.solvers.functions import Exact
from mcc_offload.solvers.solver import Search, Solver, is_feasible

_MESSAGES = {
    "converged": "",
    "iteration_limit": "Stopped before its stopping rule was met; the allocation is feasible.",
    "solver_failure": "A subproblem failed in every attempt; the allocation is the last feasible iterate.",
}
_COARSE = 0.005  # of the objective
_SEARCHED_STARTS = 4
_OBJECTIVE = attrgetter("objective")


def solve_variant(variant: Variant, solver: Solver) -> Outcome:
    # Once one draw has passed the proof, the others need it only if their first guess is not feasible.
    postponed = has_template(variant)
    if not postponed and (proof := proof_of_infeasibility(variant)):
        return proof
    instance = ProgramInstance(variant)
    if instance.has_closed_form:
        return (postponed and proof_of_infeasibility(variant)) or _in_closed_form(instance, solver)
    backend, settings = solver.prepare(instance.program), solver.settings
    with np.errstate(all="ignore"):  # a link may be dead
        guess = starts.guess(instance, backend)
        feasible = is_feasible(backend, guess)
    if postponed and not feasible and (proof := proof_of_infeasibility(variant)):
        return proof
    guesses, searches = chain([guess], _random_guesses(instance, backend)), list[Search]()
    run = _run_from(instance, solver, backend, variant.start) if variant.start else None
    if run is None and feasible:
        run = solver.minimise(backend, next(guesses))
    tries = settings.feasibility_starts + settings.starts * solver.restarts
    while run is None and len(searches) < tries:
        searches.append(_feasible_point(instance, solver, backend, next(guesses), len(searches)))
        if searches[-1].ratio < 1:
            run = solver.minimise(backend, searches[-1].x, nearby=searches[-1].stuck is not None)
    if run is None:
        return _without_a_point(instance, solver, searches)
    if solver.searches:
        run = refined(instance, solver, backend, run, settings.beam_starts, settings.seed)
    if solver.restarts:
        run = _best_of_many(instance, solver, backend, run, islice(guesses, settings.starts))
    return _outcome(instance, solver, backend, run)


def improve(variant: Variant, solver: Solver, allocation: Allocation) -> Outcome:
    """Descend from an allocation that is feasible for the variant. The result is never worse than it.

    The users stay on the allocation's resources.
    """
    variant = variant.on_resources_of(allocation)
    instance = ProgramInstance(variant)
    if instance.has_closed_form:
        return solve_variant(variant, solver)
    backend = solver.prepare(instance.program)
    run = solver.minimise(backend, allocations.from_allocation(instance, backend, allocation), nearby=True)
    outcome, given = _outcome(instance, solver, backend, run), cost_of(variant.scenario, allocation)
    if outcome.objective <= (objective := variant.objective.value(given)):
        return outcome
    return Outcome(
        outcome.status, outcome.message, objective, allocation, given, lower_bound=outcome.lower_bound
    )


def _in_closed_form(instance: ProgramInstance, solver: Solver) -> Outcome:
    found = _outcome(instance, solver, None, Run(starts.best_shares(instance), [], "converged", None))
    return replace(found, lower_bound=lambda: found.objective * (1 - 10 * ACCEPTED_EXCESS))


def _run_from(instance: ProgramInstance, solver: Solver, backend: Backend, start: Allocation) -> Run | None:
    """The descent from a user's start, unless no feasible point is found near it."""
    x, feasible = starts.near(instance, backend, start)
    if not feasible:
        search = solver.find_feasible(backend, x, nearby=True)
        return solver.minimise(backend, search.x, nearby=True) if search.ratio < 1 else None
    run, first = solver.minimise(backend, x, nearby=True), float(backend.values(x)[0])
    return run if run.objective <= first else run._replace(x=x, trace=[first], kkt_residual=math.nan)


def _random_guesses(instance: ProgramInstance, backend: Backend) -> Iterator[Floats]:
    generator = np.random.default_rng(backend.settings.seed)
    while True:
        yield starts.guess(instance, backend, generator)


def _feasible_point(
    instance: ProgramInstance, solver: Solver, backend: Backend, guess: Floats, number: int
) -> Search:
    """A search also tries the beams that would lower the largest limit most."""
    search = solver.find_feasible(backend, guess, nearby=number > 0)
    if not (solver.searches and search.stuck and not search.failed):
        return search
    settings = solver.settings
    if not (proposals := proposals_at(*search.stuck, settings.beam_starts, (settings.seed, number))):
        return search
    x = starts.within_budgets(instance, backend, with_proposals(search.x, proposals))
    again = solver.find_feasible(backend, x, nearby=True)
    return again._replace(stuck=search.stuck) if again.ratio < search.ratio else search


def _without_a_point(instance: ProgramInstance, solver: Solver, searches: list[Search]) -> Outcome:
    if any(search.failed for search in searches):
        return Outcome("solver_failure", "The solver failed while looking for a feasible point.")
    variant, nearest = instance.variant, min(searches, key=attrgetter("ratio"))
    closest = nearest.ratio
    if variant.fixes_amounts and not variant.room and closest < 1 + 100 * ACCEPTED_EXCESS:
        # Values fixed at an optimum can leave one feasible point, and no interior to descend through.
        return solve_variant(replace(variant, room=ACCEPTED_EXCESS / 2), solver)
    return Outcome(
        "no_feasible_point",
        f"None of {len(searches)} starts led to a feasible point; the closest reached {closest:.4g} times a "
        "limit. This is not a proof that there is none.",
        closest=closest,
        is_refuted=partial(refutes, instance, nearest),
    )


def _best_of_many(
    instance: ProgramInstance, solver: Solver, backend: Backend, run: Run, guesses: Iterable[Floats]
) -> Run:
    """Search from the lowest few of many descents, whose prices differ, and then at length from the best."""
    settings = solver.settings
    searches = (solver.find_feasible(backend, guess, nearby=True) for guess in guesses)
    others = [solver.minimise(backend, search.x, nearby=True) for search in searches if search.ratio < 1]
    for number, other in enumerate(sorted(others, key=_OBJECTIVE)[:_SEARCHED_STARTS]):
        other = refined(instance, solver, backend, other, settings.beam_starts, settings.seed + 1 + number)
        run = min(run, other, key=_OBJECTIVE)
    return refined(
        instance, solver, backend, run, 10 * settings.beam_starts, settings.seed + 1 + _SEARCHED_STARTS
    )


def _coarse_stop(solver: Solver, run: Run, instance: ProgramInstance) -> str:
    settings = solver.settings
    if (
        not solver.as_published
        or settings.relative_accuracy
        or not run.trace
        or not instance.template.minimises
    ):
        return ""
    if settings.accuracy <= _COARSE * run.trace[-1]:
        return ""
    unit = instance.variant.objective.unit
    return (
        "The published stopping rule is coarse for this network: it stops on a change of "
        f"{settings.accuracy:g} {unit} in an objective of {run.trace[-1]:.3g} {unit}, so this may be "
        "far above an optimum. Set relative_accuracy, or use another effort."
    )


def _kkt_residual(instance: ProgramInstance, run: Run) -> float | None:
    if math.isfinite(run.kkt_residual):
        return float(run.kkt_residual)
    return None if run.multipliers is None else Exact(instance.program, run.x).kkt_residual(run.multipliers)


def _outcome(instance: ProgramInstance, solver: Solver, backend: Backend | None, run: Run) -> Outcome:
    variant, allocation = instance.variant, allocations.to_allocation(instance, run.x)
    evaluation = cost_of(variant.scenario, allocation)
    residual = evaluation.residual(deadlines=variant.objective.has_deadlines, energy_cap=variant.caps_energy)
    if not residual <= ACCEPTED_EXCESS:
        return Outcome(
            "solver_failure", f"The solver's point exceeds a limit of the exact model by {residual:.2g}."
        )
    objective, local = variant.objective.value(evaluation), variant.objective.local_cost(evaluation)

    def bound() -> float | None:
        if not instance.template.minimises:
            return objective
        found = lower_bound(instance, replace(solver, tally=Tally()), backend, run) if backend else None
        return None if found is None or not math.isfinite(found) else max(found, 0.0) + local

    coarse = _coarse_stop(solver, run, instance) if run.ending == "converged" else ""
    kkt_residual = partial(_kkt_residual, instance, run)
    message, measures = _MESSAGES[run.ending] or coarse, {"coarse_stop": 1} if coarse else {}
    trace = [value + local for value in run.trace] if instance.template.minimises else []
    found = Outcome(run.ending, message, objective, allocation, evaluation, trace, None, kkt_residual, bound)
    return replace(found, measures=measures)
