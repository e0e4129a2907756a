"""The KKT residual of the kernel's point, as `Exact.kkt_residual` defines it.

It is taken from the covariances' factors, which keep the small eigenvalues that x rounds away.
"""

import math

from mcc_offload.solvers.jit import kernel
from mcc_offload.solvers.native import arrow, matrices
from mcc_offload.solvers.native.layout import Layout
from mcc_offload.solvers.native.values import scalar_size
from mcc_offload.solvers.native.workspace import Point, Workspace

_FINEST = 1e-9  # of the objective


@kernel
def kkt_residual(layout: Layout, work: Workspace, point: Point) -> float:
    """`work.system` must hold the exact program's derivatives at the point.

    A call of `differentiate` from here would have Numba compile it once more.
    """
    links, blocks, rows = layout.links, layout.blocks, work.duals.rows
    gradient, slope, shifted = work.system.gradient, work.scratch.matrices[0], work.scratch.matrices[1]
    arrow.combine_rows(blocks, work.system.jacobian, rows, gradient)
    objective = abs(point.values[0])
    worst = _FINEST * objective
    for row in range(1, len(rows)):
        worst = max(worst, abs(rows[row] * point.values[row]))
    for column in range(blocks.first_scalar, len(point.x)):
        at = blocks.column_position[column]
        total = gradient[:, at].sum() if at < blocks.shared else gradient[blocks.column_block[column], at]
        worst = max(worst, abs(total) * scalar_size(point.x[column], blocks.is_denominator[column]))
    for link in range(len(links.column)):
        size, factor = links.transmit[link], point.factor[link]
        coordinates = gradient[links.block[link], links.position[link] :]
        worst = max(worst, math.sqrt(matrices.squared_norm(size * size, coordinates)))
        # The gradient is F^H G F here, so G + t I is positive definite if adding t F^H F makes this so.
        matrices.unpack(size, coordinates, slope)
        while worst < 1e9 * objective:
            for i in range(size):
                for j in range(i + 1):
                    gram = 0j
                    for k in range(i, size):
                        gram += factor[k, i].conjugate() * factor[k, j]
                    shifted[i, j] = slope[i, j] + worst / point.power[link] * gram
            if matrices.cholesky(size, shifted):
                break
            worst *= 1.5
    return worst / objective
