"""Checking arrays that users hand in as an allocation, or as a part of one.

Another solver's rounding errors are projected away: the arrays are moved to a true allocation next to them.
Only that allocation is priced and reported, so rounding can gain nothing.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats, Integers, adjoint, sum_by, trace
from mcc_offload.errors import InputError, suggestion
from mcc_offload.model.allocation import ACCEPTED_EXCESS, HOP_SHARES, INDICES, RESOURCES, Allocation
from mcc_offload.model.antennas import on_existing
from mcc_offload.model.choice_checks import (
    ROUNDING,
    NotFinite,
    checked_indices,
    checked_stations,
    numbers_of,
    refuse,
)
from mcc_offload.model.resources import completed
from mcc_offload.model.scenario import Scenario

FIELDS = tuple(field.name for field in fields(Allocation) if field.name not in (*HOP_SHARES, *INDICES))


def field_shapes(scenario: Scenario, cooperative: bool) -> dict[str, tuple[int, ...]]:
    """Of the fields that an allocation in this network must have."""
    cells, hops = scenario.shape[0], len(scenario.backhaul_hops)
    user, station = scenario.uplink.shape[-1], scenario.downlink.shape[-1] * (cells if cooperative else 1)
    return dict.fromkeys(FIELDS, scenario.shape) | {
        "uplink_covariance": (*scenario.shape, user, user),
        "downlink_covariance": (*scenario.shape, station, station),
        "downlink_backhaul_share": (*scenario.shape, cells) if cooperative else scenario.shape,
        **dict.fromkeys(HOP_SHARES if hops else (), (hops, *scenario.shape)),
    }


def only_of(users: Flags, name: str, array: Any) -> Any:
    """A field with zeros for all but these users. Everybody keeps a resource."""
    if name in INDICES:
        return array
    mask = users if name in HOP_SHARES else users.reshape(users.shape + (1,) * (array.ndim - 2))
    return np.where(mask, array, array.dtype.type(0))


def checked_allocation(
    scenario: Scenario, allocation: Allocation, cooperative: bool | None = None
) -> Allocation:
    """`cooperative` is taken from the allocation itself unless it is given."""
    if not isinstance(allocation, Allocation):
        raise InputError(f"expected an Allocation, but got {type(allocation).__name__}")
    arrays = {name: numbers_of(name, value) for name, value in vars(allocation).items()}
    if cooperative is None:
        cooperative = arrays["downlink_backhaul_share"].ndim == 3
    shapes = field_shapes(scenario, cooperative)
    for name in shapes.keys() - arrays.keys():
        raise InputError(f"{name}: is missing, but the network has backhaul_hops")
    for name in ("offloads", "cloud_fraction"):
        arrays[name] = _spread(name, arrays[name], shapes[name])
    arrays = _checked(scenario, arrays, cooperative)
    # A sliver of a task would never finish on a computer of which the user has no share.
    in_cloud = arrays["cloud_fraction"]
    in_cloud[(in_cloud <= ROUNDING) & (arrays["cloud_share"] == 0)] = 0
    in_cloud[(in_cloud >= 1 - ROUNDING) & (arrays["cloudlet_share"] == 0)] = 1
    if "station" in arrays:
        return _seated(Allocation(**arrays))
    for name in RESOURCES if scenario.fades_by_resource else ():
        resource = arrays.get(name, np.indices(scenario.shape)[1])
        checked_indices(name, resource, scenario.resource_count, arrays["offloads"])
    return Allocation(**arrays)


def checked_fields(
    scenario: Scenario, values: Mapping[str, Any], cooperative: bool, seated: bool = False
) -> dict[str, Any]:
    """Some fields of an allocation. One number, or one covariance, stands for every user's.

    With `seated`, or with a `station`, the resources are those of `offload` and no permutations.
    """
    if not isinstance(values, Mapping):
        raise InputError(
            f"expected a mapping from fields of Allocation to arrays, not {type(values).__name__}"
        )
    shapes, arrays = field_shapes(scenario, cooperative), {}
    for name, value in values.items():
        if name not in (*FIELDS, *HOP_SHARES, *INDICES):
            known = [*shapes, *INDICES]
            raise InputError(f"'{name}' is not a field of Allocation; {suggestion(name, known)}")
        if name in shapes or value is not None:
            arrays[name] = _spread(name, numbers_of(name, value), shapes.get(name, scenario.shape))
    return _checked(scenario, arrays, cooperative, seated)


def _spread(name: str, array: Any, shape: tuple[int, ...]) -> Any:
    single = shape[-2:] if name.endswith("covariance") else ()
    return np.broadcast_to(array, shape) if array.shape == single else array


def _checked(
    scenario: Scenario, arrays: dict[str, Any], cooperative: bool, seated: bool = False
) -> dict[str, Any]:
    """Whatever is given for an absent user is replaced by zeros, or by a resource that is left over.

    So is the power of an antenna that does not exist.
    """
    shapes = field_shapes(scenario, cooperative) | dict.fromkeys(INDICES, scenario.shape)
    for name, array in arrays.items():
        if name not in shapes:
            raise InputError(f"{name}: is given, but the network has no backhaul_hops")
        if array.shape != shapes[name]:
            raise InputError(f"{name}: expected shape {shapes[name]}, but got {array.shape}")
    given, seated = arrays, seated or "station" in arrays
    arrays = {
        name: _in_domain(scenario, name, only_of(scenario.is_present, name, array))
        for name, array in given.items()
        if name not in INDICES
    }
    if seated and cooperative:
        raise InputError("station: the model has no choice of station where the stations cooperate")
    if seated:
        arrays |= _seats(scenario, given, arrays.get("offloads"))
    else:
        arrays |= {
            name: _resources(name, given[name], scenario.is_present) for name in RESOURCES if name in given
        }
    for direction in ("uplink", "downlink"):
        if (name := f"{direction}_covariance") in arrays:
            arrays[name] = on_existing(scenario, direction, arrays[name], cooperative, arrays.get("station"))
    for name in arrays:
        if name.endswith(("share", "covariance")):
            used = _used(scenario, name, arrays[name], cooperative, arrays.get("station"))
            if (barely_over := (used > 1 + ACCEPTED_EXCESS) & (used <= 1 + ROUNDING)).any():
                arrays[name] = arrays[name] / np.where(barely_over, used, 1.0)
    if scenario.has_queues:
        if cooperative:
            raise InputError("arrival_rate: the model has no queues for cooperating stations")
        stays = ~arrays.get("offloads", scenario.is_present) & (scenario.arrival_rate * scenario.cycles > 0)
        refuse("offloads", stays, "is false, but the model has no local computing under an arrival_rate")
    if cooperative and "downlink_covariance" in arrays:
        per_antenna = np.einsum("nijj->nij", arrays["downlink_covariance"]).real
        power = per_antenna.reshape(*scenario.shape, scenario.shape[0], -1).sum(-1)
        stray = (power * ~scenario.cooperates[:, None]).sum(-1) > 1e-13 * power.sum(-1)
        refuse("downlink_covariance", stray, "uses a station outside its cluster")
    return arrays


def _used(scenario: Scenario, name: str, array: Any, cooperative: bool, station: Integers | None) -> Floats:
    """For each entry of a share or a covariance, the fraction that is used of the limit that it draws on."""
    station = np.indices(scenario.shape)[0] if station is None else station

    def at_its_station(amounts: Floats) -> Floats:
        return sum_by(station.ravel() + 1, amounts.ravel())[station + 1]  # -1 is no station

    if name == "uplink_covariance":
        return (trace(array) / scenario.user_budget)[..., None, None]
    if name == "downlink_covariance" and cooperative:
        power = np.einsum("nijj->j", array).real.reshape(len(array), -1).sum(1)
        return (power / scenario.station_budget).max(keepdims=True)
    if name == "downlink_covariance":
        return (at_its_station(trace(array)) / scenario.station_budget[station])[..., None, None]
    if name in HOP_SHARES:
        return array.sum((1, 2), keepdims=True)
    return (
        array.sum((0, 1), keepdims=True)
        if name == "cloud_share" or array.ndim == 3
        else at_its_station(array)
    )


def _in_domain(scenario: Scenario, name: str, array: Any) -> Any:
    if name.endswith("covariance"):
        budget = np.min(getattr(scenario, name.replace("covariance", "power")))
        return _covariances(name, array.astype(complex), budget)
    array = _not_negative(name, array)
    if name == "offloads":
        refuse(name, np.abs(array - (array > 0.5)) > ROUNDING, "is neither true nor false")
        return array > 0.5
    if name == "cloud_fraction":
        refuse(name, array > 1 + ROUNDING, "is over 1")
        return np.minimum(array, 1.0)
    return array


def _not_negative(name: str, array: Any) -> Floats:
    refuse(name, ~np.isfinite(array), "is NaN or infinite", NotFinite)
    refuse(name, np.abs(array.imag) > ROUNDING, "is complex")
    array = array.real.astype(float)
    refuse(name, array < -ROUNDING, "is negative")
    return np.maximum(array, 0.0)


def _resources(name: str, array: Any, present: Flags) -> Integers:
    whole = checked_indices(name, array, present.shape[1], present)
    sharers = ((whole[..., None] == whole[:, None]) & present[:, None]).sum(-1)
    refuse(name, present & (sharers > 1), "is also another user's in that cell")
    return completed(array.real.round(), present)


def _seats(scenario: Scenario, given: dict[str, Any], offloads: Flags | None) -> dict[str, Integers]:
    """The station and resources of those who may offload. The others get station -1 and resource 0."""
    seats, joins = {}, scenario.is_present if offloads is None else offloads
    if "station" in given:
        seats["station"] = checked_stations(scenario, given["station"], offloads)
        joins = seats["station"] >= 0
    for name in filter(given.__contains__, RESOURCES):
        seats[name] = checked_indices(name, given[name], scenario.resource_count, joins)
    if set(RESOURCES) <= seats.keys():
        refuse(
            "downlink_resource",
            seats["uplink_resource"] != seats["downlink_resource"],
            "is not its uplink_resource",
        )
    return seats


def _seated(allocation: Allocation) -> Allocation:
    """Check that each user who offloads has a seat to itself, and give the others zeros."""
    if (resource := allocation.uplink_resource) is None:
        raise InputError("uplink_resource: is missing, but an allocation with a station needs it")
    seat = (allocation.station * (resource.max() + 1) + resource)[allocation.offloads]
    shared = allocation.offloads.copy()
    shared[allocation.offloads] = np.bincount(seat)[seat] > 1
    refuse("uplink_resource", shared, "is also another user's at that station")
    arrays = {name: only_of(allocation.offloads, name, array) for name, array in vars(allocation).items()}
    arrays["downlink_resource"] = resource
    return Allocation(**arrays)


def _covariances(name: str, matrices: Complexes, budget: float) -> Complexes:
    refuse(name, ~np.isfinite(matrices), "is NaN or infinite", NotFinite)
    size = np.abs(matrices).max((-1, -2))
    # A solver errs by a fraction of its largest number, also for a user whom it switches off.
    error = ROUNDING * max(size.max(), ROUNDING * budget)
    refuse(name, np.abs(matrices - adjoint(matrices)).max((-1, -2)) > error, "is not Hermitian")
    hermitian = (matrices + adjoint(matrices)) / 2
    values, vectors = np.linalg.eigh(hermitian)
    refuse(name, values[..., 0] < -error, "is not positive semidefinite")
    # At a high SNR even a rounding error's worth of negative power would cancel noise.
    clipped = (vectors * np.maximum(values, 0)[..., None, :]) @ adjoint(vectors)
    return np.where((values[..., 0] < -1e-14 * size)[..., None, None], clipped, hermitian)
