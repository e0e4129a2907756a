"""Which claims hold under which of the values that the paper does not state."""

from collections.abc import Sequence
from itertools import groupby, product

import pandas as pd

from mcc_offload.paper.plan.keys import Claim, Setting
from mcc_offload.paper.verdicts.case import Case
from mcc_offload.paper.verdicts.judgement import Finding, joined
from mcc_offload.paper.verdicts.tables import FORMAT_VERSION, columns_of, decide

_MISSES = ("undecided", "not reproduced", "ruled out", "infeasible as stated")


def unstated_table(
    claims: dict[str, Claim], settings: Sequence[Setting], table: pd.DataFrame
) -> pd.DataFrame:
    """A row for each claim and setting. In `table`, a figure is named by `Setting.name_for`.

    A claim `holds` where our mean meets its criterion. Its `verdict` asks that of the whole interval.
    """
    rows, tables = [], dict(iter(table.groupby("figure")))

    def decided(claim: Claim, setting: Setting, means_only: bool) -> Finding:
        def case(one: Claim, *others: Case) -> Case:
            return Case(one, tables[setting.name_for(one.figure)], others=others, means_only=means_only)

        return decide(case(claim, *(case(claims[name]) for name in claim.others if name in claims)), False)

    for setting, (name, claim) in product(settings, claims.items()):
        columns = columns_of(claim, decided(claim, setting, False))
        holds = decided(claim, setting, True).verdict == "reproduced"
        rows.append({"id": name, **setting._asdict(), **columns, "holds": holds})
    return pd.DataFrame(rows).drop(columns="interval").assign(format_version=FORMAT_VERSION)


def held(mapped: pd.DataFrame) -> pd.DataFrame:
    """Whether each claim holds, with a row for each power and bandwidth."""
    return mapped.pivot(index=["power", "bandwidth"], columns="id", values="holds")[mapped["id"].unique()]


def with_conditions(name: str, finding: Finding, mapped: pd.DataFrame) -> Finding:
    """A claim that misses in our setting is conditional if it holds in another."""
    if finding.verdict not in _MISSES or name not in set(mapped["id"]):
        return finding
    holds = held(mapped)
    if (there := holds[holds[name]]).empty:
        nowhere = (
            f"It holds under none of the {len(holds)} pairs of power budget and bandwidth that we tried."
        )
        return finding._replace(reason=joined(finding.reason, nowhere))
    clear = ((mapped["id"] == name) & (mapped["verdict"] == "reproduced")).sum()
    others = there.drop(columns=name)
    company = others.columns[others.iloc[others.sum(axis=1).argmax()].to_numpy(bool)]
    reason = joined(
        f"Our mean meets the criterion {in_words(holds[name])}.",
        {0: "The interval there reaches outside it.", len(there): "So does the whole interval."}.get(
            clear, f"The whole interval does in {clear} of those {len(there)} settings."
        ),
        "We tried those values after the fact, so they are a fit to this claim and no evidence for it.",
        f"At best, these other claims hold with it: {', '.join(company)}."
        if len(company)
        else "No other claim that we mapped holds with it.",
        f"In our own setting it is {finding.verdict}.",
        finding.reason,
    )
    return finding._replace(verdict="conditional", reason=reason)


def in_words(holds: pd.Series) -> str:
    """Where a flag is set on the grid, such as "at 10 MHz with 1e-06 to 2e-06 J/symbol"."""
    grid = holds.unstack("bandwidth")
    parts = []
    for powers, same in groupby(grid, lambda bandwidth: _runs(grid[bandwidth])):
        if powers:
            parts.append(f"at {_span([hertz / 1e6 for hertz in same])} MHz with {powers} J/symbol")
    return ", and ".join(parts)


def _runs(flags: pd.Series) -> str:
    return " or ".join(_span(list(run)) for is_set, run in groupby(flags.index, flags.get) if is_set)


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{end:g}".replace("e-0", "e-") for end in (values[0], values[-1])))


def answer(mapped: pd.DataFrame, *, briefly: bool = False) -> str:
    """Is there one setting in which the most claims hold together, and which never hold?"""
    holds = held(mapped)
    counts, never = holds.sum(axis=1), holds.columns[~holds.any()]
    if not counts.max():
        return f"None of the {holds.shape[1]} claims holds in any setting."
    best = holds[counts == counts.max()]
    sets = [
        f"{', '.join(holds.columns[list(flags)])} {in_words(holds.eq(list(flags)).all(axis=1))}"
        for flags in dict.fromkeys(best.itertuples(index=False, name=None))
    ]
    where = "" if briefly else f": {'; or '.join(sets)}"
    return joined(
        f"At most {counts.max()} of these {holds.shape[1]} claims hold together{where}.",
        f"Never held: {', '.join(never)}." if len(never) else "Each of them holds somewhere.",
    )
