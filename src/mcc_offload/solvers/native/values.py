"""Row values of the exact program or, with `convex`, of its subproblem around the anchor."""

import math

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.solvers.jit import inlined, kernel
from mcc_offload.solvers.native import matrices
from mcc_offload.solvers.native.layout import Layout, LinkTable, TermTable
from mcc_offload.solvers.native.workspace import INTERFERENCE, OWN, TOTAL, Anchor, Point
from mcc_offload.solvers.program import LEAST_NUMERATOR_SCALE, Kind

BITS_PER_NAT = 1 / math.log(2)
LOUD = 1e6  # a received SNR beside which the noise would lose too many digits


@kernel
def load(links: LinkTable, x: Floats, point: Point) -> bool:
    """Copy x into a point and factor its covariances, lifting singular ones just inside the cone."""
    for column in range(len(x)):
        point.x[column] = x[column]
    for link in range(len(links.column)):
        size, factor, lift = links.transmit[link], point.factor[link], 1e-15
        while True:
            matrices.unpack(size, x[links.column[link] :], factor)
            power = 0.0
            for i in range(size):
                power += factor[i, i].real
            for i in range(size):
                factor[i, i] += lift * power
            if matrices.cholesky(size, factor):
                break
            lift *= 10
            if lift > 1e-6:
                return False
    return True


@inlined
def _receive(
    receive: int, transmit: int, links: LinkTable, link: int, spare: Complexes, point: Point
) -> bool:
    """Fill in a link's power, its beams, and the roots of what its receiver hears."""
    first, coordinates = links.first_peer[link], point.x[links.column[link] :]
    matrices.pack_gram(transmit, point.factor[link], coordinates)
    point.power[link] = 0.0
    for i in range(transmit):
        point.power[link] += coordinates[i * transmit + i]

    total, interference, beams = point.roots[link, TOTAL], point.roots[link, INTERFERENCE], point.beams[link]
    matrices.set_identity(receive, 1.0, interference)
    for peer in range(links.peer_count[link]):
        matrices.multiply_lower(
            receive, transmit, links.channel[link, peer], point.factor[first + peer], beams[peer]
        )
        if first + peer != link:
            matrices.add_gram(receive, transmit, beams[peer], interference)
    matrices.copy_matrix(receive, interference, total)
    matrices.add_gram(receive, transmit, beams[link - first], total)
    heard = 0.0
    for i in range(receive):
        heard += total[i, i].real
    if heard < LOUD:
        return matrices.cholesky(receive, total) and matrices.cholesky(receive, interference)
    matrices.set_identity(receive, 1.0, interference)
    for peer in range(links.peer_count[link]):
        if first + peer != link:
            matrices.absorb(receive, transmit, beams[peer], spare, interference)
    matrices.copy_matrix(receive, interference, total)
    matrices.absorb(receive, transmit, beams[link - first], spare, total)
    return math.isfinite(heard)


@inlined
def _evaluate_links(links: LinkTable, anchor: Anchor, convex: bool, spare: Complexes, point: Point) -> bool:
    for link in range(len(links.column)):
        receive, transmit = links.receive[link], links.transmit[link]
        if receive == 2 and transmit == 2:
            defined = _receive(2, 2, links, link, spare, point)
        else:
            defined = _receive(receive, transmit, links, link, spare, point)
        if not defined:
            return False
        total, interference = point.roots[link, TOTAL], point.roots[link, INTERFERENCE]
        held = anchor.point.roots[link, INTERFERENCE] if convex else interference
        nats = matrices.log_det_ratio(receive, total, held)
        if convex:
            nats -= matrices.whiten(receive, receive, held, interference, spare) - receive
            own = point.roots[link, OWN]
            matrices.copy_matrix(receive, held, own)
            matrices.absorb(receive, transmit, point.beams[link, link - links.first_peer[link]], spare, own)
            point.own_rate[link] = BITS_PER_NAT * matrices.log_det_ratio(receive, own, held)
        point.rate[link] = BITS_PER_NAT * nats
        if not nats > 0:
            return False
    return True


@kernel
def smooth_norm(terms: TermTable, x: float, held: float, convex: bool) -> tuple[float, float, float]:
    """Value, slope and curvature of Eq. (29), or of its bound (30) around `held`."""
    at = held if convex else x
    base = at * at + terms.smoothing**2
    value = base ** (terms.exponent / 2)
    weight = terms.exponent / 2 * value / base
    bend = 1.0 if convex else 1 + (terms.exponent - 2) * x * x / base
    return value + weight * (x * x - at * at), 2 * weight * x, 2 * weight * bend


