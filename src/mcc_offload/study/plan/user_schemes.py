"""From the keys of a user's scheme to what its job must know, without running any of its code."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from mcc_offload.api import problem_behind
from mcc_offload.errors import naming
from mcc_offload.formulation.objectives import EnergyKind
from mcc_offload.problems.judge import Rules, rules_of
from mcc_offload.problems.problem import Freedom
from mcc_offload.runner.own import Function, find_function
from mcc_offload.runner.source import Location, data_patterns, takes_option
from mcc_offload.study.config.files import ConfigFiles, KeyPath
from mcc_offload.study.config.keys import Figure, SchemeKeys
from mcc_offload.study.config.overrides import swept_option


class OwnFunction(NamedTuple):
    keys: Function
    location: Location
    swept: str | None = None  # the option that the figure's sweep sets

    def at(self, value: float | None) -> Function:
        """Its keys at one value of the sweep."""
        return (
            self.keys | {"options": self.keys["options"] | {self.swept: value}} if self.swept else self.keys
        )


def own_functions(figure: Figure, seed: int, config: ConfigFiles, path: KeyPath) -> dict[str, OwnFunction]:
    """By the scheme's name."""
    functions = {}
    for index, scheme in enumerate(figure.schemes):
        if scheme.function is None:
            continue
        key = (*path, "schemes", index)
        folder, named = config.folder(key), f"{config.source(key)}{'.'.join(map(str, key))}"
        with naming(f"{named}.files"):
            data = data_patterns(scheme.files, folder)
        with naming(f"{named}.function"):
            problem, rules = terms_of(scheme, figure.schemes)
            keys = {"options": scheme.options, "seed": seed, "problem": problem, "rules": rules._asdict()}
            functions[scheme.name] = OwnFunction(*find_function(scheme.function, folder, data, **keys))
    if (option := swept_option(figure)) is None:
        return functions
    if not (takers := _takers(functions, option)):
        cause = f"no scheme of your own in this figure takes the argument '{option}'"
        raise config.error((*path, "sweep", "quantity"), cause)
    return functions | takers


def _takers(functions: dict[str, OwnFunction], option: str) -> dict[str, OwnFunction]:
    """The functions that take a swept option. Where the source does not tell, the job will look."""
    takes = {
        name: option in one.keys["options"]
        or takes_option(Path(one.location["file"]), one.keys["name"], option)
        for name, one in functions.items()
    }
    takers = {name: one._replace(swept=option) for name, one in functions.items() if takes[name] is not False}
    for name, one in takers.items():
        if takes[name] is None and any(takes.values()):
            one.keys["if_taken"] = option
    return takers


AskedEnergy = EnergyKind | Literal["own"] | None


def terms_of(scheme: SchemeKeys, schemes: Sequence[SchemeKeys]) -> tuple[str, Rules]:
    """What a user's scheme is held to: the problem that gives its objective, and the judge's rules."""
    if scheme.solves:
        return scheme.solves, rules_of(problem_behind(scheme.solves))
    rivals = [problem_behind(other.problem) for other in schemes if other.problem]
    if not rivals:
        return "joint", Rules(list(get_args(Freedom)))
    for rival in rivals:
        if rival.seats:
            return rival.name, rules_of(rival)
    allowed = {"the cloud"}.union(*(rival.freedoms for rival in rivals))
    rules = Rules([freedom for freedom in get_args(Freedom) if freedom in allowed])
    if not (rivals := [rival for rival in rivals if rival.objectives[0].unit == "J"]):
        return "fastest", rules
    if any(not rival.takes_weight for rival in rivals):
        return "joint", rules
    return "weighted" if any(rival.needs_weight for rival in rivals) else "network-mimo", rules


def counted_energies(
    schemes: Sequence[SchemeKeys], asked: Sequence[AskedEnergy]
) -> tuple[list[EnergyKind], list[str]]:
    """The energy that each scheme counts, and the schemes whose costs that changes unasked."""
    problems = [scheme.problem or scheme.solves for scheme in schemes]
    own = [problem_behind(problem).energy if problem else None for problem in problems]
    alone = [mine if wish is None or wish == "own" else wish for mine, wish in zip(own, asked, strict=True)]
    common: EnergyKind = "uplink" if set(filter(None, alone)) == {"uplink"} else "total"
    kinds = [kind if wish and kind else common for kind, wish in zip(alone, asked, strict=True)]
    changed = [
        scheme.name
        for scheme, before, now in zip(schemes, alone, kinds, strict=True)
        if before and before != now and problem_behind(str(scheme.problem or scheme.solves)).offloads
    ]
    return kinds, changed
