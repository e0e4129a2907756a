"""From a table to the numbers of a figure."""

import numpy as np
import pandas as pd
import pytest
from made_up import FADING, rows

from mcc_offload.estimates import estimate
from mcc_offload.plots.diagnostics import marks_on
from mcc_offload.study.checks.scheduler import compare
from mcc_offload.study.config.measures import Mark
from mcc_offload.study.tables.curves import sweep_curves


def test_the_interval_of_a_mean_is_that_of_the_normal_law():
    sample = np.random.default_rng(1).standard_normal(400)
    found = estimate(np.mean, pd.Series(sample))
    assert (found.high - found.low) / 2 == pytest.approx(1.96 * sample.std() / 20, rel=0.08)


def test_a_saving_uses_only_draws_that_both_schemes_solve_and_counts_the_rest():
    equal = rows("equal", 1.0, 2.0)
    equal.loc[FADING > 1.5, ["feasible", "energy", "status"]] = False, np.nan, "no_feasible_point"
    curves = sweep_curves(pd.concat([rows("joint", 1.0), equal]), ["energy"], [("joint", "equal")])
    saving, baseline = curves.query("measure == 'saving'").iloc[0], curves.query("scheme == 'equal'").iloc[0]
    assert (saving["mean"], saving["averaged"]) == (pytest.approx(50), (FADING <= 1.5).sum())
    assert (baseline["draws"], baseline["no_feasible_point"]) == (40, (FADING > 1.5).sum())


def test_the_scheduler_check_reports_each_gap():
    ours = rows("schedule", 1.0, 1.5, offloading=1, offloads=[[True, False]] * 40)
    best = rows("exhaustive", 1.0, offloading=2, offloads=[[True, True]] * 39 + [[True, False]])
    gaps = compare(pd.concat([ours, best]), "schedule", "exhaustive")
    assert (gaps["same_set"].sum(), gaps["count_gap"].mean(), gaps["energy_gap"].mean()) == (
        1,
        1,
        pytest.approx(0.5),
    )


def test_a_published_saving_is_marked_on_the_curve_that_compares_the_other_way():
    curves = pd.DataFrame([{"panel": "", "measure": "saving", "scheme": "cloud", "reference": "edge"}])
    marks = [Mark("", "saving", "edge", "cloud", 1.0, 50.0), Mark("", "saving", "hybrid", "edge", 1.0, 5.0)]
    # The edge needs half the cloud's energy, so the cloud needs twice the edge's.
    assert marks_on(curves, marks) == [Mark("", "saving", "cloud", "edge", 1.0, -100.0)]
