"""One direction of one cell's radio: what it measures, what it charges, and how it answers prices.

Rates are in nats here. A link costs (a tr Q + b) / r. The objective's weights give a and a part of b,
and the rest of b is the link's time at the user's urgency, which is its price of a second.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcc_offload.arrays import Complexes, Floats, adjoint, trace
from mcc_offload.methods.distributed.knowledge import LinkFacts
from mcc_offload.methods.distributed.water_filling import WaterFilling

_LEAST_POWER_PRICE = 1e-6  # as a part of the links' cost; above zero, so that every beam costs something


class CellLinks:
    """Arguments and results cover all users of the cell, with zeros for those who have no bits to send."""

    def __init__(self, facts: LinkFacts, cell: int) -> None:
        self._is_uplink, self._used = facts.is_uplink, facts.bits > 0
        self._channels = facts.channels[:, self._used]
        self._direct = self._channels[cell]
        nats = np.log(2) * facts.bits[self._used]
        self._air_time = nats / facts.bandwidth  # seconds at one nat a symbol
        self._sending = nats * facts.sending_weight[self._used]
        self._receiving = nats * facts.receiving_cost[self._used]
        self._budget = facts.budget[self._used] if facts.is_uplink else facts.budget
        count, receive, transmit = self._direct.shape
        self._covariance: Complexes = np.zeros((count, transmit, transmit), complex)
        self._whitened: Complexes = np.linalg.qr(self._direct).R
        self._loss: Complexes = np.zeros((count, receive, receive), complex)  # of rate, to interference
        self._rate: Floats = np.ones(count)  # as last measured
        self._aim: Floats = np.ones(count)  # the rate of the last best answer
        self._streams: Floats = np.ones(count)
        self._power_price: Floats = np.zeros(count)

    @property
    def covariance(self) -> Complexes:
        return self._for_all(self._covariance)

    @property
    def seconds(self) -> Floats:
        return self._for_all(self._air_time / self._rate)

    @property
    def cost(self) -> Floats:
        """Each link's part of the objective."""
        return self._for_all((self._sending * trace(self._covariance) + self._receiving) / self._rate)

    @property
    def typical_cost(self) -> Floats:
        """Of sending slowly with no interference, and of receiving one nat a symbol."""
        return self._for_all(self._sending / (np.abs(self._direct) ** 2).sum((1, 2)) + self._receiving)

    def measure(self, disturbance: Complexes) -> None:
        """Takes the covariance R of noise and interference at each receiver."""
        whitening = np.linalg.inv(np.linalg.cholesky(disturbance[self._used]))
        basis, self._whitened = np.linalg.qr(whitening @ self._direct)
        snr, modes = np.linalg.eigh(self._whitened @ self._covariance @ adjoint(self._whitened))
        snr = np.maximum(snr, 0.0)
        self._rate = np.log1p(snr).sum(1)
        # R^-1 - (R + S)^-1 for the signal S, without the rounding of that difference.
        filters = adjoint(whitening) @ basis @ modes
        self._loss = (filters * (snr / (1 + snr))[:, None]) @ adjoint(filters)

    def seconds_gained(self, urgency: Floats) -> Floats:
        """About how much sooner each link would finish if its user's urgency grew by a factor of e."""
        part = urgency[self._used] * self._air_time / self._time_cost(urgency)
        return self.seconds * self._for_all(part / (2 + self._rate / self._streams))

    def prices(self, urgency: Floats) -> Complexes:
        """[cell, user]: what interference costs each link, as a matrix over the antennas of a user.

        On the uplink that user is the interferer in that cell. On the downlink it is the victim.
        """
        worth = (self._sending * trace(self._covariance) + self._time_cost(urgency)) / self._rate**2
        price = worth[:, None, None] * self._loss
        if self._is_uplink:
            price = adjoint(self._channels) @ price @ self._channels
        else:
            price = np.broadcast_to(price, (len(self._channels), *price.shape))
        return self._for_all(price.swapaxes(0, 1)).swapaxes(0, 1)

    def answer(self, urgency: Floats, prices: dict[int, Complexes], step: float, passes: int) -> None:
        """Move by `step` towards the covariances of least cost, given other cells' `prices` for this one."""
        if not self._used.any():
            return
        charge = np.zeros_like(self._covariance)
        for cell, price in prices.items():
            channel, price = self._channels[cell], price[self._used]
            charge += price if self._is_uplink else adjoint(channel) @ price @ channel
        for _ in range(passes):
            best = self._improved(self._time_cost(urgency), charge)
        self._covariance = self._covariance + step * (best - self._covariance)

    def scramble(self, generator: np.random.Generator) -> None:
        """Send the same power on a random beam that the receiver can hear."""
        heard = generator.standard_normal((*self._direct.shape[:2], 2)) @ np.array([[1], [1j]])
        beam = adjoint(self._direct) @ heard
        shape = beam @ adjoint(beam)
        self._covariance = shape * (trace(self._covariance) / trace(shape))[:, None, None]

    def _improved(self, time_cost: Floats, charge: Complexes) -> Complexes:
        """One pass towards the best covariances: beams, then rates, then the price of power."""
        own_price = self._sending / self._aim
        least = _LEAST_POWER_PRICE * self._budget_used(time_cost / self._aim)
        power_price = np.maximum(self._power_price, own_price + least)
        filling = WaterFilling(self._whitened, charge + power_price[:, None, None] * np.eye(charge.shape[1]))
        rates = filling.stream_rates(self._aim)
        self._streams = 1.0 * (rates > 0).sum(1)
        # The b for which this rate would be best. It grows about as r^2 exp(r / streams).
        suited = filling.level(rates) * self._aim**2 - self._sending * filling.power(rates)
        shortfall = time_cost / np.maximum(suited, 1e-3 * time_cost)
        self._aim = self._aim * shortfall ** (1 / (2 + self._aim / self._streams))
        covariance = filling.covariance(filling.stream_rates(self._aim))
        used = self._budget_used(trace(covariance))
        self._power_price = power_price * used
        return covariance / np.maximum(used, 1.0)[:, None, None]

    def _budget_used(self, power: Floats) -> Floats:
        return (power if self._is_uplink else power.sum(keepdims=True)) / self._budget

    def _time_cost(self, urgency: Floats) -> Floats:
        return self._receiving + urgency[self._used] * self._air_time

    def _for_all(self, values: NDArray[Any]) -> NDArray[Any]:
        spread = np.zeros((len(self._used), *values.shape[1:]), values.dtype)
        spread[self._used] = values
        return spread
