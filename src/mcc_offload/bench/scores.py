"""Running schemes on a suite, and summing up their draws as a score."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mcc_offload.bench.suite import Suite, table_of
from mcc_offload.estimates import estimate, mean_difference
from mcc_offload.progress import showing_progress
from mcc_offload.runner.timing import Runnable, in_turns, thread_count
from mcc_offload.runner.verdict import Judged

RECORD_GAP = -0.01  # percent; beyond what the solver's error and the judge's tolerance explain


class Score(NamedTuple):
    """The keys of `bench --json`. A number that does not exist, such as a mean of no draws, is None."""

    suite: str
    scheme: str
    gap: float | None  # mean percent above the best known, over the draws that have a solution
    outage: float  # percent of the draws
    seconds: float | None  # of the processor, for one draw
    joint_seconds: float | None  # of our solver for the suite's problem, on the same draws in the same run
    draws: int
    gap_low: float | None  # the 95% interval of `gap`
    gap_high: float | None
    within_1: float  # percent of all draws that are solved within 1% of the best known
    within_10: float
    wall_seconds: float | None
    threads: int | None
    solve_calls: float  # for one draw
    solver_chose: list[str]  # the fields that any answer left to the solver
    options: dict[str, Any]


class Comparison(NamedTuple):
    """The keys that `--against` adds."""

    against: str
    difference: float | None  # the mean of this scheme's gap less the other's, in percentage points
    difference_low: float | None
    difference_high: float | None
    both_solve: int  # the draws that the difference is over
    only_scheme_solves: int
    only_against_solves: int


def run_all(entrants: Mapping[str, Runnable], suite: Suite) -> dict[str, list[Judged]]:
    """Run every entrant on every draw of the suite."""
    lines = list[str]()  # one for each answer
    with showing_progress(
        f"Scoring on {suite.name}", lambda: f"{len(lines) // len(entrants)} of {len(suite.draws)} draws"
    ):
        judged = in_turns([*entrants.values()], zip(suite.draws, suite.scenarios, strict=True), lines.append)
    return {name: [*own.values()] for name, own in zip(entrants, judged, strict=True)}


def timed_table(
    suite: Suite, scheme: str, judged: Sequence[Judged], ours: Sequence[Judged] | None
) -> pd.DataFrame:
    """The rows of `--table`. `ours` are our solver's runs; a file of answers has none, and no times."""
    table = table_of(suite, judged).assign(
        seconds=[one.seconds for one in judged],
        wall_seconds=[one.wall_seconds for one in judged],
        joint_seconds=[one.seconds for one in ours] if ours else np.nan,
        threads=thread_count() if ours else None,
    )
    table.insert(1, "scheme", scheme)
    return table


def score_of(table: pd.DataFrame, options: Mapping[str, Any]) -> Score:
    """Sum up one suite's `timed_table`."""
    gaps, first = table["gap"], table.iloc[0]
    gap = estimate(np.mean, gaps)

    def percent(flags: pd.Series) -> float:
        return 100 * int(flags.sum()) / len(table)

    return Score(
        suite=first["suite"],
        scheme=first["scheme"],
        gap=_number(gap.value),
        outage=percent(gaps.isna()),
        seconds=_number(table["seconds"].mean()),
        joint_seconds=_number(table["joint_seconds"].mean()),
        draws=len(table),
        gap_low=_number(gap.low),
        gap_high=_number(gap.high),
        within_1=percent(gaps <= 1),
        within_10=percent(gaps <= 10),
        wall_seconds=_number(table["wall_seconds"].mean()),
        threads=first["threads"] and int(first["threads"]),
        solve_calls=float(table["solve_calls"].mean()),
        solver_chose=list(dict.fromkeys(" ".join(table["solver_chose"]).split())),
        options=dict(options),
    )


def compared(table: pd.DataFrame, against: str, other_gaps: Sequence[float]) -> Comparison:
    """`other_gaps` are in the order of the table's draws, with NaN for an outage."""
    ours, theirs = table["gap"], pd.Series(list(other_gaps), table.index, float)
    difference = estimate(mean_difference, ours, theirs)
    return Comparison(
        against,
        _number(difference.value),
        _number(difference.low),
        _number(difference.high),
        difference.draws,
        int(ours.count()) - difference.draws,
        int(theirs.count()) - difference.draws,
    )


def _number(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
