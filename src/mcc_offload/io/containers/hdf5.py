"""HDF5, as MATLAB v7.3, Octave and h5py each lay it out."""

import errno
import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from mcc_offload.errors import InputError, warn
from mcc_offload.io.containers.nodes import SPARSE, TEXT, Cells, Node, Numbers, Other, Struct, parts_among

_MAX_CHUNK_BYTES, _MAX_LINKS = 1 << 29, 16
_MATLAB_NUMBERS = ("", "double", "single", "logical", "int", "uint")
_MATLAB_PARTS = ("real", "imag")
_FILTERS = {307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "Bitshuffle", 32015: "Zstd", 32026: "Blosc2"}
_ELSEWHERE = "lies in another file; copy the array itself into this one"
_EMPTY = Numbers((0, 0), partial(np.zeros, (0, 0)))


def hdf5_file(path: Path) -> h5py.File:
    """A file that is in use is not damaged, and must not be called so."""
    try:
        return h5py.File(path)
    except OSError as error:
        if error.errno in (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP):
            raise InputError(
                "lies on a file system that cannot lock it; set HDF5_USE_FILE_LOCKING=FALSE, or copy it"
            ) from None
        if "unable to lock" in str(error).lower():
            raise InputError("is held open for writing by another program; close it there") from None
        if "already open for" in str(error):
            raise InputError(
                "is held open for writing by another program; close it there. "
                "If that program has crashed, run `h5clear -s` on the file"
            ) from None
        raise


def hdf5_node(file: h5py.File, *, by_matlab: bool, maybe_matlab: bool) -> Node:
    """MATLAB and Octave store axes in reverse order, and mark what they write. Others do neither."""
    root = _node(file, by_matlab)
    assert isinstance(root, Struct)

    def variable(name: str) -> Node:
        item = _member(file, name)
        in_records = isinstance(item, h5py.Dataset) and item.dtype.names == _MATLAB_PARTS
        if maybe_matlab and in_records and not (by_matlab or _matlab_class(item)):
            warn(
                "has MATLAB's complex numbers but not its header, and is read with the axes reversed as "
                "MATLAB stores them. To be sure, declare `axes` in the order that h5py shows"
            )
            return _node(item, True)
        return root.field(name)

    return root._replace(field=variable)


def _member(group: h5py.Group, name: str, links: int = 0) -> Any:
    """`group[name]`, unless that would open another file."""
    link = group.get(name, getlink=True)
    if isinstance(link, h5py.ExternalLink):
        raise InputError(f"is an external link, so it {_ELSEWHERE}")
    if not isinstance(link, h5py.SoftLink):
        return group[name]
    if links > _MAX_LINKS:
        raise InputError("is a link that leads back to itself")
    item = group.file if link.path.startswith("/") else group
    for part in filter(None, link.path.split("/")):
        item = _member(item, part, links + 1)
    return item


def _matlab_class(item: Any) -> str:
    name = item.attrs.get("MATLAB_class", "")
    return name.decode("latin-1") if isinstance(name, bytes) else str(name)


def _node(item: Any, reverse: bool) -> Node:
    if "OCTAVE_NEW_FORMAT" in item.attrs:
        return _octave_node(item)
    kind = _matlab_class(item)
    reverse = reverse or bool(kind)
    if "MATLAB_sparse" in item.attrs:
        return SPARSE
    if "MATLAB_empty" in item.attrs:
        return _EMPTY
    if kind.rstrip("0123456789") not in (*_MATLAB_NUMBERS, "cell", "struct"):
        return TEXT if kind == "char" else Other(f"a MATLAB object of the class {kind!r:.60}")
    if isinstance(item, h5py.Group):
        names = [name for name in item if not name.startswith("#")]  # MATLAB's own are #refs# and the like
        return Struct(names, lambda name: _node(_member(item, name), reverse))
    if reverse and isinstance(item, h5py.Dataset) and h5py.check_ref_dtype(item.dtype):
        _check_storage(item)
        file = item.file
        return Cells(item.shape[::-1], lambda: (_node(file[target], True) for target in _data(item).flat))
    return _numbers(item, reverse)


