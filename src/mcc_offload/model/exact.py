"""Latency, energy and constraint use of an allocation. Every reported number comes from here."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Flags, Floats, duration, trace
from mcc_offload.model.allocation import ACCEPTED_EXCESS, HOP_SHARES, Allocation
from mcc_offload.model.allocation_checks import checked_allocation
from mcc_offload.model.queues import mean_wait
from mcc_offload.model.rates import downlink_paths, rates, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.seats import Seating, seats_of
from mcc_offload.model.wired import hop_stages, slowest_in_cluster

STAGES = (
    "uplink",
    "uplink_backhaul",
    "uplink_hop",
    "cloud",
    "cloudlet",
    "downlink_hop",
    "downlink_backhaul",
    "wait",
    "downlink",
)
_WIRED = STAGES[1:-2]
_LIMIT_NAMES = {
    "cloud": "cloud_capacity",
    "cloudlet": "cloudlet_capacity",
    "uplink_hop": "the uplink of backhaul_hops",
    "downlink_hop": "the downlink of backhaul_hops",
    "local_energy": "the energy of computing locally",
    "power_control": "the spare uplink_power that power_control: false allows, which is none,",
}


class Energy(NamedTuple):
    """Joules, summed over users."""

    uplink: float
    downlink: float
    local: float


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What an allocation costs, as `evaluate` returns it. Arrays are [cell, user].

    Attributes:
        rate: Each user's rate on the "uplink" and the "downlink", in bit/symbol.
        latency: Each user's seconds in each stage of offloading, from "uplink" to "downlink", in queues
            ("waiting"), and in "total". They are 0 for a user who computes locally. Only under `offload`
            or a `latency_price` does its time count, in "local" and in "total".
        user_energy: Each user's joules for sending ("uplink"), receiving ("downlink") and computing
            ("local"). For a user who offloads, "local" is what it spends at its `idle_power`.
        usage: For each kind of limit, such as "deadline" or "cloud", the largest fraction of it that is
            used. Above 1, the limit is exceeded.
        priority: The scenario's factor on each user's energy.
        latency_price: The scenario's, in J/s.
        offloads: Whether each user offloads.
        energy: Joules summed over the users, as a named tuple of `uplink`, `downlink` and `local`.
        prioritised: The same with each user's joules times its priority, as an objective counts them.
    """

    rate: dict[str, Floats]
    latency: dict[str, Floats]
    user_energy: dict[str, Floats]
    usage: dict[str, float]
    priority: Floats | float = 1.0
    latency_price: Floats | float = 0.0  # J/s
    offloads: Flags | bool = False

    @cached_property
    def energy(self) -> Energy:
        """Joules, summed over the users."""
        return Energy(*(float(self.user_energy[part].sum()) for part in Energy._fields))

    @cached_property
    def prioritised(self) -> Energy:
        """What an objective counts: each user's joules times its priority."""
        return Energy(*(_weighted_sum(self.priority, self.user_energy[part]) for part in Energy._fields))

    def latency_cost(self, stage: str = "total") -> float:
        """The joules that an objective counts for the users' latencies, each at its `latency_price`.

        Args:
            stage: The part of the latency that is priced.

        Returns:
            The sum over the users, in J.
        """
        return _weighted_sum(self.latency_price, self.latency.get(stage, 0.0))

    def residual(self, *, deadlines: bool = True, energy_cap: bool = False) -> float:
        """Measure how far the allocation is from feasible.

        Args:
            deadlines: Whether the deadlines count as limits.
            energy_cap: Whether a user who offloads must spend no more on the uplink than it would by
                computing locally, as under "schedule".

        Returns:
            The worst excess over a limit, as a fraction of that limit; 0 if all hold.
        """
        return float(np.array([0.0, *self._excess(deadlines, energy_cap).values()]).max())

    def broken_limits(self, *, deadlines: bool = True, energy_cap: bool = False) -> list[str]:
        """Name the limits that are exceeded by more than a millionth.

        Args:
            deadlines: Whether the deadlines count as limits.
            energy_cap: Whether a user who offloads must spend no more on the uplink than it would by
                computing locally, as under "schedule".

        Returns:
            A phrase for each kind of limit, such as "cloud_capacity by 20%"; none if it is feasible.
        """
        return [
            _LIMIT_NAMES.get(name, name) + (f" by {100 * excess:.3g}%" if excess < np.inf else " without end")
            for name, excess in self._excess(deadlines, energy_cap).items()
            if not excess <= ACCEPTED_EXCESS
        ]

    def _excess(self, deadlines: bool, energy_cap: bool) -> dict[str, float]:
        applies = {"deadline": deadlines, "local_energy": energy_cap}
        return {name: used - 1 for name, used in self.usage.items() if applies.get(name, True)}


