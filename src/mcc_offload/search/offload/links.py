"""The best powers of the single-antenna links that share a resource.

Their cost is convex in x, the logarithms of the powers. So Newton's method finds the optimum, and the tangent
at its last point is a lower bound.
"""

import math
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.solvers.jit import inlined, kernel

_ACCURACY, _MOST_STEPS, _MOST_HALVINGS, _LONGEST_STEP = 1e-9, 60, 30, 4.0
# The rows of `PowerProblem.rows`. The first six are given, as in `Tables`.
(
    ENERGY,
    TIME,
    LEAST_RATE,
    PENALTY,
    GAIN,
    X,
    _LOW,
    _TRIAL,
    _POWER,
    _NOISE,
    RATE,
    _SLOPE,
    _STEP,
    _FREE,
    _PART,
) = range(15)


class PowerProblem(NamedTuple):
    rows: Floats  # [row, link]
    leak: Floats  # [receiver, sender]; zero on the diagonal
    hessian: Floats


def room_for(count: int) -> PowerProblem:
    return PowerProblem(np.zeros((_PART + 1, count)), np.zeros((count, count)), np.zeros((count, count)))


@kernel
def least_cost(links: PowerProblem, count: int, at_full_power: bool, enough: float) -> tuple[float, float]:
    """A lower bound, and the cost that is reached.

    They agree to nine digits, unless the method stalls or the bound has passed `enough`.
    """
    rows = links.rows
    cost, scale = _cost(links, count, X), 0.0
    if at_full_power:  # which X holds already
        return cost, cost
    for i in range(count):
        # With less power, even a link without interference would be too slow, or cost more than all do now.
        rate = max(rows[LEAST_RATE, i], rows[TIME, i] / max(cost, 1e-300))
        rows[_LOW, i] = min(math.log(math.expm1(rate) / rows[GAIN, i]), rows[X, i])
        scale += 1e-4 * rows[PENALTY, i] * (rows[LEAST_RATE, i] > 0)
    bound = 0.0
    for _ in range(_MOST_STEPS):
        _differentiate(links, count)
        gap = 0.0
        for i in range(count):
            gap += rows[_SLOPE, i] * (rows[X, i] - (rows[_LOW, i] if rows[_SLOPE, i] > 0 else 0.0))
        bound = max(bound, cost - gap)
        if gap <= _ACCURACY * (cost + scale) or bound > enough:
            break
        _newton_step(links, count)
        lower = _line_search(links, count, cost)
        if lower == math.inf:
            break
        cost = lower
    return bound, cost


@inlined
def _shortfall(rows: Floats, i: int) -> float:
    return math.log(rows[LEAST_RATE, i] / rows[RATE, i]) if rows[LEAST_RATE, i] > rows[RATE, i] else 0.0


@kernel
def _cost(links: PowerProblem, count: int, at: int) -> float:
    """At the point in that row. It leaves the powers, noises and rates there for `_differentiate`."""
    rows, total = links.rows, 0.0
    for i in range(count):
        rows[_POWER, i] = math.exp(rows[at, i])
    for i in range(count):
        noise = 1.0
        for j in range(count):
            noise += links.leak[i, j] * rows[_POWER, j]
        rows[_NOISE, i], rows[RATE, i] = noise, math.log1p(rows[GAIN, i] * rows[_POWER, i] / noise)
        total += (rows[ENERGY, i] * rows[_POWER, i] + rows[TIME, i]) / rows[RATE, i]
        total += rows[PENALTY, i] * _shortfall(rows, i) ** 2
    return total


@kernel
def _differentiate(links: PowerProblem, count: int) -> None:
    """Through s, the logarithm of a link's SINR, which is its own x less the logarithm of its noise."""
    rows, hessian = links.rows, links.hessian
    for i in range(count):
        rows[_SLOPE, i] = 0.0
        for j in range(count):
            hessian[i, j] = 0.0
    for i in range(count):
        rate, signal, short = rows[RATE, i], rows[GAIN, i] * rows[_POWER, i], _shortfall(rows, i)
        rise = signal / (signal + rows[_NOISE, i])  # of the rate with s
        first, second = -rise / rate, (rise / rate) ** 2 - rise * (1 - rise) / rate  # of -log(rate)
        energy = rows[ENERGY, i] * rows[_POWER, i] / rate
        cost, stiffness = energy + rows[TIME, i] / rate, 2 * rows[PENALTY, i] * (short > 0)
        slope = (cost + stiffness * short) * first
        curve = (cost + stiffness) * first**2 + (cost + stiffness * short) * second
        for j in range(count):
            rows[_PART, j] = links.leak[i, j] * rows[_POWER, j] / rows[_NOISE, i]  # of the noise
        for j in range(count):
            part = rows[_PART, j]
            for k in range(count):
                hessian[j, k] += (curve + slope) * part * rows[_PART, k]
            hessian[i, j] -= (curve + energy * first) * part
            hessian[j, i] -= (curve + energy * first) * part
            hessian[j, j] -= slope * part
            rows[_SLOPE, j] -= slope * part
        rows[_SLOPE, i] += slope + energy
        hessian[i, i] += curve + energy + 2 * energy * first


@kernel
def _newton_step(links: PowerProblem, count: int) -> None:
    """A power that its own step takes to a limit just goes there. The others solve Newton's equations."""
    rows, hessian = links.rows, links.hessian
    for i in range(count):
        hessian[i, i] = hessian[i, i] * (1 + 1e-10) + 1e-200
        reached = rows[X, i] - rows[_SLOPE, i] / hessian[i, i]
        rows[_FREE, i] = reached < 0 if rows[_SLOPE, i] < 0 else reached > rows[_LOW, i]
        rows[_STEP, i] = -rows[_SLOPE, i]
    for i in range(count):
        for j in range(i + 1, count):
            if rows[_FREE, i] and rows[_FREE, j]:
                factor = hessian[j, i] / hessian[i, i]
                rows[_STEP, j] -= factor * rows[_STEP, i]
                for k in range(i + 1, count):
                    hessian[j, k] -= factor * hessian[i, k]
    for i in range(count - 1, -1, -1):
        for j in range(i + 1, count):
            if rows[_FREE, i] and rows[_FREE, j]:
                rows[_STEP, i] -= hessian[i, j] * rows[_STEP, j]
        rows[_STEP, i] /= hessian[i, i]


@kernel
def _line_search(links: PowerProblem, count: int, cost: float) -> float:
    """Move x along the step, within its limits, and return the new cost; infinity if nothing is gained."""
    rows, longest = links.rows, _LONGEST_STEP
    for i in range(count):
        longest = max(longest, abs(rows[_STEP, i]) * rows[_FREE, i])
    length = _LONGEST_STEP / longest
    for _ in range(_MOST_HALVINGS):
        promised = 0.0
        for i in range(count):
            rows[_TRIAL, i] = min(max(rows[X, i] + length * rows[_STEP, i], rows[_LOW, i]), 0.0)
            promised += rows[_SLOPE, i] * (rows[_TRIAL, i] - rows[X, i])
        found = _cost(links, count, _TRIAL)
        if found <= cost * (1 + 1e-14) + 1e-4 * min(promised, 0.0):
            for i in range(count):
                rows[X, i] = rows[_TRIAL, i]
            return found
        length /= 2
    return math.inf
