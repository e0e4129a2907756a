"""The map over the power budget, and the verdict `conditional`, from made-up tables."""

import numpy as np
import pandas as pd
import pytest
from made_up import rows
from support import paper_plan

from mcc_offload import InputError
from mcc_offload.errors import InputWarning
from mcc_offload.paper.figures.unstated import plot_unstated
from mcc_offload.paper.plan.keys import Setting
from mcc_offload.paper.verdicts.judgement import Finding
from mcc_offload.paper.verdicts.unstated import answer, unstated_table, with_conditions
from mcc_offload.pipeline import plan_jobs

CLAIMS = {name: paper_plan().claims[name] for name in ("saving-local", "none-offload")}
# By power budget: the saving in Fig. 7, and the users who offload in Fig. 6.
FOUND = {1e-6: (50, 0), 2e-6: (80, 0), 3e-6: (90, 1), 0.01: (99.9, 4)}


def mapped(found=FOUND, bandwidth=1e7):
    settings, parts = [Setting(power, bandwidth) for power in found], []
    for setting, (saving, users) in zip(settings, found.values(), strict=True):
        energies = rows("schedule", 0.17, 1 - saving / 100), rows("local", 0.17)
        parts += [part.assign(figure=setting.name_for("fig7")) for part in energies]
        parts.append(rows("schedule", 0.07, offloading=users, figure=setting.name_for("fig6")))
    return unstated_table(CLAIMS, settings, pd.concat(parts))


def judged(verdict, table):
    return with_conditions("saving-local", Finding(verdict, [], "", "Ours is 99.9%."), table)


def test_a_claim_that_holds_elsewhere_is_conditional_and_says_that_this_is_a_fit():
    finding = judged("not reproduced", mapped())
    assert finding.verdict == "conditional"
    for words in ("with 2e-6 to 3e-6 J/symbol", "after the fact", "with it: none-offload", "99.9%"):
        assert words in finding.reason


def test_a_claim_that_holds_nowhere_or_already_keeps_its_verdict():
    nowhere = judged("ruled out", mapped({1e-6: (72, 0), 0.01: (94, 4)}))
    assert (nowhere.verdict, "none of the 2 power budgets" in nowhere.reason) == ("ruled out", True)
    assert judged("reproduced", mapped()).verdict == "reproduced"


def test_a_mean_within_the_criterion_holds_although_its_interval_is_not():
    table = mapped({2e-6: (100 - 26 * np.resize([0.2, 1.8], 40), 4)})
    assert table[["verdict", "holds"]].to_numpy().tolist() == [["undecided", True], ["not reproduced", False]]
    assert "The interval there reaches outside it." in judged("ruled out", table).reason


def test_the_map_says_where_most_claims_hold_and_which_never_do():
    assert "2 claims hold together: saving-local, none-offload with 2e-6 J/symbol." in answer(mapped())
    assert answer(mapped({1e-6: (50, 0)})).endswith("for users and stations alike, gives saving-local.")


def test_a_hit_at_another_bandwidth_than_the_printed_one_changes_no_verdict():
    narrow = mapped(bandwidth=3e6)
    assert narrow.query("id == 'saving-local'")["holds"].any()
    assert judged("ruled out", narrow).verdict == "ruled out"
    assert judged("ruled out", pd.concat([narrow, mapped({0.01: (99.9, 4)})])).verdict == "ruled out"
    assert "changes no verdict" in answer(narrow)


def test_the_map_keeps_the_printed_bandwidth_unless_a_config_lists_others():
    assert {one.bandwidth for one in paper_plan().study.unstated.settings()} == {1e7}
    plan = plan_jobs(arguments={"unstated": {"power": [2e-6], "bandwidth": ["3 MHz", 1e7]}}).plan
    assert plan.study.unstated.settings() == [(2e-6, 3e6), (2e-6, 1e7)]
    assert len(plan.unstated) == 2 * 3


def test_the_picture_has_a_curve_for_each_bandwidth_and_the_published_number():
    figure = plot_unstated(pd.concat([mapped(), mapped({2e-6: (40, 0)}, 3e6)]), CLAIMS)
    drawn = [list(line.get_ydata()) for line in figure.axes[0].lines]
    assert [values for values in drawn if values] == [[83, 83], [40], [50, 80, 90, 99.9]]


def test_the_map_is_planned_only_for_what_fits():
    with pytest.warns(InputWarning, match="fig7"):
        plan = plan_jobs(arguments={"figures": {"fig7": {"kind": "bars", "sweep": None}}}).plan
    assert "saving-local" not in plan.unstated_claims
    with pytest.raises(InputError, match="the tasks of fig4 are random"):
        plan_jobs(arguments={"unstated": {"claims": ["saving-equal"]}})


def test_the_picture_shades_the_range_that_each_criterion_judged_by():
    bands = [axes.patches[0].get_bbox().intervaly.tolist() for axes in plot_unstated(mapped(), CLAIMS).axes]
    assert bands == [[73, 93], [-0.25, 0.25]]
