"""Linear algebra for block-diagonal matrices with a common border."""

from mcc_offload.arrays import Floats
from mcc_offload.solvers.jit import inlined, kernel
from mcc_offload.solvers.native import vectors
from mcc_offload.solvers.native.layout import Blocks
from mcc_offload.solvers.native.workspace import System

SINGULAR = 1 << 20  # counted as this many negative pivots
_MOST_DAMPINGS = 60


@inlined
def _eliminate(size: int, keep: int, matrix: Floats) -> int:
    """LDL^T from the last unknown back to `keep`, in the lower triangle. Returns the negative pivots."""
    negative = 0
    for k in range(size - 1, keep - 1, -1):
        line, pivot = matrix[k], matrix[k, k]
        if not abs(pivot) > 0:
            return SINGULAR
        negative += pivot < 0
        inverse = -1 / pivot
        for i in range(k):
            if line[i] != 0:
                vectors.add_row(i + 1, inverse * line[i], line, matrix[i])
    return negative


@inlined
def _factor_block(blocks: Blocks, block: int, damping: float, metric: Floats, system: System) -> int:
    size, source, factors = blocks.size[block], system.hessian[block], system.factors[block]
    for i in range(size):
        for j in range(i + vectors.LANES):
            factors[i, j] = source[i, j]
        factors[i, i] += damping * metric[block, i]
    return _eliminate(size, blocks.border, factors)


@inlined
def _factor_border(blocks: Blocks, system: System) -> int:
    vectors.clear(system.schur)
    for block in range(len(blocks.size)):
        for i in range(blocks.border):
            vectors.add_scaled(i + 1, 1.0, system.factors[block, i], system.schur[i])
    return _eliminate(blocks.border, 0, system.schur)


@inlined
def _negative_pivots(blocks: Blocks, block: int, factors: Floats) -> int:
    negative = 0
    for k in range(blocks.border, blocks.size[block]):
        negative += factors[block, k, k] < 0 if abs(factors[block, k, k]) > 0 else SINGULAR
    return negative


@inlined
def factorise(blocks: Blocks, metric: Floats, least_damping: float, system: System) -> float:
    """Factor the Newton matrix, damping blocks until its step is one of descent.

    That holds when there is one negative pivot for each coupling row. A block may keep one that a coupling
    row makes up for: damping it away would leave the point creeping near saddles.
    Returns the largest damping used, or -1 if none helps.
    """
    count, coupling_rows = len(blocks.size), blocks.border - blocks.shared
    negative, largest = 0, 0.0
    for block in range(count):
        negative += _factor_block(blocks, block, 0.0, metric, system)
    for attempt in range(_MOST_DAMPINGS):
        if negative <= coupling_rows and negative + _factor_border(blocks, system) == coupling_rows:
            return largest
        # Blocks that are definite alone need damping only if the shared scalars are still not.
        everywhere, negative = negative == 0, 0
        for block in range(count):
            if attempt == 0:
                system.damping[block] = max(0.3 * system.damping[block], least_damping)
            if everywhere or _negative_pivots(blocks, block, system.factors):
                system.damping[block] *= 4.0 if attempt else 1.0
                negative += _factor_block(blocks, block, system.damping[block], metric, system)
                largest = max(largest, system.damping[block])
    return -1.0


@inlined
def _forward(size: int, keep: int, factors: Floats, vector: Floats) -> None:
    for k in range(size - 1, keep - 1, -1):
        vectors.add_scaled(k, -vector[k] / factors[k, k], factors[k], vector)


@inlined
def _backward(size: int, keep: int, factors: Floats, vector: Floats) -> None:
    for k in range(keep, size):
        vector[k] = (vector[k] - vectors.dot(k, factors[k], vector)) / factors[k, k]


@kernel
def solve(blocks: Blocks, system: System, vector: Floats) -> None:
    """Replace a right-hand side by the solution."""
    border = blocks.border
    for block in range(len(blocks.size)):
        _forward(blocks.size[block], border, system.factors[block], vector[block])
        if block > 0:
            vectors.add_scaled(border, 1.0, vector[block], vector[0])
    _forward(border, 0, system.schur, vector[0])
    _backward(border, 0, system.schur, vector[0])
    for block in range(len(blocks.size)):
        for i in range(border):
            vector[block, i] = vector[0, i]
        _backward(blocks.size[block], border, system.factors[block], vector[block])


@inlined
def combine_rows(blocks: Blocks, jacobian: Floats, row_weight: Floats, out: Floats) -> None:
    """out = J^T row_weight."""
    vectors.clear(out)
    for piece in range(len(blocks.piece_row)):
        block = blocks.piece_block[piece]
        vectors.add_scaled(
            blocks.size[block], row_weight[blocks.piece_row[piece]], jacobian[piece], out[block]
        )


@inlined
def row_changes(blocks: Blocks, jacobian: Floats, step: Floats, out: Floats) -> None:
    """out = J step."""
    out[:] = 0.0
    for piece in range(len(blocks.piece_row)):
        block = blocks.piece_block[piece]
        out[blocks.piece_row[piece]] += vectors.dot(blocks.size[block], jacobian[piece], step[block])
