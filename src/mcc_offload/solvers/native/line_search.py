"""Moving the point along a step so that it stays strictly feasible and the barrier function falls."""

import math

from mcc_offload.arrays import Complexes
from mcc_offload.solvers.jit import inlined, kernel
from mcc_offload.solvers.native import matrices, vectors
from mcc_offload.solvers.native.layout import Layout, LinkTable
from mcc_offload.solvers.native.newton import refine_correction, slack
from mcc_offload.solvers.native.values import evaluate
from mcc_offload.solvers.native.workspace import Duals, Point, System, Workspace

BOUNDARY_FRACTION = 0.995
SUFFICIENT_DESCENT = 1e-4
ROUNDING = 1e-11  # of the objective: a rise this small is noise
SHORTEST_STEP = 1e-10
CORRECTIONS = 3


@inlined
def _barrier(layout: Layout, point: Point, duals: Duals, mu: float) -> float:
    logs = 0.0
    for row in range(1, len(point.values)):
        logs += math.log(slack(point, duals, row))
    for link in range(len(point.rate)):
        logs += matrices.log_det(layout.links.transmit[link], point.factor[link])
    return point.values[0] - mu * logs


@inlined
def _move(
    layout: Layout, point: Point, system: System, length: float, spare: Complexes, trial: Point
) -> bool:
    """trial = point + length x step + length^2 x correction. False if that leaves a cone."""
    links, blocks = layout.links, layout.blocks
    moved, bent = spare[0], spare[1]
    for link in range(len(links.column)):
        size, block, at = links.transmit[link], links.block[link], links.position[link]
        matrices.unpack(size, system.step[block, at:], moved)
        matrices.unpack(size, system.correction[block, at:], bent)
        # The lower-triangular C with C C^H = I + D to first order. Unlike I + D it can turn a beam far.
        for j in range(size):
            growth = 1 + length * (moved[j, j].real + length * bent[j, j].real)
            if not growth > 0.5 * (1 - BOUNDARY_FRACTION):
                return False
            moved[j, j] = math.sqrt(growth)
            for i in range(j + 1, size):
                moved[i, j] = length * (moved[i, j] + length * bent[i, j])
        matrices.multiply_lower(size, size, point.factor[link], moved, trial.factor[link])
    for column in range(blocks.first_scalar, len(point.x)):
        block, at = blocks.column_block[column], blocks.column_position[column]
        trial.x[column] = point.x[column] + length * (
            system.step[block, at] + length * system.correction[block, at]
        )
    return True


@inlined
def _keeps_clear(point: Point, trial: Point, duals: Duals, system: System, length: float) -> bool:
    """Whether every row keeps a fair part of the slack that the linear model promised.

    A point pressed against a curved boundary could only creep along it.
    """
    for row in range(1, len(point.values)):
        before = slack(point, duals, row)
        if not slack(trial, duals, row) > 0.3 * min(before, before - length * system.row_change[row]):
            return False
    return True


@inlined
def _longest_step(links: LinkTable, point: Point, duals: Duals, system: System) -> float:
    """The length, at most 1, that keeps slacks and pivots positive in the linear model."""
    fastest_loss = BOUNDARY_FRACTION
    for row in range(1, len(point.values)):
        fastest_loss = max(fastest_loss, system.row_change[row] / slack(point, duals, row))
    for link in range(len(links.column)):
        for i in range(links.transmit[link]):
            growth = system.step[links.block[link], links.position[link] + i * (links.transmit[link] + 1)]
            fastest_loss = max(fastest_loss, -growth)
    return BOUNDARY_FRACTION / fastest_loss


@kernel
def search(
    layout: Layout, work: Workspace, point: Point, trial: Point, convex: bool, mu: float, descent: float
) -> float:
    """Fill `trial` with an acceptable point and return the step length, or 0 if there is none."""
    system, duals, spare = work.system, work.duals, work.scratch.matrices
    length = _longest_step(layout.links, point, duals, system)
    current = _barrier(layout, point, duals, mu) + ROUNDING * abs(point.values[0])
    while length > SHORTEST_STEP:
        vectors.clear(system.correction)
        for attempt in range(CORRECTIONS + 1):
            if not (
                _move(layout, point, system, length, spare, trial)
                and evaluate(layout, work.anchor, convex, spare[0], trial)
            ):
                break
            clear = _keeps_clear(point, trial, duals, system, length)
            if (
                clear
                and _barrier(layout, trial, duals, mu) <= current - SUFFICIENT_DESCENT * length * descent
            ):
                return length
            if attempt == CORRECTIONS or (clear and attempt > 0):
                break
            refine_correction(layout, point, trial, duals, length, work.scratch.vector, system)
        length *= 0.6
    return 0.0
