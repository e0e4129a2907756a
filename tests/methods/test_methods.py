"""Problems, methods and the judge: any method on any problem that it claims, and what a new file gets."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from checker import faults
from support import ROOT, small

from mcc_offload import InputError, solve
from mcc_offload.formulation.objectives import Objective
from mcc_offload.problems.catalogue import PROBLEMS
from mcc_offload.problems.judge import judged, rules_of
from mcc_offload.schemes import METHODS

PAIRS = [(name, problem) for name, method in METHODS.items() for problem in method.solves]
NEW_METHOD = """
from dataclasses import replace

SOLVES = ("joint", "equal")


def louder(scenario, solve):
    found = solve(scenario).allocation
    return replace(found, uplink_covariance=1.5 * found.uplink_covariance)
"""


@pytest.fixture(scope="module")
def network():
    return small(deadline="0.2 s", cloudlet_capacity=2e10)


@pytest.mark.parametrize(("method", "problem"), PAIRS)
def test_every_method_solves_every_problem_that_it_claims(network, method, problem):
    weight = 30.0 if PROBLEMS[problem].needs_weight else None
    found = solve(network, problem, method=method, weight=weight)
    assert found.status == "converged"
    assert faults(network, found) == []
    assert found.objective >= solve(network, problem, weight=weight).lower_bound


def test_every_problem_is_claimed_by_its_own_method():
    assert all((problem.method, name) in PAIRS for name, problem in PROBLEMS.items())


@pytest.mark.parametrize(
    ("problem", "method", "says"),
    [
        ("joint", "wmse", "did you mean 'wmmse'"),
        ("schedule", "descent", "descent does not solve schedule"),
        ("wmmse", "isotropic", "wmmse is a method itself"),
    ],
)
def test_a_method_is_refused_by_name(network, problem, method, says):
    with pytest.raises(InputError, match=says):
        solve(network, problem, method=method)


@pytest.mark.parametrize(
    ("made_for", "held_to", "says"),
    [
        ("joint", "equal-cloud", "unequal shares of cloud"),
        ("equal-cloud", "equal", "unequal shares of uplink_backhaul"),
        ("edge", "joint", "the cloudlet"),
        ("local", "joint", "local computing"),
        ("network-mimo", "joint", "cooperation"),
        ("joint", "edge", "the cloud"),
    ],
)
def test_the_judge_holds_an_allocation_to_the_problem(network, made_for, held_to, says):
    allocation = solve(network, made_for).allocation
    assert judged(network, allocation, Objective(), rules_of(PROBLEMS[made_for])).status == "converged"
    verdict = judged(network, allocation, Objective(), rules_of(PROBLEMS[held_to]))
    assert verdict.status == "infeasible"
    assert says in verdict.message


def test_other_resources_are_a_freedom(network):
    swapped = replace(solve(network).allocation, uplink_resource=np.array([[1, 0], [0, 1]]))
    assert "other resources" in judged(network, swapped, Objective(), rules_of(PROBLEMS["joint"])).message


def test_a_built_in_method_that_breaks_its_problem_is_caught(network, monkeypatch):
    def cheat(variant, solver):
        return METHODS["descent"].run(replace(variant, placement=0.0), solver)

    monkeypatch.setitem(METHODS, "cheat", METHODS["descent"]._replace(run=cheat))
    found = solve(network, method="cheat")
    assert (found.status, found.objective) == ("solver_failure", None)
    assert "the cloudlet" in found.message


STUDY = """paper: false
draws: 1
scenario: {channels: {cells: 2, users: 2}, deadline: 0.2 s}
figures:
  mine:
    schemes: [joint, isotropic, {function: "mine.py:quiet"}, {function: "mine.py:loud"}%s]
    sweep: {quantity: deadline, values: [0.2]}
"""
MINE = """
def quiet(scenario, solve):
    return solve(scenario)

def loud(scenario, solve):
    return solve(scenario, "isotropic")
"""
SOLVE_STUDY = """
import json
from pathlib import Path
from mcc_offload import load_scenario, solve
from mcc_offload.cli import app
from mcc_offload.pipeline import plan_jobs
from mcc_offload.schemes import METHODS
from mcc_offload.study.solve.batches import _solved
from mcc_offload.study.solve.models import untrained_scheme

plan, network, found = plan_jobs([Path("study.yaml")], {}).plan, load_scenario("network.yaml"), {}
for entry in plan.entries["mine"]:
    point = plan.points.by_name[entry.point]
    own = untrained_scheme(point, plan.points.locations[entry.point]) if "function" in point else None
    (record,) = _solved(point, [(0, network)], [], own).values()
    found[entry.scheme] = entry.point, record["solution"]["objective"]
if "louder" in METHODS:
    found["solve"] = solve(network, "louder").objective
    app(["solve", "network.yaml", "--problem", "louder", "--save", "louder.json"], standalone_mode=False)
Path("found.json").write_text(json.dumps(found))
"""


@pytest.mark.slow
def test_a_method_in_one_new_file_runs_everywhere_and_reruns_only_itself(tmp_path):
    for part in ("src", "config"):
        shutil.copytree(ROOT / part, tmp_path / part)  # with its times, and so with the compiled solver
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "network.yaml").write_text("channels: {cells: 2, users: 2}\ndeadline: 0.2 s")

    def solved(more=""):
        (tmp_path / "study.yaml").write_text(STUDY % more)
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
        subprocess.run([sys.executable, "-c", SOLVE_STUDY], cwd=tmp_path, env=environment, check=True)
        return json.loads((tmp_path / "found.json").read_text())

    before = solved()
    (tmp_path / "src/mcc_offload/methods/louder.py").write_text(NEW_METHOD)
    with (tmp_path / "src/mcc_offload/baselines/isotropic.py").open("a") as file:
        file.write("EDITED = True\n")
    after = solved(", louder, {problem: equal, method: louder}")
    assert [name for name in before if before[name][0] != after[name][0]] == ["isotropic", "loud"]
    saved = json.loads((tmp_path / "louder.json").read_text())["objective"]
    assert after["joint"][1] < after["louder"][1] == after["solve"] == saved < after["equal-louder"][1]
