"""The rows' Jacobian and the Lagrangian's Hessian, block by block.

With A = L L^H a log-det's argument and J the congruence of L^-1 H F for each peer, the gradient of
ln det A is J^T applied to the identity, and its Hessian is -J^T J.
"""

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.solvers.jit import inlined, kernel
from mcc_offload.solvers.native import matrices, vectors
from mcc_offload.solvers.native.layout import Layout, LinkTable
from mcc_offload.solvers.native.values import BITS_PER_NAT, ratio, smooth_norm
from mcc_offload.solvers.native.workspace import INTERFERENCE, OWN, TOTAL, Anchor, Point, Scratch, System
from mcc_offload.solvers.program import Kind

# Rows of Scratch.rate_slope.
RATE, OWN_RATE, POWER = 0, 1, 2
# Columns of Scratch.rate_weight.
BY_RATE, RATE_BEND, BY_OWN_RATE, OWN_RATE_BEND, RATE_POWER_BEND = 0, 1, 2, 3, 4
# Which peers a log-det depends on.
ALL_PEERS, OTHER_PEERS, OWN_PEER = 0, 1, 2


@inlined
def _link_term(
    kind: int, link: int, point: Point, anchor: Anchor, convex: bool
) -> tuple[int, float, float, float]:
    """The rate that a term depends on, its slope and curvature in that rate, and its slope in the power."""
    if kind == Kind.RATE:
        return RATE, 1.0, 0.0, 0.0
    if kind == Kind.POWER_PER_RATE and convex:
        inverse, held = 1 / point.own_rate[link], anchor.point.power[link]
        return OWN_RATE, -held * inverse**2, 2 * held * inverse**3, 0.0
    inverse = 1 / point.rate[link]
    if kind == Kind.INVERSE_RATE:
        return RATE, -(inverse**2), 2 * inverse**3, 0.0
    return RATE, -point.power[link] * inverse**2, 2 * point.power[link] * inverse**3, inverse


@inlined
def _whitened_jacobian(
    receive: int, transmit: int, root: Complexes, beam: Complexes, spare: Complexes, offset: int, out: Floats
) -> None:
    matrices.whiten(receive, transmit, root, beam, spare)
    matrices.congruence(receive, transmit, spare, offset, out)


@inlined
def _add_log_det(
    links: LinkTable,
    link: int,
    beams: Complexes,
    root: Complexes,
    peers: int,
    sign: float,
    weight: float,
    scratch: Scratch,
    slope: Floats,
    hessian: Floats,
) -> None:
    """Add sign x the gradient of a log2 det to `slope`, and sign x weight x its Hessian to `hessian`."""
    receive, transmit, first = links.receive[link], links.transmit[link], links.first_peer[link]
    width, whitened, spare = transmit**2, scratch.whitened, scratch.matrices[0]
    count = links.peer_count[link] * width
    for peer in range(links.peer_count[link]):
        if peers == ALL_PEERS or (peers == OWN_PEER) == (first + peer == link):
            if receive == 2 and transmit == 2:
                _whitened_jacobian(2, 2, root, beams[peer], spare, peer * width, whitened)
            else:
                _whitened_jacobian(receive, transmit, root, beams[peer], spare, peer * width, whitened)
        else:
            whitened[:, peer * width : (peer + 1) * width] = 0.0
    for i in range(receive):
        vectors.add_scaled(count, sign * BITS_PER_NAT, whitened[i * receive + i], slope)
    if weight != 0:
        for row in range(receive**2):
            line = whitened[row]
            vectors.add_outer(
                count, -sign * weight * BITS_PER_NAT, line, line, links.position[first], hessian
            )


@inlined
def _differentiate_links(
    links: LinkTable, point: Point, anchor: Anchor, convex: bool, scratch: Scratch, system: System
) -> None:
    scratch.rate_slope[:] = 0.0
    for link in range(len(links.column)):
        transmit, first = links.transmit[link], links.first_peer[link]
        count, offset = links.peer_count[link] * transmit**2, links.position[first]
        hessian, beams, roots = system.hessian[links.block[link]], point.beams[link], point.roots[link]
        slopes, weights = scratch.rate_slope[link], scratch.rate_weight[link]
        rate, own_rate, power = slopes[RATE], slopes[OWN_RATE], slopes[POWER]
        matrices.congruence(transmit, transmit, point.factor[link], 0, system.basis[link])

        _add_log_det(
            links, link, beams, roots[TOTAL], ALL_PEERS, 1.0, weights[BY_RATE], scratch, rate, hessian
        )
        if links.peer_count[link] > 1:
            # In a subproblem this log-det is linearised: its slope is the anchor's and it has no curvature.
            root = anchor.point.roots[link, INTERFERENCE] if convex else roots[INTERFERENCE]
            weight = 0.0 if convex else weights[BY_RATE]
            _add_log_det(links, link, beams, root, OTHER_PEERS, -1.0, weight, scratch, rate, hessian)
        vectors.add_outer(count, weights[RATE_BEND], rate, rate, offset, hessian)

        if weights[BY_OWN_RATE] != 0:
            weight = weights[BY_OWN_RATE]
            _add_log_det(links, link, beams, roots[OWN], OWN_PEER, 1.0, weight, scratch, own_rate, hessian)
            vectors.add_outer(count, weights[OWN_RATE_BEND], own_rate, own_rate, offset, hessian)
        if weights[RATE_POWER_BEND] != 0:
            own = power[(link - first) * transmit**2 :]
            matrices.add_adjoint_gram(transmit, transmit, 1.0, point.factor[link], own)
            vectors.add_outer(count, weights[RATE_POWER_BEND], rate, power, offset, hessian)
            vectors.add_outer(count, weights[RATE_POWER_BEND], power, rate, offset, hessian)


