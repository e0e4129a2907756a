"""A figure's schemes compete on the same terms, and a user's code runs as it does by hand."""

import io
import itertools
import random
import subprocess
import sys
import time
import warnings
from dataclasses import replace
from pathlib import Path

import in_process
import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
import yaml
from support import DATA, ROOT, small

import mcc_offload
from mcc_offload.errors import InputError, InputWarning
from mcc_offload.launch.report import report_trouble
from mcc_offload.pipeline import plan_jobs
from mcc_offload.plots.style import theme
from mcc_offload.runner import timing
from mcc_offload.runner.columns import COLUMNS
from mcc_offload.runner.source import takes_option
from mcc_offload.schemes import scheme_of
from mcc_offload.study.rules.bindings import Step
from mcc_offload.study.solve.batches import read_batch, solve_batch
from mcc_offload.study.solve.channels import write_channels
from mcc_offload.study.tables.tables import aggregate, table_of

TIMES = ["seconds", "wall_seconds"]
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
    write_channels(**jobs.channels(jobs.plan.points.by_name[point]["channels"], draws).arguments)
    solve_batch(job := jobs.solve(point, draws).arguments)
    return [record["solution"] for record in read_batch(Path(job["output"])).records.values()]


def table(schemes, **keys):
    return in_process.table(planned(schemes, **keys), "f")


def test_the_order_of_schemes_changes_no_number():
    """On this network, unlike energies would show savings of 38%."""
    write("return solve(scenario, fixed={'cloud_share': scenario.cycles / scenario.cycles.sum()})")
    scenario = {
        "channels": {"cells": 2, "users": 2, "direct_loss": "110 dB", "cross_loss": "120 dB"},
        "noise_psd": "-174 dBm/Hz",
        "uplink_power": "23 dBm",
        "downlink_power": "30 dBm",
        "receive_energy": "0.1 W",
        "uplink_backhaul": "50 Mbit/s",
        "input_bits": [[8e5, 2e5], [6e5, 3e5]],
        "output_bits": 1e5,
    }
    keys = {"scenario": scenario, "draws": 3, "sweep": {"quantity": "deadline", "values": [0.08]}}
    first, second = (
        table(schemes, **keys).sort_values(["scheme", "draw"], ignore_index=True).drop(columns=TIMES)
        for schemes in (["local", "joint", MINE, "schedule"], ["schedule", MINE, "joint", "local"])
    )
    pd.testing.assert_frame_equal(first, second)
    energy = first.groupby("scheme")["energy"].mean()
    savings = 100 * (1 - energy[["mine", "schedule"]] / energy["joint"])
    assert savings.tolist() == pytest.approx([-0.5, 0], abs=0.05)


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
    assert [
        plan.points.by_name[entry.point]["objective"]["counted_energy"] == "total"
        for entry in plan.entries["f"]
    ] == receiving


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


@pytest.mark.parametrize("scheme", [MINE | {"solves": "wmmse"}, {"problem": "joint", "solves": "hybrid"}])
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
    aggregate(**planned([MINE], tolerance=tolerance).aggregate("f").arguments)
    row = mcc_offload.Results("results").table("f").iloc[0]
    assert (row["feasible"], np.isfinite(row["energy"])) == (feasible, feasible)
    assert row["violation"] == pytest.approx(0.02)
    best = mcc_offload.solve(replace(small(users=1), deadline=0.3))
    assert row["attempt_energy"] == pytest.approx(best.objective)
    assert first.attempt.cloud_share.sum() == pytest.approx(1.02)
    assert mcc_offload.Results("results").draw(row)[1].attempt.cloud_share.sum() == pytest.approx(1.02)
    if feasible:
        assert row["energy"] == row["objective"] == pytest.approx(sum(row["user_energy"]))
    assert points([MINE], tolerance=tolerance) == points([MINE])


def test_no_tolerance_allows_another_problem():
    write(
        "found = solve(scenario, 'edge').allocation\n"
        "    return replace(found, cloudlet_share=1.02 * np.ones((2, 1)))",
        "from dataclasses import replace\nimport numpy as np",
    )
    rows = table(["isotropic", MINE], tolerance="100%").query("scheme == 'mine'")
    assert rows["status"].tolist() == ["infeasible"] * 2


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


def test_the_notes_of_loaded_files_lie_with_the_results_that_they_guard():
    Path("tuning.py").write_text("LEVEL = 1\n")
    write("return None", "import runpy\nrunpy.run_path('tuning.py')")
    solved([MINE])
    (batch,) = Path("results").rglob("0-2.jsonl.gz")
    assert {note.parent for note in Path("results").rglob("loaded*")} == {batch.parent}


