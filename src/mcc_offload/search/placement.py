"""Choosing where each task runs: what the methods for P.6 have in common."""

from dataclasses import replace

import numpy as np

from mcc_offload.arrays import Flags
from mcc_offload.formulation.bounds import least_wired_seconds
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.descent import improve
from mcc_offload.search.discrete import Choices, subsets
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.settings import Effort
from mcc_offload.solvers.solver import Solver

MAX_ENUMERATED_USERS = 10


def placed(base: Variant, in_cloud: Flags) -> Variant:
    return replace(base, placement=in_cloud.astype(float))


def every(base: Variant) -> list[Flags]:
    return subsets(base.offloads, order=(True, False))


def extremes(base: Variant) -> list[Flags]:
    """All tasks at the edge, and all in the cloud."""
    return [np.zeros(base.scenario.shape, bool), base.offloads]


def choices(base: Variant, solver: Solver, screening: Effort) -> Choices:
    return Choices(lambda in_cloud: placed(base, in_cloud), solver, screening=screening)


def with_bound(base: Variant, solver: Solver, best: Outcome, all_solved: Choices | None = None) -> Outcome:
    def bound() -> float:
        assert best.allocation is not None
        by_placement = all_solved.lower_bound(every(base), best.objective) if all_solved else 0.0
        aside = replace(solver, effort="search" if solver.searches else "converged", tally=Tally())
        return max(by_placement, improve(_unshared(base), aside, best.allocation).lower_bound() or 0.0)

    return replace(best, lower_bound=bound)


def _unshared(base: Variant) -> Variant:
    """A relaxation: each task has the faster of its two places to itself, so only the radios are left."""
    scenario = base.scenario
    spare = scenario.deadline - least_wired_seconds(base)
    radio_only = replace(scenario, cycles=0 * scenario.cycles, deadline=np.maximum(spare, 1e-12))
    covariances = {name: held for name, held in base.fixed.items() if name.endswith("_covariance")}
    return Variant(radio_only, base.objective, base.selection, placement=0.0, fixed=covariances)
