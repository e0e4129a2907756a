"""Users who join any station. A seat is one resource of one station.

Filing each user under its seat gives a network of the paper's kind, so the model is not written again.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.arrays import Flags, Integers
from mcc_offload.model.allocation import HOP_SHARES, INDICES, Allocation
from mcc_offload.model.resources import faded
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.scenario_checks import PER_USER


class Seating:
    """Moves arrays from [cell, user] to [station, resource] and back. Unused resources are left out."""

    def __init__(self, offloads: Flags, station: Integers, resource: Integers) -> None:
        self._offloads, self._resource = offloads, resource
        used, column = np.unique(resource[offloads], return_inverse=True)
        self._seats, self._shape = (station[offloads], column), (len(offloads), max(len(used), 1))

    def filed(self, array: Any) -> Any:
        filed = np.zeros((*self._shape, *array.shape[2:]), array.dtype)
        filed[self._seats] = array[self._offloads]
        return filed

    def unfiled(self, array: Any, local: float = 0) -> Any:
        unfiled = np.full((*self._offloads.shape, *array.shape[2:]), local, array.dtype)
        unfiled[self._offloads] = array[self._seats]
        return unfiled

    def network(self, scenario: Scenario) -> Scenario:
        """The users who offload, each in the cell of its station and with its resource's channels.

        Somebody must offload.
        """
        arrays = {name: getattr(scenario, name) for name in PER_USER} | {"present": self._offloads}
        arrays |= {name: faded(scenario, name, self._resource) for name in ("uplink", "downlink")}
        filed = {name: self.filed(array) for name, array in arrays.items() if np.ndim(array)}
        return replace(scenario, user_positions=None, uplink_fading=None, downlink_fading=None, **filed)

    def filed_allocation(self, allocation: Allocation) -> Allocation:
        return Allocation(**_moved(allocation, self.filed))

    def unfiled_allocation(self, allocation: Allocation) -> Allocation:
        resource = np.where(self._offloads, self._resource, 0)
        return Allocation(
            **_moved(allocation, self.unfiled),
            uplink_resource=resource,
            downlink_resource=resource,
            station=self.unfiled(np.indices(self._shape)[0], local=-1),
        )


def _moved(allocation: Allocation, move: Any) -> dict[str, Any]:
    return {
        name: np.array([move(hop) for hop in array]) if name in HOP_SHARES else move(array)
        for name, array in vars(allocation).items()
        if name not in INDICES
    }


def seats_of(allocation: Allocation, shape: tuple[int, int]) -> tuple[Integers, Integers]:
    """Each user's station and uplink resource. Where they are not given, user k of cell n has n and k."""
    cell, user = np.indices(shape)
    station, resource = allocation.station, allocation.uplink_resource
    return cell if station is None else station, user if resource is None else resource
