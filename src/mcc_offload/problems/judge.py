"""Whether an allocation, from any source, solves a problem, and what it costs there."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcc_offload.errors import InputError
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.model.allocation import ACCEPTED_EXCESS, Allocation
from mcc_offload.model.allocation_checks import checked_allocation
from mcc_offload.model.choice_checks import NotFinite, OutOfDomain
from mcc_offload.model.exact import cost_of
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.seats import seats_of
from mcc_offload.model.wired import equal_shares, stage_share, wired_stages
from mcc_offload.problems.problem import Freedom, Problem
from mcc_offload.solution import Solution

_SAME_OBJECTIVE = 1e-3
# A field that the caller fixes overrides the problem's own rule for it.
_OPENED_BY_FIXING: dict[str, tuple[Freedom, ...]] = {
    "offloads": ("the cloud", "local computing"),
    "cloud_fraction": ("the cloud", "the cloudlet"),
    "uplink_resource": ("other resources",),
    "downlink_resource": ("other resources",),
}


class Rules(NamedTuple):
    freedoms: Collection[Freedom]
    energy_cap: bool = False  # a user may offload only if that saves it energy, as in (27)
    equal: Collection[str] = ()  # wired stages of which nobody may take more than an equal share
    tolerance: float = 0.0  # the fraction by which a limit may be exceeded
    seats: bool = False  # the resources are those of `offload`, also where no station is given


def rules_of(problem: Problem, fixed: Collection[str] = ()) -> Rules:
    opened = [freedom for name in fixed for freedom in _OPENED_BY_FIXING.get(name, ())]
    equal = [stage for stage in problem.equal if f"{stage}_share" not in fixed]
    return Rules([*problem.freedoms, *opened], problem.selects, equal, seats=problem.seats)


def judged(scenario: Scenario, given: Allocation, objective: Objective, rules: Rules) -> Outcome:
    try:
        allocation = checked_allocation(scenario, _with_seats(scenario, given) if rules.seats else given)
    except (NotFinite, OutOfDomain) as error:
        return refusal(error)
    taken = [str(freedom) for freedom in _used(scenario, allocation) if freedom not in rules.freedoms]
    in_cloud = allocation.cloud_fraction[scenario.has_task & allocation.offloads]
    if rules.seats and (np.minimum(in_cloud, 1 - in_cloud) > ACCEPTED_EXCESS).any():
        taken.append("tasks that are split between a cloudlet and the cloud")
    if taken := taken + _unequal(scenario, allocation, rules.equal):
        return Outcome(
            "infeasible",
            f"The allocation uses {' and '.join(taken)}, which its problem does not allow. "
            "The scheme's key `solves:` names the problem that it is held to.",
            attempt=allocation,
        )
    evaluation = cost_of(scenario, allocation)
    limits = {"deadlines": objective.has_deadlines, "energy_cap": rules.energy_cap}
    if (broken := evaluation.broken_limits(**limits)) and not evaluation.residual(
        **limits
    ) <= rules.tolerance:
        return Outcome("infeasible", f"The allocation exceeds {' and '.join(broken)}.", attempt=allocation)
    if not np.isfinite(value := objective.value(evaluation)):
        return Outcome("infeasible", "A user's task never finishes under the allocation.", attempt=allocation)
    return Outcome("converged", objective=value, allocation=allocation, evaluation=evaluation)


def refusal(error: NotFinite | OutOfDomain) -> Outcome:
    if isinstance(error, NotFinite):
        return Outcome("solver_failure", f"The scheme broke down. {error}.")
    return Outcome("infeasible", f"The allocation is impossible. {error}.")


def _with_seats(scenario: Scenario, given: Allocation) -> Allocation:
    if np.ndim(given.downlink_backhaul_share) == 3:  # cooperation, which the rules refuse
        return given
    station, resource = seats_of(given, scenario.shape)
    return replace(given, station=station, uplink_resource=resource)


def _used(scenario: Scenario, allocation: Allocation) -> list[Freedom]:
    has_task = scenario.has_task
    in_cloud = allocation.cloud_fraction[has_task & allocation.offloads]
    station, _ = seats_of(allocation, scenario.shape)
    used: dict[Freedom, object] = {
        "the cloud": (in_cloud > ACCEPTED_EXCESS).any(),
        "the cloudlet": (in_cloud < 1 - ACCEPTED_EXCESS).any(),
        "local computing": (has_task & ~allocation.offloads).any(),
        "cooperation": allocation.cooperative,
        "other stations": (allocation.offloads & (station != np.indices(scenario.shape)[0])).any(),
        "other resources": any(
            chosen is not None
            and (has_task & allocation.offloads & (chosen != range(scenario.shape[1]))).any()
            for chosen in (allocation.uplink_resource, allocation.downlink_resource)
        ),
    }
    return [freedom for freedom, is_used in used.items() if is_used]


def _unequal(scenario: Scenario, allocation: Allocation, equal: Collection[str]) -> list[str]:
    """A phrase for each of these stages of which a user takes more than an equal share."""
    if not equal:
        return []
    users = 1.0 * allocation.offloads
    return [
        f"unequal shares of {stage.key}"
        for stage in wired_stages(scenario, users, users, allocation.cooperative)
        if stage.name in equal
        and (
            stage_share(scenario, stage, getattr(allocation, f"{stage.name}_share"))
            > equal_shares(stage, allocation.offloads) * (1 + ACCEPTED_EXCESS)
        )[stage.seconds > 0].any()
    ]


def outcome_of(returned: object, scenario: Scenario, objective: Objective, rules: Rules) -> Outcome:
    """Judge what a scheme returned. Only its allocation is believed, and not the energy that it claims."""
    if returned is None:
        return Outcome("no_feasible_point", "The scheme returned nothing.")
    if isinstance(returned, Allocation):
        return judged(scenario, returned, objective, rules)
    if not isinstance(returned, Outcome | Solution):
        raise InputError(
            f"expected an Allocation, a Solution, a mapping or None, but got {type(returned).__name__}"
        )
    claimed = returned if isinstance(returned, Outcome) else _claims_of(returned)
    if claimed.allocation is None:
        return claimed
    verdict = judged(scenario, claimed.allocation, objective, rules)
    if verdict.allocation is not None:
        if claimed.trace and not math.isclose(claimed.trace[-1], verdict.objective, rel_tol=_SAME_OBJECTIVE):
            claimed = replace(claimed, trace=())  # it is of another objective, or another network
        return replace(
            claimed, objective=verdict.objective, allocation=verdict.allocation, evaluation=verdict.evaluation
        )
    # A solver that poses the problem itself and then breaks it has proved nothing about the problem.
    return replace(verdict, status="solver_failure") if claimed is returned else verdict


def _claims_of(solution: Solution) -> Outcome:
    """Convert a Solution to an Outcome, without its lower bound, which may belong to another problem."""
    return Outcome(
        solution.status,
        solution.message,
        allocation=solution.allocation,
        trace=solution.trace,
        floor=solution.floor_ratio,
        kkt_residual=lambda: solution.kkt_residual,
        measures=carried_measures(solution),
    )


def carried_measures(solution: Solution) -> dict[str, float]:
    """The measures that a scheme takes over from a solution. A proof, like a bound, is not among them."""
    return {name: value for name, value in solution.measures.items() if name != "proved"}
