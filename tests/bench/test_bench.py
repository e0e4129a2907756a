"""`mcc-offload bench`."""

import json
import sys
from pathlib import Path

import pytest
from support import run

from mcc_offload import evaluate, load_solution
from mcc_offload.bench import suite as suites
from mcc_offload.bench.suite import SUITES, Suite

MINE = """
def cloudlet(scenario, solve):
    print("chatter")
    return solve(scenario, "edge")

def fickle(scenario, solve, rng):
    return solve(scenario, "isotropic") if rng.random() < 0.5 else None

class Trained:
    def fit(self, examples):
        self.seen = [scenario.uplink.tobytes() for scenario, _ in examples]

    def __call__(self, scenario, solve):
        assert len(self.seen) == 7 and scenario.uplink.tobytes() not in self.seen
        return solve(scenario)
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    Path("mine.py").write_text(MINE)


def score(*arguments):
    done = run("bench", *arguments, "--suite", "small", "--quick", "--json")
    assert done.exit_code == 0, done.output
    (row,) = json.loads(done.stdout)
    return row


@pytest.mark.parametrize("name", SUITES)
def test_every_draw_is_still_the_frozen_one(name):
    cases = Suite(name).cases
    assert len(cases) == 50
    assert all(case.lower_bound <= case.best_known for case in cases)


def test_joint_is_near_the_best_known():
    rows = json.loads(run("bench", "joint", "--quick", "--json").stdout)
    assert [(row["suite"], row["outage"]) for row in rows] == [(name, 0) for name in SUITES]
    assert max(abs(row["gap"]) for row in rows) < 0.5


@pytest.mark.parametrize("scheme", ["mine.py:cloudlet", "edge", "local"])
def test_what_p1_does_not_allow_is_an_outage(scheme):
    row = score(scheme)
    assert (row["gap"], row["outage"]) == (None, 100)


def test_the_gap_is_over_the_solved_draws():
    row = score("mine.py:fickle")
    assert 0 < row["outage"] < 100
    assert row["gap"] > 20


def test_a_class_is_trained_on_other_draws():
    assert score("mine.py:Trained", "--training-draws", 7)["outage"] == 0


def test_a_record_is_saved(monkeypatch):
    case = Suite("small").cases[0]
    monkeypatch.setattr(Suite, "cases", [case._replace(best_known=1.25 * case.best_known)])
    done = run("bench", "joint", "--suite", "small-v1", "--latex")
    assert "small-v1 & 1 & -20.00 & 0 &" in done.stdout
    (path,) = Path("bench-records").iterdir()
    assert f"beats the best known, {1.25 * case.best_known:.6g} J. The allocation is in {path}" in done.stderr
    saved = evaluate(case.scenario, load_solution(path).allocation)
    assert sum(saved.energy) == pytest.approx(case.best_known, rel=1e-4)


def test_a_changed_random_stream_is_caught(monkeypatch):
    draw_channels = suites.draw_channels
    monkeypatch.setattr(suites, "draw_channels", lambda **keys: draw_channels(**keys | {"seed": 1}))
    done = run("bench", "joint", "--quick")
    assert (done.exit_code, "is not the network that was frozen" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["joint", "--suite", "smal"], "did you mean 'small-v1'"),
        (["jiont"], "did you mean 'joint'"),
        (["mine.py"], "FILE.py:NAME"),
        (["mine.py:fikle"], "did you mean 'fickle'"),
        (["yours.py:f"], "No such file"),
        (["weighted"], "ignores deadlines"),
        (["learned"], "mcc-offload[learning]"),
    ],
)
def test_bad_input_exits_2(arguments, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn", None)
    done = run("bench", *arguments, "--quick")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
