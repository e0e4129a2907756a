"""The sentences that many findings share."""

from mcc_offload.paper.verdicts.judgement import FEWEST_TASK_DRAWS, Measured, Spread
from mcc_offload.plots.labels import rounded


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
