"""The cheapest covariance for a rate, when sending Q costs tr(M Q)."""

import numpy as np

from mcc_offload.arrays import Complexes, Floats, adjoint
from mcc_offload.model.water_filling import water_filling


class WaterFilling:
    """For a stack of whitened channels and positive definite costs M. Rates are in nats."""

    def __init__(self, channel: Complexes, cost: Complexes) -> None:
        steered = np.linalg.solve(cost, adjoint(channel))
        gains, modes = np.linalg.eigh(channel @ steered)
        self._gains = np.maximum(gains[:, ::-1], 1e-30 * gains[:, -1:])
        self._beams = steered @ modes[..., ::-1] / np.sqrt(self._gains[:, None])  # each of cost 1
        self._behind = np.log(self._gains[:, :1] / self._gains)

    def stream_rates(self, rate: Floats) -> Floats:
        """[link, stream], the strongest first."""
        return water_filling(self._behind, rate)

    def level(self, stream_rates: Floats) -> Floats:
        """The cost of one more nat."""
        return np.exp(stream_rates[:, 0]) / self._gains[:, 0]

    def covariance(self, stream_rates: Floats) -> Complexes:
        return (self._beams * self._depths(stream_rates)[:, None]) @ adjoint(self._beams)

    def power(self, stream_rates: Floats) -> Floats:
        """The trace of `covariance`."""
        return (np.abs(self._beams) ** 2 * self._depths(stream_rates)[:, None]).sum((1, 2))

    def _depths(self, stream_rates: Floats) -> Floats:
        return np.expm1(stream_rates) / self._gains
