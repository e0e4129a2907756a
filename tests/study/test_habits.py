"""A result depends on what the user wrote, and not on where or how it is stored. Training is never lost."""

import io
import json
import os
import shutil
import sys
from pathlib import Path

import in_process
import numpy as np
import pytest
from support import run, small

from mcc_offload import InputError, solve
from mcc_offload.launch.build import parse_arguments
from mcc_offload.launch.report import report_trouble
from mcc_offload.pipeline import plan_jobs
from mcc_offload.runner import loaded_files
from mcc_offload.runner.training import FIRST_TRAINING_DRAW

MINE = {"function": "mine.py:mine"}
REPORTS_LEVEL = "\n\ndef mine(scenario):\n    return None, {'level': LEVEL}\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    (tmp_path / "study").mkdir()
    monkeypatch.chdir(tmp_path / "study")
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def planned(*schemes, draws=2, afresh=False):
    figure = {"kind": "bars", "schemes": list(schemes)}
    scenario = {"channels": {"cells": 2, "users": 2}, "deadline": 0.06}
    study = {"paper": False, "draws": draws, "scenario": scenario, "figures": {"f": figure}}
    return plan_jobs(arguments=study, afresh=afresh)


def table(*schemes, **keys):
    """What the schemes import is forgotten afterwards, as at the end of a run."""
    path, above = sys.path[:], str(Path.cwd().parent)
    try:
        return in_process.table(planned(*schemes, **keys), "f")
    finally:
        sys.path[:] = path
        sys.path_importer_cache.clear()
        loaded_files._loaded.clear()
        for name, module in list(sys.modules.items()):
            if str(vars(module or sys).get("__file__")).startswith(above):
                del sys.modules[name]


def is_solved(*schemes, **keys):
    return not in_process.due(planned(*schemes, **keys))["schemes"]


@pytest.mark.parametrize(
    ("folder", "file"),
    [
        ("os.path.dirname(__file__) + '/lib'", "study/code/lib/tuning.py"),
        ("os.path.dirname(__file__) + '/../../common'", "common/tuning.py"),
        ("'lib'", "study/lib/tuning.py"),
    ],
)
def test_a_copy_follows_its_own_files(tmp_path, folder, file):
    first, copy = tmp_path / "first", tmp_path / "copy"
    head = f"import os, sys\nsys.path.append({folder})\nfrom tuning import LEVEL"
    write(first / "study/code/mine.py", head + REPORTS_LEVEL)
    write(first / file, "LEVEL = 1")
    os.chdir(first / "study")
    table(scheme := {"function": "code/mine.py:mine"})
    os.chdir(shutil.copytree(first, copy) / "study")
    assert is_solved(scheme)
    write(copy / file, "LEVEL = 2")
    assert table(scheme)["level"].tolist() == [2, 2]
    write(first / file, "LEVEL = 3")
    assert is_solved(scheme)
    shutil.rmtree(first)
    os.chdir(copy.rename(tmp_path / "moved") / "study")
    assert is_solved(scheme)


def test_a_copy_that_loads_a_file_by_its_whole_path_follows_that_file(tmp_path):
    write(file := Path("tuning.py").absolute(), "LEVEL = 1")
    write("mine.py", f"import runpy\nLEVEL = runpy.run_path({str(file)!r})['LEVEL']" + REPORTS_LEVEL)
    table(MINE)
    os.chdir(shutil.copytree(".", tmp_path / "copy"))
    write(file, "LEVEL = 2")
    assert table(MINE)["level"].tolist() == [2, 2]


def test_files_of_one_content_in_two_folders_are_two_schemes():
    for name, level in (("a", 1), ("b", 2)):
        write(f"{name}/level.txt", str(level))
        head = "from pathlib import Path\nLEVEL = int(Path(__file__).with_name('level.txt').read_text())"
        write(f"{name}/mine.py", head + REPORTS_LEVEL)
    schemes = ({"function": f"{name}/mine.py:mine", "name": name} for name in "ab")
    assert table(*schemes)["level"].tolist() == [1, 1, 2, 2]


