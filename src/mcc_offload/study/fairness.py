"""The terms on which a figure's schemes compete. None depends on the order of the schemes."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

from mcc_offload.api import problem_behind
from mcc_offload.problems.catalogue import EnergyKind, Freedom
from mcc_offload.study.keys import Scheme

AskedEnergy = EnergyKind | Literal["own"] | None


class Rules(NamedTuple):
    """What a user's scheme is held to."""

    problem: str  # gives the objective, and so decides whether deadlines hold
    freedoms: list[Freedom]
    energy_cap: bool = False


def rules_of(scheme: Scheme, schemes: Sequence[Scheme]) -> Rules:
    if scheme.solves:
        problem = problem_behind(scheme.solves)
        return Rules(scheme.solves, list(problem.freedoms), problem.selects)
    rivals = {other.problem: problem_behind(other.problem) for other in schemes if other.problem}
    if not rivals:
        return Rules("joint", list(get_args(Freedom)))
    allowed = {"the cloud"}.union(*(rival.freedoms for rival in rivals.values()))
    freedoms = [freedom for freedom in get_args(Freedom) if freedom in allowed]
    if any(rival.weight == "refused" for rival in rivals.values()):
        return Rules("joint", freedoms)
    return Rules("weighted" if "weighted" in rivals else "network-mimo", freedoms)


def counted_energies(
    schemes: Sequence[Scheme], asked: Sequence[AskedEnergy]
) -> tuple[list[EnergyKind], list[str]]:
    """The energy that each scheme counts, and the schemes that count another than their problem's unasked."""
    problems = [scheme.problem or scheme.solves for scheme in schemes]
    own = [problem_behind(problem).energy if problem else None for problem in problems]
    alone = [mine if wish is None or wish == "own" else wish for mine, wish in zip(own, asked, strict=True)]
    common: EnergyKind = "uplink" if set(filter(None, alone)) == {"uplink"} else "total"
    kinds = [kind if wish and kind else common for kind, wish in zip(alone, asked, strict=True)]
    changed = [
        scheme.name
        for scheme, before, now in zip(schemes, alone, kinds, strict=True)
        if before and before != now
    ]
    return kinds, changed
