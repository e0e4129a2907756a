"""The groups of claims, and the pictures that show them."""

import numpy as np
import pandas as pd
import pytest
from support import ROOT, paper_plan

from mcc_offload.estimates import Estimate
from mcc_offload.paper.figures.summary import plot_summary
from mcc_offload.paper.verdicts import groups
from mcc_offload.paper.verdicts.judgement import Finding
from mcc_offload.paper.verdicts.tables import claims_table, readings_table


@pytest.mark.parametrize(
    ("printed", "changed", "group"),
    [
        ("reproduced", "not reproduced", groups.HOLDS),
        ("plausible", "reproduced", groups.OMITTED),
        ("conditional", "conditional", groups.OMITTED),
        ("assumed", "assumed", groups.CHANGED),
        ("infeasible as stated", "reproduced", groups.CHANGED),
        ("infeasible as stated", "plausible", groups.CHANGED),
        ("ruled out", "conditional", groups.CHANGED),
        ("undecided", "reproduced", groups.UNDECIDED),
        ("infeasible as stated", "undecided", groups.UNDECIDED),
        ("not reproduced", "ruled out", groups.FAILS),
        ("not evaluated", "reproduced", groups.UNSORTED),
    ],
)
def test_a_group_says_what_it_takes_for_the_claim_to_hold(printed, changed, group):
    assert groups.group_of({"two-cell": changed, "as-printed": printed}) == group


def test_nothing_holds_as_printed_without_that_reading():
    assert groups.group_of({"as-configured": "reproduced"}) == groups.UNSORTED


def made_up_verdicts():
    stated = paper_plan().claims
    claims = {name: stated[name] for name in ("saving-equal", "savings-together", "cooperation-10M", "snr")}
    verdicts = {"saving-equal": "not reproduced", "savings-together": "not reproduced"}
    findings = {
        (name, "as-printed"): Finding(verdicts.get(name, "reproduced"), [Estimate(value, 1, 90, 9)], "%", "")
        for name, value in zip(claims, (4, 5, 80, 40), strict=True)
    }
    return readings_table(claims, findings), claims


def test_the_summary_sets_the_papers_percentages_beside_ours():
    _, percentages, _ = plot_summary(*made_up_verdicts()).get_axes()
    marks = [(line.get_marker(), *line.get_xydata()[0]) for line in percentages.lines]
    assert [mark for mark in marks if mark[0] != "None"] == [
        ("*", 66, 0),
        ("o", 4, 0),
        ("*", 85, 1),
        ("o", 80, 1),
    ]
    assert "Ours, read as-printed" in [text.get_text() for text in percentages.get_legend().texts]


def test_a_claim_that_only_combines_others_keeps_its_row_but_is_not_counted():
    readings, claims = made_up_verdicts()
    assert claims_table(readings).set_index("id").loc["savings-together", "group"] == groups.UNCOUNTED
    counts = plot_summary(readings, claims).get_axes()[-1]
    assert [text.get_text() for text in counts.texts] == ["2", groups.HOLDS, "1", groups.FAILS]
    assert counts.get_title() == "The paper's 3 claims"


def test_the_schedulers_grids_are_evenly_spaced():
    figures = paper_plan().entries
    for panel, deadlines in pd.DataFrame(figures["fig6"] + figures["fig7"]).groupby("panel")["x"]:
        assert np.ptp(np.diff(np.unique(deadlines))) < 1e-9, panel


def test_each_committed_heading_is_true_of_the_claims_under_it():
    readings = pd.read_csv(ROOT / "figures" / "readings.csv")
    verdicts = readings.pivot(index=["group", "id"], columns="reading", values="verdict")
    misses = verdicts.isin(["not reproduced", "ruled out", "infeasible as stated"])
    assert set(verdicts.loc[groups.HOLDS, "as-printed"]) == {"reproduced"}
    assert set(verdicts.loc[groups.OMITTED, "as-printed"]) == {"plausible", "conditional"}
    assert misses.loc[groups.CHANGED, "as-printed"].drop("snr").all()
    assert misses.loc[groups.FAILS].all(axis=None)
    assert verdicts.loc[groups.UNDECIDED].eq("undecided").any(axis=1).all()
    assert verdicts.loc[groups.CHANGED].isin(["reproduced", "plausible", "assumed"]).any(axis=1).all()
    assert set(pd.read_csv(ROOT / "figures" / "unstated.csv")["bandwidth"]) == {1e7}
