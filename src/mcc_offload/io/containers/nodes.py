"""What a file holds, in the same terms for every format. No node has read its data yet."""

import re
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

from numpy.typing import NDArray

Shape = tuple[int, ...]


class Numbers(NamedTuple):
    shape: Shape
    read: Callable[[], NDArray[Any]]
    trimmed: bool = False  # MATLAB and Octave drop the last axes if their length is 1


class Cells(NamedTuple):
    """A cell array, or one field of a struct array."""

    shape: Shape
    items: Callable[[], Iterator["Node"]]  # the first index runs fastest


class Struct(NamedTuple):
    """A struct, an HDF5 group or a whole file."""

    names: Collection[str]
    field: Callable[[str], "Node"]


class Other(NamedTuple):
    what: str  # completes "must be an array of numbers, not ..."
    flags: Numbers | None = None  # if it holds true and false, for the readers who want those


Node = Numbers | Cells | Struct | Other
TEXT = Other("text")
SPARSE = Other("a sparse matrix; convert it with full()")


_SPELLINGS = (("real", "imag"), ("real", "imaginary"), ("re", "im"), ("r", "i"), ("i", "q"))
_CASES = (str.lower, str.title, str.upper)


def parts_among(names: Collection[str]) -> tuple[str, str] | None:
    """The real and the imaginary part's name, if there are no others."""
    spelt = {re.sub(r"[\W_]|part", "", name.lower()): name for name in names} if len(names) == 2 else {}
    for real, imag in _SPELLINGS:
        if set(spelt) == {real, imag}:
            return spelt[real], spelt[imag]
    return None


def possible_parts(name: str) -> Iterator[tuple[str, str]]:
    """The pairs (real, imaginary) that a name or path may belong to: H_re gives (H_re, H_im) and others."""
    for spelling in _SPELLINGS:
        for case in _CASES:
            real, imag = map(case, spelling)
            for own in (real, imag):
                for found in re.finditer(own, name):
                    before, after = name[: found.start()], name[found.end() :]
                    # Inside a word, as in "dir" or "uplink", a single letter means nothing.
                    if len(own) > 1 or not after[:1].islower():
                        yield before + real + after, before + imag + after
    for suffix in ("_imag", "_im", "Imag", "Im", "imag"):
        yield name, name + suffix