def _octave_node(group: h5py.Group) -> Node:
    """Each variable is a group of a `type` and a `value`."""
    kind, value = _short(group, "type").item().decode("latin-1"), _member(group, "value")
    if "OCTAVE_EMPTY_MATRIX" in group.attrs:
        return _EMPTY
    if kind == "cell":

        def items() -> Iterator[Node]:
            for name in sorted(set(value) - {"dims"}, key=lambda name: int(name.lstrip("_"))):
                yield _node(_member(value, name), True)

        return Cells(tuple(_short(value, "dims").tolist()[::-1]), items)
    if "sparse" in kind:
        return SPARSE
    if kind.endswith(("matrix", "scalar", "struct")):
        return _node(value, True)
    return TEXT if kind.endswith("string") else Other(f"Octave's type {kind!r:.60}")


def _short(group: h5py.Group, name: str) -> NDArray[Any]:
    dataset = _member(group, name)
    _check_storage(dataset)
    if dataset.size * dataset.dtype.itemsize > 1024:
        raise ValueError(f"{dataset.name} is not as Octave writes it")
    return _data(dataset)


def _data(dataset: h5py.Dataset) -> NDArray[Any]:
    try:
        return np.asarray(dataset[()])
    except OSError:
        settings = dataset.id.get_create_plist()
        for code, *_ in map(settings.get_filter, range(settings.get_nfilters())):
            if not h5py.h5z.filter_avail(code):
                raise InputError(
                    f"is compressed with the HDF5 filter {_FILTERS.get(code, code)}, which is not installed; "
                    "save it with gzip or uncompressed, or set HDF5_PLUGIN_PATH to the filter's folder"
                ) from None
        raise


def _unpacked(values: NDArray[Any], dataset: h5py.Dataset) -> NDArray[Any]:
    """NetCDF's convention, which xarray follows: the value is stored * scale_factor + add_offset."""
    if not {"scale_factor", "add_offset"} & set(dataset.attrs):
        return values
    if values.dtype.kind not in "iu":  # the attribute may only record what was done to them
        if np.any(dataset.attrs.get("scale_factor", 1) != 1) or np.any(dataset.attrs.get("add_offset", 0)):
            warn(
                "has a scale_factor or add_offset, which is applied only to integers. "
                "Apply it yourself if it is due, and remove the attribute"
            )
        return values

    def number(name: str, default: float) -> float:
        value = np.asarray(dataset.attrs.get(name, default))
        if value.size != 1 or value.dtype.kind not in "iuf":
            raise InputError(f"its attribute {name} is not one number")
        return float(value.item())

    scale, offset = number("scale_factor", 1), number("add_offset", 0)
    wide = values.astype(float)
    array = wide * scale + offset
    for mark in ("_FillValue", "missing_value"):
        if np.any((wide == number(mark, math.nan)) & (array != 0)):
            raise InputError(f"has entries that equal its {mark}; a link that does not exist takes zeros")
    return array


def _check_storage(dataset: h5py.Dataset) -> None:
    if dataset.is_virtual or dataset.external:
        raise InputError(f"is a virtual or external dataset, so it {_ELSEWHERE}")
    if dataset.chunks and math.prod(dataset.chunks) * dataset.dtype.itemsize > _MAX_CHUNK_BYTES:
        raise InputError(f"is stored in chunks of {dataset.chunks}, over the limit of 512 MiB for one")


def _numbers(dataset: Any, reverse: bool) -> Node:
    if not isinstance(dataset, h5py.Dataset) or dataset.shape is None:
        return _EMPTY
    _check_storage(dataset)
    dtype = dataset.dtype
    parts = (dtype.itemsize <= 32 and parts_among(dtype.names or ())) or ()
    if any(part.kind not in "iufc" for part in [dtype[name] for name in parts] or [dtype]):
        return TEXT if h5py.check_string_dtype(dtype) else Other(f"values of the type {dtype!s:.60}")

    def read() -> NDArray[Any]:
        stored = _data(dataset)
        values = [_unpacked(part, dataset) for part in [stored[name] for name in parts] or [stored]]
        array = np.asarray(values[0] + 1j * values[1] if parts else values[0])
        return array.T if reverse else array

    return Numbers(dataset.shape[::-1] if reverse else dataset.shape, read, trimmed=reverse)
