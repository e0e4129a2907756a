"""Which claims hold under which power budget, a value that the paper does not state."""

from collections.abc import Sequence
from itertools import groupby, product

import pandas as pd

from mcc_offload.paper.plan.keys import PRINTED_BANDWIDTH, Claim, Setting
from mcc_offload.paper.verdicts.case import Case
from mcc_offload.paper.verdicts.judgement import Finding, joined
from mcc_offload.paper.verdicts.tables import FORMAT_VERSION, columns_of, decide

CRITERION = ["least", "most"]  # the columns with the range that counts, which the picture shades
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
        finding = decided(claim, setting, False)
        columns = columns_of(claim, finding) | dict(zip(CRITERION, finding.criterion, strict=True))
        holds = decided(claim, setting, True).verdict == "reproduced"
        rows.append({"id": name, **setting._asdict(), **columns, "holds": holds})
    return pd.DataFrame(rows).drop(columns="interval").assign(format_version=FORMAT_VERSION)


def at_printed_bandwidth(mapped: pd.DataFrame) -> pd.DataFrame:
    """The rows that may bear on a verdict. Any other bandwidth changes a value that the paper prints."""
    return mapped[mapped["bandwidth"] == PRINTED_BANDWIDTH]


def _held(mapped: pd.DataFrame) -> pd.DataFrame:
    """Whether each claim holds, with a row for each power budget."""
    return mapped.pivot(index="power", columns="id", values="holds")[mapped["id"].unique()]


def with_conditions(name: str, finding: Finding, mapped: pd.DataFrame) -> Finding:
    """Make a claim conditional if it misses with our power budget, and holds with another."""
    mapped = at_printed_bandwidth(mapped)
    if finding.verdict not in _MISSES or name not in set(mapped["id"]):
        return finding
    holds = _held(mapped)
    if (there := holds[holds[name]]).empty:
        nowhere = (
            f"It holds with none of the {len(holds)} power budgets from {_span(list(holds.index))} J/symbol, "
            "each for users and stations alike."
        )
        return finding._replace(reason=joined(finding.reason, nowhere))
    clear = ((mapped["id"] == name) & (mapped["verdict"] == "reproduced")).sum()
    others = there.drop(columns=name)
    company = others.columns[others.iloc[others.sum(axis=1).argmax()].to_numpy(bool)]
    reason = joined(
        f"Our mean meets the criterion {_in_words(holds[name])}.",
        {0: "The interval there reaches outside it.", len(there): "So does the whole interval."}.get(
            clear, f"The whole interval does with {clear} of those {len(there)} budgets."
        ),
        "We tried other budgets after the fact, so that is a fit to this claim and no evidence for it.",
        f"At best, these other claims hold with it: {', '.join(company)}."
        if len(company)
        else "No other claim that we mapped holds with it.",
        f"With our own budget it is {finding.verdict}.",
        finding.reason,
    )
    return finding._replace(verdict="conditional", reason=reason)


def _in_words(flags: pd.Series) -> str:
    """Where a flag is set among the budgets, such as "with 1e-6 to 2e-6 J/symbol"."""
    runs = (_span(list(run)) for is_set, run in groupby(flags.index, flags.get) if is_set)
    return f"with {' or '.join(runs)} J/symbol"


def budget_text(power: float, form: str = "g") -> str:
    """Write a power budget with a short exponent, as in 1e-6."""
    return format(power, form).replace("e-0", "e-")


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(map(budget_text, (values[0], values[-1]))))


def answer(mapped: pd.DataFrame) -> str:
    """Say with which budget the most claims hold together, and which claims never hold."""
    if (mapped := at_printed_bandwidth(mapped)).empty:
        return "The map leaves out the paper's bandwidth, so it changes no verdict."
    holds = _held(mapped)
    counts, never = holds.sum(axis=1), holds.columns[~holds.any()]
    if not counts.max():
        return f"None of the {holds.shape[1]} claims holds with any budget."
    best = holds[counts == counts.max()]
    sets = [
        f"{', '.join(holds.columns[list(flags)])} {_in_words(holds.eq(list(flags)).all(axis=1))}"
        for flags in dict.fromkeys(best.itertuples(index=False, name=None))
    ]
    return joined(
        f"At most {counts.max()} of these {holds.shape[1]} claims hold together: {'; or '.join(sets)}.",
        f"None of these budgets, each for users and stations alike, gives {', '.join(never)}."
        if len(never)
        else "Each of them holds with some budget.",
    )
