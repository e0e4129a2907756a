"""A feasible primal-dual interior-point method, for a convex subproblem or for the exact program."""

import math
from typing import NamedTuple

from mcc_offload.arrays import Floats
from mcc_offload.solvers.jit import kernel
from mcc_offload.solvers.native import arrow, matrices, multipliers, newton
from mcc_offload.solvers.native.derivatives import differentiate
from mcc_offload.solvers.native.layout import Layout
from mcc_offload.solvers.native.line_search import search
from mcc_offload.solvers.native.stationarity import kkt_residual
from mcc_offload.solvers.native.values import evaluate, expand, load
from mcc_offload.solvers.native.workspace import Point, Workspace
from mcc_offload.solvers.program import GAP, TOLERANCE

SOLVED, TARGET_DECIDED, STALLED, BAD_START = 0, 1, 2, 3
LEAST_SLACK = 1e-11
ACCEPTABLE_GAP = 2e-5  # still a subproblem's solution, if rounding allows no more progress
STATIONARY = 100  # a descent ends at a KKT residual of this many times its last gap
ACCEPTABLY_STATIONARY = 1000  # or of this many, if rounding allows no more progress


class Request(NamedTuple):
    convex: bool  # solve the subproblem around x, not the exact program
    proximal: float
    first_gap: float  # the first barrier weight, as a duality gap relative to the objective
    warm: bool  # keep the multipliers of the last call
    target: float  # stop once the objective is under this, or is near a local optimum above it; 0 for none
    last_gap: float = GAP


@kernel
def _copy(links_count: int, source: Point, out: Point) -> None:
    for column in range(len(source.x)):
        out.x[column] = source.x[column]
    for link in range(links_count):
        matrices.copy_matrix(source.factor.shape[1], source.factor[link], out.factor[link])


@kernel
def _begin(layout: Layout, work: Workspace, x: Floats, request: Request) -> bool:
    point, anchor, spare = work.point, work.anchor, work.scratch.matrices
    if not (load(layout.links, x, anchor.point) and evaluate(layout, anchor, False, spare[0], anchor.point)):
        return False
    if request.convex:
        expand(layout, request.proximal, spare[0], anchor)
    _copy(len(point.rate), anchor.point, point)
    if not evaluate(layout, anchor, request.convex, spare[0], point):
        return False
    for row in range(1, len(point.values)):
        if not point.values[row] < TOLERANCE:
            return False
        work.duals.allowance[row] = max(point.values[row] + LEAST_SLACK, 0.0)
    work.system.damping[:] = 0.0
    return True


def minimise(
    layout: Layout, work: Workspace, x: Floats, request: Request, trace: Floats
) -> tuple[int, int, float]:
    """Descend from the feasible x, leaving the result in `work.point`.

    Returns the outcome, the number of iterations, and the exact program's KKT residual.

    `trace` receives the objective at each iterate, and its length limits their number.

    entry.py compiles this function itself. Through a wrapper, Numba would optimise all of it twice.
    """
    if not _begin(layout, work, x, request):
        return BAD_START, 0, 0.0
    point, trial, duals, system, scratch = work.point, work.trial, work.duals, work.system, work.scratch
    degree = len(point.values) - 1
    for size in layout.links.transmit:
        degree += size
    mu = request.first_gap * abs(point.values[0]) / degree
    multipliers.start(layout.links, point, mu, request.warm, duals)

    outcome, iteration, length, error, finishing = STALLED, 0, 0.0, 1.0, False
    residual = 0.0 if request.convex else math.nan
    trace[0] = point.values[0]
    while iteration + 1 < len(trace):
        objective = abs(point.values[0])
        least_mu = request.last_gap * objective / degree
        differentiate(layout, point, work.anchor, request.convex, duals.rows, scratch, system)
        newton.add_barrier_curvature(layout, point, duals, not request.convex, scratch.matrices[0], system)
        newton.fill_metric(layout, point, not request.convex, scratch.vector)
        damping = arrow.factorise(layout.blocks, scratch.vector, 0.01 * mu, system)
        if damping < 0:
            break
        mu = max(min(mu, request.first_gap * objective / degree), least_mu)
        descent = newton.find_step(layout, point, duals, mu, system)
        error = (degree * mu + abs(descent)) / objective
        # Heavy damping makes the step short whether or not the point is near the central path.
        if iteration > 0 and descent < degree * mu and (damping < 3 * mu or descent < 1e-3 * mu):
            # `error` is the distance to the optimum only on the central path itself. At a high SNR a power
            # can be many factors too low while each step, which at most doubles it, gains about mu.
            is_centred = descent < 0.1 * mu
            seems_beyond_reach = objective * (1 - 3 * error) > request.target > 0
            if objective < request.target or (seems_beyond_reach and is_centred):
                outcome = TARGET_DECIDED
                break
            finishing = mu < 1.5 * least_mu and is_centred
            if not seems_beyond_reach:
                going_well = length == 1 and descent < 0.3 * degree * mu
                mu = max(mu * (0.02 if going_well else 0.15), least_mu)
                descent = newton.find_step(layout, point, duals, mu, system)
        length = search(layout, work, point, trial, request.convex, mu, descent)
        if length == 0:
            break
        multipliers.update(layout.links, point, trial, system, mu, duals)
        point, trial = trial, point
        iteration += 1
        trace[iteration] = point.values[0]
        if finishing:
            if not request.convex:
                differentiate(layout, point, work.anchor, False, duals.rows, scratch, system)
                residual = kkt_residual(layout, work, point)
            if residual <= STATIONARY * request.last_gap:
                outcome = SOLVED
                break
    if iteration % 2:
        _copy(len(point.rate), point, work.point)
    if outcome == STALLED:
        if not request.convex:
            differentiate(layout, point, work.anchor, False, duals.rows, scratch, system)
            residual = kkt_residual(layout, work, point)
        if error < ACCEPTABLE_GAP if request.convex else residual <= ACCEPTABLY_STATIONARY * request.last_gap:
            outcome = SOLVED
    return outcome, iteration, residual
