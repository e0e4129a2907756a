"""What a figure can show. Any other name is that of a scheme's own measure."""

import re
from collections.abc import Collection, Iterable
from itertools import chain
from typing import Any, NamedTuple

from mcc_offload.errors import suggestion
from mcc_offload.schemes import BUILT_IN, scheme_of


class Measure(NamedTuple):
    name: str
    unit: str  # in tables; "1" for a fraction, and "" for a count
    of_every_draw: bool = False  # or else only of those that have a solution


MEASURES = {
    "energy": Measure("Energy", "J"),
    "uplink_energy": Measure("Uplink energy", "J"),
    "downlink_energy": Measure("Receive energy", "J"),
    "local_energy": Measure("Local energy", "J"),
    "objective": Measure("Objective", "J"),
    "latency": Measure("Longest latency", "s"),
    "mean_user_latency": Measure("Mean latency", "s"),
    "offloading": Measure("Users who offload", ""),
    "cloud_cycles": Measure("Cloud's share of all cycles", "1"),
    "cloud_fraction": Measure("Cloud fraction", "1"),
    "iterations": Measure("Iterations", ""),
    "saving": Measure("Energy saving", "%"),
    "excess_objective": Measure("Excess", "%"),
    "excess_over_bound": Measure("Excess", "%"),
    "seconds": Measure("Processor time", "s", of_every_draw=True),
    "wall_seconds": Measure("Wall time", "s", of_every_draw=True),
    "violation": Measure("Largest excess over a limit", "1", of_every_draw=True),
    "attempt_energy": Measure("Energy, feasible or not", "J", of_every_draw=True),
    "user_energy": Measure("Energy of a user", "J"),
    "user_latency": Measure("Latency of a user", "s"),
}
COMPARISONS = ("saving", "excess_objective", "excess_over_bound")  # of a scheme with a reference
OF_USERS = ("user_energy", "user_latency")


def family_of(measure: str) -> str:
    """The name in `show` behind the name of a curve."""
    return "cloud_fraction" if re.fullmatch(r"cloud_fraction_\d+", measure) else measure


def traded_latency(show: Collection[str]) -> str:
    """The measure on the horizontal axis of a trade-off."""
    return "mean_user_latency" if "mean_user_latency" in show else "latency"


def is_share(measure: str) -> bool:
    return family_of(measure) in ("cloud_fraction", "cloud_cycles")


def needs_a_solution(measure: str) -> bool:
    known = MEASURES.get(family_of(measure))
    return known is not None and not known.of_every_draw


def objective_units(problems: Iterable[str | None]) -> set[str]:
    """The units of these problems' objectives. A user's function that names none has that of the others."""
    known = [scheme_of(name).problem for name in problems if name and name in BUILT_IN]
    return {problem.objectives[0].unit for problem in known} or {"J"}


def check_measures(show: Collection[str], kind: str, schemes: Collection[tuple[Any, str | None]]) -> None:
    """Refuse what these (problem, method) cannot show. A user's function may report anything."""
    built_in = [scheme_of(*scheme) for scheme in schemes if scheme[0]]
    reported = (one.problem.traits.reports + one.traits.reports for one in built_in)
    known = [*MEASURES, *chain(*reported)]
    for measure in show:
        if measure not in known and len(built_in) == len(schemes):
            raise ValueError(f"show: '{measure}' is not a measure; {suggestion(measure, known)}")
        if measure in OF_USERS and kind != "cdf":
            raise ValueError(f"show: {measure} has a value for each user, so it needs `kind: cdf`")
        if measure in COMPARISONS[1:] and kind == "cdf":
            raise ValueError(f"show: {measure} is a ratio of means; a cdf can show saving")
        if measure == "cloud_fraction" and kind in ("bars", "cdf"):
            raise ValueError(f"show: cloud_fraction needs `kind: sweep`; {kind} can show cloud_cycles")
    if len(set(show)) < len(show):
        raise ValueError("show: a measure is given twice")


class Mark(NamedTuple):
    """A published value."""

    panel: str
    measure: str
    scheme: str
    reference: str
    x: float
    value: float

    def reversed(self) -> "Mark":
        """The same two energies, as the saving of the reference over the scheme."""
        return self._replace(
            scheme=self.reference, reference=self.scheme, value=100 * self.value / (self.value - 100)
        )
