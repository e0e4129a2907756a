"""What can be proved about a variant without solving it."""

from operator import itemgetter

import numpy as np

from mcc_offload.arrays import Floats, duration, sum_by
from mcc_offload.formulation.delivery import OWN_STATION, Delivery
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.queues import load, longest_stage, mean_wait
from mcc_offload.model.rates import capacity, direct_paths, flattened, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.wired import Floor, latency_floor
from mcc_offload.solvers.program import TOLERANCE

_PART_NAMES = {
    "radio": "the radio links at full power without interference",
    "cloud": "cloud_capacity",
    "cloudlet": "cloudlet_capacity",
    "waiting": "waiting, at this arrival_rate",
}


def least_radio_times(scenario: Scenario, delivery: Delivery = OWN_STATION) -> tuple[Floats, Floats]:
    """Uplink and downlink seconds of each user with no interference and all the power, [cell, user]."""
    if scenario.fades_by_resource:  # a bound for every assignment takes each user's best resource
        each = (np.full(scenario.shape, resource) for resource in range(scenario.resource_count))
        times = np.min([least_radio_times(flattened(scenario, one, one), delivery) for one in each], 0)
        return times[0], times[1]
    channel, power = delivery.best_links(scenario)
    uplink = capacity(direct_paths(uplink_paths(scenario)), scenario.uplink_power)
    downlink = capacity(channel, power[:, None])
    return (
        duration(scenario.input_bits, scenario.uplink_bandwidth * uplink),
        duration(scenario.output_bits, scenario.downlink_bandwidth * downlink),
    )


def radio_times(variant: Variant) -> tuple[Floats, Floats]:
    """The least uplink and downlink seconds of each user in a variant; exact where covariances are fixed."""
    uplink, downlink = (
        variant.held_cost.latency[direction]
        if variant.fixes_covariance(direction)
        else np.where(variant.offloads, least, 0.0)
        for direction, least in zip(
            ("uplink", "downlink"), variant.remembered(least_radio_times, variant.delivery), strict=True
        )
    )
    return uplink, downlink


def least_uplink_energy(scenario: Scenario) -> Floats:
    """Each user's joules with no interference and no deadline, from r <= gain x tr Q / ln 2."""
    gain = np.linalg.svd(direct_paths(uplink_paths(scenario)), compute_uv=False)[..., 0] ** 2
    return duration(scenario.input_bits * np.log(2), gain)


def least_wired_seconds(variant: Variant) -> Floats:
    """Wherever a task runs, it cannot beat having the faster place to itself."""
    in_cloud, at_edge = (sum(stage.least_seconds for stage in variant.stages(place)) for place in (1.0, 0.0))
    return np.minimum(in_cloud, at_edge)


def floor(variant: Variant, *, radio: bool = True) -> Floor:
    """A lower bound on the largest latency/deadline ratio. Without `radio`, the wired floor."""
    scenario, zero = variant.scenario, np.zeros(variant.scenario.shape)
    uplink, downlink = radio_times(variant) if radio else (zero, zero)
    seconds, deadline = variant.delivery.radio_time(uplink, downlink), variant.delivery.deadline(scenario)
    deadline = np.minimum(deadline, 1e200)  # so that a task that never finishes misses even an endless one
    if variant.placement is not None:
        stages = variant.stages(variant.placement)
        slowest = np.max([uplink, downlink, *(stage.least_seconds for stage in stages)], 0)
        wait = mean_wait(scenario.arrival_rate, slowest) if scenario.has_queues else zero
        return latency_floor(stages, seconds, deadline, np.where(np.isfinite(wait), wait, 0.0))
    wired, radio_time = least_wired_seconds(variant) / deadline, seconds / deadline
    worst = np.argmax(wired + radio_time)
    parts = {
        "radio": float(radio_time.flat[worst]),
        "the faster of cloud and cloudlet": float(wired.flat[worst]),
    }
    return Floor(sum(parts.values()), parts)


