"""A figure's schemes compete on the same terms, and a user's code runs as it does by hand."""

import json
import random
import shlex
import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
import yaml
from support import ROOT, small

import mcc_offload
from mcc_offload.cli.report import report
from mcc_offload.errors import InputError, InputWarning
from mcc_offload.pipeline import plan_jobs
from mcc_offload.plots.style import theme
from mcc_offload.study.batches import read_batch, solve_batch
from mcc_offload.study.channel_batches import write_channels
from mcc_offload.study.steps import Step
from mcc_offload.study.tables import aggregate

MINE = {"function": "mine.py:mine"}
pytestmark = pytest.mark.filterwarnings("ignore:.*count unlike energies")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    write("return solve(scenario)")


def write(body, head=""):
    Path("mine.py").write_text(f"{head}\n\ndef mine(scenario, solve):\n    {body}\n")


def planned(schemes, **keys):
    figure = {"sweep": {"quantity": "deadline", "values": [0.3]}, "schemes": schemes, **keys}
    scenario = {"channels": {"cells": 2, "users": 1}, "weight": 1}
    Path("study.yaml").write_text(
        yaml.safe_dump({"draws": 2, "scenario": scenario, "figures": {"f": figure}})
    )
    return plan_jobs([Path("study.yaml").absolute()], {"paper": False})


def points(schemes, **keys):
    return {entry.scheme: entry.point for entry in planned(schemes, **keys).plan.entries["f"]}


def solved(schemes, draws="0-2", **keys):
    jobs, point = planned(schemes, **keys), points(schemes, **keys)["mine"]
    write_channels(jobs.channels(jobs.plan.points.by_name[point]["channels"], draws).arguments)
    solve_batch(job := jobs.solve(point, draws).arguments)
    return [record["solution"] for record in read_batch(Path(job["output"])).records.values()]


def test_the_order_of_schemes_changes_no_point():
    """A point's name is a hash of all that decides its numbers."""
    rng = random.Random(0)
    for _ in range(10):
        schemes = [MINE, *rng.sample(["joint", "local", "edge", "weighted", "network-mimo", "isotropic"], 3)]
        assert points(rng.sample(schemes, 4)) == points(schemes)


@pytest.mark.parametrize(
    ("schemes", "keys", "receiving"),
    [
        (["local", "joint", MINE], {}, [True, True, True]),
        (["local", "schedule", MINE], {}, [False, False, False]),
        (["local", "joint", MINE], {"energy": "uplink"}, [False, False, False]),
        (["local", "joint", MINE], {"energy": "own"}, [False, True, True]),
        (["joint", MINE | {"solves": "hybrid"}], {}, [True, True]),
        ([MINE | {"solves": "hybrid"}], {}, [False]),
        ([MINE], {}, [True]),
    ],
)
def test_which_energy_counts(schemes, keys, receiving):
    plan = planned(schemes, **keys).plan
    assert [plan.points.by_name[entry.point]["counts_downlink"] for entry in plan.entries["f"]] == receiving


def test_the_run_says_when_it_chose_the_energy():
    with pytest.warns(InputWarning, match="total energy is counted for schedule"):
        planned(["joint", "schedule"])


@pytest.mark.parametrize(
    ("problem", "words"),
    [("edge", "the cloudlet"), ("local", "local computing"), ("network-mimo", "cooperation")],
)
def test_a_scheme_may_use_only_what_its_rivals_may(problem, words):
    write(f"return solve(scenario, {problem!r}).allocation")
    refused = solved(["joint", MINE])[0]
    assert refused["status"] == "infeasible"
    assert words in refused["message"]
    assert "solves:" in refused["message"]
    for schemes in (["joint", problem, MINE], ["joint", MINE | {"solves": problem}], [MINE]):
        assert solved(schemes)[0]["status"] == "converged"


@pytest.mark.parametrize("scheme", [MINE | {"solves": "equal"}, {"problem": "joint", "solves": "hybrid"}])
def test_a_bad_solves_is_refused(scheme):
    with pytest.raises(InputError, match="solves"):
        planned([scheme])


@pytest.mark.parametrize(("tolerance", "feasible"), [(0, False), ("1%", False), ("2.5 %", True)])
def test_a_near_miss_keeps_its_numbers(tolerance, feasible):
    write(
        "found = solve(scenario).allocation\n"
        "    return replace(found, cloud_share=1.02 * found.cloud_share / found.cloud_share.sum())",
        "from dataclasses import replace",
    )
    first = mcc_offload.Solution.from_dict(solved([MINE], tolerance=tolerance)[0])
    aggregate(planned([MINE], tolerance=tolerance).aggregate("f").arguments)
    row = mcc_offload.Results("results").table("f").iloc[0]
    assert (row["feasible"], np.isfinite(row["energy"])) == (feasible, feasible)
    assert row["violation"] == pytest.approx(0.02)
    best = mcc_offload.solve(replace(small(users=1), deadline=0.3))
    assert row["attempt_energy"] == pytest.approx(best.objective)
    assert (first.allocation if feasible else first.attempt).cloud_share.sum() == pytest.approx(1.02)


@pytest.mark.parametrize("tolerance", [3, 0.03, "-1%", "200%", "%"])
def test_a_tolerance_needs_its_sign(tolerance):
    with pytest.raises(InputError, match="tolerance: expected a percentage"):
        planned([MINE], tolerance=tolerance)


def test_evaluate_and_solve_agree_on_unlike_deadlines_under_cooperation():
    loose = replace(small(users=1), deadline=np.full((2, 1), 1.0))
    allocation = mcc_offload.solve(loose, "network-mimo").allocation
    allocation = replace(allocation, downlink_covariance=allocation.downlink_covariance / 50)
    latency = mcc_offload.evaluate(loose, allocation).latency["total"]
    assert latency.min() < 0.999 * latency.max()
    unlike = replace(loose, deadline=1.0001 * latency)
    assert mcc_offload.evaluate(unlike, allocation).broken_limits()[0].startswith("deadline")


