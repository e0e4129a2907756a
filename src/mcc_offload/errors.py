"""The one exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the file and key, where there are any, and the cause."""


def suggestion(unknown: object, known: Iterable[str]) -> str:
    """The nearest known name as a question, or else the list of names."""
    names = list(known)
    near = get_close_matches(str(unknown), names, n=1)
    return f"did you mean '{near[0]}'?" if near else f"expected one of: {', '.join(names)}"
