"""What a user's scheme really ran, which its imports do not tell: files, built-in schemes and libraries.

These are known only after it has run. So a job notes them in the folder of its results, where the two can
only be deleted together, and a later plan that finds one changed goes on to a new folder.
"""

import json
import os
import site
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import distributions, packages_distributions
from pathlib import Path
from typing import Any, Literal, NamedTuple

from mcc_offload.errors import InputError
from mcc_offload.fingerprint import code_fingerprint, fingerprint
from mcc_offload.io.atomic import write_text
from mcc_offload.runner.source import Location
from mcc_offload.schemes import RUN_EVENT, scheme_of

Kind = Literal["file", "scheme", "library"]
Loaded = tuple[Kind, str]  # with the path of a file, or else a name

_watchers: list[set[Loaded]] = []
# By the scheme's file. A module runs once in a process, but each point that the process solves depends on it.
_loaded: defaultdict[str, set[Loaded]] = defaultdict(set)
_NOT_THE_USERS = {"site-packages", "dist-packages", ".snakemake"}  # names of folders


class EditedDuringRun(InputError):
    pass


class Note(NamedTuple):
    kind: Kind
    name: str
    state: str | None  # a hash of the code, or a library's version
    folders: list[str]  # the scheme's and the working one, at the time

    def holds(self, location: Location) -> bool:
        """Whether what the scheme would load now, perhaps in a copy of its folder, is unchanged."""
        if self.kind != "file":
            return _state(self.kind, self.name, location) == self.state
        # The scheme may have found the file from its own folder, from the working one, or by a whole path.
        places = [
            os.path.normpath(os.path.join(now, os.path.relpath(self.name, then)))
            for then, now in zip(self.folders, (location["root"], os.getcwd()), strict=True)
        ]
        if Path(self.name).is_relative_to(self.folders[0]) and not os.path.isfile(places[0]):
            return False
        found = filter(os.path.isfile, {self.name, *places})
        return {_state("file", file, location) for file in found} == {self.state}


def current_name(parent: Path, name: str, location: Location, afresh: bool = False) -> str:
    """The latest of the folders NAME, NAME-1, ... whose notes all hold, or else a new one."""
    numbers = {int(folder.name[len(name) + 1 :] or 0): folder for folder in parent.glob(f"{name}*")}
    for _, folder in sorted(() if afresh else numbers.items(), reverse=True):
        with suppress(ValueError):  # a damaged note does not hold
            if all(_read(path).holds(location) for path in folder.glob("loaded-*.json")):
                return folder.name
    return f"{name}-{max(numbers) + 1}" if numbers else name


class LoadedFiles:
    def __init__(self, location: Location) -> None:
        self._location, self._folders = location, [location["root"], os.getcwd()]
        self._loaded, self._noted = _loaded[location["file"]], set[Loaded]()

    @contextmanager
    def noting(self) -> Iterator[None]:
        _listen()
        _watchers.append(just_loaded := set[Loaded]())
        try:
            yield
        finally:
            _watchers.pop()
            self._loaded |= just_loaded
        for kind, name in just_loaded | (self._loaded - self._noted):
            if kind != "file" or _is_the_users(Path(name).resolve()):
                self._note(kind, name)
        self._noted |= self._loaded

    def note_libraries(self, modules: Iterable[str]) -> None:
        """Note the versions of the installed packages that hold these modules."""
        tops = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names
        providers = packages_distributions()
        for top in tops - {"mcc_offload", "numpy"}:  # our code is hashed, and arrays outlast NumPy's versions
            for name in providers.get(top, ()):
                self._note("library", name)

    def _note(self, kind: Kind, name: str) -> None:
        path = Path(self._location["notes"], f"loaded-{fingerprint([kind, name])}.json")
        state = _state(kind, name, self._location)
        if not path.exists():
            write_text(path, json.dumps(Note(kind, name, state, self._folders)))
        elif _read(path).state != state:
            raise EditedDuringRun(f"{name} was edited during the run; run again")


def _read(path: Path) -> Note:
    return Note(*json.loads(path.read_text()))


@cache
def _listen() -> None:
    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if _watchers and event == RUN_EVENT:
            _watchers[-1].add(("scheme", " ".join(filter(None, arguments))))
        elif _watchers and event in ("exec", "open"):
            # A module that comes from bytecode is never opened, and one given to `exec` as text has no name.
            file = getattr(arguments[0], "co_filename", arguments[0])
            if isinstance(file, str | Path) and str(file).endswith(".py"):
                _watchers[-1].add(("file", os.path.abspath(file)))

    sys.addaudithook(hear)


def _is_the_users(file: Path) -> bool:
    """Whether a file belongs neither to Python, nor to us, nor to an installed package."""
    libraries = [os.path.dirname(os.__file__), *site.getsitepackages(), str(Path(__file__).parents[1])]
    return (
        file.is_file()
        and _NOT_THE_USERS.isdisjoint(file.parts)
        and not any(file.is_relative_to(Path(folder).resolve()) for folder in libraries)
        and not any(file in _installed_in(folder) for folder in file.parents)
    )


@cache
def _installed_in(folder: Path) -> set[Path]:
    """The files that an installer put there. A project under development has no RECORD of them."""
    installed = (one for one in distributions(path=[str(folder)]) if one.read_text("RECORD"))
    return {folder / file for one in installed for file in one.files or ()}


def _state(kind: Kind, name: str, location: Location) -> str | None:
    if kind == "library":
        return next((one.version for one in distributions(name=name, path=location["path"])), None)
    try:
        if kind == "scheme":
            return scheme_of(*name.split()).code
        return code_fingerprint(name, Path(name).parent, None)
    except (OSError, SyntaxError, ValueError):
        return None
