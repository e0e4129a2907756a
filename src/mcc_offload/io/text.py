"""Reading YAML and JSON as people save them."""

import codecs
import json
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml

from mcc_offload.errors import InputError
from mcc_offload.io.units import refuse_several
from mcc_offload.model.extents import check_entries

MAX_TEXT_BYTES = 2_000_000
MAX_VALUES = 200_000  # after expanding YAML aliases
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNKNOWN = "\N{REPLACEMENT CHARACTER}"
_TAG = "tag:yaml.org,2002:"


class _Loader(yaml.SafeLoader):
    """Numbers and booleans as in YAML 1.2: 1e11 is a number, 010 is ten, and 1:30 is text."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        """Looks for repeated keys before merges with `<<` add theirs, which a mapping may override."""
        node = super().compose_mapping_node(anchor)
        lines: dict[str, int] = {}
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in lines:
                    hint = "; merge several mappings with `<<: [*a, *b]`" if key.value == "<<" else ""
                    raise InputError(
                        f"{key.value}: given twice, on lines {lines[key.value]} and "
                        f"{key.start_mark.line + 1}{hint}"
                    )
                lines[key.value] = key.start_mark.line + 1
        return node

    def flatten_mapping(self, node: yaml.MappingNode) -> None:
        """Drops overridden keys, or each link of a chain of merges could double their number."""
        super().flatten_mapping(node)
        last = {
            (key.tag, key.value) if isinstance(key, yaml.ScalarNode) else key: (key, value)
            for key, value in node.value
        }
        node.value = list(last.values())


_Loader.yaml_implicit_resolvers = {
    first: [(tag, pattern) for tag, pattern in resolvers if tag in (_TAG + "null", _TAG + "merge")]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
for _name, _pattern, _first in (
    ("bool", r"true|True|TRUE|false|False|FALSE", "tTfF"),
    ("int", r"[-+]?[0-9]+", "-+0123456789"),
    ("float", r"[-+]?((\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?|\.inf)|\.nan", "-+.0123456789"),
):
    _Loader.add_implicit_resolver(_TAG + _name, re.compile(f"^(?:{_pattern})$"), list(_first))
_Loader.add_constructor(_TAG + "int", lambda loader, node: int(node.value))


class _NotUnicode(InputError):
    pass


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES, *, lenient: bool = False) -> str:
    """With `lenient`, the letters of a legacy code page become U+FFFD."""
    with path.open("rb") as file:
        raw = file.read(max_bytes + 1)
    if len(raw) > max_bytes:
        raise InputError(f"larger than the limit of {max_bytes / 1e6:g} MB")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        if lenient and encoding == "utf-8-sig":
            # Some pairs of legacy letters happen to be control characters in UTF-8.
            return re.sub("[\x80-\x9f]", _UNKNOWN, raw.decode(encoding, "replace"))
        line = raw.count(b"\n", 0, error.start) + 1
        raise _NotUnicode(
            f"line {line} is not valid {error.encoding.upper()}; save the file as UTF-8"
        ) from None


def _read_yaml_text(path: Path) -> str:
    """The code page need not be known if only comments use it."""
    try:
        return read_text(path)
    except _NotUnicode as error:
        text = read_text(path, lenient=True)
        try:
            tokens = list(yaml.scan(_without_trailing_tabs(text), _Loader))
        except yaml.YAMLError:
            raise error from None
    for token in tokens:
        if _UNKNOWN in str(getattr(token, "value", "")):
            raise InputError(f"line {token.start_mark.line + 1} is not valid UTF-8; save the file as UTF-8")
    return text


def _without_trailing_tabs(text: str) -> str:
    return re.sub(r"[ \t]+(?=\r?$)", "", text, flags=re.MULTILINE) if "\t" in text else text


def read_mapping(path: Path) -> dict[str, Any]:
    """A YAML or JSON file's keys and values. Errors do not name the file: see `naming`."""
    data = parsed(_read_yaml_text(path))
    if not isinstance(data, dict):
        raise InputError("is empty" if data is None else "expected 'key: value' lines")
    return data


def parsed(text: str) -> object:
    """The value that a text holds as YAML or JSON."""
    try:
        data = _parse(text)
    except yaml.MarkedYAMLError as error:
        where = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        if error.problem_mark:
            _refuse_ranges_in(text, error.problem_mark.line)
        hint = "; indent with spaces, not tabs" if "'\\t'" in str(error.problem) else ""
        if "\N{NO-BREAK SPACE}" in text:
            hint += "; the file has no-break spaces, which YAML does not take for spaces"
        raise InputError(f"{where}not valid YAML or JSON: {error.problem}{hint}") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"not valid YAML or JSON: {str(error).splitlines()[0]}") from None
    _check_size(data)
    return data


def _refuse_ranges_in(text: str, line: int) -> None:
    """YAML stumbles over a value such as "[0.5, 1] GHz", but is not the cause."""
    for words in text.splitlines()[line : line + 1]:
        pairs = re.findall(r"(\w+): +([^:,\[({]*[\[({][^:\[\]{}()]*[\])}][^,\]}#]*)", words[:1000])
        for key, value in pairs:
            try:
                # A list of two with nothing around it is valid.
                if not re.fullmatch(r"\[.*\] *", value):
                    refuse_several(value.strip())
            except ValueError as error:
                raise InputError(f"line {line + 1}: {key}: {error}") from None


def _parse(text: str) -> object:
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)  # YAML would refuse JSON indented with tabs
    except json.JSONDecodeError:
        return yaml.load(_without_trailing_tabs(text), _Loader)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"{key}: given twice")
        data[key] = value
    return data


def _check_size(data: object) -> None:
    waiting, seen = [(data, 0)], 0
    while waiting:
        value, depth = waiting.pop()
        if isinstance(value, dict | list):
            waiting += [(item, depth + 1) for item in (value.values() if isinstance(value, dict) else value)]
            seen += len(value)
        if seen > MAX_VALUES or depth > 20:
            raise InputError(f"holds more than {MAX_VALUES} values, or nests more than 20 deep")


def as_plain_data(value: Any, convert: Callable[[Any], Any] = lambda value: value) -> Any:
    """Python's values as a file would hold them. `convert` gets what is no container or path."""
    if isinstance(value, Mapping):
        for key, item in value.items():
            check_entries(key, item, 10 * MAX_VALUES)
        return {key: as_plain_data(item, convert) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_plain_data(item, convert) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(type(value), "tolist") else convert(value)
