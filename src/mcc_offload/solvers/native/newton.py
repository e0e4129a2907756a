"""The primal-dual Newton step for the barrier function f - mu sum ln(slack) - mu sum ln det Q."""

from mcc_offload.arrays import Floats
from mcc_offload.solvers.native import arrow, matrices
from mcc_offload.solvers.native.jit import kernel
from mcc_offload.solvers.native.layout import LOCAL, Layout
from mcc_offload.solvers.native.values import scalar_size
from mcc_offload.solvers.native.workspace import Duals, Point, System


@kernel
def slack(point: Point, duals: Duals, row: int) -> float:
    return duals.allowance[row] - point.values[row]


@kernel
def pivot(point: Point, link: int, i: int) -> float:
    """An entry of D in Q = U D U^H. A covariance is positive definite if its pivots are positive."""
    return point.factor[link, i, i].real ** 2


@kernel
def add_barrier_curvature(layout: Layout, point: Point, duals: Duals, system: System) -> None:
    """Turn the Lagrangian's Hessian into the Newton matrix."""
    links, blocks = layout.links, layout.blocks
    for link in range(len(links.column)):
        size, hessian = links.transmit[link], system.hessian[links.block[link]]
        for i in range(size):
            for j in range(size):
                # Turning a beam puts second-order power on the later pivot, at that pivot's price.
                at, later = links.position[link] + i * size + j, max(i, j)
                hessian[at, at] += duals.pivots[link, later] * pivot(point, link, later)
    for piece in range(len(blocks.size), len(blocks.piece_row)):
        row, block, gradient = blocks.piece_row[piece], blocks.piece_block[piece], system.jacobian[piece]
        slot, hessian = blocks.row_slot[row], system.hessian[block]
        stiffness = duals.rows[row] / slack(point, duals, row)
        if slot == LOCAL:
            matrices.add_outer(blocks.size[block], stiffness, gradient, gradient, 0, hessian)
            continue
        system.hessian[0, slot, slot] = -1 / stiffness
        matrices.add_scaled(blocks.shared, 1.0, gradient, hessian[slot])
        for i in range(blocks.border, blocks.size[block]):
            hessian[i, slot] = gradient[i]


@kernel
def fill_metric(layout: Layout, point: Point, out: Floats) -> None:
    """The diagonal that damping adds: 1 for a change of a variable by its own size."""
    blocks = layout.blocks
    matrices.clear(out)
    for column in range(len(point.x)):
        size = (
            1.0
            if column < blocks.first_scalar
            else scalar_size(point.x[column], blocks.is_denominator[column])
        )
        out[blocks.column_block[column], blocks.column_position[column]] = 1 / size**2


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
    matrices.clear(system.step)
    for block in range(len(blocks.size)):
        matrices.add_scaled(blocks.size[block], -1.0, system.gradient[block], system.step[block])
    arrow.solve(blocks, system, system.step)
    arrow.row_changes(blocks, system.jacobian, system.step, system.row_change)
    descent = 0.0
    for block in range(len(blocks.size)):
        descent -= matrices.dot(blocks.size[block], system.gradient[block], system.step[block])
    return descent


@kernel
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
    matrices.clear(system.correction)
    for block in range(len(blocks.size)):
        matrices.add_scaled(blocks.size[block], 1.0, spare[block], system.correction[block])
