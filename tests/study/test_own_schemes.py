"""Users' functions in a study."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from support import small

import mcc_offload
from mcc_offload import InputError
from mcc_offload.pipeline import plan_jobs
from mcc_offload.study.solve.batches import read_batch, solve_batch
from mcc_offload.study.solve.channels import write_channels

SCHEMES = """from dataclasses import replace

import numpy as np

import mcc_offload
from helper import SCALE


def isotropic(scenario, level):
    return mcc_offload.solve(scenario, fixed={"uplink_covariance": SCALE * level * np.eye(2)})


def greedy(scenario, solve):
    allocation = solve(scenario).allocation
    return replace(allocation, cloud_share=1.2 * allocation.cloud_share)
"""
STUDY = """draws: 2
scenario: {channels: {cells: 2, users: 1}}
figures:
  mine:
    sweep: {quantity: deadline, values: [0.1]}
    schemes:
      - joint
      - {function: "mine.py:isotropic", name: iso, options: {level: 1.0e-5}}
      - {function: "mine.py:greedy"}
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "code").mkdir()
    for name, text in (("mine.py", SCHEMES), ("helper.py", "SCALE = 1\n"), ("study.yaml", STUDY)):
        (tmp_path / "code" / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    return tmp_path / "code"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def planned(folder):
    return plan_jobs([folder / "study.yaml"], {"paper": False})


def points(folder):
    return {entry.scheme: entry.point for entry in planned(folder).plan.entries["mine"]}


def solved(folder, scheme):
    """Each draw's solution, from the job that Snakemake would start."""
    jobs, point = planned(folder), points(folder)[scheme]
    write_channels(**jobs.channels(jobs.plan.points.by_name[point]["channels"], "0-2").arguments)
    solve_batch(job := jobs.solve(point, "0-2").arguments)
    records = read_batch(Path(job["output"])).records.values()
    return [mcc_offload.Solution.from_dict(record["solution"]) for record in records]


def returning(folder, body):
    edit(
        folder / "mine.py",
        "    return replace(allocation, cloud_share=1.2 * allocation.cloud_share)",
        f"    {body}",
    )
    return solved(folder, "greedy")


def test_a_scheme_sees_the_same_draws_and_its_options(folder):
    for draw, solution in enumerate(solved(folder, "iso")):
        expected = mcc_offload.solve(small(draw, users=1), fixed={"uplink_covariance": 1e-5 * np.eye(2)})
        assert solution.objective == pytest.approx(expected.objective, rel=1e-12)


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (
            "return replace(allocation, cloud_share=1.2 * allocation.cloud_share)",
            "infeasible",
            "cloud_capacity by 20%",
        ),
        ("return replace(allocation, cloud_share=0.5 * allocation.cloud_share)", "infeasible", "deadline"),
        ("return replace(allocation, cloud_share=-allocation.cloud_share)", "infeasible", "negative"),
        ("return replace(allocation, cloud_share=np.nan * allocation.cloud_share)", "solver_failure", "NaN"),
        ("scenario.deadline[:] = 9; return solve(scenario)", "infeasible", "deadline"),
        ("return None", "no_feasible_point", "nothing"),
    ],
)
def test_a_draw_without_a_feasible_point_says_why(folder, body, status, words):
    for solution in returning(folder, body):
        assert (solution.feasible, solution.status) == (False, status)
        assert words in solution.message


def test_the_supplied_solve_takes_an_effort_as_the_public_one_does(folder):
    found = returning(folder, "return solve(scenario, 'joint', 'paper')")[0]
    assert found.objective == pytest.approx(mcc_offload.solve(small(users=1), "joint", "paper").objective)


def test_a_schemes_own_numbers_are_not_believed(folder):
    found = returning(folder, "return replace(solve(scenario), objective=0.0, energy={})")[0]
    assert found.objective == pytest.approx(mcc_offload.solve(small(users=1)).objective)


def test_a_scheme_counts_the_energy_that_its_neighbours_do(folder):
    edit(folder / "study.yaml", "- joint", "- edge")
    found = solved(folder, "iso")[0]
    assert found.objective == found.energy["uplink"]


def test_the_generator_is_seeded_by_the_draw(folder):
    edit(folder / "mine.py", "scenario, solve", "scenario, solve, rng")
    found = returning(folder, "return replace(solve(scenario), message=repr(rng.random()))")
    assert [float(one.message) for one in found] == [
        np.random.default_rng([0, 3, draw]).random() for draw in (0, 1)
    ]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            "return 1 / 0",
            r"greedy failed on draw 0:\nTraceback.*\n  File \S+mine\.py\", line 15(?s:.*)ZeroDivision",
        ),
        ("raise SystemExit(0)", "failed on draw 0"),
        ("return 4.2", "draw 0: expected an Allocation, a Solution, a mapping or None, but got float"),
        ("return replace(allocation, cloud_share=[0.5])", r"draw 0: cloud_share: expected shape \(2, 1\)"),
    ],
)
def test_a_programming_error_stops_the_job(folder, body, message):
    with pytest.raises(InputError, match=message):
        returning(folder, body)


