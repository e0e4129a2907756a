"""How a built-in scheme is drawn, costed and filed. Its own file says so, and none of it changes a result."""

from collections.abc import Callable
from typing import Literal, NamedTuple


class Traits(NamedTuple):
    label: str = ""  # in a legend; by default its name
    look: str = ""  # a colour of plots/style.py, a marker and dashes: "blue o --"; by default spare ones
    # Milliseconds for a draw of 4 users with 2 antennas, and the power of the users by which that grows.
    cost: tuple[float, float] = (5.0, 1.1)
    folder: Literal["solves", "baselines", "exhaustive"] = "solves"  # in `results/`; each has its rule
    reports: tuple[str, ...] = ()  # its own measures, which a figure may show
    repeats: Callable[[int, int], float] = lambda cells, users: 1  # how often an enumeration pays `cost`
    checks: str = ""  # a scheme whose choice of users a study compares with its own, if a figure has both
