"""The names under which the real and imaginary parts of an array are stored."""

import re
from collections.abc import Collection, Iterator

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