@pytest.mark.parametrize(
    ("file", "old", "new", "rerun"),
    [
        ("mine.py", "1.2", "1.3", {"iso", "greedy"}),
        ("helper.py", "1", "2", {"iso", "greedy"}),
        ("study.yaml", "1.0e-5", "2.0e-5", {"iso"}),
        ("study.yaml", "name: iso", "name: iso, label: Other", set()),
        ("mine.py", "level):\n", 'level):  # why\n    """How."""\n', set()),
        ("mine.py", "\n", "\r\n", set()),
    ],
)
def test_what_an_edit_reruns(folder, file, old, new, rerun):
    before = points(folder)
    edit(folder / file, old, new)
    assert {name for name, point in points(folder).items() if point != before[name]} == rerun


def test_declared_data_reruns_its_scheme(folder):
    edit(folder / "study.yaml", "name: iso", "name: iso, files: [weights.txt]")
    names = set()
    for weights in "121":
        (folder / "weights.txt").write_text(weights)
        names.add(points(folder)["iso"])
    assert len(names) == 2


def test_an_edit_during_a_run_is_not_cached_under_the_old_name(folder):
    job = planned(folder).solve(points(folder)["iso"], "0-2").arguments
    edit(folder / "helper.py", "1", "2")
    with pytest.raises(InputError, match="edited during the run"):
        solve_batch(job)


def test_a_scheme_from_a_module(folder):
    (folder / "lab").mkdir()
    (folder / "lab" / "__init__.py").touch()
    (folder / "lab" / "schemes.py").write_text("from .inner import isotropic\n")
    (folder / "lab" / "inner.py").write_text(SCHEMES)
    edit(folder / "study.yaml", "mine.py:isotropic", "lab.schemes:isotropic")
    edit(folder / "study.yaml", "mine.py:greedy", "mcc_offload.baselines.wmmse:wmmse")
    assert solved(folder, "iso")[0].feasible
    assert solved(folder, "wmmse")[0].objective == pytest.approx(
        mcc_offload.solve(small(users=1), "wmmse").objective
    )
    before = points(folder)["iso"]
    edit(folder / "lab" / "inner.py", "1.2", "1.3")
    assert points(folder)["iso"] != before


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("study.yaml", "mine.py:greedy", "mine.py:gredy", "schemes.2.function: .* did you mean 'greedy'"),
        ("study.yaml", "mine.py:greedy", "mien.py:greedy", "schemes.2.function: .*mien.py: No such file"),
        ("study.yaml", "mine.py:greedy", "nowhere.deep:greedy", "neither beside the study nor installed"),
        ("study.yaml", "mine.py:greedy", "mine.py", "expected FILE.py:NAME"),
        ("study.yaml", "- joint", "- mine.py:greedy", "write {function:"),
        ("study.yaml", "name: iso", "problem: joint", "either a problem or a function"),
        ("study.yaml", "level:", "levle:", "cannot be called .*lev"),
        ("mine.py", "level):", "level)", r"mine\.py: is not valid Python: .* line 9"),
        ("helper.py", "= 1", "=", r"helper\.py: is not valid Python"),
    ],
)
def test_mistakes_name_their_cause(folder, file, old, new, message):
    edit(folder / file, old, new)
    with pytest.raises(InputError, match=message):
        solved(folder, "iso")


@pytest.mark.slow
def test_through_the_command(folder):
    def run(*arguments, status=0):
        command = [Path(sys.executable).with_name("mcc-offload"), "run", "code/study.yaml", "--cores", "1"]
        done = subprocess.run([*command, *arguments], capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    assert (
        "mine: greedy: infeasible in 2 of 2 solves. The first: The allocation exceeds cloud_cap"
        in run().stderr
    )
    edit(
        folder / "mine.py",
        "    allocation =",
        "    assert scenario.uplink[0, 0, 0, 0, 0] is None\n    allocation =",
    )
    rules = Counter(re.findall(r"^(?:local)?rule (\S+):$", run("--dry-run").stdout, re.MULTILINE))
    assert (rules["own_scheme"], rules["solve"]) == (1, 0)
    failed = run("--keep-going", status=1).stderr
    assert re.search(r"greedy failed on draw 0:\nTraceback.*\n.*mine\.py\", line 14", failed)
    assert len(list(Path("results/schemes").glob("*/0-2.jsonl.gz"))) == 3
