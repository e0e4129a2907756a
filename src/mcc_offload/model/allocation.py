"""The decision variables Z."""

from dataclasses import dataclass

from mcc_offload.arrays import Complexes, Flags, Floats, Integers

ACCEPTED_EXCESS = 1e-6  # relative; an allocation this far over a limit still counts as feasible
HOP_SHARES = ("uplink_hop_share", "downlink_hop_share")
RESOURCES = ("uplink_resource", "downlink_resource")
INDICES = (*RESOURCES, "station")


@dataclass(frozen=True, eq=False)
class Allocation:
    """What a scheme chooses: where each task runs, the transmit covariances, and the shares of each capacity.

    Arrays are [cell, user] unless stated otherwise. A share is a fraction of a capacity, from 0 to 1. A user
    who computes locally, or is absent, has zeros throughout. The paper's symbols are in brackets.

    Attributes:
        offloads: Whether the user sends its task away. If not, it computes the task itself.
        cloud_fraction: The part of the task that runs in the cloud (u). The rest runs in the cloudlet, which
            is the server at the user's own station.
        uplink_covariance: The covariance of what the user sends (Q^ul), in J/symbol, as a Hermitian matrix:
            [cell, user, antenna, antenna]. Its trace is the transmit power.
        downlink_covariance: The same for what the station sends to the user (Q^dl). Under network MIMO it
            spans all stations' antennas, in station order.
        cloud_share: The user's share of the cloud (f). All users' shares sum to at most 1.
        cloudlet_share: The user's share of its cloudlet (f^ceNB). A cell's shares sum to at most 1.
        uplink_backhaul_share: The user's share of its station's link to the cloud (c^ul). A cell's shares
            sum to at most 1.
        downlink_backhaul_share: The same for the link from the cloud (c^dl). Under network MIMO it is
            [cell, user, station].
        uplink_hop_share: The user's share of each of `Scenario.backhaul_hops` towards the cloud, as
            [hop, cell, user]. None in a network without hops.
        downlink_hop_share: The same from the cloud.
        uplink_resource: The number of the frequency resource on which the user sends. Users of different
            cells interfere if they have the same one. Each cell's row is a permutation, which includes the
            users who do not offload. None gives user k of every cell resource k.
        downlink_resource: The same for the resource on which the user receives.
        station: Under "offload", the station that the user joins, or -1 if it computes locally. Its shares
            are then of that station's capacities, the rows of the resources are no permutations, and a user
            has the same resource on both links. None has each user join its own cell's station.
    """

    offloads: Flags
    cloud_fraction: Floats
    uplink_covariance: Complexes
    downlink_covariance: Complexes
    cloud_share: Floats
    cloudlet_share: Floats
    uplink_backhaul_share: Floats
    downlink_backhaul_share: Floats
    uplink_hop_share: Floats | None = None
    downlink_hop_share: Floats | None = None
    uplink_resource: Integers | None = None
    downlink_resource: Integers | None = None
    station: Integers | None = None

    def __post_init__(self) -> None:
        # Drop unset fields, so that `vars()` lists only arrays. Reading one still gives None.
        for name in (*HOP_SHARES, *INDICES):
            if getattr(self, name) is None:
                object.__delattr__(self, name)

    @property
    def cooperative(self) -> bool:
        """Whether the stations send together, as under network MIMO."""
        return self.downlink_backhaul_share.ndim == 3
