"""The files that a scenario's keys name."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mcc_offload.errors import InputError
from mcc_offload.io.csv.meaning import ROWS_AND_COLUMNS
from mcc_offload.io.csv.tables import names_table
from mcc_offload.io.pairing import TABLE_KEYS
from mcc_offload.io.units import NO_RANGES


def anchored(keys: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The keys, with the names of files made relative to this folder."""
    return _renamed(keys, lambda name: str(folder / name))


def named_files(keys: dict[str, Any]) -> list[Path]:
    found: list[Path] = []
    _renamed(keys, lambda name: found.append(Path(name)))
    return found


@contextmanager
def naming_tables(keys: dict[str, Any]) -> Iterator[None]:
    """Says more of the errors in lists and tables, which are found only once the sizes are known."""
    try:
        yield
    except InputError as error:
        key, _, cause = str(error).partition(": ")
        if "but got" in cause and _is_pair(keys.get(key)):
            raise InputError(f"{error}. Two values may be meant as a range, {NO_RANGES}") from None
        if not names_table(keys.get(key)):
            raise
        if "but got" in cause:
            cause += f"; {ROWS_AND_COLUMNS}, with no totals, and with semicolons if it has decimal commas"
        raise InputError(f"{key}: {keys[key]}: {cause}") from None


def _is_pair(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 2 and not isinstance(value[0], list)


def _renamed(keys: dict[str, Any], rename: Callable[[str], object]) -> dict[str, Any]:
    changed: dict[str, Any] = {key: rename(keys[key]) for key in TABLE_KEYS if names_table(keys.get(key))}
    channels = keys.get("channels")
    if isinstance(channels, str):
        changed["channels"] = rename(channels)
    elif isinstance(channels, dict) and isinstance(channels.get("file"), str):
        changed["channels"] = channels | {"file": rename(channels["file"])}
    elif isinstance(channels, dict) and isinstance(area := channels.get("map"), dict):
        files = {key: rename(area[key]) for key in ("stations", "users") if isinstance(area.get(key), str)}
        changed["channels"] = channels | {"map": area | files}
    return keys | changed
