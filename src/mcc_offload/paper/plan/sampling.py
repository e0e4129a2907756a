"""From a figure's `task_draws` to the points that must be solved on each draw of the tasks."""

from collections.abc import Sequence

from mcc_offload.errors import suggestion
from mcc_offload.paper.plan.keys import SETUP_TESTS, Claim, PaperFigure
from mcc_offload.paper.plan.task_sampling import Condition, Sampling
from mcc_offload.study.config.files import ConfigFiles, KeyPath, merge
from mcc_offload.study.config.keys import Figure, Panel, Setup, Sweep
from mcc_offload.study.plan.points import Entry, Points

_POOL = 100  # more draws of a figure must not rerun its task draws
_UNPICKED = {"tasks": {"draw": 0, "max_equal_floor": None, "redraw": False}}


def plan_sampling(
    points: Points,
    config: ConfigFiles,
    within: KeyPath,
    name: str,
    figure: PaperFigure,
    claims: list[Claim],
    draws: int,
) -> Sampling:
    """Only what the claims need is solved. A user's own functions take no part."""
    keys, pool = figure.task_draws, min(draws, _POOL)
    assert keys is not None
    figure = figure.model_copy(update={"scenario": merge(figure.scenario, _UNPICKED), "draws": pool})
    schemes = {scheme.name: scheme for scheme in figure.schemes if scheme.problem}
    conditions = []
    for key, wanted in (("feasible", keys.feasible), ("infeasible", keys.infeasible)):
        for scheme, scenario in wanted.items():
            path = (*within, "figures", name, "task_draws", key, scheme)
            if scheme not in schemes:
                raise config.error(path, f"is not among the schemes; {suggestion(scheme, schemes)}")
            alone = figure.model_copy(update={"sweep": None, "panels": {}, "schemes": [schemes[scheme]]})
            # Whether there is a solution is settled before any search for a better one.
            (entry,) = points.entries(
                name, alone, (path, Setup(scenario=scenario, effort="converged")), within
            )
            point = points.by_name[entry.point]
            conditions.append(Condition(scheme=scheme, point=point, feasible=key == "feasible"))
    entries: dict[tuple[str, str, float | None], Entry] = {}
    for claim in claims:
        around = around_claim(figure, claim, keys.values if claim.at is None else [claim.at])
        for needed in (claim.scheme, claim.reference, *claim.others):
            if around and needed in schemes and claim.test not in SETUP_TESTS:
                single = around.model_copy(update={"schemes": [schemes[needed]]})
                entries |= {entry[:3]: entry for entry in points.entries(name, single, within=within)}
    return Sampling(
        count=min(keys.count, draws),
        channels=min(keys.channels, pool),
        pool=pool,
        conditions=conditions,
        entries=[
            ({"panel": entry.panel, "scheme": entry.scheme, "x": entry.x}, points.by_name[entry.point])
            for entry in entries.values()
        ],
    )


def around_claim(figure: Figure, claim: Claim, values: Sequence[float | None]) -> Figure | None:
    """The figure, cut down to the claim's panel and these swept values."""
    panel = figure.panels.get(claim.panel) if claim.panel else Panel()
    if not panel or (figure.sweep and not values):
        return None
    return figure.model_copy(
        update={
            "sweep": figure.sweep and Sweep(quantity=figure.sweep.quantity, values=list(values)),
            "panels": {claim.panel or "": panel.model_copy(update={"values": None})},
        }
    )
