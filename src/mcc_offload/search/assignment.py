"""Choosing the users' resources: what the methods for `assign` have in common."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations, product
from math import factorial

import numpy as np

from mcc_offload.arrays import Integers
from mcc_offload.formulation.outcome import Outcome, best_of
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import RESOURCES, Allocation
from mcc_offload.search.descent import solve_variant
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.solver import Solver

Assignment = dict[str, Integers]  # fields of Allocation


def assigned(base: Variant, assignment: Assignment) -> Variant:
    return replace(base, fixed={**assignment, **base.fixed})


def on_resources_of(base: Variant, allocation: Allocation) -> Variant:
    """What the caller has fixed stays fixed."""
    chosen = {name: getattr(allocation, name) for name in RESOURCES}
    usual = np.indices(base.scenario.shape)[1]  # user k has resource k
    return assigned(base, {name: usual if one is None else one for name, one in chosen.items()})


def free_fields(base: Variant) -> list[str]:
    return [name for name in RESOURCES if name not in base.fixed]


def count(base: Variant) -> int:
    """How many assignments differ."""
    return factorial(base.scenario.shape[1]) ** (_moving_cells(base) * len(free_fields(base)))


def _moving_cells(base: Variant) -> int:
    """Where the resources are alike, one cell may keep its order."""
    return base.scenario.shape[0] - (not base.scenario.fades_by_resource)


def _every(base: Variant) -> Iterator[Assignment]:
    (cells, users), names = base.scenario.shape, free_fields(base)
    moving = _moving_cells(base)
    orders = list(permutations(range(users))) if moving and names else []
    tables = [
        np.array([*[range(users)] * (cells - moving), *rows]) for rows in product(orders, repeat=moving)
    ]
    return (dict(zip(names, chosen, strict=True)) for chosen in product(tables, repeat=len(names)))


def best_of_all(base: Variant, solver: Solver) -> Outcome:
    variants = [assigned(base, assignment) for assignment in _every(base)]
    if base.start:
        variants.append(on_resources_of(base, base.start))
    outcomes = (solve_variant(variant, solver) for variant in variants)
    return with_bound(base, solver, best_of(outcomes))


def with_bound(base: Variant, solver: Solver, best: Outcome) -> Outcome:
    """Add a bound for all assignments: the optimum without interference, on each user's best resource."""

    def bound() -> float | None:
        scenario, channels = base.scenario, {}
        for direction in ("uplink", "downlink"):
            channel, fading = getattr(scenario, direction), getattr(scenario, f"{direction}_fading")
            if fading is not None and channel.shape[3:] != (1, 1):  # no resource need be best for all beams
                return None
            channels[direction] = channel if fading is None else channel * np.abs(fading).max(3)
        quiet = replace(scenario, uplink_fading=None, downlink_fading=None, interference=False, **channels)
        aside = replace(solver, effort="converged", tally=Tally())
        return solve_variant(replace(base, scenario=quiet, start=None), aside).lower_bound()

    return replace(best, lower_bound=bound)
