"""A study says what a reader must know, and gives no false warning."""

import sys
import warnings
from pathlib import Path

import in_process
import numpy as np
import pandas as pd
import pytest
import yaml
from matplotlib.text import Text
from support import ROOT

from mcc_offload import InputError, Results
from mcc_offload.errors import InputWarning
from mcc_offload.launch.report import report_trouble
from mcc_offload.pipeline import plan_jobs
from mcc_offload.plots import render

NETWORK = {
    "channels": {"cells": 2, "users": 2, "antennas": 1, "hexagonal": {"spacing": "500 m"}},
    **{"resources": 1, "uplink_power": "20 dBm", "cloud_capacity": 0, "output_bits": 0},
    **{"latency_price": 1, "deadline": "none"},
}
BEST = {"problem": "offload", "effort": "best", "name": "optimum", "label": "Optimum"}
MINE = """
import numpy as np
from mcc_offload import price_choices

def inner(scenario, solve):
    return solve(scenario)

def traced(scenario, trace):
    local = float(price_choices(scenario, -1, 0))
    return {"station": -1, "trace": [local * float(factor) for factor in trace]}

def given(scenario, trace):
    return {"station": -1, "trace": trace}
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    monkeypatch.setattr(render, "save_all", lambda *_, **__: None)
    Path("mine.py").write_text(MINE)


def planned(figure, **keys):
    study = {"paper": False, "draws": 2, "scenario": NETWORK, "figures": {"f": figure}} | keys
    Path("study.yaml").write_text(yaml.safe_dump(study))
    return plan_jobs([Path("study.yaml").absolute()])


def drawn(jobs):
    """The figure's CSV file, and the words in its picture."""
    files = jobs.figure_files("f")._asdict()
    render.render(Path(jobs.table("f")), jobs.render("f").arguments["look"], files)
    words = " ".join(text.get_text() for text in Results().plot("f").findobj(Text))
    return pd.read_csv(files["csv"]), " ".join(words.split())


def test_unproved_draws_are_told_in_the_run_the_figure_and_the_csv_file(capsys):
    sweep = {"quantity": "channels.users", "values": [1, 2]}
    shown = {"show": ["excess_over_bound", "excess_objective", "objective"], "saving_over": "optimum"}
    jobs = planned({"schemes": [BEST, "greedy"], "sweep": sweep, **shown})
    table = in_process.table(jobs, "f")
    assert table.query("scheme == 'optimum'")["proved"].all()
    numbers, words = drawn(jobs)
    report_trouble(jobs, [])
    assert "unproved" not in words + capsys.readouterr().err
    assert set(numbers["unproved"].dropna()) == {0}

    optima = table.query("scheme == 'optimum' and x == 2")["objective"]
    table.loc[optima.index[0], ["proved", "lower_bound"]] = 0, optima.iloc[0] / 1.227
    table.to_parquet(jobs.table("f"))
    numbers, words = drawn(jobs)
    report_trouble(jobs, [])
    told = "is unproved on 1 of 4 draws, and there up to 23% above its lower bound."
    assert f"warning: f: optimum {told}" in capsys.readouterr().err
    assert f"“Optimum” {told} Those draws are at 2. On them, the excess is over that bound." in words
    assert told in Path(jobs.figure_files("f").tex).read_text().replace("\\%", "%")
    rows = numbers.set_index(["scheme", "measure", "x"]).sort_index()
    for place in (("optimum", "objective"), ("greedy", "excess_objective")):
        assert rows.loc[place]["unproved"].tolist() == [0, 1]
        assert rows.loc[(*place, 2), "max_proof_gap"] == pytest.approx(22.7)
    greedy = table.query("scheme == 'greedy' and x == 2")["objective"].sum()
    over_bound = 100 * (greedy / (optima.iloc[0] / 1.227 + optima.iloc[1]) - 1)
    assert rows.loc[("greedy", "excess_over_bound", 2), "mean"] == pytest.approx(over_bound, rel=1e-5)


def own(name, **options):
    return {"function": f"mine.py:{name}", "options": options, "solves": "offload"}


def test_a_convergence_plot_shows_only_a_schemes_own_rounds(capsys):
    schemes = [
        own("inner"),
        own("traced", trace=["inf", 3, 2, 1]),
        own("traced", trace=[5, 4]) | {"name": "off"},
    ]
    jobs = planned({"kind": "convergence", "schemes": schemes})
    means = in_process.table(jobs, "f").groupby("scheme")["objective"].mean()
    curves = drawn(jobs)[0].query("measure == 'objective'").pivot(index="x", columns="scheme", values="mean")
    expected = {"inner": [1, 1, 1, 1], "traced": [np.nan, 3, 2, 1], "off": [5, 4, 1, 1]}
    for name, factors in expected.items():
        assert (curves[name] / means[name]).tolist() == pytest.approx(factors, rel=1e-5, nan_ok=True)
    report_trouble(jobs, [])
    assert [line.partition(": is drawn flat")[0] for line in capsys.readouterr().err.splitlines()] == [
        "f: inner"
    ]


