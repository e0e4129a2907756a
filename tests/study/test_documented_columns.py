"""docs/reference/tables.md against the tables of a real study."""

import re
from pathlib import Path

import in_process
import pandas as pd
import pytest
from support import ROOT

from mcc_offload.pipeline import plan_jobs
from mcc_offload.plots import render

PAGE = (ROOT / "docs" / "reference" / "tables.md").read_text()
# Between them, these have every column that only some figures get.
FIGURES = {
    "priced": {
        "kind": "cdf",
        "schemes": ["joint", "fastest", "distributed"],
        "show": ["saving"],
        "saving_over": "fastest",
        "tolerance": "3%",
    },
    "coarse": {"kind": "bars", "schemes": ["joint"], "effort": "paper", "solver": {"accuracy": 1}},
    "seated": {"kind": "bars", "schemes": ["offload"], "effort": "best"},
}


def documented(heading):
    section = PAGE.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return set(re.findall(r"`(.+?)`", " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))))


@pytest.mark.filterwarnings("ignore::mcc_offload.errors.InputWarning")
def test_the_page_explains_every_column_and_no_other(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(render, "save_all", lambda *_, **__: None)  # pictures are slow, and have no columns
    scenario = {"channels": {"cells": 2, "users": 1, "antennas": 1}, "deadline": "1 s"}
    jobs = plan_jobs(arguments={"paper": False, "draws": 1, "scenario": scenario, "figures": FIGURES})
    columns = {column for figure in FIGURES for column in in_process.table(jobs, figure)}
    assert {name.replace("of fastest", "of NAME") for name in columns} == documented("The table of draws")

    columns = set()
    for figure in ("priced", "seated"):
        files = jobs.figure_files(figure)._asdict()
        render.render(Path(jobs.table(figure)), jobs.render(figure).arguments["look"], files)
        columns |= set(pd.read_csv(files["csv"]))
    columns |= set(pd.read_csv(ROOT / "figures" / "fig05_bandwidth.csv"))  # only the paper has `published`
    assert columns == documented("A figure's CSV file")
