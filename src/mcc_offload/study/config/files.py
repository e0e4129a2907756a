"""The config as layers: the project's files, the user's files, and `--config`."""

from collections.abc import Iterable, Sequence
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

from mcc_offload.errors import InputError, naming
from mcc_offload.io.channels.keys import names_file
from mcc_offload.io.named_files import anchored
from mcc_offload.io.text import read_mapping

KeyPath = tuple[Any, ...]


class _ConfigFile(NamedTuple):
    name: str
    folder: Path  # what its paths are relative to
    data: dict[str, Any]


def merge(base: Any, update: Any) -> Any:
    """Mappings merge key by key, as in Snakemake; anything else is replaced."""
    if not (isinstance(base, dict) and isinstance(update, dict)):
        return update
    return _still_fitting(base, update) | {
        key: (_merge_channels if key == "channels" else merge)(base.get(key), value)
        for key, value in update.items()
    }


def _still_fitting(figure: dict[str, Any], update: dict[str, Any]) -> dict[str, Any]:
    """A figure's `main` and `by_user` choose from lists that the update may replace."""
    kept = dict(figure)
    if isinstance(main := figure.get("main"), list) and isinstance(show := update.get("show"), list):
        kept["main"] = [measure for measure in main if measure in show] or None
    if update.keys() & {"schemes", "omit"}:
        kept.pop("by_user", None)
    return kept


def _merge_channels(base: Any, update: Any) -> Any:
    """The keys of a file and those of a draw replace each other."""
    if names_file(base) != names_file(update):
        return update
    return merge({"file": base} if isinstance(base, str) and names_file(update) else base, update)


class ConfigFiles:
    """`arguments` come from `--config`, or from what `origin` names. Among them, `study` is one more file."""

    def __init__(
        self, files: Iterable[Path], arguments: dict[str, Any] | None = None, origin: str = "--config"
    ) -> None:
        arguments = _with_nulls(dict(arguments or {}))
        study = arguments.pop("study", None)
        self._files = [*map(_read, (*files, *([Path(str(study))] if study else [])))]
        self._files.append(_ConfigFile(origin, Path(), arguments))
        self._ours = 0

    def put_under(self, files: Sequence[Path]) -> None:
        """Add the project's own files, below the user's."""
        self._files[:0], self._ours = map(_read, files), len(files)

    def drop(self, key: str) -> None:
        for file in self._files:
            file.data.pop(key, None)

    def merged(self) -> dict[str, Any]:
        return reduce(merge, (file.data for file in self._files))

    def source(self, path: KeyPath) -> str:
        """A prefix for messages about this path."""
        return self._files[self.rank(path)].name + ": "

    def folder(self, path: KeyPath) -> Path:
        """What a file's name at this path is relative to."""
        return self._files[self.rank(path)].folder

    def rank(self, path: KeyPath) -> int:
        """The number of the last layer that holds the longest part of the path."""
        return max(reversed(range(len(self._files))), key=lambda at: _depth(self._files[at].data, path))

    def is_users(self, path: KeyPath) -> bool:
        return self.rank(path) >= self._ours

    def error(self, path: KeyPath, cause: object) -> InputError:
        return InputError(f"{self.source(path)}{'.'.join(map(str, path))}: {cause}")


def _read(path: Path) -> _ConfigFile:
    name = str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
    with naming(name):
        return _ConfigFile(name, path.parent, _anchored(read_mapping(path), path.parent))


def _depth(data: Any, path: KeyPath) -> int:
    for depth, key in enumerate(path):
        keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
        if key not in keys:
            return depth
        data = data[key]
    return len(path)


def _with_nulls(value: Any) -> Any:
    """Snakemake passes `null` on the command line as text."""
    if isinstance(value, dict):
        return {key: _with_nulls(item) for key, item in value.items()}
    return None if value in ("null", "None", "~") else value


def _anchored(value: Any, folder: Path) -> Any:
    """Make channel files and tables relative to the file that names them."""
    if isinstance(value, list):
        return [_anchored(item, folder) for item in value]
    if not isinstance(value, dict):
        return value
    inner = {key: item if key == "options" else _anchored(item, folder) for key, item in value.items()}
    if isinstance(inner.get("scenario"), dict):
        inner["scenario"] = anchored(inner["scenario"], folder)
    return inner
