"""Telling a file's format from its first bytes, since names often lie."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from mcc_offload.errors import InputError
from mcc_offload.io.containers import matlab, numpy_files, octave_text
from mcc_offload.io.containers.nodes import Node

_HDF5 = b"\x89HDF\r\n\x1a\n"
_FORMATS = ".npz, .npy, .mat or .h5"
_NOT_READ = (
    (rb"\Z", "is empty"),
    (rb"version https://git-lfs", "is a Git LFS pointer, not the data; fetch it with `git lfs pull`"),
    (rb"/annex/objects/", "is a git-annex pointer, not the data; fetch it with `git annex get`"),
    (rb"Octave-1-[LB]", "is in Octave's binary format, which is not read; save it with `save -v7`"),
    (
        rb"\x1f\x8b",
        "is compressed with gzip, as by Octave's `save -zip`; unpack it, or save it with `save -v7`",
    ),
    (rb"\x80[\x02-\x05]", "is a Python pickle, which could run code and is not read; use numpy.savez"),
    (rb"(?i)\s*<(!doctype|html)", "is a web page, not the data; download the raw file"),
    (rb"MATLAB 7\.3", "is truncated or damaged: it has the header of MATLAB v7.3, but no HDF5 data"),
    (
        rb"(\xef\xbb\xbf)?[-+.,;()\d\seEij]{16}",
        f"is a plain table of numbers, as from `save -ascii`, which loses the axes; save it as {_FORMATS}. "
        "Power gains are read from a .csv or .txt file, with `channels: {file: FILE, gain: NAME}`",
    ),
)


@contextmanager
def opened(path: Path, *, axes_declared: bool) -> Iterator[Node]:
    """The file's variables, or the one array of a .npy file."""
    if "\0" in str(path):  # YAML makes one of the \0 in "data\01.mat"
        raise InputError("the name holds a NUL character; part folders with / and not with a backslash")
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        start, named_mat = file.read(4096), path.suffix.lower() == ".mat"
        try:
            if start.startswith(b"\x93NUMPY"):
                yield numpy_files.npy_node(path)
            elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                yield numpy_files.npz_node(stack.enter_context(zipfile.ZipFile(file)))
            elif any(start.startswith(_HDF5, offset) for offset in (0, 512, 1024, 2048)):
                from mcc_offload.io.containers.hdf5 import hdf5_file, hdf5_node

                yield hdf5_node(
                    stack.enter_context(hdf5_file(path)),
                    by_matlab=start.startswith(b"MATLAB"),
                    maybe_matlab=named_mat and not axes_declared,
                )
            elif start[124:128] in (b"\0\1IM", b"\1\0MI"):
                yield matlab.v5_node(file)
            elif re.match(rb"# Created by Octave|(#.*\n|\s)*# name: ", start):
                yield octave_text.text_node(file)
            elif cause := next((cause for mark, cause in _NOT_READ if re.match(mark, start)), ""):
                raise InputError(cause)
            elif named_mat and 0 in start[:4]:
                yield matlab.v4_node(path)
            elif path.suffix.lower() in (".csv", ".tsv"):
                raise InputError(
                    "a table can hold only power gains; write `channels: {file: FILE, gain: NAME}`"
                )
            else:
                raise InputError(f"is truncated, damaged or not a {_FORMATS} file")
        except InputError:
            raise
        except MemoryError:
            raise InputError("does not fit into the memory that is free") from None
        except Exception as error:  # the readers raise many kinds of error for a damaged file
            raise InputError(f"is truncated or damaged ({error!s:.200})") from None