def test_a_module_is_noted_for_each_point_of_one_process():
    Path("lib").mkdir()
    Path("lib/imported_once.py").write_text("LEVEL = 1\n")
    write(
        "return None", f"import sys\nsys.path.append({str(Path('lib').absolute())!r})\nimport imported_once"
    )
    sweep = {"quantity": "deadline", "values": [0.2, 0.3]}
    before = set(table([MINE], sweep=sweep)["batch"])
    Path("lib/imported_once.py").write_text("LEVEL = 2\n")
    assert not before & set(table([MINE], sweep=sweep)["batch"])


def test_a_failure_of_the_repeated_draw_keeps_the_batch():
    write("left.pop()\n    return solve(scenario)", "left = [1, 2]")
    rows = table([MINE])
    assert rows["feasible"].all()
    assert rows["depends_on_history"].tolist() == [True, False]


@pytest.mark.parametrize(("step", "warned"), [(0, False), (1, True)])
def test_a_scheme_that_keeps_state_is_named(step, warned, capsys):
    write(
        f"calls[0] += {step}\n"
        "    return solve(scenario, fixed={'uplink_covariance': calls[0] * 5e-6 * np.eye(2)})",
        "import numpy as np\ncalls = [1]",
    )
    solved([MINE])
    aggregate(**(jobs := planned([MINE])).aggregate("f").arguments)
    report_trouble(jobs, [])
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


@pytest.mark.parametrize("result", ["None", "solve(scenario)", "solve(scenario).allocation"])
def test_a_schemes_measures_become_columns(result):
    write(
        f"return {result}, dict(sent=12, loss=np.float32(0.5), held=np.array(2), gap=np.nan, low=-np.inf)",
        "import numpy as np",
    )
    rows, names = table(["local", MINE]).set_index("scheme"), ["sent", "loss", "held", "gap", "low"]
    np.testing.assert_equal(rows.loc["mine", names].to_numpy(), [[12, 0.5, 2, np.nan, -np.inf]] * 2)
    assert rows.loc["local", names].isna().all(axis=None)
    assert {"scheme", *rows.columns} == {*COLUMNS, *names}


@pytest.mark.parametrize(
    ("measures", "words"),
    [
        ("{'energy': 1}", "'energy' has the name"),
        ("{'saving': 1}", "'saving' has the name"),
        ("{'=a b': 1}", "needs a name"),
        ("{3: 1}", "needs a name"),
        ("{'a': '1'}", "one real number"),
        ("{'a': 1j}", "one real number"),
        ("{'a': scenario.cycles}", "one real number"),
        ("{'a': 10**400}", "too large"),
        ("12", "holds measures"),
    ],
)
def test_a_bad_measure_is_refused(measures, words):
    write(f"return None, {measures}")
    with pytest.raises(InputError, match=f"mine, draw 0: .*{words}"):
        solved([MINE])


@pytest.mark.parametrize("energy", ["uplink", "total"])
def test_each_present_user_has_its_energy_and_latency(energy):
    scenario = {"channels": {"users": 2}, "present": [[True, False], [True, True]]}
    row = table(["isotropic"], scenario=scenario, energy=energy, draws=1).iloc[0]
    assert len(row["user_energy"]) == len(row["user_latency"]) == 3
    assert (sum(row["user_energy"]), max(row["user_latency"])) == pytest.approx(
        (row["energy"], row["latency"])
    )


def test_seconds_count_the_call_alone(monkeypatch):
    monkeypatch.setattr(time, "spent", [0.0], raising=False)
    monkeypatch.setattr(time, "process_time", lambda: time.spent[0])
    Path("mine.py").write_text(
        "import time\ntime.spent[0] += 100\n\nclass mine:\n    def __init__(self):\n"
        "        time.spent[0] += 100\n\n    def __call__(self, scenario):\n        time.spent[0] += 3\n"
    )
    assert table([MINE])["seconds"].tolist() == pytest.approx([3, 3])


def test_seconds_include_each_rival_once(monkeypatch):
    monkeypatch.setattr("mcc_offload.clock.processor_seconds", itertools.count().__next__)
    rows = table(["equal", "joint"], draws=1)
    assert rows["seconds"].tolist() == [1, 1 + len(scheme_of("joint").rivals)]


