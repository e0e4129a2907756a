"""What users wrote for earlier releases, and what those wrote for them. Never regenerate these files."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import DATA

import mcc_offload
from mcc_offload.pipeline import plan_jobs

FIRST, SECOND = DATA / "release-0.1.0", DATA / "release-0.2.0"
each_release = pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda folder: folder.name)


@each_release
def test_its_program_prints_the_same_numbers(release):
    printed = json.loads(subprocess.check_output([sys.executable, release / "program.py"]))
    assert printed == pytest.approx(json.loads((release / "program.json").read_text()), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "figures"), [("config", 9), ("quick", 9), ("as-printed", 4), ("example", 1)]
)
def test_its_configs_plan_their_figures(name, figures):
    assert len(plan_jobs([FIRST / f"{name}.yaml"]).plan.figures) >= figures


def test_its_solution_file_opens_whole():
    stored = json.loads((SECOND / "solution.json").read_text())
    loaded = mcc_offload.load_solution(SECOND / "solution.json").to_dict()
    assert {key: loaded[key] for key in stored} == stored


@pytest.mark.slow
@each_release
def test_a_run_goes_on_in_its_results_folder(release, tmp_path):
    results = mcc_offload.Results(shutil.copytree(release / "results", tmp_path / "results"))
    before = results.table("mine")
    command = [Path(sys.executable).with_name("mcc-offload"), "run", release / "study.yaml"]
    subprocess.run(command, cwd=tmp_path, check=True)
    after = results.table("mine")
    assert set(before.columns) <= set(after.columns)
    assert after["status"].equals(before["status"])
    assert after["energy"].tolist() == pytest.approx(before["energy"].tolist(), rel=1e-4, nan_ok=True)
    assert results.draw(before.iloc[-1])[1].objective == before["objective"].iloc[-1]