@pytest.mark.parametrize("trace", [3, "fast", [1, "two"], [[1, 2]], {"a": 1}, [-3, -2]])
def test_a_bad_trace_is_named(trace):
    with pytest.raises(InputError, match=r"mine.py:given, draw 0: trace: "):
        in_process.table(planned({"kind": "bars", "schemes": [own("given", trace=trace)]}), "f")


def test_a_quick_figure_says_so():
    watermark = yaml.safe_load((ROOT / "config/quick.yaml").read_text())["watermark"]
    in_process.table(jobs := planned({"kind": "bars", "schemes": ["local"]}, watermark=watermark), "f")
    assert "Quick run" in drawn(jobs)[1]


def warnings_of(plan):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        plan()
    return [str(one.message) for one in caught]


@pytest.mark.parametrize(
    ("schemes", "output_bits", "warns"),
    [(["greedy", "local"], 1e5, False), (["greedy", "edge"], 0, False), (["greedy", "edge"], 1e5, True)],
)
def test_unlike_energies_are_named_only_where_they_differ(schemes, output_bits, warns):
    figure = {"kind": "bars", "schemes": schemes, "scenario": NETWORK | {"output_bits": output_bits}}
    found = warnings_of(lambda: planned(figure, scenario={}))
    assert any("unlike energies" in message for message in found) == warns


def test_a_key_that_the_papers_figure_replaces_is_named():
    Path("mine.yaml").write_text("{scenario: {deadline: 150 ms, backhaul: 1e9}, build: [fig5]}")
    (found,) = warnings_of(lambda: plan_jobs([ROOT / "config/quick.yaml"], {"study": "mine.yaml"}))
    assert found.startswith("mine.yaml: scenario.deadline: has no effect on fig5")
    assert "figures.fig5.scenario.deadline" in found


BARS = {"kind": "bars", "schemes": ["joint"]}


@pytest.mark.parametrize(
    ("study", "figure", "named"),
    [
        ({"draws": 3}, {"draws": 4}, "draws"),
        ({"solver": {"starts": 3}}, {"panels": {1: {"solver": {"starts": 4}}}}, "solver.starts"),
        ({}, {"effort": "best", "schemes": [{"problem": "joint", "effort": "paper"}]}, "figures.f.effort"),
        ({"scenario": {"uplink_backhaul": 1e8}}, {"scenario": {"backhaul": 1e9}}, "scenario.uplink_backhaul"),
        ({"scenario": {"backhaul": 1e8}}, {"scenario": {"uplink_backhaul": 1e9}}, None),
        ({"effort": "best"}, {"schemes": [{"problem": "joint", "effort": "paper"}, "equal"]}, None),
        ({"scenario": {"deadline": 1}}, {"sweep": {"quantity": "deadline", "values": [2]}}, None),
    ],
)
def test_a_key_that_reaches_no_curve_is_named(study, figure, named):
    found = warnings_of(
        lambda: plan_jobs(arguments={"paper": False, "figures": {"f": BARS | figure}} | study)
    )
    assert [message.split(": ")[1] for message in found] == [named] * bool(named)


@pytest.mark.parametrize(
    ("scenario", "quantity", "is_in_vain"),
    [
        ({"cycles": 1e8}, "cycles_per_bit", True),
        ({"input_bits": 1e5, "output_bits": 0}, "tasks.max_bits", True),
        ({"input_bits": 1e5}, "tasks.max_bits", False),
        ({}, "weight", True),
        ({}, "channels.seed", False),
    ],
)
def test_a_sweep_that_changes_nothing_is_named(scenario, quantity, is_in_vain):
    figure = {"schemes": ["joint"], "sweep": {"quantity": quantity, "values": [200_000, 300_000]}}
    study = {"paper": False, "scenario": scenario, "figures": {"f": figure}}
    found = warnings_of(lambda: plan_jobs(arguments=study))
    assert [f"sweep of {quantity} has no effect" in message for message in found] == [True] * is_in_vain


def test_a_sweep_does_not_turn_a_map_into_hexagons():
    channels = {"map": {"stations": [[0, 0], [400, 0]], "radius": 200}}
    figure = {"schemes": ["joint"], "sweep": {"quantity": "channels.hexagonal.shadowing", "values": [4, 8]}}
    with pytest.raises(ValueError, match="the layout is a map"):
        plan_jobs(arguments={"paper": False, "scenario": {"channels": channels}, "figures": {"f": figure}})


def test_an_option_that_the_study_replaces_in_one_figure_is_named():
    Path("mine.yaml").write_text(yaml.safe_dump({"figures": {"f": BARS, "g": BARS | {"draws": 9}}}))
    (found,) = warnings_of(lambda: plan_jobs(arguments={"paper": False, "study": "mine.yaml", "draws": 2}))
    assert "draws: has no effect on g," in found
