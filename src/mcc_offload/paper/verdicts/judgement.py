"""The verdict words, and the rule that picks one."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from mcc_offload.estimates import Estimate, estimate
from mcc_offload.plots.labels import rounded

Verdict = Literal[
    "reproduced",
    "assumed",
    "plausible",
    "conditional",
    "undecided",
    "not reproduced",
    "ruled out",
    "infeasible as stated",
    "not evaluated",
]
# From the most favourable to the least.
MEANINGS: dict[Verdict, str] = {
    "reproduced": "Our whole interval meets the claim's criterion.",
    "assumed": "It holds only because we changed a printed value to make it hold.",
    "plausible": "The paper's result is within the central 90% of ours over random draws of the tasks.",
    "conditional": "It misses with our power budget or start, which the paper omits, but holds with another "
    "that we found after the fact.",
    "undecided": "Our draws are too few to tell, or the answer hangs on a start that the paper omits.",
    "not reproduced": "Our whole interval misses the criterion. With random tasks, a rare draw may still "
    "meet it.",
    "ruled out": "A proved bound shows that no solver could meet the criterion, given our power budget, "
    "and that the dearer scheme is solved at least as well as here.",
    "infeasible as stated": "A scheme that the paper shows here provably cannot meet the deadline.",
    "not evaluated": "The config lacks what the claim needs, or the solver failed.",
}
FEWEST_TASK_DRAWS = 20  # one in each tail of the central 90%


@dataclass(frozen=True)
class Spread:
    """A number that differs from one draw of the tasks to the next. It reads like an `Estimate`."""

    by_task: pd.Series

    @cached_property
    def ends(self) -> list[Estimate]:
        """Of the central 90%, each with its own interval."""
        return [percentile(self.by_task, percent) for percent in (5, 95)]

    @property
    def value(self) -> float:
        return float(self.by_task.median()) if self.draws else np.nan

    @property
    def low(self) -> float:
        return self.ends[0].value

    @property
    def high(self) -> float:
        return self.ends[1].value

    @property
    def draws(self) -> int:
        return len(self.by_task)


Measured = Estimate | Spread
Range = tuple[float, float]


class Finding(NamedTuple):
    verdict: Verdict
    measured: list[Measured]
    unit: str
    reason: str
    tried: int = 0  # task draws, with those that did not fit the paper's statements
    criterion: Range = (np.nan, np.nan)  # that a claim of one published number must meet


class Undecidable(Exception):
    """The results cannot give the claim's numbers."""

    def __init__(self, verdict: Verdict, reason: str) -> None:
        super().__init__(reason)
        self.finding = Finding(verdict, [], "", reason)


def percentile(values: pd.Series, percent: float) -> Estimate:
    return estimate(lambda sample, axis: np.percentile(sample, percent, axis), values)


def judge(found: Measured, criterion: Range, published: float | None = None) -> Verdict:
    """A claim without a published number is plausible if the central 90% reaches into its criterion."""
    if isinstance(found, Estimate):
        if np.isnan(found.low):
            return "undecided"
        inside, meets = _within((found.low, found.high), criterion), _meet((found.low, found.high), criterion)
        return "reproduced" if inside else "undecided" if meets else "not reproduced"
    if found.draws < FEWEST_TASK_DRAWS:
        return "undecided"
    (lower, upper), target = found.ends, criterion if published is None else (published, published)
    if _within((lower.low, upper.high), criterion):
        return "reproduced"
    if _meet((lower.high, upper.low), target):
        return "plausible"
    return "undecided" if _meet((lower.low, upper.high), target) else "not reproduced"


def kindest(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=list(MEANINGS).index)


def harshest(verdicts: Iterable[Verdict]) -> Verdict:
    """Of a claim that must hold in several places."""
    return max(verdicts, key=list(MEANINGS).index)


def above(limit: float) -> Range:
    return float(np.nextafter(limit, np.inf)), np.inf


def _within(inner: Range, outer: Range) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _meet(first: Range, second: Range) -> bool:
    return first[0] <= second[1] and second[0] <= first[1]


def amount(number: float, unit: str = "") -> str:
    return f"{rounded(number)} {unit}".strip().replace(" %", "%")


def stated(subject: str, found: Measured, unit: str = "") -> str:
    """`subject` is a noun in the singular, such as "the saving"."""
    if not found.draws:
        return f"No draw gives {subject}."
    if not isinstance(found, Spread):
        exact = not found.high - found.low > 0
        interval = "" if exact else f", with a 95% interval of {rounded(found.low)} to {rounded(found.high)}"
        return f"{subject[0].upper()}{subject[1:]} is {amount(found.value, unit)}{interval}."
    few = f" A verdict needs {FEWEST_TASK_DRAWS} task draws." * (found.draws < FEWEST_TASK_DRAWS)
    return (
        f"Over {found.draws} task draws, {subject} has a median of {amount(found.value, unit)}, "
        f"and its central 90% runs from {rounded(found.low)} to {amount(found.high, unit)}.{few}"
    )


def placed(found: Measured, published: float, unit: str = "") -> str:
    """Where a published number lies among the task draws."""
    if not isinstance(found, Spread):
        return ""
    lower, higher = (found.by_task < published).sum(), (found.by_task > published).sum()
    doubts = [
        f"The {name} end of that range is uncertain, from {rounded(end.low)} to {amount(end.high, unit)}."
        for name, end in zip(("lower", "upper"), found.ends, strict=True)
        if end.low <= published <= end.high
    ]
    return joined(
        f"The published {amount(published, unit)} lies above {lower} of them and below {higher}.", *doubts
    )


def exceeding(found: Measured, limit: float, unit: str = "") -> str:
    if not isinstance(found, Spread):
        return ""
    return f"It exceeds {amount(limit, unit)} on {(found.by_task > limit).sum()} of them."


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def listed(numbers: list[float], digits: int = 3) -> str:
    *first, last = (rounded(number, digits) for number in numbers)
    return f"{', '.join(first)} and {last}" if first else last
