"""Claims about where tasks run: in the cloud, or in the cloudlet at the edge."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from mcc_offload.arrays import Floats
from mcc_offload.estimates import mean_difference, saving
from mcc_offload.paper.verdicts.case import Case
from mcc_offload.paper.verdicts.criteria.setup import each_near
from mcc_offload.paper.verdicts.judgement import (
    Finding,
    Measured,
    Undecidable,
    Verdict,
    above,
    exceeding,
    joined,
    judge,
    kindest,
    listed,
    stated,
)
from mcc_offload.plots.labels import rounded


def _starts(case: Case) -> list[str]:
    """The schemes that a claim is tested on. `others` adds starts, since the paper does not give its own."""
    known = set(case.table["scheme"])
    return [case.claim.scheme or "", *(name for name in case.claim.others if name in known)]


def _whatever_the_start(verdicts: list[Verdict]) -> Verdict:
    return verdicts[0] if len(set(verdicts)) == 1 else "undecided"


def fractions_of(case: Case, scheme: str) -> pd.DataFrame:
    """A column for each user."""
    rows = case.feasible_rows(scheme)
    return pd.DataFrame(rows["cloud_fraction"].tolist(), rows.index)


def cloud_fractions(case: Case) -> Finding:
    """It is judged from the most favourable start, and needs that start if the others miss."""
    found = {
        name: [case.measure(np.mean, column) for _, column in fractions_of(case, name).items()]
        for name in _starts(case)
    }
    verdicts = {each_near(case, measured) for measured in found.values()}
    verdict = "conditional" if "reproduced" in verdicts and len(verdicts) > 1 else kindest(verdicts)

    def miss(name: str) -> float:
        pairs = zip(found[name], case.claim.value, strict=False)
        return max((abs(one.value - published) for one, published in pairs), default=0.0)

    nearest = min(found, key=miss)
    parts = [f"{name} ends at {listed([one.value for one in own], 2)}" for name, own in found.items()]
    reason = f"On average, {'; '.join(parts)}. The nearest, {nearest}, is up to {miss(nearest):.2f} off."
    return Finding(verdict, found[nearest], "of a task", reason)


def _positive_from_each_start(case: Case, subject: str, of: Callable[[str], Measured], unit: str) -> Finding:
    found = {name: of(name) for name in _starts(case)}
    verdict = _whatever_the_start([judge(one, above(case.margin)) for one in found.values()])
    amounts = ", ".join(f"{rounded(one.value, 2)} under {name}" for name, one in found.items())
    reason = f"{subject} {amounts}."
    return Finding(verdict, [min(found.values(), key=lambda one: one.value)], unit, reason)


def cloud_trend(case: Case) -> Finding:
    def rise(scheme: str) -> Measured:
        least, most = (case.rows(scheme, case.grid()[end])["cloud_cycles"] for end in (0, -1))
        return case.measure(mean_difference, most, least)

    subject = "From the least backhaul to the most, the share of all cycles that runs in the cloud rises by"
    return _positive_from_each_start(case, subject, rise, "of all cycles")


def first_cell_at_edge(case: Case) -> Finding:
    """Of two cells, the first has the heavier tasks."""

    def lead(scheme: str) -> Measured:
        fractions = fractions_of(case, scheme)
        half = fractions.shape[1] // 2
        return case.measure(
            mean_difference, fractions.iloc[:, half:].mean(axis=1), fractions.iloc[:, :half].mean(axis=1)
        )

    subject = "The lighter users' mean cloud fraction exceeds the heavier users' by"
    return _positive_from_each_start(case, subject, lead, "of a task")


def _best_over_backhauls(case: Case, subject: str, score: Callable[[Floats, Floats], Floats]) -> Finding:
    """`score` takes the savings over the reference of the scheme and of the one in `others`.

    A second number in `limit` is the most backhaul that counts.
    """
    if not (tried := [x for x in case.grid() if x <= min(case.claim.limit[1:], default=np.inf)]):
        raise Undecidable("not evaluated", "The grid has no backhaul that is scarce enough.")
    case.feasible_rows(case.claim.reference, case.grid()[-1])
    columns = []
    for x in tried:
        for name in (case.claim.scheme, case.claim.others[0], case.claim.reference):
            rows = case.rows(name, x)
            # A scheme that misses the deadline loses. A failure of the solver says nothing, and stays out.
            misses = rows["status"].isin(("infeasible", "no_feasible_point")) & (name != case.claim.reference)
            columns.append(rows["energy"].mask(misses, np.inf))

    def best(*energies: Floats, axis: int) -> Floats:
        triples = zip(energies[::3], energies[1::3], energies[2::3], strict=True)
        scores = [score(saving(own, edge, axis), saving(other, edge, axis)) for own, other, edge in triples]
        return np.max(scores, 0).clip(0).round(3)  # further digits are the solver's error

    found = case.measure(best, *columns)
    grid = listed([x / 1e6 for x in tried])
    reason = joined(
        f"The backhauls tried are {grid} Mbit/s.",
        stated(subject, found, "%"),
        exceeding(found, case.margin, "%"),
    )
    return Finding(judge(found, above(case.margin)), [found], "%", reason)


def cloud_compensates(case: Case) -> Finding:
    """`others` names the slower cloud."""
    subject = "the faster cloud's largest saving over the edge, where the slower cloud loses to it,"
    return _best_over_backhauls(case, subject, lambda fast, slow: np.where(slow < -case.margin, fast, 0))


def hybrid_gain(case: Case) -> Finding:
    """`others` names the cloud. Backhaul is limited where the edge beats it."""
    subject = "the hybrid's largest saving over the edge, where the edge beats the cloud,"
    return _best_over_backhauls(case, subject, lambda hybrid, cloud: np.where(cloud < 0, hybrid, 0))
