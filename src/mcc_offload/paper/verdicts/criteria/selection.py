"""Claims about which users the scheduler lets offload."""

from itertools import pairwise

import numpy as np

from mcc_offload.estimates import mean_difference
from mcc_offload.paper.verdicts.case import Case
from mcc_offload.paper.verdicts.criteria.savings import extra_cost
from mcc_offload.paper.verdicts.judgement import (
    Finding,
    Measured,
    Range,
    Undecidable,
    above,
    amount,
    harshest,
    joined,
    judge,
    stated,
)

Place = tuple[float, str]  # the deadline and the panel


def _named(place: Place) -> str:
    return f"{place[0]:g} s" + f" with {place[1]}" * bool(place[1])


def _everywhere(
    found: dict[Place, Measured], criterion: Range, worst: Place, subject: str, unit: str
) -> Finding:
    verdicts = [judge(one, criterion) for one in found.values()]
    count = f"The criterion is clearly met at {verdicts.count('reproduced')} of {len(found)} points."
    reason = joined(stated(f"{subject}, at {_named(worst)},", found[worst], unit), count * (len(found) > 1))
    return Finding(harshest(verdicts), [found[worst]], unit, reason, criterion=criterion)


def _near_everywhere(case: Case, gaps: dict[Place, Measured], gap: str, unit: str) -> Finding:
    """Judge the largest gap between the scheme and the reference, and give the mean and each miss too."""
    worst = max(gaps, key=lambda place: abs(gaps[place].value))
    finding = _everywhere(gaps, case.near(0), worst, f"the largest {gap}", unit)
    mean = amount(float(np.mean([one.value for one in gaps.values()])), unit)
    others = [
        f"{_named(place)} ({amount(one.value, unit)})"
        for place, one in gaps.items()
        if place != worst and abs(one.value) > case.margin
    ]
    misses = f"It is also over the limit at {'; '.join(others)}." * bool(others)
    return finding._replace(
        reason=joined(finding.reason, misses, f"Over all points, the mean {gap} is {mean}.")
    )


def _users(case: Case, places: list[Place]) -> dict[Place, Measured]:
    return {
        (x, panel): case.measure(np.mean, case.rows(x=x, panel=panel)["offloading"]) for x, panel in places
    }


def none_offload(case: Case) -> Finding:
    means = _users(case, [(case.claim.at or 0.0, panel) for panel in case.panels])
    worst = max(means, key=lambda place: means[place].value)
    return _everywhere(means, (-np.inf, case.margin), worst, "the largest mean", "users")


def all_offload(case: Case) -> Finding:
    means = _users(case, [(x, case.claim.panel or "") for x in case.grid() if x > (case.claim.at or 0)])
    if not means:
        raise Undecidable("not evaluated", f"The grid ends at or under {case.claim.at}.")
    worst = min(means, key=lambda place: means[place].value)
    return _everywhere(means, above(case.margin), worst, "the smallest mean", "users")


def selection_trend(case: Case) -> Finding:
    """Along each panel's deadlines, and across the panels at each deadline that they share."""
    shared = sorted(set.intersection(*(set(case.grid(panel)) for panel in case.panels)))
    paths = [[(x, panel) for x in case.grid(panel)] for panel in case.panels]
    paths += [[(x, panel) for panel in case.panels] for x in shared if len(case.panels) > 1]
    counts = [[case.rows(x=x, panel=panel)["offloading"] for x, panel in path] for path in paths]
    steps = [
        case.measure(mean_difference, after, before) for path in counts for before, after in pairwise(path)
    ]
    falls = sum(step.high < 0 for step in steps)
    rise = min(
        (case.measure(mean_difference, path[-1], path[0]) for path in counts), key=lambda one: one.value
    )
    reason = joined(
        stated(f"the smallest rise from end to end of {len(paths)} sweeps", rise, "users"),
        f"The mean clearly falls in {falls} of their {len(steps)} steps.",
    )
    return Finding("not reproduced" if falls else judge(rise, above(0)), [rise], "users", reason)


def selection_count(case: Case) -> Finding:
    gaps = {
        (x, panel): case.measure(
            mean_difference,
            *(case.rows(name, x, panel)["offloading"] for name in (case.claim.reference, None)),
        )
        for panel in case.panels
        for x in case.grid(panel)
    }
    return _near_everywhere(case, gaps, "shortfall", "users")


def energy_excess(case: Case) -> dict[Place, Measured]:
    """Percent by which the scheme costs more than the reference."""
    return {(x, case.claim.panel or ""): case.measure(extra_cost, *case.energies(x)) for x in case.grid()}


def selection_energy(case: Case) -> Finding:
    return _near_everywhere(case, energy_excess(case), "excess", "%")
