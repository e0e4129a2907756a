"""The verdicts as Markdown. Every column of the tables is text."""

import re
import textwrap
from typing import Any

import pandas as pd

from mcc_offload.io.text import read_mapping
from mcc_offload.paper.verdicts import groups
from mcc_offload.paper.verdicts.groups import GROUPS, counted, grouped
from mcc_offload.paper.verdicts.judgement import MEANINGS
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
        f"**Of its {len(counted(claims))} claims, {count[groups.HOLDS]} hold as printed** and "
        f"{count[groups.OMITTED]} more need a value that it omits. Another {count[groups.CHANGED]} need a "
        f"printed value or formula changed, our draws cannot decide {count[groups.UNDECIDED]}, and "
        f"**{count[groups.FAILS]} do not hold** under any reading.",
        "- ",
    )


def groups_table(claims: pd.DataFrame) -> str:
    return _markdown(
        [
            {"Group": f"**{group}**", "Claims": str(len(own)), "True of each claim in it": GROUPS[group]}
            for group, own in grouped(claims).items()
        ]
    )


def unstated(mapped: pd.DataFrame) -> str:
    text = answer(mapped)
    return _wrapped(re.sub(rf"\b({'|'.join(mapped['id'].unique())})\b", r"`\1`", text))


def readings_in_words() -> str:
    readings = read_mapping(ROOT / "config" / "readings.yaml")["readings"]
    return "\n\n".join(
        _wrapped(f"**`{name}`.** {one['changes']} {one['evidence']}") for name, one in readings.items()
    )


def tally_table(readings: pd.DataFrame) -> str:
    """Each verdict with its meaning, and how many claims have it under each reading."""
    by_reading = counted(readings).groupby("reading", sort=False)["verdict"]
    return _markdown(
        [
            {"Verdict": f"*{word}*", "Meaning": meaning}
            | {f"`{name}`": str((own == word).sum()) for name, own in by_reading}
            for word, meaning in MEANINGS.items()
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
    """A section for each place in the paper. What its claims share is said once, at its top."""
    parts, first_said = [], dict[str, str]()
    for where, own in readings.groupby("where", sort=False):
        times = own.groupby(["reading", "reason"])["id"].transform("nunique")
        is_shared = (times == own["id"].nunique()) & (times > 1)
        top = [text for text in own["departures"].unique() if text]
        for (verdict, reason), same in own[is_shared].groupby(["verdict", "reason"], sort=False):
            earlier = first_said.setdefault(reason, where)
            why = reason if earlier == where else f"The reason is that of {earlier}."
            top.append(f"Under {_names(same)}, each claim here is *{verdict}*. {why}")
        parts += [f"## {where}", *map(_wrapped, top)]
        for name, rows in own[~is_shared].groupby("id", sort=False):
            parts += _claim(name, rows, readings["reading"].nunique())
    return "\n\n".join(parts)


def _names(rows: pd.DataFrame) -> str:
    return " and ".join(f"`{one}`" for one in rows["reading"].unique())


def _claim(name: str, rows: pd.DataFrame, readings: int) -> list[str]:
    claim = rows.iloc[0]
    value = f" The paper gives {claim['published']}." * any(map(str.isdigit, claim["published"]))
    opening = (
        f"**{claim['statement']}** (`{name}`).{value} Criterion: {claim['criterion']}. {claim['group']}:"
    )
    bullets = [
        f"Under {'every reading' if len(same) == readings else _names(same)}: *{verdict}*. {reason}"
        for (verdict, reason), same in rows.groupby(["verdict", "reason"], sort=False)
    ]
    return [_wrapped(opening), "\n".join(_wrapped(bullet, "- ") for bullet in bullets)]
