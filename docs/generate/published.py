"""The numbers in the paper's text, beside those of our committed figures."""

import pandas as pd

from mcc_offload.io.text import read_mapping
from mcc_offload.paper.plan.jobs import published_marks
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.verdicts.judgement import amount, listed
from mcc_offload.pipeline import ROOT


def _median_stop(numbers: pd.DataFrame, scheme: str | None) -> str:
    """The figure keeps only some iterations, so this is a range."""
    stopped = numbers[(numbers["measure"] == "stopped") & (numbers["scheme"] == scheme)]
    before, after = stopped.loc[stopped["mean"] < 50, "x"], stopped.loc[stopped["mean"] >= 50, "x"]
    return f"a median of {before.max() + 1:g} to {after.min():g}"


def _ours(claim: Claim, numbers: pd.DataFrame) -> str:
    """What a figure's CSV file holds at the places of a claim's published values."""
    if claim.test == "iterations":
        return _median_stop(numbers, claim.scheme)
    marks = published_marks(claim, sorted(numbers["panel"].unique()))
    means = numbers.set_index(["panel", "measure", "scheme", "reference", "x"])["mean"]
    found = [means.get(mark[:5]) for mark in marks]
    if any(map(pd.isna, found)):
        return "no solution"
    if claim.test == "saving":
        return amount(-found[0] if claim.value[0] < 0 else found[0], "%")
    if claim.test == "cloud_fractions":
        return listed(found, 2)
    return ", ".join(f"{users:.2g} with {mark[0]}" for users, mark in zip(found, marks, strict=True))


def beside_ours() -> str:
    rows = []
    for keys in read_mapping(ROOT / "config" / "claims.yaml")["claims"].values():
        if not published_marks(claim := Claim(**keys), [""]):
            continue
        stem = f"fig{int(claim.figure.removeprefix('fig')):02}"
        row = {"Where": claim.where, "The paper": claim.short}
        for heading, suffix in (("Our figure", ""), ("Read `two-cell`", "-two-cell")):
            file = next((ROOT / "figures").glob(f"{stem}{suffix}_*.csv"), None)
            row[heading] = (
                _ours(claim, pd.read_csv(file).fillna({"panel": "", "reference": ""})) if file else ""
            )
        rows.append(row)
    return pd.DataFrame(rows).to_markdown(index=False, disable_numparse=True)
