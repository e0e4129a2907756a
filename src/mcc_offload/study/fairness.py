"""The terms on which a figure's schemes compete. None depends on the order of the schemes."""

from collections.abc import Sequence
from typing import Literal, get_args

from mcc_offload.api import problem_behind
from mcc_offload.problems.judge import Rules, rules_of
from mcc_offload.problems.problem import EnergyKind, Freedom
from mcc_offload.study.config.keys import Scheme

AskedEnergy = EnergyKind | Literal["own"] | None


def terms_of(scheme: Scheme, schemes: Sequence[Scheme]) -> tuple[str, Rules]:
    """What a user's scheme is held to: the problem that gives its objective, and the judge's rules."""
    if scheme.solves:
        return scheme.solves, rules_of(problem_behind(scheme.solves))
    rivals = [problem_behind(other.problem) for other in schemes if other.problem]
    if not rivals:
        return "joint", Rules(list(get_args(Freedom)))
    allowed = {"the cloud"}.union(*(rival.freedoms for rival in rivals))
    rules = Rules([freedom for freedom in get_args(Freedom) if freedom in allowed])
    if not (rivals := [rival for rival in rivals if rival.counts_energy]):
        return "fastest", rules
    if any(rival.weight == "refused" for rival in rivals):
        return "joint", rules
    return "weighted" if any(rival.weight == "required" for rival in rivals) else "network-mimo", rules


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