@inlined
def _weigh_rates(
    layout: Layout, point: Point, anchor: Anchor, convex: bool, multipliers: Floats, weights: Floats
) -> None:
    terms = layout.terms
    weights[:] = 0.0
    for term in range(len(terms.row)):
        if terms.kind[term] >= Kind.RATE.value:
            link, weight = terms.target[term], multipliers[terms.row[term]] * terms.coefficient[term]
            rate, slope, bend, by_power = _link_term(terms.kind[term], link, point, anchor, convex)
            weights[link, BY_RATE if rate == RATE else BY_OWN_RATE] += weight * slope
            weights[link, RATE_BEND if rate == RATE else OWN_RATE_BEND] += weight * bend
            weights[link, RATE_POWER_BEND] -= weight * by_power**2


@inlined
def _differentiate_terms(
    layout: Layout,
    point: Point,
    anchor: Anchor,
    convex: bool,
    multipliers: Floats,
    slopes: Floats,
    system: System,
) -> None:
    links, blocks, terms, x, held = layout.links, layout.blocks, layout.terms, point.x, anchor.point.x
    for term in range(len(terms.row)):
        kind, target, other = terms.kind[term], terms.target[term], terms.other[term]
        coefficient, gradient = terms.coefficient[term], system.jacobian[terms.piece[term]]
        hessian = system.hessian[blocks.piece_block[terms.piece[term]]]
        weight, at = multipliers[terms.row[term]] * coefficient, blocks.column_position[target]
        if kind >= Kind.RATE.value:
            rate, slope, _, by_power = _link_term(kind, target, point, anchor, convex)
            count = links.peer_count[target] * links.transmit[target] ** 2
            peers = gradient[links.position[links.first_peer[target]] :]
            vectors.add_scaled(count, coefficient * slope, slopes[target, rate], peers)
            vectors.add_scaled(count, coefficient * by_power, slopes[target, POWER], peers)
        elif kind == Kind.LINEAR and target < blocks.first_scalar:
            link = blocks.column_link[target]
            change = system.basis[link, target - links.column[link]]
            vectors.add_scaled(
                links.transmit[link] ** 2, coefficient, change, gradient[links.position[link] :]
            )
        elif kind == Kind.LINEAR:
            gradient[at] += coefficient
        elif kind == Kind.INVERSE:
            gradient[at] -= coefficient / x[target] ** 2
            hessian[at, at] += 2 * weight / x[target] ** 3
        elif kind == Kind.SMOOTH_NORM:
            _, slope, bend = smooth_norm(terms, x[target], held[target], convex)
            gradient[at] += coefficient * slope
            hessian[at, at] += weight * bend
        elif kind != Kind.CONSTANT:
            parts = ratio(kind, x[other], x[target], held[other], held[target], convex)
            top = blocks.column_position[other]
            gradient[top] += coefficient * parts[1]
            gradient[at] += coefficient * parts[2]
            hessian[top, top] += weight * parts[3]
            hessian[max(at, top), min(at, top)] += weight * parts[4]
            hessian[at, at] += weight * parts[5]


@inlined
def _differentiate_proximal(layout: Layout, point: Point, anchor: Anchor, system: System) -> None:
    """The subproblem's linear and proximal terms. Piece b is the objective's part in block b."""
    links, blocks = layout.links, layout.blocks
    for column in range(len(point.x)):
        block, stiffness = blocks.column_block[column], anchor.stiffness[column]
        slope = anchor.slope[column] + stiffness * (point.x[column] - anchor.point.x[column])
        if column < blocks.first_scalar:
            link = blocks.column_link[column]
            count, at = links.transmit[link] ** 2, links.position[link]
            change = system.basis[link, column - links.column[link]]
            vectors.add_scaled(count, slope, change, system.jacobian[block, at:])
            vectors.add_outer(count, stiffness, change, change, at, system.hessian[block])
        else:
            at = blocks.column_position[column]
            system.jacobian[block, at] += slope
            system.hessian[block, at, at] += stiffness


@kernel
def differentiate(
    layout: Layout,
    point: Point,
    anchor: Anchor,
    convex: bool,
    multipliers: Floats,
    scratch: Scratch,
    system: System,
) -> None:
    vectors.clear(system.jacobian)
    for block in range(len(system.hessian)):
        vectors.clear(system.hessian[block])
    _weigh_rates(layout, point, anchor, convex, multipliers, scratch.rate_weight)
    _differentiate_links(layout.links, point, anchor, convex, scratch, system)
    _differentiate_terms(layout, point, anchor, convex, multipliers, scratch.rate_slope, system)
    if convex:
        _differentiate_proximal(layout, point, anchor, system)