@pytest.mark.parametrize(
    "head",
    [
        "import sys\nsys.path.append('lib')\nsys.modules.pop('tuning', 0)\nfrom tuning import LEVEL",
        "import runpy\nLEVEL = runpy.run_path('lib/tuning.py')['LEVEL']",
        "with open('lib/tuning.py') as file:\n    exec(file.read())",
    ],
)
def test_a_file_is_watched_however_it_was_loaded(head):
    Path("lib").mkdir()
    write(
        "return solve(scenario, fixed={'uplink_covariance': LEVEL * np.eye(2)})",
        f"import numpy as np\n{head}",
    )
    head_of_path, names = sys.path[:], []
    for level in ("5e-6", "1e-5", "1e-5  # why", "5e-6"):
        Path("lib/tuning.py").write_text(f"LEVEL = {level}\n")
        sys.path[:] = head_of_path
        sys.path_importer_cache.pop("lib", None)
        names.append(points([MINE])["mine"])
        covariance = solved([MINE])[0]["allocation"]["uplink_covariance"]["real"]
        assert covariance[0][0][0][0] == pytest.approx(float(level[:4]))
        assert points([MINE])["mine"] == names[-1]
    assert names[0] == names[3] != names[1] == names[2]


def test_global_generators_do_not_depend_on_earlier_draws():
    write(
        "return replace(solve(scenario), message=repr((random.random(), np.random.rand())))",
        "import random\nfrom dataclasses import replace\nimport numpy as np\nnp.random.seed(42)",
    )
    alone = solved([MINE], "1-2")[0]["message"]
    for batch in Path("results/schemes").glob("*/*.gz"):
        batch.unlink()
    first, second = (solution["message"] for solution in solved([MINE]))
    assert first != second == alone


@pytest.mark.parametrize(("step", "warned"), [(0, False), (1, True)])
def test_a_scheme_that_keeps_state_is_named(step, warned, capsys):
    write(
        f"calls[0] += {step}\n"
        "    return solve(scenario, fixed={'uplink_covariance': calls[0] * 5e-6 * np.eye(2)})",
        "import numpy as np\ncalls = [1]",
    )
    solved([MINE])
    aggregate((jobs := planned([MINE])).aggregate("f").arguments)
    report(jobs, [], Path())
    assert ("warning: f: mine: a draw gave another result" in capsys.readouterr().err) == warned


def test_an_unreadable_tensor_is_named():
    write(
        "return replace(solve(scenario).allocation, cloud_share=Tensor())",
        "from dataclasses import replace\n\nclass Tensor:\n"
        "    def __array__(self, *_, **__):\n        raise RuntimeError('requires grad')",
    )
    with pytest.raises(InputError, match=r"mine, draw 0: cloud_share: .*requires grad"):
        solved([MINE])


def test_a_class_is_built_with_its_options():
    Path("mine.py").write_text(
        "class mine:\n    def __init__(self, problem):\n        self.problem = problem\n\n"
        "    def __call__(self, scenario, solve):\n        return solve(scenario, self.problem)\n"
    )
    assert solved([MINE | {"options": {"problem": "local"}}])[0]["energy"]["uplink"] == 0


def test_a_title_cannot_end_the_reports_script():
    jobs = planned(["joint"], title="A </script> B")
    step = Step(ROOT / "workflow/scripts/render.py", lambda: jobs.render("f"), "results", None)
    command = step.command({}, None)
    assert "</" not in command
    assert json.loads(shlex.split(command)[-1])["arguments"]["design"]["title"] == "A </script> B"


def test_a_matplotlibrc_does_not_reach_the_figures():
    with mpl.rc_context({"savefig.bbox": "tight", "axes.formatter.use_mathtext": True}), theme():
        assert (mpl.rcParams["savefig.bbox"], mpl.rcParams["axes.formatter.use_mathtext"]) == (None, False)


@pytest.mark.slow
def test_a_scheme_may_change_folder_start_a_pool_and_leave_a_file_open():
    Path("elsewhere").mkdir()
    write(
        "with multiprocessing.get_context('spawn').Pool(1) as pool:\n"
        "        trace.write(f'{pool.map(twice, [2])} {os.path.basename(os.getcwd())}\\n')\n"
        "    return solve(scenario)",
        "import multiprocessing, os\nHERE = os.path.dirname(__file__)\nos.chdir(HERE + '/elsewhere')\n"
        "trace = open(HERE + '/trace.txt', 'a')\n\ndef twice(k):\n    return 2 * k\n",
    )
    planned([MINE])
    command = [Path(sys.executable).with_name("mcc-offload"), "run", "study.yaml", "--draws", "1"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    assert Path("trace.txt").read_text() == "[4] elsewhere\n"
    table = mcc_offload.Results("results").table("f")
    assert (table["status"].tolist(), table["counted_energy"].tolist()) == (["converged"], ["total"])


def test_a_study_warns_of_milliseconds_given_as_seconds():
    with pytest.warns(InputWarning, match="figures.f: deadline: 80 s is implausible"):
        planned(["joint"], sweep={"quantity": "deadline", "values": [80, 90]})


@pytest.mark.parametrize(
    ("file", "paper"),
    [
        *((f"config/{name}.yaml", True) for name in ("quick", "as-printed")),
        ("config/networks.yaml", False),
        ("src/mcc_offload/cli/templates/study.yaml", False),
    ],
)
def test_our_own_studies_draw_no_warning(file, paper):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plan_jobs([ROOT / file], {"paper": paper})
    assert [str(one.message) for one in caught] == []
