"""The Python files and built-in schemes that a user's scheme really ran, which its imports do not tell.

They are known only after it has run. So a job notes them in the folder of its results, where the two can
only be deleted together, and a later plan that finds one changed goes on to a new folder.
"""

import json
import os
import site
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from mcc_offload.errors import InputError
from mcc_offload.fingerprint import code_fingerprint, fingerprint
from mcc_offload.io.atomic import write_text
from mcc_offload.schemes import RUN_EVENT, scheme_of

_BUILT_IN = "built-in "  # begins the name of such a scheme, among the paths of files
_watchers: list[set[str]] = []
# By the scheme's file. A module runs once in a process, but each point that the process solves depends on it.
_loaded: defaultdict[str, set[str]] = defaultdict(set)


class EditedDuringRun(InputError):
    pass


def current_name(parent: Path, name: str) -> str:
    """`name` itself, for as long as the files that were noted in that folder have not changed."""
    while True:
        noted = dict(json.loads(path.read_text()) for path in (parent / name).glob("loaded-*.json"))
        now = {file: _code_hash(file) for file in sorted(noted)}
        if now == noted:
            return name
        name = f"{name.rpartition('-')[0]}-{fingerprint([name, now])}"


class LoadedFiles:
    def __init__(self, folder: Path, scheme_file: str) -> None:
        self._folder, self._loaded, self._noted = folder, _loaded[scheme_file], set[str]()

    @contextmanager
    def noting(self) -> Iterator[None]:
        _listen()
        _watchers.append(just_loaded := set[str]())
        try:
            yield
        finally:
            _watchers.pop()
            self._loaded |= just_loaded
        for file in filter(_may_change, just_loaded | (self._loaded - self._noted)):
            note, entry = self._folder / f"loaded-{fingerprint(file)}.json", [file, _code_hash(file)]
            if not note.exists():
                write_text(note, json.dumps(entry))
            elif json.loads(note.read_text()) != entry:
                raise EditedDuringRun(f"{file} was edited during the run; run again")
        self._noted |= self._loaded


@cache
def _listen() -> None:
    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if _watchers and event == RUN_EVENT:
            _watchers[-1].add(_BUILT_IN + " ".join(filter(None, arguments)))
        elif _watchers and event in ("exec", "open"):
            # A module that comes from bytecode is never opened, and one given to `exec` as text has no name.
            file = getattr(arguments[0], "co_filename", arguments[0])
            if isinstance(file, str | Path) and str(file).endswith(".py"):
                _watchers[-1].add(os.path.abspath(file))

    sys.addaudithook(hear)


def _may_change(file: str) -> bool:
    if file.startswith(_BUILT_IN):
        return True
    libraries = [os.path.dirname(os.__file__), *site.getsitepackages(), site.getusersitepackages()]
    path = Path(file).resolve()
    return path.is_file() and not any(
        path.is_relative_to(Path(folder).resolve()) for folder in (*libraries, str(Path(__file__).parents[2]))
    )


def _code_hash(file: str) -> str | None:
    try:
        if file.startswith(_BUILT_IN):
            return scheme_of(*file.removeprefix(_BUILT_IN).split()).code
        return code_fingerprint(file, Path(file).parent, None)
    except (OSError, SyntaxError, ValueError):
        return None
