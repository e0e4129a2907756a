"""From a program's point to an allocation, and back."""

from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.formulation.instance import Description
from mcc_offload.formulation.waiting import put_idle_fractions
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.wired import share_fields, stage_share
from mcc_offload.solvers.backend import Backend
from mcc_offload.solvers.program import Kind


def with_times(description: Description, backend: Backend, x: Floats, spare: float) -> Floats:
    """Make each wait long enough for its slowest stage, and each phase for its slowest user."""
    if description.outline.queues:
        put_idle_fractions(description.outline.queues, backend, x, spare)
    if description.outline.time_columns:
        x[description.outline.time_columns] = 0.0
        values, linear = backend.values(x), description.program.terms.of_kind(Kind.LINEAR)
        for column in description.outline.time_columns:
            rows = linear.row[(linear.target == column) & (linear.coefficient < 0)]
            x[column] = spare * values[rows].max() + 1e-9
    return x


def put_shares(description: Description, shares: Floats, x: Floats) -> None:
    """`shares` is [stage, cell, user]."""
    outline = description.outline
    x[outline.share_columns[outline.has_share]] = shares[outline.has_share]


def cloud_fractions(description: Description, x: Floats) -> Floats:
    variant = description.variant
    fractions = variant.offloads * (variant.places[0] if variant.placement is None else variant.placement)
    for user, column in description.outline.fraction_columns.items():
        fractions[user] = min(max(x[column], 0.0), 1.0)
    return fractions


def to_allocation(description: Description, x: Floats) -> Allocation:
    variant, scenario = description.variant, description.variant.scenario
    covariances = []
    for radio, senders in zip(description.radios, description.senders, strict=True):
        antennas = senders.basis.shape[1]
        covariances.append(np.zeros((*scenario.shape, antennas, antennas), complex))
        covariances[-1][senders.owners] = senders.expanded(radio.covariances(x))
    outline = description.outline
    shares = np.zeros(outline.share_columns.shape)
    shares[outline.has_share] = x[outline.share_columns[outline.has_share]]
    for number, stage in enumerate(outline.stages):
        if stage.fixed_share is not None:
            shares[number] = variant.offloads * stage.fixed_share
    wired: dict[str, Any] = share_fields(scenario, outline.stages, list(shares), variant.delivery.cooperative)
    found = Allocation(
        variant.offloads, cloud_fractions(description, x), covariances[0], covariances[1], **wired
    )
    return replace(found, **variant.held) if variant.fixed else found


def from_allocation(description: Description, backend: Backend, allocation: Allocation) -> Floats:
    scenario, x = description.variant.scenario, np.zeros(description.program.size)
    covariances = allocation.uplink_covariance, allocation.downlink_covariance
    for radio, senders, covariance in zip(description.radios, description.senders, covariances, strict=True):
        radio.store(x, senders.reduced(covariance))
    for user, column in description.outline.fraction_columns.items():
        x[column] = allocation.cloud_fraction[user]
    stages = description.outline.stages
    shares = [stage_share(scenario, stage, getattr(allocation, f"{stage.name}_share")) for stage in stages]
    put_shares(description, np.array(shares), x)
    return with_times(description, backend, x, spare=1.0)
