"""Finding a named array among a file's nodes, and joining a cell array's matrices into one array."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcc_offload.errors import InputError, naming
from mcc_offload.io.containers.nodes import (
    Cells,
    Node,
    Numbers,
    Other,
    Shape,
    Struct,
    parts_among,
    possible_parts,
)
from mcc_offload.model.extents import MAX_ENTRIES

MAX_CELL_ITEMS, _MAX_NESTING = 1_000_000, 6


class Stored(NamedTuple):
    """An array whose shape is known, and whose data are not yet read."""

    node: Numbers | Cells
    cells: tuple[Shape, ...]  # of each level of cell arrays, from the outside in
    shape: Shape  # of the numbers, or of those in each cell
    trimmed: bool

    def __str__(self) -> str:
        return "".join(f"cell array {shape} of " for shape in self.cells) + f"shape {self.shape}"

    def read(self) -> NDArray[Any]:
        """With the axes of the cell arrays first. An empty cell gives zeros."""
        if isinstance(self.node, Numbers):
            return self.node.read()
        whole = np.zeros(sum(self.cells, ()) + self.shape, complex)
        for index, cells, item in _filled(self.node):
            if (cells, item.shape) != (self.cells, self.shape):
                raise InputError(
                    f"the cell at {{{','.join(str(at + 1) for at in index)}}} belongs to a "
                    f"{self._replace(cells=cells, shape=item.shape)}, but the first to a {self}; "
                    "pad them with zeros to one shape"
                )
            whole[index] = item.read()
        return whole


def find(node: Node, name: str, holder: str = "the file") -> Node:
    """`name` may be a path, such as net.H or net/H. In a cell array, it leads into every cell."""
    if isinstance(node, Cells):
        items = node.items
        return node._replace(
            items=lambda: (item if _is_empty(item) else find(item, name, holder) for item in items())
        )
    if not isinstance(node, Struct):
        raise InputError(f"{holder} is not a struct, so it has no field '{name}'")
    first, *rest = [name] if name in node.names else re.split(r"[./]", name.lstrip("/"), maxsplit=1)
    if first not in node.names:
        raise InputError(
            f"no such array; {holder} holds: {_listed(node)}. Name yours as in "
            "`channels: {file: ..., uplink: H, downlink: G}`, or write `downlink: reciprocal`; "
            "power gains go under `gain`" + _how_to_join(node)
        )
    return find(node.field(first), rest[0], first) if rest else node.field(first)


def measured(node: Node) -> Stored:
    """Refuses what is not numbers, or is too large."""
    if isinstance(node, Struct) and (parts := parts_among(node.names)):
        return joined(node, *parts)
    _, cells, first = next(_filled(node), ((), (), None))
    if first is None:
        raise InputError("is empty")
    assert isinstance(node, Numbers | Cells)
    stored = Stored(node, cells, first.shape, first.trimmed)
    if math.prod(sum(cells, first.shape)) > MAX_ENTRIES:
        raise InputError(f"{stored} is over the limit of {MAX_ENTRIES} entries")
    return stored


def joined(holder: Node, real: str, imag: str) -> Stored:
    """The complex array whose parts have these names."""
    parts = []
    for name in (real, imag):
        with naming(name):
            parts.append(measured(find(holder, name)))
    first, second = parts
    if (first.cells, first.shape) != (second.cells, second.shape):
        raise InputError(f"the real part has {first}, but the imaginary part has {second}")

    def read() -> NDArray[Any]:
        arrays = first.read(), second.read()
        for name, array in zip((real, imag), arrays, strict=True):
            if np.iscomplexobj(array) and array.imag.any():
                raise InputError(f"{name} is complex already, so it cannot be one part of a complex array")
        return np.asarray(arrays[0].real + 1j * arrays[1].real)

    return first._replace(node=Numbers(sum(first.cells, ()) + first.shape, read))


def stored_parts(root: Node, name: str) -> tuple[str, str] | None:
    """The names (real, imaginary), if the file has an array of the same shape that completes this one."""
    for parts in possible_parts(name):
        with suppress(InputError, KeyError):  # h5py raises the latter for a link that leads nowhere
            joined(root, *parts)
            return parts
    return None


def _how_to_join(struct: Struct) -> str:
    names = set(struct.names)
    if not any(set(parts) <= names for name in names for parts in possible_parts(name)):
        return ""
    return ". Real and imaginary parts are joined as in `uplink: {real: A, imag: B}`"


def _listed(struct: Struct) -> str:
    return f"{', '.join(struct.names) or 'nothing':.300}"


def _is_empty(node: Node) -> bool:
    return isinstance(node, Numbers | Cells) and 0 in node.shape


def _filled(
    node: Node, index: Shape = (), cells: tuple[Shape, ...] = ()
) -> Iterator[tuple[Shape, tuple[Shape, ...], Numbers]]:
    """Each array that is not empty, with its index and the shapes of the cell arrays around it."""
    if isinstance(node, Other):
        raise InputError(f"must be an array of numbers, not {node.what}")
    if isinstance(node, Struct):
        if not parts_among(node.names) or (whole := measured(node)).cells:
            raise InputError(
                f"is a struct or group; add a dot and one of its fields: {_listed(node)}{_how_to_join(node)}"
            )
        node = Numbers(whole.shape, whole.read, whole.trimmed)
    if _is_empty(node):
        return
    if isinstance(node, Numbers):
        yield index, cells, node
        return
    cells += (node.shape,)
    if math.prod(sum(cells, ())) > MAX_CELL_ITEMS or len(cells) > _MAX_NESTING:
        raise InputError(
            f"cell array {node.shape} is over the limit of {MAX_CELL_ITEMS} cells, nested {_MAX_NESTING} deep"
        )
    places, found = np.ndindex(node.shape[::-1]), 0
    for item, place in zip(node.items(), places, strict=False):
        found += 1
        yield from _filled(item, index + place[::-1], cells)
    if found < math.prod(node.shape):
        raise EOFError(f"a cell array {node.shape} ends after {found} cells")
