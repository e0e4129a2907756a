"""The wired stages (backhaul and processors), and the best way to share them.

The least possible max_u latency_u / deadline_u is the largest eigenvalue of a matrix with one rank-one
term for each pool; docs/solvers.md derives this. It gives both a proof of infeasibility and the shares.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Floats, Integers, duration, sum_by
from mcc_offload.model.scenario import Scenario

BACKHAUL = ("uplink_backhaul", "downlink_backhaul")


class Stage(NamedTuple):
    """A kind of shared resource. Arrays are [cell, user]."""

    name: str
    seconds: Floats  # that each user's work takes if it has its pool to itself
    pool: Integers  # users with equal numbers share a pool
    fixed_share: float | None


class Floor(NamedTuple):
    ratio: float  # no allocation has every latency under this multiple of its deadline
    parts: dict[str, float]  # the ratio, split by stage


def wired_stages(
    scenario: Scenario,
    in_cloud: Floats,
    at_edge: Floats,
    equal: Collection[str] = (),
    cooperative: bool = False,
) -> list[Stage]:
    """The stages when the given fractions of each task run in the cloud and in the cloudlet."""
    cell = np.indices(scenario.shape)[0]
    everyone = np.zeros_like(cell)
    # Under cooperation every station's backhaul carries every result, so the slowest one decides.
    back, back_pool = (
        (scenario.downlink_backhaul.min(), everyone)
        if cooperative
        else (scenario.downlink_backhaul[cell], cell)
    )
    stages = (
        ("uplink_backhaul", in_cloud * scenario.input_bits / scenario.uplink_backhaul[cell], cell),
        ("cloud", in_cloud * scenario.cycles / scenario.cloud_capacity, everyone),
        ("cloudlet", duration(at_edge * scenario.cycles, scenario.cloudlet_capacity[cell]), cell),
        ("downlink_backhaul", in_cloud * scenario.output_bits / back, back_pool),
    )
    return [
        Stage(name, seconds, pool, 1 / int((pool == 0).sum()) if name in equal else None)
        for name, seconds, pool in stages
    ]


def latency_floor(stages: list[Stage], radio: Floats, deadline: Floats) -> Floor:
    """The least latency/deadline ratio that all users can meet, given their radio times in seconds."""
    for name, seconds in (("radio", radio), *((stage.name, stage.seconds) for stage in stages)):
        if np.isinf(seconds).any():
            return Floor(np.inf, {name: np.inf})
    loads = _load_matrices(stages, radio, deadline)
    values, vectors = np.linalg.eigh(np.sum(list(loads.values()), 0))
    urgency = vectors[:, -1]
    return Floor(float(values[-1]), {name: float(urgency @ load @ urgency) for name, load in loads.items()})


def balanced_shares(stages: list[Stage], radio: Floats, deadline: Floats) -> dict[str, Floats]:
    """Shares that attain `latency_floor`."""
    load = np.sum(list(_load_matrices(stages, radio, deadline).values()), 0)
    # A faint coupling keeps the weights positive in groups that share nothing with the bottleneck.
    urgency = np.abs(np.linalg.eigh(load + 1e-9 * load.max())[1][:, -1]).reshape(deadline.shape)
    shares = {}
    for stage in stages:
        claim = urgency * np.sqrt(stage.seconds / deadline)
        pooled = duration(claim, sum_by(stage.pool.ravel(), claim.ravel())[stage.pool])
        shares[stage.name] = pooled if stage.fixed_share is None else np.full(claim.shape, stage.fixed_share)
    return shares


def sufficient_conditions(scenario: Scenario, radio: Floats) -> dict[str, float]:
    """The least alphas that meet the paper's conditions a) to d), given radio times in seconds.

    P.1 is feasible if they sum to at most 1. The downlink time is subtracted, not added as printed.
    """
    spare = scenario.deadline - radio
    stages = wired_stages(scenario, np.ones(scenario.shape), np.zeros(scenario.shape))
    return {
        stage.name: float(sum_by(stage.pool.ravel(), duration(stage.seconds, spare).ravel()).max())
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
            loads[stage.name] = np.diag(load / stage.fixed_share)
        elif load.any():
            loads[stage.name] = np.sqrt(load[:, None] * load) * (pool[:, None] == pool)
    return loads
