"""Which resource each user has. Users of different cells interfere if they have the same one."""

from typing import Any

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Integers
from mcc_offload.model.scenario import Scenario


def by_resource(array: Any, resource: Integers | None) -> Any:
    """From [cell, user, ...] to [cell, resource, ...]. None gives user k resource k."""
    return array if resource is None else by_user(array, np.argsort(resource))


def by_user(array: Any, resource: Integers | None) -> Any:
    """The inverse of `by_resource`."""
    return array if resource is None else array[np.arange(len(resource))[:, None], resource]


def faded(scenario: Scenario, direction: str, resource: Integers | None = None) -> Complexes:
    """Each user's "uplink" or "downlink" channel to every station, on the resource that it has."""
    channel, fading = getattr(scenario, direction), getattr(scenario, f"{direction}_fading")
    if fading is None:
        return channel
    cell, user = np.indices(scenario.shape)
    # A user who does not offload may hold a number past the last resource.
    return (
        channel
        * fading[cell, user, :, np.minimum(user if resource is None else resource, fading.shape[3] - 1)]
    )


def completed(resource: Any, present: Flags) -> Integers:
    """Absent users take the resources that are left over, unless their row is a permutation already."""
    rows, every = resource.copy(), np.arange(resource.shape[1])
    for row, flags in zip(rows, present, strict=True):
        if not np.array_equal(np.sort(row), every):
            row[~flags] = np.setdiff1d(every, row[flags])
    return rows.astype(int)
