"""A scheme's score on one suite."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from mcc_offload.bench.entrants import entrant
from mcc_offload.bench.suite import Case, Suite
from mcc_offload.progress import showing_progress
from mcc_offload.solution import Solution
from mcc_offload.study.user.timing import load_solver

TRAINING_DRAWS, QUICK_TRAINING_DRAWS, QUICK_DRAWS = 1000, 50, 5
_CLEARLY_LOWER = 1 - 1e-4  # beyond what the solver's error and the judge's tolerance explain


class Score(NamedTuple):
    suite: str
    scheme: str
    gap: float | None  # mean percent above the best known, over the draws that have a solution
    outage: float  # percent of the draws
    seconds: float  # of the processor, for one draw
    joint_seconds: float  # on the same draws in the same run
    draws: int


class Result(NamedTuple):
    score: Score
    records: Sequence[tuple[Case, Solution]]  # where it beat the best known
    failures: Sequence[tuple[Case, Solution]]


def scored(scheme: str, suite: Suite, quick: bool = False, training_draws: int | None = None) -> Result:
    cases, found, seconds = suite.cases[: QUICK_DRAWS if quick else None], list[Solution](), []
    load_solver("native", "search")
    with showing_progress(f"Scoring on {suite.name}", lambda: f"{len(found)} of {len(cases)} draws"):
        count = training_draws or (QUICK_TRAINING_DRAWS if quick else TRAINING_DRAWS)
        own, joint = entrant(scheme, suite, count), entrant("joint", suite, count)
        for case in cases:
            # In turns, so that a busy machine slows both alike.
            reference = joint(case.scenario, case.draw)
            judged = reference if scheme == "joint" else own(case.scenario, case.draw)
            found.append(judged.solution)
            seconds.append((judged.seconds, reference.seconds))
    pairs = list(zip(cases, found, strict=True))
    ratios = {case.draw: one.objective / case.best_known for case, one in pairs if one.objective is not None}
    gap = 100 * (fmean(ratios.values()) - 1) if ratios else None
    own_time, joint_time = map(fmean, zip(*seconds, strict=True))
    return Result(
        Score(
            suite.name,
            scheme,
            gap,
            100 * (len(cases) - len(ratios)) / len(cases),
            own_time,
            joint_time,
            len(cases),
        ),
        [(case, one) for case, one in pairs if ratios.get(case.draw, 1.0) < _CLEARLY_LOWER],
        [(case, one) for case, one in pairs if not one.feasible],
    )
