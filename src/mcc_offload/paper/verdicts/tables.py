"""Tables of verdicts: on each claim under each reading, and overall."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.verdicts import criteria, evidence
from mcc_offload.paper.verdicts.case import Case
from mcc_offload.paper.verdicts.groups import UNCOUNTED, group_of
from mcc_offload.paper.verdicts.judgement import Finding, Spread, Undecidable, joined, kindest
from mcc_offload.plots.labels import rounded

FORMAT_VERSION = 1
EVERY_READING = "all"
Findings = dict[tuple[str, str], Finding]  # by claim and reading
_UNFIT = Finding("not evaluated", [], "", "This reading does not fit the figure as it is configured.")


def decide(case: Case, explain: bool = True) -> Finding:
    finding = _explained(case, explain)
    if not case.over_tasks:
        return finding
    failed = case.table.loc[case.table["status"] == "solver_failure", "task"].nunique()
    note = f"The solver failed in {failed} of the task draws." * bool(failed)
    return finding._replace(reason=joined(finding.reason, note), tried=int(case.table["task"].max()) + 1)


def _explained(case: Case, explain: bool) -> Finding:
    try:
        finding: Finding = criteria.BY_NAME[case.claim.test](case)
        if case.claim.assumed and finding.verdict == "reproduced":
            return finding._replace(verdict="assumed")
        if finding.verdict in ("reproduced", "plausible") or not (explain and case.claim.evidence):
            return finding
        return finding._replace(reason=joined(finding.reason, getattr(evidence, case.claim.evidence)(case)))
    except Undecidable as undecidable:
        return undecidable.finding


def find_all(
    claims: dict[str, Claim],
    readings: Sequence[str],
    sources: Mapping[str, Mapping[str, str]],
    read: Callable[[str], pd.DataFrame],
    results: Path,
) -> Findings:
    """`sources` says, by claim and reading, which table to read. Each table is judged once."""
    findings = Findings()
    for name, claim in claims.items():
        decided: dict[str, Finding] = {}
        for reading in readings:
            if (source := sources[name].get(reading)) is not None and source not in decided:
                others = tuple(
                    Case(claims[other], read(sources[other][reading]))
                    for other in claim.others
                    if reading in sources.get(other, ())
                )
                decided[source] = decide(Case(claim, read(source), results, others))
            findings[name, reading] = _UNFIT if source is None else decided[source]
    return findings


def readings_table(claims: dict[str, Claim], findings: Findings) -> pd.DataFrame:
    """A row for each claim and reading. `group` is the claim's, so it is the same under each reading."""
    groups = {
        claim: group_of({reading: one.verdict for (name, reading), one in findings.items() if name == claim})
        if claims[claim].counted
        else UNCOUNTED
        for claim in claims
    }
    rows = [
        {
            "id": name,
            "reading": reading,
            **columns_of(claims[name], finding),
            "task_draws_tried": finding.tried,
            **claims[name].model_dump(include={"where", "statement", "criterion"}),
        }
        for (name, reading), finding in findings.items()
    ]
    table = pd.DataFrame(rows)
    departures = table["id"].map(lambda name: claims[name].departures)
    return table.assign(format_version=FORMAT_VERSION, group=table["id"].map(groups), departures=departures)


def claims_table(readings: pd.DataFrame) -> pd.DataFrame:
    """Each claim's most favourable verdict, with the readings that give it and the numbers of the first."""
    rows = []
    for _, group in readings.groupby("id", sort=False):
        best = group[group["verdict"] == kindest(group["verdict"])]
        everywhere = len(best) == len(group) > 1
        rows.append({**best.iloc[0], "reading": EVERY_READING if everywhere else "; ".join(best["reading"])})
    added = [
        "reading",
        "interval",
        "task_draws_tried",
        "group",
        "departures",
    ]  # released columns keep their places
    return pd.DataFrame(rows)[[*readings.columns.drop(added), *added]]


def sensitivity_table(
    claims: dict[str, Claim], table: pd.DataFrame, with_random_tasks: Collection[str] = ()
) -> pd.DataFrame:
    """Judge each claim under each variation.

    In `table`, the figure is a claim's id and the panel a variation's label.
    A bound on one draw of the tasks rules nothing out for the claims `with_random_tasks`.
    """
    rows = []
    for (name, label), draws in table.groupby(["figure", "panel"], sort=False):
        claim = claims[name].model_copy(update={"panel": label})
        finding = decide(Case(claim, draws), explain=False)
        if name in with_random_tasks and finding.verdict == "ruled out":
            finding = finding._replace(verdict="not reproduced")
        rows.append({"id": name, "reading": label, **columns_of(claim, finding)})
    return pd.DataFrame(rows).drop(columns="interval").assign(format_version=FORMAT_VERSION)


def task_draws_table(findings: Findings) -> pd.DataFrame:
    """The value of each claim on each task draw."""
    rows = [
        (FORMAT_VERSION, name, reading, task, value, finding.unit)
        for (name, reading), finding in findings.items()
        for found in finding.measured
        if isinstance(found, Spread)
        for task, value in found.by_task.items()
    ]
    return pd.DataFrame(rows, columns=["format_version", "id", "reading", "task", "value", "unit"])


def columns_of(claim: Claim, finding: Finding) -> dict[str, Any]:
    """A claim of several numbers has them side by side, as its published value does."""
    numbers = {
        column: "; ".join(
            f"{value + 0.0:.4g}" for found in finding.measured if np.isfinite(value := getattr(found, part))
        )
        for column, part in (("measured", "value"), ("low", "low"), ("high", "high"))
    }
    over_tasks = any(isinstance(found, Spread) for found in finding.measured)
    interval = "central 90% of task draws" if over_tasks else "95% over channel draws"
    return {
        "published": claim.published,
        **numbers,
        "draws": min((found.draws for found in finding.measured), default=0),
        "verdict": finding.verdict,
        "reason": finding.reason,
        "unit": finding.unit,
        "interval": interval if numbers["low"] else "",
    }


def shown(numbers: str, unit: str = "") -> str:
    """A cell of a table of verdicts, for reading."""
    values = [float(number) for number in numbers.split("; ") if number]
    short = "; ".join(rounded(round(value, 2), 3 if abs(value) >= 99 else 2) for value in values)
    return f"{short} {unit}".strip().replace(" %", "%") if short else ""


def with_interval(row: Any) -> str:
    """A row's measured value, and its interval if it has one."""
    value, low, high = shown(row.measured, row.unit), shown(row.low), shown(row.high)
    return value if low == high or ";" in low else f"{value} ({low} to {high})"
