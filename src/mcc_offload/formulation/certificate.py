"""Dual bounds on a variant: how far above its optimum a solution can be, and whether it has none."""

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.formulation.allocations import with_times
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.model.allocation import ACCEPTED_EXCESS
from mcc_offload.solvers.backend import Backend, Run
from mcc_offload.solvers.duality import dual_bound
from mcc_offload.solvers.solver import Search, Solver

_GAP = 2e-4  # of the solve without interference, whose multipliers are all that is kept
_ROUNDING = 1e-9  # of a row


def lower_bound(instance: ProgramInstance, solver: Solver, backend: Backend, run: Run) -> float | None:
    """Bound the program's objective. A descent offers only its own multipliers; a search tries more."""
    program, multipliers = instance.program, run.multipliers
    if multipliers is None or instance.template.fraction_columns:
        return None

    def bound(multipliers: Floats, pairs: bool) -> float:
        return dual_bound(
            program, run.x, multipliers, run.objective, ACCEPTED_EXCESS, backend.least_costs, pairs=pairs
        )

    if not (solver.searches and any(radio.interferes for radio in program.radios)):
        return bound(multipliers, pairs=False)
    own = (
        bound(multipliers, pairs=False)
        if any(radio.channel.shape[2:] == (1, 1) for radio in program.radios)
        else -np.inf
    )
    quiet = solver.prepare(program.without_interference())
    x = run.x.copy()
    for radio in program.radios:
        # Streams that interference had closed must be able to open.
        covariances = radio.covariances(x)
        power = np.einsum("ljj->lj", covariances).real
        radio.store(x, 0.97 * covariances + 0.02 * power[..., None] * np.eye(radio.antennas))
    x = with_times(instance, quiet, x, spare=1.001)
    found = solver.elastic_descent(quiet, x, multipliers, gap=_GAP).multipliers
    return max(own, bound(multipliers if found is None else found, pairs=True))


def refutes(instance: ProgramInstance, search: Search) -> bool:
    """Whether the multipliers of a failed search for a feasible point prove that there is none.

    They weigh the rows. If the weighted sum is positive at every point, then some row is always broken.
    """
    if search.stuck is None or instance.template.fraction_columns:
        return False
    relaxed, run = search.stuck

    def proves(run: Run) -> bool:
        if run.multipliers is None:
            return False
        weights = np.append(0.0, run.multipliers[1:])  # the objective has no part in it
        x = run.x[: instance.program.size]
        least = dual_bound(
            instance.program, x, weights, 1.0, ACCEPTED_EXCESS, relaxed.least_costs, pairs=True
        )
        return least > _ROUNDING * weights.sum()

    # The search gave up early, so its multipliers may be too rough.
    return proves(run) or proves(relaxed.descend(run.x, nearby=True))
