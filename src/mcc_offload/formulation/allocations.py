"""From a program's point to an allocation, and back."""

from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.formulation.waiting import put_idle_fractions
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.wired import share_fields, stage_share
from mcc_offload.solvers.backend import Backend
from mcc_offload.solvers.program import Kind


def with_times(instance: ProgramInstance, backend: Backend, x: Floats, spare: float) -> Floats:
    """Make each wait long enough for its slowest stage, and each phase for its slowest user."""
    if instance.template.queues:
        put_idle_fractions(instance.template.queues, backend, x, spare)
    if instance.template.time_columns:
        x[instance.template.time_columns] = 0.0
        values, linear = backend.values(x), instance.program.terms.of_kind(Kind.LINEAR)
        for column in instance.template.time_columns:
            rows = linear.row[(linear.target == column) & (linear.coefficient < 0)]
            x[column] = spare * values[rows].max() + 1e-9
    return x


def put_shares(instance: ProgramInstance, shares: Floats, x: Floats) -> None:
    """`shares` is [stage, cell, user]."""
    template = instance.template
    x[template.share_columns[template.has_share]] = shares[template.has_share]


def cloud_fractions(instance: ProgramInstance, x: Floats) -> Floats:
    variant = instance.variant
    fractions = variant.offloads * (variant.places[0] if variant.placement is None else variant.placement)
    for user, column in instance.template.fraction_columns.items():
        fractions[user] = min(max(x[column], 0.0), 1.0)
    return fractions


def to_allocation(instance: ProgramInstance, x: Floats) -> Allocation:
    variant, scenario = instance.variant, instance.variant.scenario
    covariances = []
    for radio, senders in zip(instance.radios, instance.senders, strict=True):
        antennas = senders.basis.shape[1]
        covariances.append(np.zeros((*scenario.shape, antennas, antennas), complex))
        covariances[-1][senders.owners] = senders.expanded(radio.covariances(x))
    template = instance.template
    shares = np.zeros(template.share_columns.shape)
    shares[template.has_share] = x[template.share_columns[template.has_share]]
    for number, stage in enumerate(template.stages):
        if stage.fixed_share is not None:
            shares[number] = variant.offloads * stage.fixed_share
    wired: dict[str, Any] = share_fields(
        scenario, template.stages, list(shares), variant.delivery.cooperative
    )
    found = Allocation(
        variant.offloads, cloud_fractions(instance, x), covariances[0], covariances[1], **wired
    )
    return replace(found, **variant.held) if variant.fixed else found


def from_allocation(instance: ProgramInstance, backend: Backend, allocation: Allocation) -> Floats:
    scenario, x = instance.variant.scenario, np.zeros(instance.program.size)
    covariances = allocation.uplink_covariance, allocation.downlink_covariance
    for radio, senders, covariance in zip(instance.radios, instance.senders, covariances, strict=True):
        radio.store(x, senders.reduced(covariance))
    for user, column in instance.template.fraction_columns.items():
        x[column] = allocation.cloud_fraction[user]
    stages = instance.template.stages
    shares = [stage_share(scenario, stage, getattr(allocation, f"{stage.name}_share")) for stage in stages]
    put_shares(instance, np.array(shares), x)
    return with_times(instance, backend, x, spare=1.0)
