"""The config as layers: the project's files, the user's files, and `--config`."""

from collections.abc import Iterable
from functools import reduce
from pathlib import Path
from typing import Any

from mcc_offload.errors import InputError
from mcc_offload.files.text import naming, read_mapping

KeyPath = tuple[Any, ...]


def project_files(root: Path) -> list[Path]:
    """The layers that every run starts from."""
    return [root / "config" / f"{name}.yaml" for name in ("config", "claims", "sensitivity")]


def merge(base: Any, update: Any) -> Any:
    """Mappings merge key by key, as in Snakemake; anything else is replaced."""
    if not (isinstance(base, dict) and isinstance(update, dict)):
        return update
    return base | {key: merge(base.get(key), value) for key, value in update.items()}


class Layers:
    """`arguments` come from `--config`. Among them, `study` names one more file."""

    def __init__(self, files: Iterable[Path], arguments: dict[str, Any] | None = None) -> None:
        arguments = _with_nulls(dict(arguments or {}))
        study = arguments.pop("study", None)
        self._layers: list[tuple[str, dict[str, Any]]] = []
        for path in (*files, *([Path(str(study))] if study else [])):
            name = str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
            with naming(name):
                self._layers.append((name, _anchored(read_mapping(path), path.parent)))
        self._layers.append(("--config", arguments))

    def merged(self) -> dict[str, Any]:
        return reduce(merge, (data for _, data in self._layers))

    def source(self, path: KeyPath) -> str:
        """The last layer that holds the longest part of this path, as a prefix for messages."""
        return max(reversed(self._layers), key=lambda layer: _depth(layer[1], path))[0] + ": "

    def error(self, path: KeyPath, cause: object) -> InputError:
        return InputError(f"{self.source(path)}{'.'.join(map(str, path))}: {cause}")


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
    """Make channel files relative to the file that names them."""
    if isinstance(value, list):
        return [_anchored(item, folder) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: str(folder / item) if key == "channels" and isinstance(item, str) else _anchored(item, folder)
        for key, item in value.items()
    }
