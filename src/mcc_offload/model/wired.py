"""The wired stages (backhaul and processors), and the best way to share them.

The least possible max_u latency_u / deadline_u is the largest eigenvalue of a matrix with one rank-one
term for each pool; docs/internals/algorithms.md derives this. It gives both a proof of infeasibility and
the shares.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Flags, Floats, Integers, duration, sum_by
from mcc_offload.model.scenario import Scenario

BACKHAUL = ("uplink_backhaul", "downlink_backhaul", "uplink_hop", "downlink_hop")


class Stage(NamedTuple):
    """A kind of shared resource. Arrays are [cell, user]."""

    name: str  # that of its shares in an allocation, without "_share"
    seconds: Floats  # that each user's work takes if it has its pool to itself
    pool: Integers  # users with equal numbers share a pool; a hop's are 1 for those who cross it
    fixed_share: Floats | None = None
    hop: int | None = None

    @property
    def key(self) -> str:
        return self.name if self.hop is None else f"backhaul_hops.{self.hop}.{self.name.removesuffix('_hop')}"

    @property
    def least_seconds(self) -> Floats:
        """With the fixed share, or else with the whole pool."""
        return self.seconds if self.fixed_share is None else duration(self.seconds, self.fixed_share)


class Floor(NamedTuple):
    ratio: float  # no allocation has every latency under this multiple of its deadline
    parts: dict[str, float]  # the ratio, split by stage


def wired_stages(
    scenario: Scenario, in_cloud: Floats, at_edge: Floats, cooperative: bool = False
) -> list[Stage]:
    """The stages when the given fractions of each task run in the cloud and in the cloudlet."""
    cell = np.arange(scenario.deadline.size).reshape(scenario.shape) // scenario.shape[1]
    # Under cooperation every backhaul of a cluster carries all its results, so the slowest one decides.
    back, back_pool = (
        (slowest_in_cluster(scenario), scenario.cluster_of[cell])
        if cooperative
        else (scenario.downlink_backhaul[cell], cell)
    )
    return [
        Stage("uplink_backhaul", in_cloud * scenario.input_bits / scenario.uplink_backhaul[cell], cell),
        Stage("cloud", duration(in_cloud * scenario.cycles, scenario.cloud_capacity), 0 * cell),
        Stage("cloudlet", duration(at_edge * scenario.cycles, scenario.cloudlet_capacity[cell]), cell),
        Stage("downlink_backhaul", in_cloud * scenario.output_bits / back, back_pool),
        *hop_stages(scenario, in_cloud, cooperative),
    ]


def hop_stages(scenario: Scenario, in_cloud: Floats, cooperative: bool) -> Iterator[Stage]:
    """Under cooperation a result crosses, once, every hop that leads to a station of its cluster."""
    for number, hop in enumerate(scenario.backhaul_hops):
        behind = np.isin(range(scenario.shape[0]), hop.cells)
        served = scenario.cooperates @ behind if cooperative else behind
        for name, cells, seconds in (
            ("uplink_hop", behind, scenario.input_bits / hop.uplink),
            ("downlink_hop", served, scenario.output_bits / hop.downlink),
        ):
            crosses = np.full(scenario.shape, cells[:, None], int)
            yield Stage(name, crosses * in_cloud * seconds, crosses, hop=number)


def slowest_in_cluster(scenario: Scenario, share: Floats | float = 1.0) -> Floats:
    """The bit/s at which each user's result reaches its whole cluster, given shares [cell, user, station]."""
    return np.where(scenario.cooperates[:, None], share * scenario.downlink_backhaul, np.inf).min(-1)


def equal_shares(stage: Stage, users: Flags) -> Floats:
    """Each pool split equally among those of these users who belong to it."""
    members = 1.0 * users * (1 if stage.hop is None else stage.pool)
    return duration(members, sum_by(stage.pool.ravel(), members.ravel())[stage.pool])


def stage_share(scenario: Scenario, stage: Stage, field: Floats) -> Floats:
    """A stage's shares, from their field of an allocation. Under cooperation: of the slowest backhaul."""
    if stage.hop is not None:
        return field[stage.hop]
    return field if field.ndim == 2 else slowest_in_cluster(scenario, field) / slowest_in_cluster(scenario)


