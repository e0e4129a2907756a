"""The quick config end to end, and the notebooks on its results."""

import re
import shutil

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from project import Project
from support import ROOT, paper_plan

pytestmark = pytest.mark.slow
QUICK = ("--configfile", "config/quick.yaml")


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("quick"))
    project.run(*QUICK)
    return project


def test_every_figure_is_built_without_a_failure(quick):
    for number in range(3, 11):
        files = quick.folder.glob(f"results/quick/figures/fig{number:02}_*")
        assert sorted(path.suffix for path in files) == [".csv", ".pdf", ".png", ".tex"]
        assert len(list(quick.folder.glob(f"results/quick/figures/diagnostics/fig{number:02}_*"))) == 2
        table = quick.table(f"fig{number}", "results/quick")
        assert "solver_failure" not in set(table["status"])
        assert table["residual"].max() < 1e-6
    assert not (quick.folder / "figures").exists()
    assert not quick.planned(*QUICK)


@pytest.mark.parametrize("figure", ["fig4", "fig5"])
def test_a_freer_scheme_is_never_reported_worse(quick, figure):
    energy = quick.table(figure, "results/quick").pivot(
        index=["x", "draw"], columns="scheme", values="energy"
    )
    energy = energy.fillna(float("inf"))
    for middle in ("equal-cloud", "equal-backhaul"):
        assert energy[middle].between(energy["joint"], energy["equal"]).all()


def test_every_claim_has_a_verdict_under_every_reading(quick):
    claims, readings = (
        pd.read_csv(quick.folder / f"results/quick/figures/{name}.csv", index_col="id")
        for name in ("claims", "readings")
    )
    assert claims.index.tolist() == list(paper_plan().claims)
    assert readings["reading"].tolist() == ["per-byte", "two-cell", "as-printed"] * len(claims)
    assert "not evaluated" not in set(readings["verdict"])
    assert claims.loc["edge-saving", ["verdict", "reading"]].tolist() == ["infeasible as stated", "all"]


def test_the_map_makes_a_claim_conditional(quick):
    mapped, claims = (
        pd.read_csv(quick.folder / f"results/quick/figures/{name}.csv", index_col="id")
        for name in ("unstated", "claims")
    )
    assert mapped.loc["none-offload"].query("holds")["power"].min() == 1e-6
    assert claims.loc["none-offload", ["verdict", "group"]].tolist() == [
        "conditional",
        "Needs a value that the paper omits",
    ]


def test_the_report_opens_on_the_verdicts(quick):
    quick.run("--report", "report.html", *QUICK)
    opening = re.search(r"var workflow_desc = .*", (quick.folder / "report.html").read_text())[0]
    assert "Does the paper hold?" in opening
    assert "Nobody offloads" in opening
    assert opening.index("Does not hold:") < opening.index("Nobody offloads")


def test_one_figure_needs_only_its_own_jobs(quick):
    planned = quick.planned("fig8")
    assert {rule for rule in planned if "fig" in rule} == {"fig8", "render.fig8"}
    assert (planned["task_draws"], planned["aggregate"]) == (0, 1)


def test_sensitivity_applies_a_reading(quick):
    options = ("--config", "build=[fig7]", "sensitivity={readings: {Effort best: null}}")
    quick.run("sensitivity", *QUICK, *options)
    table = pd.read_csv(quick.folder / "results/quick/figures/sensitivity.csv", index_col="reading")
    left = 100 - table["measured"]  # percent of the local energy, which is proportional to kappa
    assert left["Kappa 1e-28"] == pytest.approx(10 * left["Kappa 1e-27"], rel=0.02)


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb")))
def test_notebooks_run_and_draw(quick, name):
    notebook = nbformat.read(quick.folder / "notebooks" / name, 4)
    NotebookClient(
        notebook, timeout=300, resources={"metadata": {"path": quick.folder / "notebooks"}}
    ).execute()
    assert any(
        "image/png" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    )


def test_committed_verdicts_are_recomputed_in_a_fresh_clone(tmp_path):
    project = Project(tmp_path)
    shutil.copytree(ROOT / "figures", project.folder / "figures")
    assert {"solve", "claims"} <= set(project.planned("claims"))
