"""NumPy's .npy and .npz."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from mcc_offload.errors import InputError
from mcc_offload.io.containers.nodes import Node, Numbers, Other, Struct

_MAX_HEADER_BYTES = 16_384


def npy_node(path: Path) -> Node:
    return _array(lambda: path.open("rb"))


def npz_node(archive: zipfile.ZipFile) -> Node:
    members = archive.namelist()
    if any(member.endswith("data.pkl") for member in members):
        raise InputError(
            "is a PyTorch file, which holds a pickle and is not read; save tensor.numpy() with numpy.savez"
        )
    names = [member.removesuffix(".npy") for member in members if member.endswith(".npy")]
    if members and not names:
        raise InputError(f"is a zip archive without NumPy arrays; it holds {members[0]!r:.60}. Unpack it")
    return Struct(names, lambda name: _array(partial(archive.open, f"{name}.npy")))


def _array(opened: Callable[[], IO[bytes]]) -> Node:
    with opened() as file:
        start = io.BytesIO(file.read(_MAX_HEADER_BYTES))
    old = np.lib.format.read_magic(start) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(
        start
    )
    if dtype.hasobject:
        return Other("Python objects, which are never unpickled; join them with numpy.stack")

    def read() -> NDArray[Any]:
        with opened() as file:
            return np.lib.format.read_array(file, allow_pickle=False)

    if dtype.kind not in "iufc":
        return Other(f"values of the type {dtype!s:.60}", Numbers(shape, read) if dtype.kind == "b" else None)
    return Numbers(shape, read)
