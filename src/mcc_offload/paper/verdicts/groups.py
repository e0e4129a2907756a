"""Sorting the claims into groups, by what it takes for each to hold."""

from collections.abc import Mapping

import pandas as pd

from mcc_offload.paper.verdicts.judgement import Verdict

AS_PRINTED = "as-printed"  # the reading that keeps the paper's values
HOLDS = "Holds as printed"
OMITTED = "Needs a value that the paper omits"
CHANGED = "Needs a printed value or formula changed"
UNDECIDED = "Our draws cannot decide"
FAILS = "Does not hold"
UNSORTED = "Not evaluated as printed"
UNCOUNTED = "Not counted"
GROUPS = {
    HOLDS: "It is reproduced under the reading as-printed, with the choices that all readings share.",
    OMITTED: "Under as-printed it holds for some draws of the tasks, or with a fitted power budget or start.",
    CHANGED: "It fails as printed. With the change it holds, at least for some draws of the tasks.",
    UNDECIDED: "Our draws are too few to tell, as printed or under the reading that suits it best.",
    FAILS: "Its criterion is missed under every reading that was evaluated.",
    UNSORTED: "The config lacks the reading as-printed or what the claim needs, or the solver failed.",
    UNCOUNTED: "It only combines other claims, whose verdicts would otherwise count twice.",
}
_BY_PRINTED_VERDICT: dict[Verdict, str] = {
    "reproduced": HOLDS,
    "plausible": OMITTED,
    "conditional": OMITTED,
    "assumed": CHANGED,
    "undecided": UNDECIDED,
    "not evaluated": UNSORTED,
}


def group_of(verdicts: Mapping[str, Verdict]) -> str:
    """The group of a claim that has these verdicts, by reading. The others count if `as-printed` fails."""
    printed, found = verdicts.get(AS_PRINTED, "not evaluated"), set(verdicts.values())
    if printed in _BY_PRINTED_VERDICT:
        return _BY_PRINTED_VERDICT[printed]
    if found & {"reproduced", "assumed", "plausible", "conditional"}:
        return CHANGED
    return UNDECIDED if "undecided" in found else FAILS


def grouped(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows of a table of verdicts by their `group`, in the order of `GROUPS` and without empty groups."""
    return {name: own for name in GROUPS if len(own := table[table["group"] == name])}


def counted(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of a table of verdicts that the counts of claims include."""
    return table[table["group"] != UNCOUNTED]
