"""The primal-dual Newton step for the barrier function f - mu sum ln(slack) - mu sum ln det Q."""

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.solvers.jit import inlined, kernel
from mcc_offload.solvers.native import arrow, matrices, vectors
from mcc_offload.solvers.native.layout import LOCAL, Layout
from mcc_offload.solvers.native.values import scalar_size
from mcc_offload.solvers.native.workspace import Duals, Point, System

TURN_DAMPING = 10.0


@inlined
def slack(point: Point, duals: Duals, row: int) -> float:
    return duals.allowance[row] - point.values[row]


@inlined
def pivot(point: Point, link: int, i: int) -> float:
    """An entry of D in Q = U D U^H. A covariance is positive definite if its pivots are positive."""
    return point.factor[link, i, i].real ** 2


@inlined
def _add_turning(size: int, at: int, slope: Complexes, hessian: Floats) -> None:
    """The curvature of the path that `line_search` takes, where the Lagrangian has this gradient.

    Turning a beam adds second-order power behind it. At a high SNR the cost of that all but cancels the
    rates' own curvature, so it must be exact, or beams can only creep.
    """
    for j in range(size):
        for i in range(j + 1, size):
            for side in range(2):
                row, turn = at + (i * size + j if side else j * size + i), complex(0.5, 0.5 - side)
                pivot_at = at + j * (size + 1)
                hessian[max(row, pivot_at), min(row, pivot_at)] += (turn * slope[i, j]).real
                for k in range(j + 1, size):
                    for other in range(2):
                        column = at + (k * size + j if other else j * size + k)
                        if column <= row:
                            hessian[row, column] += 2 * (turn * slope[i, k] * complex(0.5, other - 0.5)).real


@inlined
def add_barrier_curvature(
    layout: Layout, point: Point, duals: Duals, exact: bool, spare: Complexes, system: System
) -> None:
    """Turn the Lagrangian's Hessian into the Newton matrix.

    Unless `exact`, the pivots' multipliers stand in for the gradient, which keeps a subproblem convex.
    """
    links, blocks = layout.links, layout.blocks
    if exact:
        arrow.combine_rows(blocks, system.jacobian, duals.rows, system.gradient)
    for link in range(len(links.column)):
        size, at, hessian = links.transmit[link], links.position[link], system.hessian[links.block[link]]
        matrices.set_identity(size, 0.0, spare)
        for i in range(size):
            spare[i, i] = duals.pivots[link, i] * pivot(point, link, i)
            hessian[at + i * (size + 1), at + i * (size + 1)] += spare[i, i].real
        if exact:
            matrices.unpack(size, system.gradient[links.block[link], at:], spare)
        _add_turning(size, at, spare, hessian)
    for piece in range(len(blocks.size), len(blocks.piece_row)):
        row, block, gradient = blocks.piece_row[piece], blocks.piece_block[piece], system.jacobian[piece]
        slot, hessian = blocks.row_slot[row], system.hessian[block]
        stiffness = duals.rows[row] / slack(point, duals, row)
        if slot == LOCAL:
            vectors.add_outer(blocks.size[block], stiffness, gradient, gradient, 0, hessian)
            continue
        system.hessian[0, slot, slot] = -1 / stiffness
        vectors.add_scaled(blocks.shared, 1.0, gradient, hessian[slot])
        for i in range(blocks.border, blocks.size[block]):
            hessian[i, slot] = gradient[i]


@inlined
def fill_metric(layout: Layout, point: Point, by_angle: bool, out: Floats) -> None:
    """The diagonal that damping adds: 1 for a change of a variable by its own size, or for a wide turn."""
    blocks = layout.blocks
    vectors.clear(out)
    for column in range(len(point.x)):
        size = (
            1.0
            if column < blocks.first_scalar
            else scalar_size(point.x[column], blocks.is_denominator[column])
        )
        out[blocks.column_block[column], blocks.column_position[column]] = 1 / size**2
    links = layout.links
    for link in range(len(links.column) if by_angle else 0):
        size, factor, metric = (
            links.transmit[link],
            point.factor[link],
            out[links.block[link], links.position[link] :],
        )
        for j in range(size):
            for i in range(j + 1, size):
                # Such a step adds column i of the factor to column j.
                added, turned = 0.0, 0.0
                for k in range(j, size):
                    added += factor[k, i].real ** 2 + factor[k, i].imag ** 2
                    turned += factor[k, j].real ** 2 + factor[k, j].imag ** 2
                metric[i * size + j] = metric[j * size + i] = min(TURN_DAMPING * added / turned, 1.0)


@kernel
def find_step(layout: Layout, point: Point, duals: Duals, mu: float, system: System) -> float:
    """Solve for the step with the current factors. Returns the barrier function's rate of descent."""
    links, blocks = layout.links, layout.blocks
    system.row_weight[0] = 1.0
    for row in range(1, len(point.values)):
        system.row_weight[row] = mu / slack(point, duals, row)
    arrow.combine_rows(blocks, system.jacobian, system.row_weight, system.gradient)
    for link in range(len(links.column)):
        for i in range(links.transmit[link]):
            system.gradient[links.block[link], links.position[link] + i * (links.transmit[link] + 1)] -= mu
    vectors.clear(system.step)
    for block in range(len(blocks.size)):
        vectors.add_scaled(blocks.size[block], -1.0, system.gradient[block], system.step[block])
    arrow.solve(blocks, system, system.step)
    arrow.row_changes(blocks, system.jacobian, system.step, system.row_change)
    descent = 0.0
    for block in range(len(blocks.size)):
        descent -= vectors.dot(blocks.size[block], system.gradient[block], system.step[block])
    return descent


@inlined
def refine_correction(
    layout: Layout, point: Point, trial: Point, duals: Duals, length: float, spare: Floats, system: System
) -> None:
    """Add the move that cancels what the rows' curvature did to the trial point.

    The correction is stored for a unit step, and enters with the square of the step length.
    """
    blocks = layout.blocks
    arrow.row_changes(blocks, system.jacobian, system.correction, system.row_weight)
    system.row_weight[0] = 0.0
    for row in range(1, len(point.values)):
        surprise = (trial.values[row] - point.values[row] - length * system.row_change[row]) / length**2
        system.row_weight[row] = (
            -(surprise - system.row_weight[row]) * duals.rows[row] / slack(point, duals, row)
        )
    arrow.combine_rows(blocks, system.jacobian, system.row_weight, spare)
    arrow.solve(blocks, system, spare)
    vectors.clear(system.correction)
    for block in range(len(blocks.size)):
        vectors.add_scaled(blocks.size[block], 1.0, spare[block], system.correction[block])
