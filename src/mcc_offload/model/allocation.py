"""The decision variables Z."""

from dataclasses import dataclass

from mcc_offload.arrays import Complexes, Flags, Floats, Integers

ACCEPTED_EXCESS = 1e-6  # relative; an allocation this far over a limit still counts as feasible
HOP_SHARES = ("uplink_hop_share", "downlink_hop_share")
RESOURCES = ("uplink_resource", "downlink_resource")
INDICES = (*RESOURCES, "station")


@dataclass(frozen=True, eq=False)
class Allocation:
    """What a scheme chooses: covariances, shares, and where each task runs.

    Arrays start with [cell, user]. A user who computes locally, or is absent, has zeros throughout.

    Under network MIMO the downlink covariance spans all stations' antennas in station order, and the
    downlink backhaul share is [cell, user, station].

    Each row of a resource array is a permutation, in which users who do not offload hold a place too.
    """

    offloads: Flags
    cloud_fraction: Floats  # u
    uplink_covariance: Complexes  # Q^ul, J/symbol
    downlink_covariance: Complexes  # Q^dl, J/symbol
    cloud_share: Floats  # f
    cloudlet_share: Floats  # f^ceNB
    uplink_backhaul_share: Floats  # c^ul
    downlink_backhaul_share: Floats  # c^dl
    uplink_hop_share: Floats | None = None  # [hop, cell, user]; None in a network without hops
    downlink_hop_share: Floats | None = None
    uplink_resource: Integers | None = None  # None gives user k of every cell resource k
    downlink_resource: Integers | None = None
    station: Integers | None = None  # that each user joins, or -1 if it is local; None for its own cell's

    def __post_init__(self) -> None:
        # Drop unset fields, so that `vars()` lists only arrays. Reading one still gives None.
        for name in (*HOP_SHARES, *INDICES):
            if getattr(self, name) is None:
                object.__delattr__(self, name)

    @property
    def cooperative(self) -> bool:
        return self.downlink_backhaul_share.ndim == 3
