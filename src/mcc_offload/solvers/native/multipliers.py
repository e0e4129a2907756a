"""Starting and updating the multipliers of the rows and of the covariances' pivots."""

from mcc_offload.solvers.jit import inlined, kernel
from mcc_offload.solvers.native.layout import LinkTable
from mcc_offload.solvers.native.newton import pivot, slack
from mcc_offload.solvers.native.workspace import Duals, Point, System

NEAR_BOUNDARY = 1e-3
LEAST_KEPT = 0.01  # of a multiplier, in one step
OFF_CENTRE = 1e3  # how far slack x multiplier may exceed mu


@kernel
def start(links: LinkTable, point: Point, mu: float, warm: bool, duals: Duals) -> None:
    """Cold multipliers are set as if nothing were nearer than NEAR_BOUNDARY; one step then moves it there."""
    duals.rows[0] = 1.0
    for row in range(1, len(point.values)):
        centred = mu / max(slack(point, duals, row), NEAR_BOUNDARY)
        duals.rows[row] = max(duals.rows[row], centred) if warm else centred
    for link in range(len(links.column)):
        for i in range(links.transmit[link]):
            centred = mu / max(pivot(point, link, i), NEAR_BOUNDARY * point.power[link])
            duals.pivots[link, i] = max(duals.pivots[link, i], centred) if warm else centred


@inlined
def _stepped(multiplier: float, mu: float, before: float, change: float, after: float) -> float:
    """The Newton step on multiplier x slack = mu, given the slack's predicted change."""
    return min(max((mu - multiplier * change) / before, LEAST_KEPT * multiplier), OFF_CENTRE * mu / after)


@inlined
def update(links: LinkTable, point: Point, trial: Point, system: System, mu: float, duals: Duals) -> None:
    """The dual half of the Newton step that led from `point` to `trial`."""
    for row in range(1, len(point.values)):
        before, after = slack(point, duals, row), slack(trial, duals, row)
        duals.rows[row] = _stepped(duals.rows[row], mu, before, -system.row_change[row], after)
    for link in range(len(links.column)):
        size = links.transmit[link]
        for i in range(size):
            before, after = pivot(point, link, i), pivot(trial, link, i)
            change = before * system.step[links.block[link], links.position[link] + i * (size + 1)]
            duals.pivots[link, i] = _stepped(duals.pivots[link, i], mu, before, change, after)