def test_loading_the_solver_loads_all_its_kernels():
    code = (
        "import inspect\nfrom mcc_offload.runner.timing import load_solver\n"
        "load_solver('native', 'search')\n"
        "from mcc_offload.solvers.native import entry\n"
        "found = [vars(one).get('__wrapped__') if inspect.isfunction(one) else one"
        " for one in vars(entry).values() if callable(one)]\n"
        "print({bool(one.signatures) for one in found if hasattr(one, 'signatures')})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "{True}\n"


def test_a_batch_of_an_earlier_release_has_no_seconds():
    batch = next((DATA / "release-0.1.0/results").rglob("joint-c8*/*.gz"))
    assert table_of([({"x": 0.1}, "", read_batch(batch).records)])["seconds"].isna().tolist() == [True] * 2


def test_a_long_draw_is_named(monkeypatch):
    monkeypatch.setattr(timing, "LONG_SECONDS", 0.01)
    monkeypatch.setattr(sys, "__stderr__", terminal := io.StringIO())
    write("while sys.__stderr__.getvalue().count('\\n') < 2:\n        time.sleep(0.01)", "import sys, time")
    solved([MINE], "1-2")
    assert terminal.getvalue().splitlines()[:2] == [
        f"mine.py:mine has run for {seconds} s on draw 1" for seconds in (0.01, 0.02)
    ]


OPTIONS = """from functools import partial

def mine(scenario, rounds):
    return None, {"got": len(range(rounds))}

class Built:
    def __init__(self, rounds):
        self.rounds = rounds

    def __call__(self, scenario):
        return mine(scenario, self.rounds)

def flat(scenario):
    return None, {"got": 0}

hidden, hidden_flat = partial(mine), partial(flat)
"""


def swept(*names, values=(1, 3)):
    Path("mine.py").write_text(OPTIONS)
    schemes = ["local", *({"function": f"mine.py:{name}"} for name in names)]
    return table(schemes, sweep={"quantity": "options.rounds", "values": list(values)}, draws=1)


def test_a_sweep_sets_an_option_in_each_scheme_that_takes_it():
    rows = swept("mine", "Built", "flat", "hidden", "hidden_flat")
    got = rows.query("scheme != 'local'").groupby("scheme")["got"].agg(list).to_dict()
    assert got == {"mine": [1, 3], "Built": [1, 3], "hidden": [1, 3], "flat": [0, 0], "hidden_flat": [0, 0]}
    assert rows.groupby("scheme")["batch"].nunique()[["local", "flat", "mine"]].tolist() == [1, 1, 2]
    assert rows["x"].unique().tolist() == [1, 3]


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("flat", [1], r"study\.yaml: figures\.f\.sweep\.quantity: no scheme .* 'rounds'"),
        ("hidden_flat", [1], "cannot be called .*rounds"),
        ("mine", [1, 1.0], r"values\.1: 1 is given twice"),
        ("mine", ["5 ms"], r"values\.0: expected one finite number"),
        ("mine", [True], r"values\.0: expected one finite number"),
    ],
)
def test_a_bad_sweep_of_an_option_is_refused(name, values, message):
    with pytest.raises(InputError, match=message):
        swept(name, values=values)


@pytest.mark.parametrize(
    ("source", "takes"),
    [
        ("def f(scenario, *, k=1): ...", True),
        ("def f(scenario, **options): ...", True),
        ("def f(k): ...", False),
        ("@wrap\ndef f(scenario): ...", None),
        ("def f(scenario): ...\nf = wrap(f)", None),
        ("from other import f", None),
        ("@dataclass(frozen=True)\nclass f:\n    k: int", True),
        ("class f:\n    def __call__(self, scenario, k=1): ...", False),
        ("class f(Base): ...", None),
    ],
)
def test_what_the_source_tells_of_an_option(source, takes):
    Path("other.py").write_text(source)
    assert takes_option(Path("other.py"), "f", "k") is takes


def test_a_scheme_is_priced_on_its_resources_where_it_may_choose_them():
    write("return solve(scenario, 'assign')")
    keys = {"scenario": {"channels": {"cells": 2, "users": 2}}}
    energy = table(["assign", MINE], **keys).pivot(index="draw", columns="scheme", values="energy")
    assert energy["mine"].tolist() == pytest.approx(energy["assign"].tolist())
    assert "other resources" in " ".join(table(["joint", MINE], **keys)["message"])


def test_beside_fastest_a_scheme_is_judged_by_its_latency():
    write("return solve(scenario, 'weighted', weight=1)")
    rows = table(["fastest", MINE], sweep={"quantity": "deadline", "values": [1e-3]})
    assert rows["objective"].tolist() == pytest.approx(rows["latency"].tolist())
    assert rows["feasible"].all()


def test_a_title_cannot_end_the_reports_script():
    jobs = planned(["joint"], title="A </script> B")
    step = Step(jobs, ROOT / "workflow/scripts/render.py", lambda: jobs.render("f"))
    look = step.param("look")({}, None)
    assert "</" not in f"{look} {[look]}"
    assert look["design"]["title"] == "A </script> B"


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
        *((f"config/{name}.yaml", False) for name in ("networks", "extensions", "example")),
        ("src/mcc_offload/cli/templates/study.yaml", False),
    ],
)
def test_our_own_studies_draw_no_warning(file, paper):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plan_jobs([ROOT / file], {"paper": paper})
    assert [str(one.message) for one in caught] == []
