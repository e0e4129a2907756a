"""Readings, and the task draws that they are judged on."""

import numpy as np
import pytest
from support import ROOT, paper_plan

import mcc_offload
from mcc_offload.errors import InputError, InputWarning
from mcc_offload.model.channels import draw_channels
from mcc_offload.paper.verdicts.task_draws import sample_tasks
from mcc_offload.pipeline import plan_jobs

DRAWS = 3


def sampled(figure, reading):
    plan = plan_jobs(arguments={"draws": DRAWS, "build": [figure]}).plan
    pools = {
        name: [draw_channels(**source.source | {"draw": draw}) for draw in range(DRAWS)]
        for name, source in plan.points.channels.items()
    }
    return sample_tasks(plan.samplings[plan.bases[figure, reading].name], pools)


def two_cell(task, draw, deadline):
    network = mcc_offload.make_scenario(
        channels={"cells": 2, "users": 2, "draw": draw},
        tasks={"draw": task},
        cycles_per_bit=2640,
        deadline=deadline,
    )
    return mcc_offload.solve(network, "equal")


def test_kept_tasks_meet_the_papers_statement_and_no_draw_is_dropped_silently():
    table = sampled("fig4", "two-cell")
    kept, rejected = (table[table["role"] == role] for role in ("kept", "rejected"))
    assert sorted([*kept["task"].unique(), *rejected["task"]]) == list(range(kept["task"].max() + 1))
    assert kept["task"].nunique() == DRAWS
    for task, rows in kept.query("scheme == 'equal' and x == 0.12").groupby("task"):
        alone = [two_cell(task, draw, 0.12).objective for draw in rows["draw"]]
        assert rows["energy"].tolist() == pytest.approx(alone)
        assert not all(two_cell(task, draw, 0.1).feasible for draw in rows["draw"])
    for task in rejected["task"]:
        met = [all(two_cell(task, draw, x).feasible for draw in range(DRAWS)) for x in (0.12, 0.1)]
        assert met != [True, False]


def test_the_slow_cloud_fails_with_any_tasks_as_printed():
    table = sampled("fig9", "as-printed")
    assert "kept" not in set(table["role"])
    assert table.query("role == 'smallest' and panel.isna()")["scheme"].tolist() == ["cloud-1e10"]


def test_readings_share_what_they_do_not_change():
    plan = paper_plan()
    distinct = {name: len({plan.bases[name, one] for one in plan.readings}) for name in plan.study.figures}
    assert [distinct[f"fig{number}"] for number in range(3, 11)] == [3, 3, 2, 1, 1, 1, 2, 2]
    assert [plan.stem(name) for name in ("fig4", "fig4-two-cell")] == [
        "fig04_deadline",
        "fig04-two-cell_deadline",
    ]
    assert plan_jobs(arguments={"draws": 500}).plan.samplings.keys() == plan.samplings.keys()


def test_a_changed_figure_that_our_reading_does_not_fit_is_still_built():
    own = {"fig4": {"scenario": {"cycles": np.full((3, 5), 1e8).tolist()}}}
    with pytest.warns(InputWarning, match="fig4 are not evaluated under two-cell"):
        plan = plan_jobs(arguments={"figures": own}).plan
    assert ("fig4" in plan.figures, "fig4-two-cell" in plan.figures) == (True, False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "readings: {two-cell: {figures: {fig5: {scenario: {dedline: 1}}}}}",
            "readings.two-cell.figures.fig5.scenario.dedline",
        ),
        (
            "readings: {two-cell: {figures: {fig55: {draws: 1}}}}",
            "readings.two-cell.figures.fig55: .* did you mean",
        ),
        (
            "figures: {fig5: {task_draws: {feasible: {eqal: {}}}}}",
            "figures.fig5.task_draws.feasible.eqal: .* 'equal'",
        ),
    ],
)
def test_a_users_mistake_in_a_reading_is_refused(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=rf"mine\.yaml: {message}"):
        plan_jobs([tmp_path / "mine.yaml"])


def test_the_config_as_printed_keeps_only_its_own_reading():
    assert list(plan_jobs([ROOT / "config" / "as-printed.yaml"]).plan.readings) == ["as-printed"]


def test_a_search_ends_even_if_a_step_of_its_beams_overflows():
    network = mcc_offload.make_scenario(
        channels={"cells": 2, "users": 2, "draw": 89},
        tasks={"draw": 16},
        cycles_per_bit=2640,
        uplink_bandwidth="2 MHz",
        deadline=0.09,
    )
    assert mcc_offload.solve(network, "equal").feasible
