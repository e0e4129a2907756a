"""`mcc-offload bench`."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats
from support import run

from mcc_offload import evaluate, load_solution, load_suite, solve
from mcc_offload.bench.names import SUITES_OF
from mcc_offload.bench.suite import first_draws

MINE = """
import mcc_offload

def nothing(scenario):
    pass

def usual(scenario, solve):
    return solve(scenario)

def priced(scenario):
    mcc_offload.price_choices(scenario, -1, 0)
    return {"station": -1}

def shares(scenario):
    return {"cloud_share": 0.25}

def thrice(scenario, solve):
    mcc_offload.solve(scenario, "isotropic")  # which itself calls the solver
    return solve(scenario, start=solve(scenario, "equal"))

def choosy(scenario, solve, most):
    return found if (found := solve(scenario)).objective < most else None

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


def test_joint_is_near_the_best_known():
    rows = json.loads(run("bench", "joint", "--quick", "--json").stdout)
    assert [(row["suite"], row["outage"]) for row in rows] == [(name, 0) for name in SUITES_OF["joint"]]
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
    frozen, worse = load_suite("small"), first_draws("small-v1", 5)
    worse.best_known[0] *= 1.25
    monkeypatch.setattr("mcc_offload.bench.command.first_draws", lambda *_: worse)
    done = run("bench", "joint", "--suite", "small-v1", "--quick", "--latex")
    assert "small-v1 & 5 & -4.00 & 0 &" in done.stdout
    (path,) = Path("bench-records").iterdir()
    assert f"best known, {1.25 * frozen.best_known[0]:.6g} J. The allocation is in {path}" in done.stderr
    saved = evaluate(frozen.scenarios[0], load_solution(path).allocation)
    assert sum(saved.energy) == pytest.approx(frozen.best_known[0], rel=1e-4)


def test_giving_up_improves_the_gap_but_never_the_shares():
    always, choosy = (score("mine.py:choosy", "--option", f"most={most}") for most in (1e9, 1.8))
    assert choosy["outage"] > always["outage"] == 0
    assert choosy["within_10"] == 100 - choosy["outage"] < always["within_10"] == 100
    assert choosy["options"] == {"most": 1.8}


def test_the_score_sums_up_the_table():
    row = score("equal", "--table", "equal.csv")
    table, suite = pd.read_csv("equal.csv"), load_suite("small")
    energy = [solve(one, "equal").objective for one in suite.scenarios[:5]]
    gaps = 100 * (energy / suite.best_known[:5] - 1)
    assert table["gap"].tolist() == pytest.approx(gaps, rel=1e-4)
    assert (row["gap"], row["within_1"]) == pytest.approx((gaps.mean(), 20 * (gaps <= 1).sum()))
    assert row["gap_low"] < row["gap"] < row["gap_high"]
    for time in ("seconds", "wall_seconds", "joint_seconds"):
        assert 0 < row[time] == pytest.approx(table[time].mean(), rel=1e-4)


def test_the_difference_is_paired():
    score("mine.py:fickle", "--table", "fickle.csv")
    row = score("equal", "--against", "mine.py:fickle", "--table", "equal.csv")
    ours, theirs = (pd.read_csv(f"{name}.csv")["gap"] for name in ("equal", "fickle"))
    paired = stats.ttest_rel(ours, theirs, nan_policy="omit")
    expected = (ours - theirs).mean(), *paired.confidence_interval(), theirs.count(), theirs.isna().sum(), 0
    keys = "difference difference_low difference_high both_solve only_scheme_solves only_against_solves"
    for one in (row, score("equal", "--against", "fickle.csv")):
        assert [one[key] for key in keys.split()] == pytest.approx(expected, rel=1e-4)
    done = run("bench", "equal", "--suite", "small", "--against", "fickle.csv")
    assert (done.exit_code, "fickle.csv: lacks 45 of the 50 draws" in done.stderr) == (2, True)


