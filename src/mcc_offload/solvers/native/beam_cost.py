"""What the links of one resource and direction cost at given prices, and the gradient in their beams.

A link's covariance is V V^H, and the columns of V are its beams. It needs no more of them than its receiver
has antennas.
"""

import math
from typing import NamedTuple

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.solvers.jit import inlined, kernel
from mcc_offload.solvers.native import matrices, pairs
from mcc_offload.solvers.native.pairs import scaled
from mcc_offload.solvers.prices import LinkPrices

_OVER_BUDGET = 10.0  # how steeply power beyond a budget is penalised, in units of the cost


class Group(NamedTuple):
    """One resource's links, and room to work in."""

    channel: Complexes  # [link, peer, receive, transmit]
    prices: LinkPrices
    rate: Floats  # [link] at which the prices hold
    stiffness: float  # the price of time grows as this power of the time; 0 keeps it constant
    size: Floats  # [link] the variables are the beams divided by this
    beams: Complexes  # [link, transmit, stream]
    slopes: Complexes
    heard: Complexes  # [peer, receive, stream]
    squares: Complexes  # [2, receive, receive]
    solved: Complexes  # [2, receive, stream]


@inlined
def _solve(receive: int, streams: int, root: Complexes, matrix: Complexes, out: Complexes) -> None:
    """out = (root root^H)^-1 matrix, for a root whose diagonal is inverted."""
    for j in range(streams):
        for i in range(receive):
            entry = matrix[i, j]
            for k in range(i):
                entry -= root[i, k] * out[k, j]
            out[i, j] = entry * root[i, i].real
        for i in range(receive - 1, -1, -1):
            entry = out[i, j]
            for k in range(i + 1, receive):
                entry -= root[k, i].conjugate() * out[k, j]
            out[i, j] = entry * root[i, i].real


@inlined
def _priced(
    transmit: int, streams: int, group: Group, link: int, unit: float, rate: float
) -> tuple[float, float]:
    """One link's cost, and its slope in the rate in nats. Half the slope in its power goes to its beams."""
    beams, prices = group.beams, group.prices
    power, cost = 0.0, 0.0
    for k in range(transmit):
        for j in range(streams):
            square = beams[link, k, j].real ** 2 + beams[link, k, j].imag ** 2
            power += square
            cost += prices.power[link, k] * square
    excess = max(power - prices.most_power[link], 0.0)
    spent, waited = prices.energy[link] * power / rate, prices.time[link] / rate
    if group.stiffness:
        waited *= (group.rate[link] / rate) ** group.stiffness
    by_power = prices.energy[link] / rate + 2 * _OVER_BUDGET * unit * excess
    for k in range(transmit):
        for j in range(streams):
            group.slopes[link, k, j] += scaled(by_power + prices.power[link, k], beams[link, k, j])
    cost += spent + waited / (1 + group.stiffness) - prices.reward[link] * rate
    by_rate = -((spent + waited) / rate + prices.reward[link]) / math.log(2)
    return cost + _OVER_BUDGET * unit * excess**2, by_rate


@kernel
def _link_cost(group: Group, link: int, unit: float) -> float:
    """One link's cost. Half its gradient is added to the slopes of all the group's beams."""
    channel, beams, heard, slopes = group.channel[link], group.beams, group.heard, group.slopes
    total, interference = group.squares[0], group.squares[1]
    by_total, by_interference = group.solved[0], group.solved[1]
    receive, (count, transmit, streams) = heard.shape[1], beams.shape
    matrices.set_identity(receive, 1.0, interference)
    for peer in range(count):
        for i in range(receive):
            for j in range(streams):
                entry = 0j
                for k in range(transmit):
                    entry += channel[peer, i, k] * beams[peer, k, j]
                heard[peer, i, j] = entry
        if peer != link:
            matrices.add_gram(receive, streams, heard[peer], interference)
    matrices.copy_matrix(receive, interference, total)
    matrices.add_gram(receive, streams, heard[link], total)
    if not (matrices.cholesky(receive, total) and matrices.cholesky(receive, interference)):
        return math.inf
    rate = matrices.log_det_ratio(receive, total, interference) / math.log(2)
    if not rate > 0:
        return math.inf
    for i in range(receive):
        total[i, i], interference[i, i] = 1 / total[i, i].real, 1 / interference[i, i].real

    cost, by_rate = _priced(transmit, streams, group, link, unit, rate)
    for peer in range(count):
        _solve(receive, streams, total, heard[peer], by_total)
        if peer != link:
            _solve(receive, streams, interference, heard[peer], by_interference)
        for j in range(streams):
            for i in range(receive):
                pull = by_rate * (by_total[i, j] if peer == link else by_total[i, j] - by_interference[i, j])
                for k in range(transmit):
                    slopes[peer, k, j] += channel[peer, i, k].conjugate() * pull
    return cost


@inlined
def _two_stream_cost(transmit: int, group: Group, link: int, unit: float) -> float:
    """`_link_cost` for two streams and two receive antennas, whose matrices fit in registers."""
    channel, beams, heard, slopes = group.channel, group.beams, group.heard, group.slopes
    own, interference = pairs.ZERO, pairs.IDENTITY
    for peer in range(len(beams)):
        for j in range(2):
            upper, lower = 0j, 0j
            for k in range(transmit):
                upper += channel[link, peer, 0, k] * beams[peer, k, j]
                lower += channel[link, peer, 1, k] * beams[peer, k, j]
            heard[peer, 0, j], heard[peer, 1, j] = upper, lower
            if peer == link:
                own = pairs.add_outer(own, upper, lower)
            else:
                interference = pairs.add_outer(interference, upper, lower)
    total = pairs.combined(1.0, own, 1.0, interference)
    with_own, without = pairs.determinant(total), pairs.determinant(interference)
    if not with_own > without > 0:
        return math.inf

    cost, by_rate = _priced(transmit, 2, group, link, unit, math.log(with_own / without) / math.log(2))
    by_own = pairs.combined(by_rate / with_own, pairs.adjugate(total), 0.0, pairs.ZERO)
    by_other = pairs.combined(1.0, by_own, -by_rate / without, pairs.adjugate(interference))
    for peer in range(len(beams)):
        weight = by_own if peer == link else by_other
        for j in range(2):
            upper, lower = pairs.times(weight, heard[peer, 0, j], heard[peer, 1, j])
            for k in range(transmit):
                slopes[peer, k, j] += (
                    channel[link, peer, 0, k].conjugate() * upper
                    + channel[link, peer, 1, k].conjugate() * lower
                )
    return cost


@kernel
def group_cost(group: Group, unit: float, variables: Floats, gradient: Floats) -> float:
    """The cost in units of `unit`. The variables are the beams' real and imaginary parts, in turn."""
    count, transmit, streams = group.beams.shape
    receive, at = group.heard.shape[1], 0
    for link in range(count):
        for k in range(transmit):
            for j in range(streams):
                group.beams[link, k, j] = scaled(group.size[link], complex(variables[at], variables[at + 1]))
                group.slopes[link, k, j] = 0.0
                at += 2
    cost = 0.0
    for link in range(count):
        if receive == 2 and transmit == 2:
            cost += _two_stream_cost(2, group, link, unit)
        elif receive == 2 and streams == 2:
            cost += _two_stream_cost(transmit, group, link, unit)
        else:
            cost += _link_cost(group, link, unit)
    at = 0
    for link in range(count):
        for k in range(transmit):
            for j in range(streams):
                slope = scaled(2 * group.size[link] / unit, group.slopes[link, k, j])
                gradient[at], gradient[at + 1] = slope.real, slope.imag
                at += 2
    return cost / unit
