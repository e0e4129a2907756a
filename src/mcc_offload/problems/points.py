"""Points of a program: first guesses, and conversion to and from allocations."""

import numpy as np

from mcc_offload.arrays import Complexes, Floats, adjoint, duration, sum_by, trace
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.wired import balanced_shares
from mcc_offload.problems.description import LEAST_HYBRID_SHARE, Description
from mcc_offload.solvers.backend import Backend
from mcc_offload.solvers.functions import rates
from mcc_offload.solvers.program import Kind

_INSIDE = 0.98  # of each budget and pool, so that a guess is strictly inside them


def guess(description: Description, backend: Backend, generator: np.random.Generator | None = None) -> Floats:
    """A point that meets everything but perhaps the limits: isotropic, or random if given a generator."""
    scenario, (uplink, downlink) = description.variant.scenario, description.radios
    x = np.zeros(description.program.size)
    gain = (np.abs(uplink.channel) ** 2).mean((2, 3)).sum(1, where=uplink.is_own)
    uplink_power = np.minimum(backend.settings.start_snr / gain, _INSIDE)
    downlink_power = np.full(len(downlink.resource), _INSIDE / scenario.shape[1])
    for radio, power in ((uplink, uplink_power), (downlink, downlink_power)):
        shapes = _unit_covariances(len(power), radio.antennas, generator)
        radio.store(x, power[:, None, None] * shapes)
    for column in description.fraction_columns.values():
        x[column] = 0.5 if generator is None else generator.uniform(0.05, 0.95)
    return moved_inside(description, backend, x)


def _unit_covariances(count: int, size: int, generator: np.random.Generator | None) -> Complexes:
    isotropic = (np.eye(size) / size).astype(np.complex128)
    if generator is None:
        return isotropic[None]
    # Local optima differ in their beams, so a useful start is close to rank one.
    beams = generator.standard_normal((count, size, 2)).view(complex)
    outer = beams @ adjoint(beams)
    return 0.98 * outer / trace(outer)[:, None, None] + 0.02 * isotropic


def moved_inside(description: Description, backend: Backend, x: Floats) -> Floats:
    """Scale x's downlink into the stations' budgets, and give it the shares that suit its covariances."""
    variant, scenario, downlink = description.variant, description.variant.scenario, description.radios[1]
    per_antenna = np.einsum("ljj->lj", downlink.covariances(x)).real
    if variant.cooperative:
        station_power = per_antenna.sum(0).reshape(scenario.shape[0], -1).sum(1)
    else:
        station_power = sum_by(description.owners[1][0], per_antenna.sum(1))
    x[downlink.columns] *= _INSIDE / max(station_power.max(initial=0), _INSIDE)
    rate, radio_time = rates(description.program, x), np.zeros(scenario.shape)
    symbols = (
        scenario.input_bits / scenario.uplink_bandwidth,
        scenario.output_bits / scenario.downlink_bandwidth,
    )
    for radio, owners, work in zip(description.radios, description.owners, symbols, strict=True):
        radio_time[owners] += duration(work[owners], rate[radio.links])
    deadline = (
        scenario.deadline if variant.goal.weight is None else np.full(scenario.shape, description.time_unit)
    )
    # Counting one user's slow radio in full would starve all the others.
    shares = balanced_shares(
        variant.stages(_fractions(description, x)), np.minimum(radio_time, deadline), deadline
    )
    for name, columns in description.share_columns.items():
        for user, column in columns.items():
            x[column] = max(
                _INSIDE * shares[name][user], 2 * LEAST_HYBRID_SHARE * (variant.placement is None)
            )
    return _with_times(description, backend, x, spare=1.02)


def _with_times(description: Description, backend: Backend, x: Floats, spare: float) -> Floats:
    """Make each phase long enough for its slowest user."""
    if description.time_columns:
        x[description.time_columns] = 0.0
        values, linear = backend.values(x), description.program.terms.of_kind(Kind.LINEAR)
        for column in description.time_columns:
            rows = linear.row[(linear.target == column) & (linear.coefficient < 0)]
            x[column] = spare * values[rows].max() + 1e-9
    return x


def _fractions(description: Description, x: Floats) -> Floats:
    placement = description.variant.placement
    fractions = description.variant.offloads * (1.0 if placement is None else placement)
    for user, column in description.fraction_columns.items():
        fractions[user] = min(max(x[column], 0.0), 1.0)
    return fractions


def to_allocation(description: Description, x: Floats) -> Allocation:
    variant, scenario = description.variant, description.variant.scenario
    covariances = []
    for radio, owners, budget in zip(
        description.radios, description.owners, (scenario.uplink_power, scenario.downlink_power), strict=True
    ):
        covariances.append(np.zeros((*scenario.shape, radio.antennas, radio.antennas), complex))
        covariances[-1][owners] = budget * radio.covariances(x)
    shares = {}
    for stage in description.stages:
        share = variant.offloads * (stage.fixed_share or 0.0)
        for user, column in description.share_columns[stage.name].items():
            share[user] = x[column]
        shares[f"{stage.name}_share"] = share
    if variant.cooperative:
        # Every station delivers a user's result at the speed that the slowest backhaul gives it.
        needed = scenario.downlink_backhaul.min() / scenario.downlink_backhaul
        shares["downlink_backhaul_share"] = shares["downlink_backhaul_share"][..., None] * needed
    return Allocation(variant.offloads, _fractions(description, x), covariances[0], covariances[1], **shares)


def from_allocation(description: Description, backend: Backend, allocation: Allocation) -> Floats:
    scenario, x = description.variant.scenario, np.zeros(description.program.size)
    covariances = (
        allocation.uplink_covariance / scenario.uplink_power,
        allocation.downlink_covariance / scenario.downlink_power,
    )
    for radio, owners, covariance in zip(description.radios, description.owners, covariances, strict=True):
        radio.store(x, covariance[owners])
    for user, column in description.fraction_columns.items():
        x[column] = allocation.cloud_fraction[user]
    for name, columns in description.share_columns.items():
        for user, column in columns.items():
            x[column] = getattr(allocation, f"{name}_share")[user].max()
    return _with_times(description, backend, x, spare=1.0)