def _weighted_sum(weight: Floats | float, values: Floats | float) -> float:
    """A value of weight 0 adds nothing, even if it is infinite."""
    return float((weight * np.where(np.greater(weight, 0), values, 0.0)).sum())


def evaluate(scenario: Scenario, allocation: Allocation) -> Evaluation:
    """Compute the rates, latencies and energies of any allocation, in the exact model.

    Args:
        scenario: The network.
        allocation: The choices to price. They may exceed limits. Rounding errors of up to 1e-4 are
            projected away first.

    Returns:
        An `Evaluation`, which also says which limits are exceeded.

    Raises:
        InputError: An array has the wrong shape, NaN or a negative share, or a covariance is not Hermitian
            and positive semidefinite.

    Example:
        >>> from dataclasses import replace
        >>> import mcc_offload
        >>> scenario = mcc_offload.make_scenario(channels={"cells": 2, "users": 2})
        >>> allocation = mcc_offload.solve(scenario, "equal").allocation
        >>> mcc_offload.evaluate(scenario, allocation).broken_limits()
        []
        >>> greedy = replace(allocation, cloud_share=1.2 * allocation.cloud_share)
        >>> mcc_offload.evaluate(scenario, greedy).broken_limits()
        ['cloud_capacity by 20%']
    """
    return cost_of(scenario, checked_allocation(scenario, allocation))


def cost_of(scenario: Scenario, allocation: Allocation) -> Evaluation:
    """`evaluate` for an allocation that is known to be well formed."""
    found = (_cost_in_cells if allocation.station is None else _cost_on_seats)(scenario, allocation)
    is_local = ~allocation.offloads
    found.user_energy["local"] = is_local * scenario.local_energy
    if np.any(scenario.idle_power):
        seconds = sum(found.latency.get(stage, 0.0) for stage in _WIRED)
        found.user_energy["local"] += scenario.idle_power * np.where(scenario.idle_power, seconds, 0.0)
    found.usage["max_clock"] = float(
        duration(is_local * scenario.cycles / scenario.deadline, scenario.max_clock).max()
    )
    # The paper's local users take just their deadline, and it counts no latency for them.
    if scenario.has_prices or allocation.station is not None:
        found.latency["local"] = np.where(is_local, scenario.local_latency, 0.0)
        found.latency["total"] = found.latency.pop("total") + found.latency["local"]
    return found


def _cost_on_seats(scenario: Scenario, allocation: Allocation) -> Evaluation:
    if not allocation.offloads.any():
        return _cost_in_cells(scenario, replace(allocation, uplink_resource=None, downlink_resource=None))
    seating = Seating(allocation.offloads, *seats_of(allocation, scenario.shape))
    filed = _cost_in_cells(seating.network(scenario), seating.filed_allocation(allocation))
    rate, latency, energy = (
        {name: seating.unfiled(values) for name, values in table.items()}
        for table in (filed.rate, filed.latency, filed.user_energy)
    )
    return Evaluation(
        rate, latency, energy, filed.usage, scenario.priority, scenario.latency_price, allocation.offloads
    )


