"""Algorithms 2 and 3: rank the users by how much they violate their limits, then bisect."""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from mcc_offload.arrays import Flags, Floats, duration
from mcc_offload.formulation import starts
from mcc_offload.formulation.bounds import least_uplink_energy, proof_of_infeasibility, radio_times
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.scenario import Scenario
from mcc_offload.search.descent import solve_variant
from mcc_offload.search.discrete import Choices
from mcc_offload.search.selection import best_selection, must_offload, refutation, selected, selections
from mcc_offload.solvers import sca
from mcc_offload.solvers.program import GAP, Kind, Program, Term
from mcc_offload.solvers.settings import Settings
from mcc_offload.solvers.solver import Solver

SOLVES = ("schedule",)
_RANKING_GAP = 1e-3  # enough to rank the users, where the slacks need not also decide who fits


class _Breakdown(Exception):
    """Algorithm 3 failed, so its slacks say nothing about feasibility."""


def slack_program(instance: ProgramInstance, settings: Settings) -> Program:
    """P.4 with the smoothed lp norm (29). The norm is least at 0, so the slacks need no sign constraint.

    A user's slacks count in proportion to its priority.
    """
    program, template, scenario = instance.program, instance.template, instance.variant.scenario
    weight, users = (
        np.full(scenario.shape, scenario.priority / np.max(scenario.priority)),
        template.limit_users,
    )
    norm = [Term(Kind.SMOOTH_NORM, weight[user], program.size + slack) for slack, user in enumerate(users)]
    relaxed = program.relaxed([template.resource_of(user) for user in users], range(len(users)), norm)
    return replace(relaxed, exponent=settings.norm_exponent, smoothing=settings.smoothing)


def violations(variant: Variant, solver: Solver) -> Floats:
    """Algorithm 3: the relative slacks [energy y | latency x, cell, user], with those under eta as 0."""
    instance, slacks = ProgramInstance(variant), np.zeros((2, *variant.scenario.shape))
    limits = list(instance.program.limits)
    if not limits:
        return slacks
    backend, program = solver.prepare(instance.program), slack_program(instance, solver.settings)
    x = starts.guess(instance, backend)
    x = np.append(x, 1.1 * np.maximum(backend.values(x)[limits], 0) + 0.01)
    # The algorithm starts with every omega at 1, which is least squares.
    squares = solver.prepare(replace(program, exponent=2.0))
    if solver.as_published:
        run = sca.published(solver.prepare(program), sca.published(squares, x, max_iterations=1).x)
    else:
        rough = _RANKING_GAP if solver.searches else GAP
        run = solver.prepare(program).descend(squares.descend(x, gap=rough).x, nearby=True, gap=rough)
    excess = backend.values(run.x[: instance.program.size])[limits]
    excess[excess < solver.settings.slack_tolerance] = 0.0
    if run.ending == "solver_failure" and excess.any():
        raise _Breakdown
    is_latency = np.arange(len(limits)) >= instance.template.caps
    slacks[is_latency.astype(int), *np.transpose(instance.template.limit_users)] = excess
    return slacks


def ranking(base: Variant, solver: Solver) -> tuple[list[int], bool]:
    """The users' flat indices, most deserving first, and whether any of them misses a limit."""
    scenario = base.scenario
    # A dead link, or a task that is free to compute locally, leaves P.4 undefined for that user.
    seconds = sum(radio_times(base)) + sum(stage.least_seconds for stage in base.stages(base.placement))
    able = np.isfinite(seconds + base.remembered(least_uplink_energy)) & (scenario.cycles > 0)
    slacks = violations(selected(base, able), solver)
    weight = duration(slacks, slacks.sum((1, 2), keepdims=True)).sum(0)  # w, with 0/0 as 0
    weight[must_offload(base)] = -1.0
    order = [int(user) for user in np.argsort(weight, axis=None, kind="stable") if able.flat[user]]
    return order, bool(slacks.any())


def algorithm_2(base: Variant, solver: Solver) -> list[int]:
    """The selected users' flat indices, most deserving first."""
    scenario, (order, too_many) = base.scenario, ranking(base, solver)
    if not too_many:  # the printed bisection never tests the full set
        return order
    low, high = int(must_offload(base).sum()), len(order)
    while high - low > 1:
        middle = (low + high) // 2
        variant = selected(base, _flags(scenario, order[:middle]))
        if proof_of_infeasibility(variant) or violations(variant, solver).any():
            high = middle
        else:
            low = middle
    return order[:low]


def _most_that_fit(base: Variant, solver: Solver, choices: Choices) -> list[int]:
    """Algorithm 2's question, put to the solves themselves and from the top, which is where its answer lies.

    Most larger sets are proved infeasible at no cost, so one solve usually settles it.
    """
    if choices.outcome(base.offloads).allocation:
        return np.flatnonzero(base.offloads).tolist()
    order = ranking(base, solver)[0]

    def flags(count: int) -> Flags:
        return _flags(base.scenario, order[:count])

    counts, least = range(1, len(order) + 1), int(must_offload(base).sum())
    most = bisect_left(
        counts, True, least, key=lambda n: bool(proof_of_infeasibility(selected(base, flags(n))))
    )
    if not choices.outcome(flags(most)).allocation:
        most = bisect_left(
            counts[: most - 1], True, least, key=lambda n: not choices.outcome(flags(n)).allocation
        )
    return order[:most]


def scheduler(variant: Variant, solver: Solver) -> Outcome:
    if "offloads" in variant.fixed:
        return solve_variant(variant, solver)
    scenario, choices = variant.scenario, selections(variant, solver)
    if refuted := refutation(variant, choices):
        return refuted
    try:
        users = _most_that_fit(variant, solver, choices) if solver.searches else algorithm_2(variant, solver)
    except _Breakdown:
        return Outcome("solver_failure", "A subproblem of Algorithm 3 failed in every attempt.")
    # Slacks under eta are not quite zero, so the exact model has the last word.
    while choices.outcome(_flags(scenario, users)).status in ("infeasible", "no_feasible_point"):
        users.pop()
    if solver.restarts:
        choices.search_from(_flags(scenario, users), scenario.is_present)
    return best_selection(variant, choices)


def _flags(scenario: Scenario, users: list[int]) -> Flags:
    flags = np.zeros(scenario.shape, bool)
    flags.flat[users] = True
    return flags
