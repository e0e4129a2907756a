"""What the pictures of verdicts share. A fill repeats words that are always written out."""

import re

from mcc_offload.paper.verdicts import groups
from mcc_offload.paper.verdicts.judgement import Verdict

FILLS: dict[Verdict, str] = {
    "reproduced": "#9fdcc3",
    "assumed": "#c6dcf1",
    "plausible": "#e9e3f5",
    "conditional": "#d3c9ea",
    "undecided": "#fdf3cf",
    "not reproduced": "#f8d2b8",
    "ruled out": "#eda57a",
    "infeasible as stated": "#d0d0d0",
    "not evaluated": "#ffffff",
}
# A group has the hue of the verdicts that lead to it.
GROUP_FILLS = {
    groups.HOLDS: FILLS["reproduced"],
    groups.OMITTED: FILLS["conditional"],
    groups.CHANGED: FILLS["assumed"],
    groups.UNDECIDED: FILLS["undecided"],
    groups.FAILS: FILLS["not reproduced"],
    groups.UNSORTED: "#eeeeee",
    groups.UNCOUNTED: "#eeeeee",
}


def with_units_attached(text: str) -> str:
    """Join each number to its unit, so that no line ends between them."""
    return re.sub(r"(\d) (?=s\b|dB|[MG]bit|J)", "\\1\N{NO-BREAK SPACE}", text)
