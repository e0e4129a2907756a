"""The overall verdicts as a LaTeX table, and as the opening of Snakemake's report."""

import re

import pandas as pd

from mcc_offload.paper.verdicts.groups import GROUPS, counted, grouped
from mcc_offload.paper.verdicts.judgement import MEANINGS
from mcc_offload.paper.verdicts.tables import with_interval
from mcc_offload.plots import latex

_HEADER = ("Where", "Claim", "Paper", "Here", "Verdict", "Reading")
_WIDTHS = (8, 35, 12, 18, 13, 14)
INTERVALS = (
    "For Figs. 3, 4, 5 and 9, whose tasks are random: the median over draws of the tasks, and the central "
    "90%. Elsewhere: the mean over draws of the channels, and its 95% interval."
)
_NOTE = (
    "A verdict is the claim's most favourable one, and our numbers are of the first reading that gives it. "
    + INTERVALS
)
# The style moves Snakemake's graph of the rules from beside this text to under it. It also pins the text
# to the top, since centring would put its beginning out of reach.
_OPENING = """\
.. raw:: html

   <style>
   .items-start:has(.findings) {flex-direction: column; align-self: flex-start}
   .prose:has(.findings) {max-width: 64rem}
   </style>
   <p class="findings" style="font-size: 2em; font-weight: bold">Does the paper hold?</p>

A replication of *Joint Uplink/Downlink Optimization for Backhaul-Limited Mobile Cloud Computing with User
Scheduling* (Al-Shuwaili, Simeone, Bagheri and Scutari, 2017). The paper's values contradict one another, so
each claim is judged under several *readings*, which are explained under the table. The menu leads to the
figures, and to the verdict under every reading."""


def _cells(claims: pd.DataFrame) -> list[tuple[str, ...]]:
    return [
        (row.where, row.statement, row.published, with_interval(row), row.verdict, row.reading)
        for row in claims.itertuples()
    ]


def claims_latex(claims: pd.DataFrame) -> str:
    """For a `table*`, which spans both columns."""
    lines = [latex.row(_HEADER)]
    for group, own in grouped(claims).items():
        lines += [latex.RULE, latex.spanning(group, len(_HEADER)), latex.RULE, *map(latex.row, _cells(own))]
    return latex.tabular([*lines, latex.RULE, latex.spanning(_NOTE, len(_HEADER))], _WIDTHS)


def findings_rst(claims: pd.DataFrame, changes: dict[str, str], short: dict[str, str]) -> str:
    def text(words: str) -> str:
        return re.sub(r"([^\w ]|_)", r"\\\1", " ".join(words.split()))

    rows = ["   * - " + "\n     - ".join(map(text, cells)) for cells in (_HEADER, *_cells(claims))]
    terms = {word: meaning for word, meaning in MEANINGS.items() if word in set(claims["verdict"])} | changes
    parts = [
        _OPENING,
        f"Its {len(counted(claims))} claims, by what it takes for each to hold:",
        "\n".join(
            f"- **{name}: {len(own)}.** *{text(GROUPS[name])}* "
            + text("; ".join(own["id"].map(lambda one: short.get(one, one))))
            for name, own in grouped(claims).items()
        ),
        f".. list-table::\n   :header-rows: 1\n   :widths: {' '.join(map(str, _WIDTHS))}",
        "\n".join(rows),
        _NOTE,
        "\n".join(f"- **{text(term)}**: {text(meaning)}" for term, meaning in terms.items()),
    ]
    return "\n\n".join(parts) + "\n"
