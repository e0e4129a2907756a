"""What users wrote for earlier releases, and what those wrote for them. Never regenerate these files."""

import json
import pickle
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pytest
from support import DATA, run

import mcc_offload
from mcc_offload.pipeline import plan_jobs

RELEASES = FIRST, SECOND, THIRD, FOURTH = [DATA / f"release-0.{minor}.0" for minor in (1, 2, 3, 4)]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@each_release
def test_its_program_prints_the_same_numbers(release):
    printed = json.loads(subprocess.check_output([sys.executable, release / "program.py"]))
    assert printed == pytest.approx(json.loads((release / "program.json").read_text()), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "figures"), [("config", 9), ("quick", 9), ("as-printed", 4), ("example", 1)]
)
def test_its_configs_plan_their_figures(name, figures):
    assert len(plan_jobs([FIRST / f"{name}.yaml"]).plan.figures) >= figures


@pytest.mark.parametrize(
    ("figure", "keys", "main"),
    [
        ("fig5", {"show": ["energy", "latency"]}, ["energy"]),
        ("fig7", {"show": ["offloading"]}, None),
        ("fig8", {"schemes": ["hybrid"], "show": ["cloud_fraction"]}, ["cloud_fraction"]),
        ("fig8", {"omit": ["hybrid"]}, ["cloud_fraction", "cloud_cycles"]),
    ],
)
def test_a_stored_change_of_a_figures_lists_still_fits_the_papers_config(figure, keys, main):
    planned = plan_jobs(arguments={"figures": {figure: keys}, "build": [figure]}).plan.figures[figure]
    assert (planned.main, planned.by_user) == (main, None)


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda folder: folder.name)
def test_its_solution_file_opens_whole(release):
    stored = json.loads((release / "solution.json").read_text())
    loaded = mcc_offload.load_solution(release / "solution.json").to_dict()
    assert {key: loaded[key] for key in stored} == stored


@pytest.fixture
def stored_model(monkeypatch):
    """Loads the model that a release trained for a row of its table."""

    def load(release, row):
        for file in (release / "mine.py", *release.glob("learning/l[eo]*.py")):
            module = ModuleType(file.stem)
            vars(module).update(runpy.run_path(file))
            monkeypatch.setitem(sys.modules, file.stem, module)
        return pickle.loads((release / "results" / row["batch"]).with_name("model.pickle").read_bytes())

    return load


@pytest.mark.parametrize(
    ("release", "figure", "scheme"),
    [
        *((THIRD, "mine", scheme) for scheme in ("learned", "my-learned", "my-lookup")),
        *((FOURTH, "learners", scheme) for scheme in ("learned", "lookup")),
    ],
)
def test_its_trained_models_give_the_same_answers(stored_model, release, figure, scheme):
    results = mcc_offload.Results(release / "results")
    row = results.table(figure).query("scheme == @scheme").iloc[-1]
    scenario, _ = results.draw(row)
    answer = mcc_offload.evaluate(scenario, stored_model(release, row)(scenario))
    assert (answer.broken_limits() == []) == row["feasible"]
    energy = row["energy" if row["feasible"] else "attempt_energy"]
    assert sum(answer.energy) == pytest.approx(energy, rel=1e-5)


def test_its_trained_model_of_offload_gives_the_same_answer(stored_model):
    results = mcc_offload.Results(FOURTH / "results")
    row = results.table("mine").query("scheme == 'remembering'").iloc[-1]
    model = stored_model(FOURTH, row)
    assert model(results.draw(row)[0], mcc_offload.solve).objective == pytest.approx(
        row["objective"], rel=1e-5
    )
    scenario, solution = model.examples[0]
    assert mcc_offload.solve(scenario, "offload").objective == pytest.approx(solution.objective, rel=1e-5)


def test_its_table_of_scores_can_be_compared_with():
    done = run(
        "bench",
        "greedy",
        "--suite",
        "offload-small-v1",
        "--quick",
        "--json",
        "--against",
        FOURTH / "scores.csv",
    )
    (score,) = json.loads(done.stdout)
    assert (score["both_solve"], score["difference"]) == (5, pytest.approx(0, abs=1e-3))


def test_the_scenarios_and_solutions_inside_its_model_still_work(stored_model):
    row = mcc_offload.Results(THIRD / "results").table("mine").query("scheme == 'nearest'").iloc[0]
    scenario, solution = stored_model(THIRD, row).examples[0]
    assert mcc_offload.solve(scenario, start=solution).objective == pytest.approx(
        solution.objective, rel=1e-5
    )
    assert mcc_offload.Solution.from_dict(solution.to_dict()).objective == solution.objective


@pytest.mark.parametrize("file", sorted(DATA.glob("release-*/[bl]*/*.py")), ids=lambda file: file.stem)
def test_a_copy_of_its_baselines_and_learners_finds_all_that_it_imports(file):
    """The run below also compares the results of those of 0.3.0."""
    assert any(
        getattr(value, "__module__", "") == "mine" for value in runpy.run_path(file, None, "mine").values()
    )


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