def test_a_built_in_scheme_takes_an_effort_and_settings():
    row = score("joint", "--option", "effort=paper", "--option", "max_iterations=1", "--against", "joint")
    assert row["difference"] > 1


@pytest.mark.parametrize(("scheme", "calls"), [("thrice", 3), ("nothing", 0), ("shares", 1)])
def test_calls_of_our_solver_are_counted(scheme, calls):
    assert score(f"mine.py:{scheme}")["solve_calls"] == calls


def test_the_score_says_what_a_mapping_left_to_the_solver():
    assert score("mine.py:shares")["gap"] == pytest.approx(score("equal-cloud")["gap"], abs=0.01)
    done = run("bench", "mine.py:shares", "--suite", "small", "--quick")
    assert "our solver was left to choose uplink_covariance, downlink_covariance, uplink_back" in done.stdout


@pytest.mark.parametrize("scheme", ["offload", "greedy", "local", "mine.py:usual", "mine.py:priced"])
def test_schemes_of_offload(scheme):
    done = run("bench", scheme, "--suite", "offload-small", "--quick", "--json")
    (row,) = json.loads(done.stdout)
    assert (row["outage"], row["solve_calls"]) == (0, 2 if "priced" in scheme else 1)
    assert row["gap"] > -1e-3 and (row["gap"] < 1e-3 or scheme not in ("offload", "mine.py:usual"))


def test_help_and_bad_arguments_load_no_heavy_library():
    code = (
        "import sys; from typer.testing import CliRunner; from mcc_offload.cli import app\n"
        "for words in ('--help', 'a --training-draws 1000000000', 'a --option x', 'a --table x'):\n"
        "    print(CliRunner().invoke(app, ['bench', *words.split()]).exit_code)\n"
        "print(*{'scipy', 'numba', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["0", "2", "2", "2"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["joint", "--suite", "smal"], "did you mean 'small-v1'"),
        (["jiont"], "did you mean 'joint'"),
        (["mine.py"], "FILE.py:NAME"),
        (["mine.py:fikle"], "did you mean 'fickle'"),
        (["yours.py:f"], "No such file"),
        (["weighted"], "ignores deadlines"),
        ([], "give one of a scheme"),
        (["joint", "--export", "x.mat"], "give one of a scheme"),
        (["--export", "x.mat"], "exactly one --suite"),
        (["--export", "x.h5", "--suite", "small"], "must end in .mat or .npz"),
        (["joint", "--problem", "jiont"], "--problem: 'jiont' is unknown"),
        (["greedy"], "choose other suites with --problem offload"),
        (["joint", "--problem", "offload"], "choose other suites with --problem joint"),
        (["learned", "--problem", "offload"], "learned is a scheme for joint"),
        (["local", "--suite", "small", "--suite", "offload-small"], "offload-small-v1 poses offload"),
        (["joint", "--option", "efort=paper"], "did you mean 'effort'"),
        (["joint", "--option", "effort=hard"], "effort: 'hard' is unknown"),
        (["joint", "--option", "starts=-1"], "starts"),
        (["mine.py:choosy", "--option", "least=1"], "cannot be called with a scenario and its options"),
        (["mine.py:choosy", "--option", "most=1", "--option", "most=2"], "most is given twice"),
        (["joint", "--against", "missing.csv"], "missing.csv: No such file"),
        (["joint", "--against", "a.csv", "--table", "a.csv"], "would overwrite"),
        (["learned"], "mcc-offload[learning]"),
    ],
)
def test_bad_input_exits_2(arguments, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn", None)
    done = run("bench", *arguments, "--quick")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(("body", "how"), [("os._exit(0)", "status 0"), ("os.abort()", "the signal SIGABRT")])
def test_a_scheme_that_ends_the_process_is_named(body, how):
    Path("ends.py").write_text(f"import os\n\ndef f(scenario):\n    {body}\n")
    command = [sys.executable, "-m", "mcc_offload", "bench", "ends.py:f", "--suite", "small", "--quick"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"error: ends.py:f ended the process with {how}" in done.stderr
