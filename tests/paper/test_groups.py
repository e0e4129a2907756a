"""The groups of claims, and the pictures that show them."""

import pandas as pd
import pytest
from made_up import rows
from support import ROOT

from mcc_offload.paper.figures.summary import plot_summary
from mcc_offload.paper.verdicts import groups
from mcc_offload.pipeline import plan_jobs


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


def test_the_summary_shows_the_energies_and_counts_that_it_is_given():
    overall = pd.DataFrame({"group": [groups.FAILS, groups.HOLDS, groups.FAILS]})
    table = pd.concat([rows("joint", 0.1, 2.0), rows("joint", 0.2, 1.0), rows("equal", 0.2, 3.0)])
    scale = rows("joint", 0.2, 1.0)["energy"].mean()
    _, energies, counts = plot_summary(overall, table).get_axes()
    assert [list(line.get_ydata() / scale) for line in energies.lines] == [
        pytest.approx([2, 1]),
        pytest.approx([3]),
    ]
    assert [text.get_text() for text in counts.texts] == ["1", groups.HOLDS, "2", groups.FAILS]
    assert len(plot_summary(overall, None).get_axes()) == 2


def test_the_summary_needs_fig_4_only_where_that_is_built():
    assert plan_jobs().claims().arguments["by_deadline"].endswith("fig4.parquet")
    assert plan_jobs(arguments={"build": ["fig7"]}).claims().arguments["by_deadline"] is None


def test_each_committed_heading_is_true_of_the_claims_under_it():
    readings = pd.read_csv(ROOT / "figures" / "readings.csv")
    verdicts = readings.pivot(index=["group", "id"], columns="reading", values="verdict")
    misses = verdicts.isin(["not reproduced", "ruled out", "infeasible as stated"])
    assert set(verdicts.loc[groups.HOLDS, "as-printed"]) == {"reproduced"}
    assert set(verdicts.loc[groups.OMITTED, "as-printed"]) == {"plausible", "conditional"}
    assert misses.loc[groups.CHANGED, "as-printed"].drop("snr").all()
    assert misses.loc[groups.FAILS].all(axis=None)
    assert set(pd.read_csv(ROOT / "figures" / "unstated.csv")["bandwidth"]) == {1e7}
