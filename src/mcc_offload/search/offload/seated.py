"""Solving `offload` once every user has its seat and place. What is left is a case of `hybrid`."""

from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.allocation_checks import checked_allocation
from mcc_offload.model.choice_checks import OutOfDomain
from mcc_offload.model.exact import cost_of
from mcc_offload.model.seats import Seating
from mcc_offload.search.descent import solve_variant
from mcc_offload.solvers.solver import Solver


def seated_variant(variant: Variant, seating: Seating, **fields: Any) -> Variant:
    """The problem that is left of the users who offload, once they have their seats."""
    network = seating.network(variant.scenario)
    if not network.power_control:
        full = (network.user_budget * (network.input_bits > 0))[..., None, None].astype(complex)
        fields["fixed"] = {"uplink_covariance": full} | fields.get("fixed", {})
    return Variant(network, variant.objective, **fields)


def solved_in_seats(variant: Variant, solver: Solver) -> Outcome:
    """Optimise the fields that are not fixed. The lower bound holds under those that are."""
    scenario, objective = variant.scenario, variant.objective
    zeros: dict[str, Any] = {name: np.zeros(shape) for name, shape in variant.field_shapes.items()}
    fixed = {"offloads": variant.fixed["station"] >= 0, **variant.fixed}
    fixed["cloud_fraction"] = (zeros | fixed)["cloud_fraction"].round()
    try:
        held = checked_allocation(scenario, Allocation(**zeros | fixed))
    except OutOfDomain as clash:
        return Outcome("infeasible", f"The fixed fields are impossible. {clash}.")
    for cell, user in np.argwhere(scenario.is_present & ~held.offloads & ~scenario.can_compute_locally):
        return Outcome("infeasible", f"User {user} of cell {cell} must offload, but is fixed not to.")
    held_cost = cost_of(scenario, held)
    local = objective.local_cost(held_cost)
    if not held.offloads.any():
        return Outcome("converged", "", local, held, held_cost, lower_bound=lambda: local)

    assert held.station is not None and held.uplink_resource is not None
    seating = Seating(held.offloads, held.station, held.uplink_resource)
    filed = {name: array for name, array in vars(seating.filed_allocation(held)).items() if name in fixed}
    start = variant.start and seating.filed_allocation(variant.start)
    found = solve_variant(seated_variant(variant, seating, fixed=filed, start=start), solver)
    if not found.allocation:
        return found
    allocation = seating.unfiled_allocation(found.allocation)
    return replace(
        found,
        objective=found.objective + local,
        trace=[value + local for value in found.trace],
        allocation=allocation,
        evaluation=cost_of(scenario, allocation),
        lower_bound=lambda: local + (found.lower_bound() or 0.0),
    )
