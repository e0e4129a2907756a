"""Lower bounds on a program's objective, from any multipliers. docs/internals/bounds.md derives them.

Each is the value of a dual function, so it holds however roughly the multipliers were found.
"""

from collections.abc import Callable

import numpy as np

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.solvers.functions import Exact
from mcc_offload.solvers.prices import LinkPrices, Prices, prices_of
from mcc_offload.solvers.program import Kind, Program, Radio

LeastCosts = Callable[[Floats, Floats, Floats], None]  # `water_level.least_costs`, compiled or not
_SLIGHT = 1e-3  # of the objective: links that cost less are not worth a tighter bound


def dual_bound(
    program: Program,
    x: Floats,
    multipliers: Floats,
    objective: float,
    excess: float,
    least_costs: LeastCosts,
    *,
    pairs: bool,
) -> float:
    """No point whose rows are at most `excess` has a lower objective. x is feasible, at `objective`.

    Interference is left out, except that with `pairs` two links' rates share a bound on their sum.
    """
    multipliers = np.maximum(multipliers, 1e-30 * objective) * program.remembered(_convex_rows)
    prices = prices_of(program, multipliers)
    total = prices.constant - excess * multipliers[1:].sum() + _least_for_scalars(program, prices, objective)
    for radio, links in zip(program.radios, prices.links, strict=True):
        if not len(radio.resource):
            continue
        alone = _least_alone(radio, links, least_costs)
        extra = 0.0
        if radio.interferes and radio.channel.shape[2:] == (1, 1):
            extra = _least_for_scalar_links(program, x, radio, links) - alone.sum()
        if radio.interferes and pairs and not links.energy.any() and alone.sum() > _SLIGHT * objective:
            extra = max(extra, _extra_for_pairs(radio, links, alone, least_costs))
        total += alone.sum() + max(extra, 0.0)
    return float(total)


def _convex_rows(program: Program) -> Floats:
    """0 for the rows that reward a rate, which are not convex in its time and are left out; else 1."""
    keep = np.ones(program.rows)
    keep[program.terms.of_kind(Kind.RATE).row] = 0.0
    return keep


def _least_for_scalars(program: Program, prices: Prices, objective: float) -> float:
    """A share is at most 1. So is a phase's length, unless the objective prices it, which bounds it too."""
    inverse, linear = prices.inverse, prices.linear
    shares = np.where(inverse < linear, 2 * np.sqrt(np.abs(inverse * linear)), inverse + linear)
    longest = np.maximum(objective * program.remembered(_length_per_objective), 1.01)
    return float(np.where(inverse > 0, shares, np.minimum(linear, 0) * longest).sum())


def _length_per_objective(program: Program) -> Floats:
    linear, lengths = program.terms.of_kind(Kind.LINEAR), np.zeros(program.size)
    priced = linear.select(linear.row == 0)
    lengths[priced.target] = 1 / priced.coefficient
    return lengths[program.first_scalar :]


def _gains(channels: Complexes) -> Floats:
    return np.linalg.svd(channels, compute_uv=False) ** 2


def _least_alone(radio: Radio, prices: LinkPrices, least_costs: LeastCosts) -> Floats:
    """Scaling each dimension by its price makes this plain water-filling."""
    dearest, least = prices.power.max(1), np.empty(len(radio.resource))
    channel = radio.own_channel * np.sqrt(dearest[:, None] / prices.power)[:, None]
    least_costs(
        _gains(channel),
        np.array([prices.energy, prices.time, dearest, prices.most_power, 0 * dearest]),
        least,
    )
    return least


def _extra_for_pairs(radio: Radio, prices: LinkPrices, alone: Floats, least_costs: LeastCosts) -> float:
    """What two links must cost beyond `alone`, when one hears the other, summed over disjoint pairs."""
    hearer, place = np.nonzero(~radio.is_own)
    sender, own, cross = radio.peers[hearer, place], radio.own_channel, radio.channel[hearer, place]
    most, root = prices.most_power, np.sqrt(prices.power)[:, None]
    # The part of the sender's rate that does not cost the hearer as much.
    free, heard = (
        np.log2(1 + most[sender, None] * _gains(channel)).sum(1)
        for channel in (np.concatenate([own[sender], cross], 1), cross)
    )
    budget, time, least = prices.power.max(1) * most, np.sqrt(prices.time), np.empty(len(sender))
    least_costs(
        _gains(np.concatenate([own[hearer] / root[hearer], cross / root[sender]], 2)),
        np.array(
            [
                0 * free,
                (time[hearer] + time[sender]) ** 2,
                1 + 0 * free,
                budget[hearer] + budget[sender],
                free - heard,
            ]
        ),
        least,
    )
    extra = np.zeros(radio.peers.shape)
    extra[hearer, place] = np.maximum(least - alone[hearer] - alone[sender], 0)
    return sum(_best_cover(extra[links, : links.stop - links.start]) for links in radio.groups())


def _best_cover(extra: Floats) -> float:
    """Weigh pairs so that no link counts more than once: all alike, or greedily the dearest."""
    extra, greedy = np.maximum(extra, extra.T), 0.0
    alike = extra.sum() / 2 / max(len(extra) - 1, 1)
    for _ in range(len(extra) // 2):
        pair = list(divmod(int(extra.argmax()), len(extra)))
        greedy += extra[pair[0], pair[1]]
        extra[pair], extra[:, pair] = 0.0, 0.0
    return float(max(alike, greedy))


def _least_for_scalar_links(program: Program, x: Floats, radio: Radio, prices: LinkPrices) -> float:
    """With one antenna at each end the cost is convex in the log powers, so its tangent at x is a bound."""
    at, weight = Exact(program, x), np.zeros(program.link_count)
    power, rate = at.power[radio.links], at.rate[radio.links]
    per_rate = (prices.energy * power + prices.time) / rate
    cost = (per_rate + prices.power[:, 0] * power).sum()
    weight[radio.links] = -per_rate / rate
    slope = (at.rate_gradient(weight)[radio.columns] + prices.energy / rate + prices.power[:, 0]) * power
    # Under this power a link's time alone would cost more than all the links do at x.
    least_power = np.expm1(np.log(2) * prices.time / cost) / np.abs(radio.own_channel[:, 0, 0]) ** 2
    return float(cost + (slope * np.log(np.where(slope > 0, least_power, prices.most_power) / power)).sum())
