"""Claims about the energy that one scheme saves over another."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from mcc_offload import estimates
from mcc_offload.arrays import Floats
from mcc_offload.estimates import Estimate
from mcc_offload.paper.verdicts.case import MOST_DRAWS, Case
from mcc_offload.paper.verdicts.criteria.setup import each_near
from mcc_offload.paper.verdicts.judgement import (
    FEWEST_TASK_DRAWS,
    Finding,
    Measured,
    Spread,
    Undecidable,
    Verdict,
    above,
    amount,
    exceeding,
    harshest,
    joined,
    judge,
    listed,
    percentile,
    placed,
    stated,
)


def extra_cost(energy: Floats, reference: Floats, axis: int) -> Floats:
    return -estimates.saving(energy, reference, axis)


def _gap_and_most(case: Case, reference: str | None, costs: bool = False) -> tuple[Measured, Measured | None]:
    """The saving or the extra cost, and the most that it could be if the dearer scheme is solved as well."""
    theirs, ours = case.feasible_rows(reference), case.feasible_rows()
    statistic = extra_cost if costs else estimates.saving
    found = case.measure(statistic, ours["energy"], theirs["energy"])
    bound = (theirs if costs else ours).get("lower_bound")
    if bound is None or not (bound > 0).all():
        return found, None
    columns = (ours["energy"], bound) if costs else (bound, theirs["energy"])
    return found, case.measure(statistic, *columns)


def _bounded(
    verdict: Verdict, most: Measured | None, needed: float, dearer: str | None
) -> tuple[Verdict, str]:
    """A miss is ruled out if the bound misses too. A sample of the tasks proves nothing about other tasks."""
    if not isinstance(most, Estimate) or verdict != "not reproduced":
        return verdict, ""
    sentence = (
        f"With this power budget, and unless {dearer} is solved worse than here, "
        f"the lower bound lets no solver show more than {amount(most.value, '%')}."
    )
    return ("ruled out" if most.high < needed else verdict), sentence


def saving(case: Case) -> Finding:
    """A negative `value` is an extra cost, and is measured as one."""
    claim = case.claim
    costs, published = claim.value[0] < 0, abs(claim.value[0])
    found, most = _gap_and_most(case, claim.reference, costs)
    criterion, dearer = case.near(published), claim.scheme if costs else claim.reference
    verdict, bound = _bounded(judge(found, criterion, published), most, criterion[0], dearer)
    if found.value > published:  # then the bound says nothing of interest
        bound = ""
    subject = "the extra cost" if costs else "the saving"
    opposite = f"So {claim.scheme} is in fact the cheaper one." * (costs and found.high < 0)
    placing = placed(found, published, "%")
    unlike, few = _unlike_energies(case), ""
    if unlike and verdict in ("reproduced", "plausible"):
        verdict = "not reproduced"
    elif verdict == "reproduced" and _on_easy_draws(case, found):
        verdict, few = "undecided", f"Only {found.draws} of {len(case.rows())} draws have both solutions."
    reason = joined(stated(subject, found, "%"), opposite, placing, bound, unlike, few)
    return Finding(verdict, [found], "%", reason, criterion=criterion)


def _on_easy_draws(case: Case, found: Measured) -> bool:
    return not case.over_tasks and found.draws < MOST_DRAWS * len(case.rows())


def _unlike_energies(case: Case) -> str:
    ours, theirs = case.feasible_rows(), case.feasible_rows(case.claim.reference)
    if "uplink_energy" not in ours:
        return ""
    ours_receiving, theirs_receiving = (
        (rows["energy"] - rows["uplink_energy"] - rows["local_energy"]).mean() / rows["energy"].mean()
        for rows in (ours, theirs)
    )
    if not ours_receiving < 1e-9 < theirs_receiving:
        return ""
    return (
        f"This compares unlike things: receiving makes up {theirs_receiving:.0%} of the energy of "
        f"{case.claim.reference}, and is not counted for {case.claim.scheme}."
    )


def saving_above(case: Case) -> Finding:
    found, most = _gap_and_most(case, case.claim.reference)
    verdict, bound = _bounded(judge(found, above(case.margin)), most, case.margin, case.claim.reference)
    reason = joined(stated("the saving", found, "%"), exceeding(found, case.margin, "%"), bound)
    return Finding(verdict, [found], "%", reason)


def _positive(case: Case, subject: str, found: Measured) -> Finding:
    reason = joined(stated(subject, found, "points"), exceeding(found, case.margin, "points"))
    return Finding(judge(found, above(case.margin)), [found], "points", reason)


def saving_trend(case: Case) -> Finding:
    """The saving at the low end of the grid, less that at the high end."""
    case.feasible_rows(case.claim.reference, case.grid()[-1])
    if len(grid := case.comparable_grid()) < 2:
        raise Undecidable(
            "not evaluated", "Both schemes have solutions at fewer than two points of the grid."
        )
    found = case.measure(estimates.saving_difference, *case.energies(grid[0]), *case.energies(grid[-1]))
    return _positive(case, f"the saving at {grid[0]:g} less that at {grid[-1]:g}", found)


def saving_order(case: Case) -> Finding:
    """`others` names schemes by rising energy, between the scheme and the reference."""
    names = [case.claim.scheme, *case.claim.others, case.claim.reference]

    def least_step(*energies: Floats, axis: int) -> Floats:
        means = np.array([energy.mean(axis) for energy in energies])
        return np.diff(100 * (1 - means[0] / means), axis=0).min(0)

    found = case.measure(least_step, *(case.feasible_rows(name)["energy"] for name in names))
    return _positive(case, "the smallest step from one saving to the next", found)


def savings_together(case: Case) -> Finding:
    """`others` names the references, and `value` has a saving over each.

    The central 90% of several numbers is where a point has a task draw as near as 90% of the task draws have.
    """
    published = case.claim.value
    found = [_gap_and_most(case, reference)[0] for reference in case.claim.others]
    if not case.over_tasks:
        reason = f"The savings are {listed([one.value for one in found])}%."
        return Finding(each_near(case, found), found, "%", reason)
    draws = _side_by_side(found)
    away = pd.Series(np.abs(draws - published).max(1))
    apart = cdist(draws, draws, "chebyshev") + np.diag(np.full(len(draws), np.inf))
    usual = percentile(pd.Series(apart.min(1)), 90)
    if len(draws) < FEWEST_TASK_DRAWS or usual.low < away.min() <= usual.high:
        verdict: Verdict = "undecided"
    elif percentile(away, 90).high <= case.margin:
        verdict = "reproduced"
    else:
        verdict = "plausible" if away.min() <= usual.low else "not reproduced"
    closest = draws[away.argmin()].tolist()
    reason = (
        f"Of {len(draws)} task draws, {(away <= case.margin).sum() or 'none'} have all the savings within "
        f"{case.margin:g} points of the published ones. The nearest has {listed(closest)}%, up to "
        f"{amount(away.min(), 'points')} off. For scale, 90% of the task draws lie within "
        f"{amount(usual.value, 'points')} of another."
    )
    nearest: list[Measured] = [Estimate(one, np.nan, np.nan, len(draws)) for one in closest]
    return Finding(verdict, nearest, "%", reason)


def _side_by_side(spreads: Sequence[Measured]) -> Floats:
    return pd.concat([one.by_task for one in spreads if isinstance(one, Spread)], axis=1).dropna().to_numpy()


def opposite_signs(case: Case) -> Finding:
    """`others` names two saving claims: the first must be a loss and the second a gain."""
    if len(case.others) != 2:
        raise Undecidable("not evaluated", "The two claims that this one rests on are not in the config.")
    for other in case.others:
        for scheme in (other.claim.scheme, other.claim.reference):
            other.feasible_rows(scheme)
    loss, gain = (other.saving() for other in case.others)
    verdict = harshest([judge(loss, (-np.inf, -above(case.margin)[0])), judge(gain, above(case.margin))])
    if verdict == "reproduced" and any(map(_on_easy_draws, case.others, (loss, gain))):
        verdict = "undecided"
    first, second = (f"the saving at the point of {name}" for name in case.claim.others)
    return Finding(verdict, [loss, gain], "%", joined(stated(first, loss, "%"), stated(second, gain, "%")))
