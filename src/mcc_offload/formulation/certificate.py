"""How far above the optimum a solution can be: lower bounds on variants."""

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.formulation.allocations import with_times
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.model.allocation import ACCEPTED_EXCESS
from mcc_offload.solvers.backend import Backend, Run
from mcc_offload.solvers.duality import dual_bound
from mcc_offload.solvers.solver import Solver

_GAP = 2e-4  # of the solve without interference, whose multipliers are all that is kept


def lower_bound(instance: ProgramInstance, solver: Solver, backend: Backend, run: Run) -> float | None:
    """Of the program's objective. A single descent offers only its own multipliers; a search tries more."""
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