def proof_of_infeasibility(variant: Variant) -> Outcome | None:
    scenario = variant.scenario
    if (stuck := ~variant.offloads & ~scenario.can_compute_locally).any():
        cell, user = np.argwhere(stuck)[0]
        needed = (scenario.cycles / scenario.deadline)[cell, user]
        return Outcome(
            "infeasible",
            f"To compute locally, user {user} of cell {cell} would need {needed:.4g} cycle/s, "
            "which is over its max_clock."
            if needed
            else f"User {user} of cell {cell} cannot compute locally, since its max_clock is zero.",
        )
    if variant.fixes_amounts and (
        broken := variant.held_cost.broken_limits(deadlines=False, energy_cap=variant.caps_energy)
    ):
        return Outcome("infeasible", f"The fixed values exceed {' and '.join(broken)}.")
    if (
        variant.caps_energy
        and (variant.offloads & (variant.remembered(least_uplink_energy) > scenario.offloading_cap)).any()
    ):
        return Outcome("infeasible", "A selected user's uplink must cost more energy than computing locally.")
    bound = floor(variant)
    cause = max(bound.parts, key=lambda part: bound.parts[part])
    if np.isinf(bound.ratio):
        return Outcome("infeasible", f"A user's task can never finish: {_standstill(variant, cause)}.")
    if scenario.has_queues and (overload := _overload(variant)):
        return Outcome("infeasible", overload)
    # Values taken from an earlier solution sit on the deadline, to within that solve's tolerance.
    if bound.ratio <= 1 + TOLERANCE * variant.fixes_amounts or not variant.objective.has_deadlines:
        return _too_long_a_wait(variant) if scenario.has_queues and variant.objective.has_deadlines else None
    wired, deadline = floor(variant, radio=False).ratio, float(scenario.deadline.min())
    if variant.delivery.deadline(scenario).max() == deadline:
        least = (
            f"The deadline of {deadline:.4g} s is under the floor of {bound.ratio * deadline:.4g} s "
            f"({wired * deadline:.4g} s with infinitely fast radio)."
        )
    else:
        least = (
            f"The floor on latency is {bound.ratio:.4g} times the deadlines "
            f"({wired:.4g} times with infinitely fast radio)."
        )
    names = _PART_NAMES | ({"radio": "the radio links"} if _fixes_a_radio(variant) else {})
    blame = f"{bound.parts[cause] / bound.ratio:.0%} of it is due to {names.get(cause, cause)}."
    return Outcome("infeasible", f"{least} {blame}", floor=bound.ratio)


def _busiest(variant: Variant, pace: Floats | float) -> tuple[str, float]:
    """The part that is used most if each stage serves `pace` tasks a second, and how many times over."""
    needs = {
        f"a user's {direction} at its best rate": load(pace, seconds)
        for direction, seconds in zip(("uplink", "downlink"), radio_times(variant), strict=True)
    }
    for stage in variant.stages(variant.placement):
        name, alone = _PART_NAMES.get(stage.key, stage.key), load(pace, stage.least_seconds)
        if stage.fixed_share is None:
            needs[name] = sum_by(stage.pool.ravel(), alone.ravel())
        else:
            needs[f"a user's share of {name}"] = alone
    return max(((name, float(need.max())) for name, need in needs.items()), key=itemgetter(1))


def _overload(variant: Variant) -> str:
    part, used = _busiest(variant, variant.scenario.arrival_rate)
    return (
        f"At this arrival_rate, {part} would be busy {used:.1%} of the time, so a queue grows for ever."
        * (used >= 1)
    )


def _too_long_a_wait(variant: Variant) -> Outcome | None:
    scenario = variant.scenario
    part, used = _busiest(variant, 1 / longest_stage(scenario.arrival_rate, scenario.deadline))
    if used <= 1 + TOLERANCE:
        return None
    cause = f"{part} would have to be {used:.4g} times as fast"
    return Outcome("infeasible", f"At this arrival_rate, {cause} for the waiting to fit in the deadlines.")


def _fixes_a_radio(variant: Variant) -> bool:
    return variant.fixes_covariance("uplink") or variant.fixes_covariance("downlink")


def _standstill(variant: Variant, cause: str) -> str:
    if cause == "radio":
        return "its direct channel is zero" + ", or its fixed covariance gives no rate" * _fixes_a_radio(
            variant
        )
    if f"{cause}_share" in variant.fixed:
        return f"its fixed {cause}_share gives it no capacity"
    if cause in ("cloud", "cloudlet"):
        return f"{cause}_capacity is zero"
    return "it has no place to run, since cloud_capacity and cloudlet_capacity, or its fixed shares, are zero"
