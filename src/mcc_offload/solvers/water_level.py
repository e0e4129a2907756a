"""The least cost of a link that has no interference, for the lower bound."""

import math

from mcc_offload.arrays import Floats
from mcc_offload.solvers.jit import kernel

ENERGY, TIME, POWER, MOST_POWER, FREE_RATE = range(5)


@kernel
def _filled(gains: Floats, depth: float) -> tuple[float, float]:
    """Power and nats when water-filling gives the strongest mode this much power."""
    power, nats = depth, math.log1p(depth * gains[0])
    for mode in range(1, len(gains)):
        more = depth + (1 / gains[0] - 1 / max(gains[mode], 1e-200))
        if more > 0:
            power, nats = power + more, nats + math.log1p(more * gains[mode])
    return power, nats


@kernel
def least_costs(gains: Floats, prices: Floats, out: Floats) -> None:
    """A lower bound on each (energy p + time) / (free_rate + r(p)) + power p, for p up to most_power.

    r water-fills the link's gains, which fall. The cost is convex in 1 / (free_rate + r), so bisection
    brackets its least value, and each part of the cost is taken at its cheaper end of the bracket.
    """
    bits = 1 / math.log(2)
    for link in range(len(out)):
        energy, time, price = prices[ENERGY, link], prices[TIME, link], prices[POWER, link]
        most, free = prices[MOST_POWER, link], prices[FREE_RATE, link]
        low, high = 1e-30 * most, most
        for _ in range(36):
            depth = math.sqrt(low * high)
            power, nats = _filled(gains[link], depth)
            rate, power_per_bit = free + bits * nats, (depth + 1 / gains[link, 0]) / bits
            if power > most or power_per_bit * rate * (energy + price * rate) > energy * power + time:
                high = depth
            else:
                low = depth
        power, nats = _filled(gains[link], low)
        fastest = free + bits * _filled(gains[link], high)[1]
        out[link] = energy * power / (free + bits * nats) + price * power + time / fastest
