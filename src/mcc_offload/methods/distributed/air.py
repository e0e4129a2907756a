"""The simulated air. It holds every channel, and tells a receiver only what it would measure."""

import numpy as np

from mcc_offload.arrays import Complexes, adjoint


class Air:
    """One direction of the network, from its `uplink_paths` or `downlink_paths`."""

    def __init__(self, paths: Complexes) -> None:
        self._foreign = paths * ~np.eye(len(paths), dtype=bool)[:, None, :, None, None]

    def disturbance(self, covariances: Complexes) -> Complexes:
        """[cell, user]: the covariance of noise and interference at each receiver, over the noise."""
        cells, users, _, antennas, _ = self._foreign.shape
        # With all senders side by side, one product sums over them.
        sent, paths = (
            array.swapaxes(2, 3).reshape(cells, users, antennas, -1)
            for array in (self._foreign @ covariances.swapaxes(0, 1), self._foreign)
        )
        return np.eye(antennas) + sent @ adjoint(paths)