def _cost_in_cells(scenario: Scenario, allocation: Allocation) -> Evaluation:
    """Eqs. (1)-(14), (34) and the timing of P.8, for the users who offload."""
    up, down = allocation.uplink_resource, allocation.downlink_resource
    rate = {
        "uplink": rates(uplink_paths(scenario, up), allocation.uplink_covariance, up),
        "downlink": rates(
            downlink_paths(scenario, allocation.cooperative, down), allocation.downlink_covariance, down
        ),
    }
    offloads = allocation.offloads
    latency = _latency(scenario, allocation, rate)
    user_power = trace(allocation.uplink_covariance)
    energy = {
        "uplink": duration(offloads * scenario.input_bits * user_power, rate["uplink"]),
        "downlink": duration(offloads * scenario.output_bits * scenario.receive_energy, rate["downlink"]),
    }
    backhaul_users = (0, 1) if allocation.cooperative else 1
    # Cooperating stations send all results in one phase, which must end by the earliest deadline (P.8).
    deadline = (
        scenario.deadline.min(initial=np.inf, where=offloads) if allocation.cooperative else scenario.deadline
    )
    usage = {
        "deadline": duration(latency["total"], deadline),
        "local_energy": duration(energy["uplink"], scenario.offloading_cap),
        "uplink_power": user_power / scenario.uplink_power,
        "downlink_power": station_power(allocation) / scenario.downlink_power,
        "cloud": allocation.cloud_share.sum(),
        "cloudlet": allocation.cloudlet_share.sum(1),
        "uplink_backhaul": allocation.uplink_backhaul_share.sum(1),
        "downlink_backhaul": allocation.downlink_backhaul_share.sum(backhaul_users),
    }
    if not scenario.power_control:
        usage["power_control"] = duration(
            offloads * (scenario.input_bits > 0) * scenario.user_budget, user_power
        )
    usage |= {name: shares.sum((1, 2)) for name, shares in _hop_shares(allocation).items()}
    return Evaluation(
        rate,
        latency,
        energy,
        {name: float(used.max()) for name, used in usage.items()},
        scenario.priority,
        scenario.latency_price,
        offloads,
    )


def station_power(allocation: Allocation) -> Floats:
    """Eqs. (7) and (38): J/symbol that each station sends."""
    if not allocation.cooperative:
        return trace(allocation.downlink_covariance).sum(1)
    per_antenna = np.einsum("nijj->j", allocation.downlink_covariance).real
    return per_antenna.reshape(len(allocation.offloads), -1).sum(1)


def _hop_shares(allocation: Allocation) -> dict[str, Floats]:
    return {
        name.removesuffix("_share"): shares for name, shares in vars(allocation).items() if name in HOP_SHARES
    }


def _latency(scenario: Scenario, allocation: Allocation, rate: dict[str, Floats]) -> dict[str, Floats]:
    offloads = allocation.offloads
    in_cloud, at_edge = offloads * allocation.cloud_fraction, offloads * (1 - allocation.cloud_fraction)
    if allocation.cooperative:
        return_speed = slowest_in_cluster(scenario, allocation.downlink_backhaul_share)
    else:
        return_speed = allocation.downlink_backhaul_share * scenario.downlink_backhaul[:, None]
    stages = {
        "uplink": duration(offloads * scenario.input_bits, scenario.uplink_bandwidth * rate["uplink"]),
        "uplink_backhaul": duration(
            in_cloud * scenario.input_bits,
            allocation.uplink_backhaul_share * scenario.uplink_backhaul[:, None],
        ),
        "cloud": duration(in_cloud * scenario.cycles, allocation.cloud_share * scenario.cloud_capacity),
        "cloudlet": duration(
            at_edge * scenario.cycles, allocation.cloudlet_share * scenario.cloudlet_capacity[:, None]
        ),
        "downlink_backhaul": duration(in_cloud * scenario.output_bits, return_speed),
    }
    each = list(stages.values())
    for hop in hop_stages(scenario, in_cloud, allocation.cooperative):
        seconds = duration(hop.seconds, _hop_shares(allocation)[hop.name][hop.hop])
        stages[hop.name] = stages.get(hop.name, 0.0) + seconds
        each.append(seconds)
    ready = np.array(list(stages.values())).sum(0)
    downlink = duration(offloads * scenario.output_bits, scenario.downlink_bandwidth * rate["downlink"])
    # Cooperating stations start the downlink together, once every result has reached them.
    leaves = np.where(offloads, ready.max(), 0.0) if allocation.cooperative else ready
    wait = np.subtract(leaves, ready, out=np.zeros(ready.shape), where=np.isfinite(ready))
    waiting = (
        mean_wait(scenario.arrival_rate, np.max([*each, downlink], 0))
        if scenario.has_queues
        else np.zeros(ready.shape)
    )
    return stages | {
        "wait": wait,
        "downlink": downlink,
        "waiting": waiting,
        "total": leaves + downlink + waiting,
    }