def test_the_order_of_an_options_keys_counts():
    write("mine.py", "def mine(scenario, steps):\n    return None, {'first': next(iter(steps.values()))}")
    orders = {"a": {"power": 2, "shift": 3}, "b": {"shift": 3, "power": 2}}
    schemes = (MINE | {"name": name, "options": {"steps": steps}} for name, steps in orders.items())
    assert table(*schemes)["first"].tolist() == [2, 2, 3, 3]


def install(folder, version, text):
    """A library as `pip install --target` leaves it."""
    write(folder / "library/__init__.py", text)
    write(folder / f"library-{version}.dist-info/METADATA", f"Name: library\nVersion: {version}\n")
    write(folder / f"library-{version}.dist-info/RECORD", "library/__init__.py,,\n")
    sys.path.insert(0, str(folder))


def test_a_library_on_the_path_is_not_the_users_code_but_a_file_beside_it_is(tmp_path):
    install(tmp_path / "libraries", "1.0", "")
    write(tmp_path / "libraries/tuning.py", "LEVEL = 1")
    write("mine.py", "import library\nfrom tuning import LEVEL" + REPORTS_LEVEL)
    table(MINE)
    notes = [json.loads(path.read_text())[1] for path in Path("results").rglob("loaded-*")]
    assert {Path(name).name for name in notes} == {"mine.py", "tuning.py"}


@pytest.mark.parametrize("model", ["library.LEVEL", "__import__('library').Model()"])
def test_a_model_is_fitted_again_under_another_version_of_its_library(tmp_path, model):
    write(
        "mine.py",
        "import library\n"
        * model.startswith("library")
        + f"class mine:\n    def fit(self, examples):\n        self.model = {model}\n\n"
        "    def __call__(self, scenario):\n        return None, {'level': self.model.real}",
    )
    library = "LEVEL = {}\n\nclass Model:\n    def __init__(self):\n        self.real = LEVEL"
    scheme = MINE | {"training_draws": 1}
    install(tmp_path / "old", "1.0", library.format(1))
    assert table(scheme)["level"].tolist() == [1, 1]
    assert is_solved(scheme)
    install(tmp_path / "new", "2.0", library.format(2))
    assert table(scheme, draws=4)["level"].tolist() == [2] * 4


def test_a_forced_run_reuses_no_draw_and_is_the_one_that_stays():
    write("mine.py", "LEVEL = int(open('level.txt').read())" + REPORTS_LEVEL)
    write("level.txt", "1")
    table(MINE)
    write("level.txt", "2")
    assert table(MINE, draws=3)["level"].tolist() == [1, 1, 2]
    forced = parse_arguments(["--forcerun", "own_scheme"]).afresh
    assert table(MINE, draws=4, afresh=forced)["level"].tolist() == [2] * 4
    assert table(MINE)["level"].tolist() == [2, 2]
    assert not parse_arguments(["--forcerun", "aggregate"]).afresh


@pytest.mark.parametrize("entry", ["check[1]", "check[1]/", "*/deep/*.txt", "**/*.txt"])
def test_a_folder_or_a_pattern_under_files_is_watched(entry):
    def point():
        return planned(MINE | {"files": [entry]}).plan.entries["f"][0].point

    write("mine.py", "LEVEL = 1" + REPORTS_LEVEL)
    write("check[1]/deep/w.txt", "1")
    names = [point()]
    write("check[1]/.DS_Store", "")
    assert point() == names[0]
    for name, text in (("w.txt", "2"), ("more.txt", "")):
        write(f"check[1]/deep/{name}", text)
        names.append(point())
    assert len(set(names)) == 3


def test_a_missing_file_is_blamed_on_files():
    write("mine.py", "LEVEL = 1" + REPORTS_LEVEL)
    with pytest.raises(InputError, match=r"schemes\.0\.files: found no file for 'weights/\*\.pt'"):
        planned(MINE | {"files": ["weights/*.pt"]})


