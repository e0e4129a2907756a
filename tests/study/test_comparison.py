"""A saving is one of the reference's objective, and a figure says where its schemes' terms differ."""

import sys
import warnings
from pathlib import Path

import in_process
import numpy as np
import pandas as pd
import pytest
from support import small

from mcc_offload import InputError, evaluate, solve
from mcc_offload.errors import InputWarning
from mcc_offload.pipeline import plan_jobs
from mcc_offload.plots.design import Design
from mcc_offload.plots.drawing import Drawing
from mcc_offload.plots.render import render

PRIORITY = [[20, 1], [1, 1]]
SCHEMES = """from dataclasses import replace


def careless(scenario, solve):
    return solve(replace(scenario, priority=1.0, latency_price=0.0))
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    Path("mine.py").write_text(SCHEMES)


def planned(other, **keys):
    schemes = ["joint", other | {"name": "other"}]
    figure = {"kind": "bars", "schemes": schemes, "show": ["saving"], "saving_over": "joint"} | keys
    scenario = {"channels": {"cells": 2, "users": 2}, "deadline": 0.045}
    return plan_jobs(arguments={"paper": False, "draws": 2, "scenario": scenario, "figures": {"f": figure}})


def saving_and_label(other, **keys):
    jobs = planned(other, **keys)
    look = jobs.render("f").arguments["look"]
    drawing = Drawing(in_process.table(jobs, "f"), Design.from_dict(look["design"]), "bars", look["pairs"])
    saving = drawing.numbers.query("measure == 'saving'")["mean"].item()
    return saving, drawing.design.reading_of("saving", drawing.curves)[0]


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"priority": PRIORITY}, "in priority x total energy"),
        ({"latency_price": 50}, "in total energy + latency_price x latency"),
    ],
)
@pytest.mark.parametrize("by_a_function", [True, False])
def test_ignoring_a_part_of_the_objective_saves_nothing(terms, words, by_a_function):
    plain = {"problem": "joint", "scenario": {"priority": 1, "latency_price": 0}}
    found, label = saving_and_label(
        {"function": "mine.py:careless"} if by_a_function else plain, scenario=terms
    )
    costs = np.zeros(2)
    for draw in range(2):
        network = small(draw, deadline=0.045, **terms)
        cost = evaluate(network, solve(small(draw, deadline=0.045)).allocation)
        each = (
            network.priority * sum(cost.user_energy.values()) + network.latency_price * cost.latency["total"]
        )
        costs += each.sum(), solve(network).objective
    assert found == pytest.approx(100 * (1 - costs[0] / costs[1]), abs=1e-3)
    assert found < 0
    assert words in label
    assert (f"schemes differ in {next(iter(terms))}" in label) != by_a_function


def test_a_local_users_latency_has_the_references_price_too():
    local = {"problem": "local", "scenario": {"latency_price": 0}}
    rows = in_process.table(planned(local, scenario={"latency_price": 50}), "f").query("scheme == 'other'")
    assert rows["objective of joint"].tolist() == pytest.approx((rows["energy"] + 4 * 50 * 0.045).tolist())


def test_a_saving_over_offload_counts_the_price_of_latency():
    schemes = ["offload", {"problem": "offload", "method": "strongest-station", "name": "other"}]
    terms = {"latency_price": 50, "deadline": "none"}
    found, _ = saving_and_label({}, schemes=schemes, saving_over="offload", scenario=terms)
    cost = pd.read_parquet("results/tables/f.parquet").groupby("scheme")["objective"].mean()
    assert found == pytest.approx(100 * (1 - cost["other"] / cost["offload"]))


def test_a_saving_over_fastest_is_one_of_time():
    found, label = saving_and_label({"problem": "fastest"}, saving_over="other")
    latency = pd.read_parquet("results/tables/f.parquet").groupby("scheme")["latency"].mean()
    assert found == pytest.approx(100 * (1 - latency["joint"] / latency["other"]))
    assert "in the longest latency" in label


@pytest.mark.parametrize(
    ("other", "unlike"),
    [
        ({"function": "mine.py:careless", "solves": "fastest"}, "deadline, objective"),
        ({"problem": "weighted", "scenario": {"weight": 1}}, "deadline, objective"),
        ({"problem": "joint", "scenario": {"deadline": 0.1}}, "deadline"),
        ({"problem": "joint", "scenario": {"min_clock": 1e8}}, "min_clock"),
        ({"problem": "joint", "scenario": {"power": 0.005}}, "downlink_power, uplink_power"),
        ({"problem": "joint", "scenario": {"channels": {"seed": 1}}}, "channels"),
        ({"problem": "joint", "scenario": {"tasks": {"draw": 1}}}, "tasks"),
    ],
)
def test_the_run_names_the_terms_that_differ_unless_the_figure_compares_them(other, unlike):
    with pytest.warns(InputWarning, match=f"figures.f: its schemes differ in {unlike}, so"):
        planned(other)
    with warnings.catch_warnings(action="error"):
        planned(other, compares=unlike.split(", "))


def test_other_words_for_the_same_terms_are_alike():
    same = {"deadline": [["45 ms"] * 2] * 2, "priority": 1, "weight": 3}
    with warnings.catch_warnings(action="error"):
        planned({"problem": "equal", "effort": "paper", "scenario": same})


def test_compares_takes_only_known_keys():
    with pytest.raises(InputError, match=r"figures\.f: compares: .* did you mean 'deadline'"):
        planned({"problem": "equal"}, compares=["dedline"])


def test_every_table_says_what_differs():
    jobs = planned({"problem": "weighted", "scenario": {"weight": 1}}, scenario={"priority": PRIORITY})
    assert set(in_process.table(jobs, "f")["unlike_terms"]) == {"deadline, objective"}
    files = jobs.figure_files("f")
    render(Path(jobs.table("f")), jobs.render("f").arguments["look"], files._asdict())
    notes = pd.read_csv(files.csv)[["unlike_terms", "saving_in"]].iloc[0]
    assert notes.tolist() == ["deadline, objective", "priority x total energy"]
    assert "schemes differ in deadline, objective" in Path(files.tex).read_text()
