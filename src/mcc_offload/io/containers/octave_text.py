"""The text that Octave's `save` writes by default."""

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcc_offload.io.containers.nodes import SPARSE, TEXT, Cells, Node, Numbers, Other, Shape, Struct

_NAME = b"\n# name: "
_LINE_BYTES, _BLOCK_BYTES = 4096, 1 << 20
_NUMERIC = re.compile(r"(float |u?int\d+ )?(complex )?(diagonal |null_)?(matrix|scalar)")
_SEPARATORS = bytes.maketrans(b"(,)\r\n\t", b"      ")


class _Header(NamedTuple):
    name: str
    kind: str
    shape: Shape
    keys: dict[str, str]  # of the lines "# key: value"
    end: int


def text_node(file: IO[bytes]) -> Node:
    return _fields(file, 0, math.inf)


def _fields(file: IO[bytes], offset: int, count: float) -> Struct:
    headers = {header.name: header for header in _variables(file, offset, count)}
    return Struct(headers, lambda name: _node(file, headers[name]))


def _variables(file: IO[bytes], offset: int, count: float) -> Iterator[_Header]:
    while count > 0 and (header := _next_header(file, offset)):
        yield header
        offset, count = _after(file, header), count - 1


def _node(file: IO[bytes], header: _Header) -> Node:
    numbers = Numbers(header.shape, partial(_numbers, file, header), trimmed=True)
    if _NUMERIC.fullmatch(header.kind):
        return numbers
    if header.kind == "cell":
        variables = partial(_variables, file, header.end, _children(header))
        return Cells(header.shape, lambda: (_node(file, item) for item in variables()))
    if header.kind in ("struct", "scalar struct"):
        return _fields(file, header.end, _children(header))
    if "sparse" in header.kind:
        return SPARSE
    flags = numbers if header.kind in ("bool", "bool matrix") else None
    return TEXT if header.kind.endswith("string") else Other(f"Octave's type {header.kind!r:.60}", flags)


def _next_name(file: IO[bytes], offset: int) -> int:
    """Where the next variable starts, or else the file ends."""
    start, size = file.seek(max(offset - 1, 0)), 256
    block = b"" if offset else b"\n"
    start -= len(block)
    while more := file.read(size):
        block += more
        if (found := block.find(_NAME)) >= 0:
            return start + found + 1
        start += len(block) - len(tail := block[-len(_NAME) :])
        block, size = tail, min(4 * size, _BLOCK_BYTES)
    return file.tell()


def _next_header(file: IO[bytes], offset: int) -> _Header | None:
    end = file.seek(_next_name(file, offset))
    keys: dict[str, str] = {}
    shape: Shape = (1, 1)
    while line := re.match(r"# (\w+): (.*)", file.readline(_LINE_BYTES).decode("latin-1")):
        if line[1] in keys:
            break
        keys[line[1]] = line[2].strip()
        if line[1] == "ndims":
            shape = tuple(map(int, file.readline(_LINE_BYTES).split()))
        end = file.tell()
        if line[1] == "length":  # text may follow, and look like a header
            break
    if not keys:
        return None
    if "type" not in keys:
        raise ValueError(f"the variable {keys['name']!r:.60} has no type")
    if "columns" in keys:
        shape = int(keys["rows"]), int(keys["columns"])
    return _Header(keys["name"], keys["type"].removeprefix("global "), shape, keys, end)


def _children(header: _Header) -> int:
    return math.prod(header.shape) if header.kind == "cell" else int(header.keys.get("length", 0))


def _after(file: IO[bytes], header: _Header) -> int:
    """An offset past all that is nested in a variable, and not past the start of the next."""
    offset = header.end
    if header.kind.endswith("string"):
        rows, length = (int(header.keys.get(key, 0)) for key in ("elements", "length"))
        return offset + rows * length + max(rows - 1, 0) * len(f"\n# length: {length}\n")
    count = _children(header)
    if header.kind == "function handle":  # the values that it has captured follow its formula
        size = _next_name(file, offset) - offset
        file.seek(offset)
        captured = re.search(rb"\n# length: (\d+)", file.read(min(size, _BLOCK_BYTES)))
        count = int(captured[1]) if captured else 0
    while count > 0 and (child := _next_header(file, offset)):
        offset, count = _after(file, child), count - 1
    return offset


def _numbers(file: IO[bytes], header: _Header) -> NDArray[Any]:
    is_complex, is_diagonal = "complex" in header.kind, "diagonal" in header.kind
    count = min(header.shape) if is_diagonal else math.prod(header.shape)
    values, filled = np.empty(count * (1 + is_complex)), 0
    for words in _words(file, header.end):
        if (filled := filled + len(words)) > len(values):
            break
        values[filled - len(words) : filled] = words
    if filled != len(values):
        raise ValueError(f"the numbers of {header.name!r:.60} do not fill its shape {header.shape}")
    array = values.view(complex) if is_complex else values
    if is_diagonal:
        matrix = np.zeros(header.shape, array.dtype)
        np.fill_diagonal(matrix, array)
        return matrix
    return array.reshape(header.shape, order="F" if "ndims" in header.keys else "C")


def _words(file: IO[bytes], offset: int) -> Iterator[list[float]]:
    """The numbers up to the next variable. One that the file's end cuts off is left out."""
    left, rest = _next_name(file, offset) - offset, b""
    file.seek(offset)
    while left > 0 and len(rest) < _LINE_BYTES and (block := file.read(min(left, _BLOCK_BYTES))):
        left -= len(block)
        whole, _, rest = (rest + block.translate(_SEPARATORS)).rpartition(b" ")
        yield list(map(float, whole.replace(b"NA", b"NaN").split()))