LEARNERS = """import numpy as np

W = np.full((2, 2), 0.25)


def mean_shares(examples):
    return np.mean([solution.allocation.cloud_share for _, solution in examples], axis=0)


class OnSelf:
    w = W

    def fit(self, examples):
        self.w = mean_shares(examples)

    def __call__(self, scenario, solve):
        return solve(scenario, fixed={"cloud_share": self.w})


class InModule(OnSelf):
    def fit(self, examples):
        W[:] = mean_shares(examples)


class OnClass(OnSelf):
    def fit(self, examples):
        OnClass.w = mean_shares(examples)


class PartlyOnSelf(OnSelf):
    def fit(self, examples):
        W[:], self.count = mean_shares(examples), len(examples)


class Unloadable(OnSelf):
    def __setstate__(self, state):
        raise RuntimeError("cannot be loaded")


class WithLambda(OnSelf):
    def fit(self, examples):
        self.w, self.activation = mean_shares(examples), lambda x: x
"""


@pytest.fixture(scope="module")
def trained_energies():
    examples = [solve(small(FIRST_TRAINING_DRAW + draw, deadline=0.06)) for draw in range(4)]
    shares = np.mean([one.allocation.cloud_share for one in examples], axis=0)
    return [solve(small(draw, deadline=0.06), fixed={"cloud_share": shares}).objective for draw in range(2)]


@pytest.mark.parametrize(
    "name", ["OnSelf", "InModule", "OnClass", "PartlyOnSelf", "Unloadable", "WithLambda"]
)
def test_training_counts_wherever_fit_keeps_it(name, trained_energies, monkeypatch):
    monkeypatch.setattr(sys, "__stderr__", terminal := io.StringIO())
    write("dqn_lr0.01.py", LEARNERS)
    rows = table({"function": f"dqn_lr0.01.py:{name}", "training_draws": 4})
    assert rows["energy"].tolist() == pytest.approx(trained_energies, rel=1e-5)
    assert (f"{name} is trained again" in terminal.getvalue()) == (name != "OnSelf")


@pytest.mark.parametrize(("keys", "warned"), [({}, True), ({"training_draws": 0}, False)])
def test_a_fit_that_never_ran_is_named(keys, warned, capsys):
    write("mine.py", LEARNERS)
    scheme = {"function": "mine.py:OnSelf"} | keys
    assert table(scheme)["untrained"].all()
    report_trouble(planned(scheme), [])
    assert ("OnSelf: has a method fit that never ran" in capsys.readouterr().err) == warned


def test_the_failure_of_an_untrained_scheme_names_training_draws():
    write("mine.py", LEARNERS.replace("    w = W\n", ""))
    with pytest.raises(InputError, match="draw 0, and has a method fit but no training_draws"):
        table({"function": "mine.py:OnSelf"})


def bench(scheme):
    done = run("bench", scheme, "--suite", "small", "--quick", "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)[0]


def test_our_arguments_never_reach_a_scheme(monkeypatch):
    monkeypatch.setattr(sys, "argv", ours := ["program.py", "--quick"])
    write(
        "arguments.py",
        "import argparse\nparser = argparse.ArgumentParser()\n"
        "parser.add_argument('--quick-exit', action='store_true')\nearly = parser.parse_args()\n\n"
        "def mine(scenario, solve):\n"
        "    return None if early.quick_exit or parser.parse_args().quick_exit else solve(scenario)",
    )
    assert bench("arguments.py:mine")["outage"] == 0
    assert sys.argv is ours


@pytest.mark.parametrize("start", ["fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_pool_runs_in_a_file_with_a_dot_in_its_name(start):
    write(
        "pool_lr0.01.py",
        "import multiprocessing\nfrom concurrent.futures import ProcessPoolExecutor\n\n"
        "def square(x):\n    return x * x\n\nclass mine:\n    def __init__(self):\n"
        f"        with ProcessPoolExecutor(1, multiprocessing.get_context({start!r})) as pool:\n"
        "            assert pool.submit(square, 3).result() == 9\n\n"
        "    def __call__(self, scenario, solve):\n        return solve(scenario)",
    )
    assert bench("pool_lr0.01.py:mine")["outage"] == 0
