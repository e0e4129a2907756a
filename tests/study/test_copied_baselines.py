"""A built-in baseline and a user's copy of its file get the same `solve`, and what each one's hash covers."""

import shutil
import sys
from pathlib import Path

import in_process
import pytest

import mcc_offload
from mcc_offload.pipeline import plan_jobs

PACKAGE = Path(mcc_offload.__file__).parent
NETWORK = {"channels": {"cells": 2, "users": 2}, "deadline": 0.25, "cloudlet_capacity": 3e10}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    Path("mine.py").write_text("def mine(scenario, solve):\n    return solve(scenario)\n")


def planned(*schemes):
    figure = {"kind": "bars", "schemes": list(schemes)}
    return plan_jobs(arguments={"paper": False, "draws": 2, "scenario": NETWORK, "figures": {"f": figure}})


def results(first, second, columns=("status", "objective", "energy", "latency", "solves")):
    table = in_process.table(planned(first | {"name": "a"}, second | {"name": "b"}), "f")
    assert table["feasible"].all()
    return [table.loc[table["scheme"] == name, list(columns)].to_numpy().tolist() for name in "ab"]


@pytest.mark.parametrize("problem", ["joint", "equal", "equal-cloud", "hybrid", "edge"])
@pytest.mark.parametrize(
    "stem", ["isotropic", "water_filling", "eigen_beamforming", "wmmse", "max_sinr", "eigen_power_control"]
)
def test_a_copy_gives_the_built_in_results(stem, problem):
    shutil.copy(PACKAGE / "baselines" / f"{stem}.py", "copied.py")
    built_in = {"problem": problem, "method": stem.replace("_", "-")}
    ours, copied = results(built_in, {"function": f"copied.py:{stem}", "solves": problem})
    assert copied == ours


@pytest.mark.parametrize(
    ("held_to", "runs"), [("equal", "equal"), ("edge", "edge"), ("hybrid", "joint"), ("assign", "joint")]
)
def test_without_a_declaration_solve_runs_joint_unless_the_judge_would_refuse_it(held_to, runs):
    mine = {"function": "mine.py:mine", "solves": held_to, "energy": "total"}
    ours, own = results({"problem": runs, "energy": "total"}, mine, ["objective"])
    assert own == ours


def points():
    return {one.scheme: one.point for one in planned("joint", {"function": "mine.py:mine"}).plan.entries["f"]}


def test_no_message_of_a_study_is_part_of_a_built_in_result():
    before = points()
    hashed = ("solve/records.py", "solve/channels.py")
    for name in hashed:
        assert not any(
            word in (PACKAGE / "study" / name).read_text() for word in ("raise ", "print(", "warn(")
        )
    files = [path.relative_to(PACKAGE / "study").as_posix() for path in (PACKAGE / "study").rglob("[!_]*.py")]
    others = [f"study/{name}" for name in files if name not in hashed]
    with in_process.edited('"""\n', '"""\nEDITED = 1\n', *others):
        after = points()
    assert after["joint"] == before["joint"]
    assert after["mine"] != before["mine"]
    with in_process.edited('"""\n', '"""\nEDITED = 1\n', "study/solve/records.py"):
        assert points()["joint"] != before["joint"]