@kernel
def ratio(
    kind: int, fraction: float, share: float, held_fraction: float, held_share: float, convex: bool
) -> tuple[float, float, float, float, float, float]:
    """A ratio term or its bound (37): value, slopes in (u, share), curvatures in (uu, u share, share share).

    The bound is written as the ratio plus the gap that linearising its concave part leaves.
    """
    sign, offset = (1.0, 0.0) if kind == Kind.RATIO else (-1.0, 1.0)
    top, inverse = offset + sign * fraction, 1 / share
    value, by_top, by_share = top * inverse, inverse, -top * inverse**2
    top_bend, share_bend = 0.0, 2 * top * inverse**3
    if convex:
        held_top = offset + sign * held_fraction
        unit = max(held_top, LEAST_NUMERATOR_SCALE)
        weight, moved, shrink = unit / held_share, (top - held_top) / unit, held_share * inverse
        value += weight * (moved**2 / 2 + (shrink**2 - 1) / 2 + share / held_share - 1)
        by_top += moved / held_share
        by_share += weight * (1 - shrink**3) / held_share
        top_bend = 1 / (unit * held_share)
        share_bend += 3 * weight * (shrink * inverse) ** 2
    return value, sign * by_top, by_share, top_bend, -sign * inverse**2, share_bend


@kernel
def evaluate(layout: Layout, anchor: Anchor, convex: bool, spare: Complexes, point: Point) -> bool:
    """Fill in a point from its factors and scalars. False outside the functions' domain."""
    terms, x, held = layout.terms, point.x, anchor.point.x
    for column in range(layout.blocks.first_scalar, len(x)):
        if layout.blocks.is_denominator[column] and not x[column] > 0:
            return False
    if not _evaluate_links(layout.links, anchor, convex, spare, point):
        return False
    point.values[:] = 0.0
    for term in range(len(terms.row)):
        kind, target, other = terms.kind[term], terms.target[term], terms.other[term]
        if kind == Kind.CONSTANT:
            value = 1.0
        elif kind == Kind.LINEAR:
            value = x[target]
        elif kind == Kind.INVERSE:
            value = 1 / x[target]
        elif kind == Kind.RATE:
            value = point.rate[target]
        elif kind == Kind.INVERSE_RATE:
            value = 1 / point.rate[target]
        elif kind == Kind.POWER_PER_RATE and convex:
            value = anchor.point.power[target] / point.own_rate[target]
        elif kind == Kind.POWER_PER_RATE:
            value = point.power[target] / point.rate[target]
        elif kind == Kind.SMOOTH_NORM:
            value = smooth_norm(terms, x[target], held[target], convex)[0]
        else:
            value = ratio(kind, x[other], x[target], held[other], held[target], convex)[0]
        point.values[terms.row[term]] += terms.coefficient[term] * value
    if convex:
        for column in range(len(x)):
            move = x[column] - held[column]
            point.values[0] += move * (anchor.slope[column] + 0.5 * anchor.stiffness[column] * move)
    return math.isfinite(point.values[0])


@kernel
def scalar_size(value: float, is_denominator: bool) -> float:
    """As in `Exact.scale`."""
    return value if is_denominator else max(abs(value), 1.0)


@kernel
def expand(layout: Layout, proximal: float, spare: Complexes, anchor: Anchor) -> None:
    """Complete an anchor whose point has been evaluated exactly, as `Surrogate` does."""
    links, blocks, terms, at = layout.links, layout.blocks, layout.terms, anchor.point
    for column in range(len(at.x)):
        if column < blocks.first_scalar:
            size = at.power[blocks.column_link[column]]
        else:
            size = scalar_size(at.x[column], blocks.is_denominator[column])
        anchor.stiffness[column] = proximal * abs(at.values[0]) / size**2
        anchor.slope[column] = 0.0
    for term in range(len(terms.row)):
        if terms.kind[term] != Kind.POWER_PER_RATE:
            continue
        link = terms.target[term]
        receive, transmit, first = links.receive[link], links.transmit[link], links.first_peer[link]
        per_rate = terms.coefficient[term] / at.rate[link]
        for i in range(transmit):
            anchor.slope[links.column[link] + i * transmit + i] += per_rate
        price = BITS_PER_NAT * per_rate * at.power[link] / at.rate[link]  # Eq. (17)
        for peer in range(links.peer_count[link]):
            if first + peer != link:
                slope = anchor.slope[links.column[first + peer] :]
                for root, weight in ((INTERFERENCE, price), (TOTAL, -price)):
                    matrices.whiten(receive, transmit, at.roots[link, root], links.channel[link, peer], spare)
                    matrices.add_adjoint_gram(receive, transmit, weight, spare, slope)
