"""The decision variables Z."""

from dataclasses import dataclass

from mcc_offload.arrays import Complexes, Flags, Floats


@dataclass(frozen=True, eq=False)
class Allocation:
    """Every array starts with [cell, user]. A user who computes locally has zeros throughout.

    Under network MIMO the downlink covariance spans all stations' antennas in station order, and the
    downlink backhaul share is [cell, user, station].
    """

    offloads: Flags
    cloud_fraction: Floats  # u
    uplink_covariance: Complexes  # Q^ul, J/symbol
    downlink_covariance: Complexes  # Q^dl, J/symbol
    cloud_share: Floats  # f
    cloudlet_share: Floats  # f^ceNB
    uplink_backhaul_share: Floats  # c^ul
    downlink_backhaul_share: Floats  # c^dl

    @property
    def cooperative(self) -> bool:
        return self.downlink_backhaul_share.ndim == 3
