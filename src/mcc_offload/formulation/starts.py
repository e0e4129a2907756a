"""The points that descents begin from."""

import numpy as np

from mcc_offload.arrays import Complexes, Floats, adjoint, duration, sum_by, trace
from mcc_offload.errors import InputError
from mcc_offload.formulation.allocations import cloud_fractions, from_allocation, put_shares, with_times
from mcc_offload.formulation.bounds import radio_times
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.formulation.template import LEAST_HYBRID_SHARE
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.wired import Sharing
from mcc_offload.solvers.backend import Backend
from mcc_offload.solvers.program import TOLERANCE
from mcc_offload.solvers.settings import Settings

_INSIDE = 0.98  # of each budget and pool, so that a guess is strictly inside them
_JUST_INSIDE = 0.999


def guess(
    instance: ProgramInstance, backend: Backend, generator: np.random.Generator | None = None
) -> Floats:
    """A point that meets everything but perhaps the limits: isotropic, or random if given a generator."""
    scenario, (uplink, downlink) = instance.variant.scenario, instance.radios
    x = np.zeros(instance.program.size)
    gain = (np.abs(uplink.own_channel) ** 2).mean((1, 2))
    uplink_power = np.minimum(backend.settings.start_snr / gain, _INSIDE)
    downlink_power = np.full(len(downlink.resource), _INSIDE / scenario.shape[1])
    for radio, power in ((uplink, uplink_power), (downlink, downlink_power)):
        shapes = _unit_covariances(len(power), radio.antennas, generator)
        radio.store(x, power[:, None, None] * shapes)
    for user, column in instance.template.fraction_columns.items():
        given = _start_fractions(backend.settings, scenario.shape)[user]
        x[column] = given if generator is None else generator.uniform(0.05, 0.95)
    return moved_inside(instance, backend, x)


def _start_fractions(settings: Settings, shape: tuple[int, int]) -> Floats:
    given = np.asarray(settings.start_fraction)
    if given.ndim and given.size != shape[0] * shape[1]:
        raise InputError(
            f"start_fraction: has {given.size} values, but the network has {shape[0]} x {shape[1]} users"
        )
    return np.resize(given, shape)


def _unit_covariances(count: int, size: int, generator: np.random.Generator | None) -> Complexes:
    isotropic = (np.eye(size) / size).astype(np.complex128)
    if generator is None:
        return isotropic[None]
    # Local optima differ in their beams, so a useful start is close to rank one.
    beams = generator.standard_normal((count, size, 2)).view(complex)
    outer = beams @ adjoint(beams)
    return 0.98 * outer / trace(outer)[:, None, None] + 0.02 * isotropic


def near(instance: ProgramInstance, backend: Backend, allocation: Allocation) -> tuple[Floats, bool]:
    """The allocation's point if that is feasible, or else a guess with its beams; and which of the two."""
    x = from_allocation(instance, backend, allocation)
    with np.errstate(all="ignore"):
        values = backend.values(x)
    if np.isfinite(values[0]) and values[1:].max(initial=-1.0) < TOLERANCE:
        return x, True
    blend = guess(instance, backend)
    for radio in instance.radios:
        given, plain = radio.covariances(x), radio.covariances(blend)
        power = trace(given)[:, None, None]
        # A little of every direction keeps the rate positive if the channel has turned away from the beam.
        spread = _INSIDE * given + (1 - _INSIDE) * power * np.eye(radio.antennas) / radio.antennas
        radio.store(blend, np.where(power > 0, spread * _INSIDE / np.maximum(power, _INSIDE), plain))
    return moved_inside(instance, backend, blend), False


def best_shares(instance: ProgramInstance) -> Floats:
    """The optimum when the shares are all that is free: those that make the slowest user fastest."""
    variant, x = instance.variant, np.zeros(instance.program.size)
    uplink, downlink = radio_times(variant)
    deadline = instance.template.deadline if variant.has_own_deadlines else np.ones(uplink.shape)
    sharing = Sharing(instance.template.stages, deadline)
    put_shares(instance, sharing.shares(variant.delivery.radio_time(uplink, downlink)), x)
    return x


def within_budgets(instance: ProgramInstance, backend: Backend, x: Floats) -> Floats:
    """Scale new beams into their budgets, and leave the rest of an optimum nearly as it is."""
    (uplink, downlink), station = instance.radios, instance.senders[1].station
    covariances = uplink.covariances(x)
    uplink.store(x, covariances * _JUST_INSIDE / np.maximum(trace(covariances), _JUST_INSIDE)[:, None, None])
    covariances = downlink.covariances(x)
    spent = sum_by(station.ravel(), np.einsum("ljj->lj", covariances).real.ravel())
    scale = (_JUST_INSIDE / np.maximum(spent, _JUST_INSIDE))[station].min(1)
    downlink.store(x, covariances * scale[:, None, None])
    if not instance.template.fraction_columns:
        x[instance.program.first_scalar :] *= _JUST_INSIDE
    return with_times(instance, backend, x, spare=1 / _JUST_INSIDE)


def moved_inside(instance: ProgramInstance, backend: Backend, x: Floats) -> Floats:
    """Scale x's downlink into the stations' budgets, and give it the shares that suit its covariances."""
    variant, template, downlink = instance.variant, instance.template, instance.radios[1]
    scenario, per_antenna = (
        variant.scenario,
        x[downlink.columns].reshape(-1, downlink.antennas**2)[:, :: downlink.antennas + 1],
    )
    station_power = sum_by(instance.senders[1].station.ravel(), per_antenna.ravel())
    x[downlink.columns] *= _INSIDE / max(station_power.max(initial=0), _INSIDE)
    put_shares(instance, np.ones(template.share_columns.shape), x)  # any that keep the rows defined
    x[[queue.column for queue in template.queues]] = 1.0
    rate, radio_time = backend.rates(x), np.zeros(scenario.shape)
    symbols = (
        scenario.input_bits / scenario.uplink_bandwidth,
        scenario.output_bits / scenario.downlink_bandwidth,
    )
    for radio, (owners, *_), work in zip(instance.radios, instance.senders, symbols, strict=True):
        radio_time[owners] += duration(work[owners], rate[radio.links])
    for direction in filter(variant.fixes_covariance, ("uplink", "downlink")):
        radio_time += variant.held_cost.latency[direction]
    sharing, least = template.sharing, 0.0
    if variant.placement is None:
        sharing, least = (
            Sharing(variant.stages(cloud_fractions(instance, x)), template.deadline),
            2 * LEAST_HYBRID_SHARE,
        )
    # Counting one user's slow radio in full would starve all the others.
    put_shares(
        instance, np.maximum(_INSIDE * sharing.shares(np.minimum(radio_time, template.deadline)), least), x
    )
    return with_times(instance, backend, x, spare=1.02)
