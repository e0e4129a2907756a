"""From the keys of a user's scheme to what its job must know, without running any of its code."""

from pathlib import Path
from typing import NamedTuple

from mcc_offload.errors import InputError
from mcc_offload.study.config.files import KeyPath, Layers
from mcc_offload.study.config.keys import Figure
from mcc_offload.study.fairness import terms_of
from mcc_offload.study.signatures import takes_option
from mcc_offload.study.sweeps import swept_option
from mcc_offload.study.user.run import Function
from mcc_offload.study.user.source import Location, locate, source_of


class OwnFunction(NamedTuple):
    problem: str  # whose objective judges it
    keys: Function
    location: Location
    swept: str | None = None  # the option that the figure's sweep sets

    def at(self, value: float | None) -> Function:
        """Its keys at one value of the sweep."""
        return (
            self.keys | {"options": self.keys["options"] | {self.swept: value}} if self.swept else self.keys
        )


def own_functions(figure: Figure, seed: int, layers: Layers, path: KeyPath) -> dict[str, OwnFunction]:
    """By the scheme's name."""
    functions = {}
    for index, scheme in enumerate(figure.schemes):
        if scheme.function is None:
            continue
        key = (*path, "schemes", index, "function")
        try:
            location = locate(scheme.function, layers.folder(key), scheme.files)
            source = source_of(location)
        except InputError as error:
            raise layers.error(key, error) from None
        problem, rules = terms_of(scheme, figure.schemes)
        keys = Function(
            name=scheme.function.rpartition(":")[2],
            source=source,
            options=scheme.options,
            seed=seed,
            rules=rules._asdict(),
        )
        functions[scheme.name] = OwnFunction(problem, keys, location)
    if (option := swept_option(figure)) is None:
        return functions
    if not (takers := _takers(functions, option)):
        cause = f"no scheme of your own in this figure takes the argument '{option}'"
        raise layers.error((*path, "sweep", "quantity"), cause)
    return functions | takers


def _takers(functions: dict[str, OwnFunction], option: str) -> dict[str, OwnFunction]:
    """Where the source does not tell, the job looks. If no other takes the option, such a one has to."""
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
