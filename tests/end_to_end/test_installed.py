"""The wheel, used from an empty folder."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from support import DATA, ROOT

import mcc_offload

pytestmark = pytest.mark.slow
EXTRAS = ("snakemake", "IPython", "pyarrow", "sklearn", "gymnasium", "torch", "jax")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    subprocess.run(
        [sys.executable, "-m", "zipfile", "-e", next(folder.glob("*.whl")), folder / "site"], check=True
    )
    # With the checkout's compiled solver, and the modification time that Numba checks.
    native = "mcc_offload/solvers/native"
    shutil.copytree(ROOT / "src" / native, folder / "site" / native, dirs_exist_ok=True)
    return folder / "site"


# As if these packages were not installed. A None in sys.modules would trip SciPy up.
HIDING = """
import sys
from importlib.machinery import PathFinder

def hide(names):
    class Finder(PathFinder):
        @classmethod
        def find_spec(cls, name, *rest):
            return None if name in names else super().find_spec(name, *rest)

    sys.meta_path[sys.meta_path.index(PathFinder)] = Finder
"""


def command(site, folder, *arguments, hidden=(), status=0):
    program = (
        f"{HIDING}\nhide({hidden})\n"
        f"import mcc_offload.cli as cli; assert cli.__file__.startswith({str(site)!r}); cli.app()"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, done.stderr
    return done


def test_solving_needs_no_extra_and_a_study_says_what_it_needs(site, tmp_path):
    command(site, tmp_path, "init", hidden=EXTRAS)
    arguments = "solve", str(DATA / "one-user.yaml"), "--backend", "cvxpy", "--plot", "plot.svg"
    assert "objective: 0.3288" in command(site, tmp_path, *arguments, hidden=EXTRAS).stdout
    assert "mcc-offload[workflow]" in command(site, tmp_path, "paper", hidden=EXTRAS, status=2).stderr


def test_a_score_needs_no_extra(site, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def f(scenario, solve):\n    print('chatter')\n    return solve(scenario)"
    )
    done = command(
        site, tmp_path, "bench", "mine.py:f", "--quick", "--suite", "small", "--json", hidden=EXTRAS
    )
    assert json.loads(done.stdout)[0]["outage"] == 0


def test_a_suite_goes_out_and_answers_come_back_without_an_extra(site, tmp_path):
    command(site, tmp_path, "bench", "--suite", "offload-dense", "--export", "suite.npz", hidden=EXTRAS)
    with np.load(tmp_path / "suite.npz") as suite:
        best = {name.removeprefix("best_"): suite[name] for name in suite if name.startswith("best_")}
    del best["known"]
    np.savez(tmp_path / "answers.npz", **best)
    arguments = (
        "bench",
        "--suite",
        "offload-dense",
        "--answers",
        "answers.npz",
        "--table",
        "table.csv",
        "--json",
    )
    assert json.loads(command(site, tmp_path, *arguments, hidden=EXTRAS).stdout)[0]["within_1"] == 100


def test_a_table_says_what_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match=r"mcc-offload\[workflow\]"):
        mcc_offload.Results(DATA / "format-1" / "run").table("study")


def test_a_figure_of_the_paper(site, tmp_path):
    done = command(site, tmp_path, "paper", "fig5", "--quick", "--cores", "2")
    assert done.stdout.splitlines()[1:] == ["  results/quick/figures/fig05_bandwidth.pdf"]
    assert "Finished results/quick/figures/fig05_bandwidth.pdf" in done.stderr
    assert len(done.stderr.splitlines()) <= 11
    assert "rule solve" in (tmp_path / "results/quick/logs/run.log").read_text()


def test_the_study_template_and_its_scheme_run_without_the_paper(site, tmp_path):
    site = shutil.copytree(site, tmp_path / "site")
    shutil.rmtree(site / "mcc_offload" / "paper")
    command(site, tmp_path, "solve", str(DATA / "one-user.yaml"))
    command(site, tmp_path, "init", "--study", "my study.yaml")
    study = tmp_path / "my study.yaml"
    lines = study.read_text().splitlines()
    (tmp_path / "mine.py").write_text("\n".join(line[10:] for line in lines if line.startswith("      #   ")))
    study.write_text(study.read_text().replace("# - {function", "- {function").replace("60 ms, 80 ms, ", ""))
    command(site, tmp_path, "run", study.name, "--draws", "2", "--cores", "2")
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == [
        *(f"deadline.{suffix}" for suffix in ("csv", "pdf", "png", "tex")),
        "diagnostics",
    ]
    table = mcc_offload.Results(tmp_path / "results").table("deadline")
    assert table.groupby("scheme")["feasible"].sum().to_dict() == dict.fromkeys(
        ("joint", "equal", "water-filling", "mine"), 4
    )