def share_fields(
    scenario: Scenario, stages: list[Stage], shares: list[Floats], cooperative: bool
) -> dict[str, Floats]:
    """The inverse of `stage_share`."""
    fields = {f"{stage.name}_share": share for stage, share in zip(stages, shares, strict=True)}
    for name in {stage.name for stage in stages if stage.hop is not None}:
        fields[f"{name}_share"] = np.array(
            [share for stage, share in zip(stages, shares, strict=True) if stage.name == name]
        )
    if cooperative:
        # Every station delivers a user's result at the speed that the slowest backhaul gives it.
        needed = (
            slowest_in_cluster(scenario)[..., None]
            / scenario.downlink_backhaul
            * scenario.cooperates[:, None]
        )
        fields["downlink_backhaul_share"] = fields["downlink_backhaul_share"][..., None] * needed
    return fields


def latency_floor(stages: list[Stage], radio: Floats, deadline: Floats, wait: Floats | float = 0.0) -> Floor:
    """The least latency/deadline ratio that all users can meet, given their seconds of radio and waiting."""
    for name, seconds in (("radio", radio), *((stage.key, stage.least_seconds) for stage in stages)):
        if seconds.max() == np.inf:
            return Floor(np.inf, {name: np.inf})
    loads = _load_matrices(stages, radio, deadline)
    if np.any(wait):
        loads["waiting"] = np.diag((wait / deadline).ravel())
    values, vectors = np.linalg.eigh(sum(loads.values(), 0 * loads["radio"]))
    urgency = vectors[:, -1]
    return Floor(float(values[-1]), {name: float(urgency @ load @ urgency) for name, load in loads.items()})


class Sharing:
    """The shares that attain `latency_floor`, for any radio times."""

    def __init__(self, stages: list[Stage], deadline: Floats) -> None:
        self._deadline = deadline
        self.wired_load = np.sum(list(_load_matrices(stages, 0 * deadline, deadline).values()), 0)
        self._claims = np.sqrt(np.array([stage.seconds for stage in stages]) / deadline)
        self._pools = np.array(
            [stage.pool + number * (len(deadline) + 1) for number, stage in enumerate(stages)]
        )

    def least_ratio(self, radio: Floats) -> float:
        """The largest latency/deadline ratio under those shares."""
        return float(np.linalg.eigvalsh(self.wired_load + np.diag((radio / self._deadline).ravel()))[-1])

    def shares(self, radio: Floats) -> Floats:
        """[stage, cell, user]. Those of a stage with fixed shares mean nothing."""
        load = self.wired_load + np.diag((radio / self._deadline).ravel())
        # A faint coupling keeps the weights positive in groups that share nothing with the bottleneck.
        urgency = np.abs(np.linalg.eigh(load + 1e-9 * load.max())[1][:, -1]).reshape(radio.shape)
        claims = urgency * self._claims
        return duration(claims, sum_by(self._pools.ravel(), claims.ravel())[self._pools])


def sufficient_conditions(scenario: Scenario, radio: Floats) -> dict[str, float]:
    """The least alphas that meet the paper's conditions a) to d), given radio times in seconds.

    P.1 is feasible if they sum to at most 1. The downlink time is subtracted, not added as printed.
    """
    spare = scenario.deadline - radio
    stages = wired_stages(scenario, np.ones(scenario.shape), np.zeros(scenario.shape))
    return {
        stage.key: float(sum_by(stage.pool.ravel(), duration(stage.seconds, spare).ravel()).max())
        if spare.min() > 0
        else np.inf
        for stage in stages
        if stage.name != "cloudlet"
    }


def _load_matrices(stages: list[Stage], radio: Floats, deadline: Floats) -> dict[str, Floats]:
    loads: dict[str, Floats] = {"radio": np.diag((radio / deadline).ravel())}
    for stage in stages:
        load, pool = (stage.seconds / deadline).ravel(), stage.pool.ravel()
        if stage.fixed_share is not None:
            loads[stage.key] = np.diag(duration(load, stage.fixed_share.ravel()))
        elif load.any():
            loads[stage.key] = np.sqrt(load[:, None] * load) * (pool[:, None] == pool)
    return loads
