"""The verdicts as Markdown. Every column of the tables is text."""

import re
import textwrap
from typing import Any

import pandas as pd

from mcc_offload.io.text import read_mapping
from mcc_offload.paper.verdicts import groups
from mcc_offload.paper.verdicts.groups import GROUPS, grouped
from mcc_offload.paper.verdicts.judgement import MEANINGS
from mcc_offload.paper.verdicts.tables import shown
from mcc_offload.paper.verdicts.unstated import answer
from mcc_offload.pipeline import ROOT


def _markdown(rows: list[dict[str, Any]]) -> str:
    return pd.DataFrame(rows).to_markdown(index=False, disable_numparse=True)


def _wrapped(text: str, bullet: str = "") -> str:
    return textwrap.fill(
        text, 125, initial_indent=bullet, subsequent_indent=" " * len(bullet), break_on_hyphens=False
    )


def counts(claims: pd.DataFrame) -> str:
    count = claims["group"].value_counts().reindex(list(GROUPS), fill_value=0)
    return _wrapped(
        f"**Of its {len(claims)} claims, {count[groups.HOLDS]} hold as printed** and {count[groups.OMITTED]} "
        f"more need a value that it omits. Another {count[groups.CHANGED]} need a printed value or formula "
        f"changed, our draws cannot decide {count[groups.UNDECIDED]}, and "
        f"**{count[groups.FAILS]} do not hold** under any of our three readings.",
        "- ",
    )


def groups_table(claims: pd.DataFrame) -> str:
    stated = read_mapping(ROOT / "config" / "claims.yaml")["claims"]

    def named(own: pd.DataFrame) -> str:
        return "<br>".join(
            f"{where}: {'; '.join(stated[name]['short'] for name in same['id'])}"
            for where, same in own.groupby("where", sort=False)
        )

    rows = [
        {"Group": f"**{group}**: {len(own)}", "True of each claim in it": GROUPS[group], "Claims": named(own)}
        for group, own in grouped(claims).items()
    ]
    return re.sub(r"  +|(?<=---)-+", lambda padding: " " * (padding[0][0] == " "), _markdown(rows))


def unstated(mapped: pd.DataFrame) -> str:
    text = answer(mapped)
    return _wrapped(re.sub(rf"\b({'|'.join(mapped['id'].unique())})\b", r"`\1`", text))


def readings_in_words() -> str:
    readings = read_mapping(ROOT / "config" / "readings.yaml")["readings"]
    return "\n\n".join(
        _wrapped(f"**`{name}`.** {one['changes']} {one['evidence']}") for name, one in readings.items()
    )


def tally_table(readings: pd.DataFrame) -> str:
    return _markdown(
        [
            {"Verdict": f"*{word}*"}
            | {
                f"`{name}`": str((own["verdict"] == word).sum())
                for name, own in readings.groupby("reading", sort=False)
            }
            for word in MEANINGS
            if word in set(readings["verdict"])
        ]
    )


def task_draws(readings: pd.DataFrame) -> str:
    sampled = readings[readings["task_draws_tried"] != "0"].astype({"draws": int})
    return _markdown(
        [
            {"Figure": where}
            | {
                f"`{name}`": f"{own['draws'].max()} of {own['task_draws_tried'].iloc[0]}"
                for name, own in figure.groupby("reading", sort=False)
            }
            for where, figure in sampled.groupby("where", sort=False)
        ]
    )


def causes(readings: pd.DataFrame) -> str:
    parts = []
    for group, own in grouped(readings).items():
        parts += [f"## {group}", GROUPS[group]]
        for name, rows in own.groupby("id", sort=False):
            claim = rows.iloc[0]
            value = f" The paper gives {claim['published']}." * any(map(str.isdigit, claim["published"]))
            parts.append(
                _wrapped(
                    f"**{claim['where']}: {claim['statement']}** (`{name}`).{value} "
                    f"Criterion: {claim['criterion']}."
                )
            )
            bullets = []
            for (verdict, reason), same in rows.groupby(["verdict", "reason"], sort=False):
                under = " and ".join(f"`{one}`" for one in same["reading"])
                under = "every reading" if len(same) == len(rows) else under
                bullets.append(_wrapped(f"Under {under}: *{verdict}*. {reason}", "- "))
            parts.append("\n".join(bullets))
    return "\n\n".join(parts)


def sensitivity(readings: pd.DataFrame) -> str:
    rows = []
    for name, group in readings.groupby("id", sort=False):
        measured = group.loc[group["measured"] != "", "measured"].sort_values(key=pd.to_numeric).tolist()
        unit = group["unit"].max()
        rows.append(
            {
                "Claim": f"`{name}`",
                "Paper": group["published"].iloc[0],
                "Changes": str(len(group)),
                "Range": f"{shown(measured[0])} to {shown(measured[-1], unit)}"
                if measured
                else "never feasible",
                "Criterion met with": "; ".join(group.loc[group["verdict"] == "reproduced", "reading"])
                or "none",
            }
        )
    return _markdown(rows)
