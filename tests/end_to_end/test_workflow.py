"""Caching and interruption, on a tiny study in a path with spaces.

What only asks which hash changed does not start Snakemake.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import in_process
import numpy as np
import pandas as pd
import pytest
from checker import faults
from project import Project
from support import ROOT, small

import mcc_offload
from mcc_offload.pipeline import plan_jobs

CONFIG = """paper: false
draws: 2
batch_size: 2
backend: native
scenario:
  channels: {cells: 2, users: 1}
figures:
  first:
    title: It's $5 and *not* <b>bold</b> {here} </script>
    sweep: {quantity: deadline, values: [0.001, 0.1]}
    schemes: [joint, equal]
  second:
    scenario: {cloudlet_capacity: 2e10}
    sweep: {quantity: deadline, values: [0.1]}
    schemes: [edge]
"""
MODULE = """
rule copy:
    input: "figures/own.csv"
    output: "copy.csv"
    shell: "cp {input} {output}"

own = {"schemes": ["local"], "sweep": {"quantity": "deadline", "values": [0.1]}}

module offload:
    snakefile: "Snakefile"
    config: {"paper": False, "draws": 1, "figures": {"own": own}}

use rule * from offload as offload_*

rule last:
    default_target: True
    input: "copy.csv", rules.offload_all.input
"""
pytestmark = pytest.mark.slow
SOLVES = {"solve", "baseline", "exhaustive"}


def fresh(folder):
    project = Project(folder, options=("--configfile", "study.yaml"))
    (project.folder / "study.yaml").write_text(CONFIG)
    return project


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = fresh(tmp_path_factory.mktemp("built"))
    project.run()
    return project


@pytest.fixture
def project(built, tmp_path, monkeypatch):
    project = Project(tmp_path, built)
    monkeypatch.chdir(project.folder)
    return project


def jobs(**arguments):
    return plan_jobs([Path("study.yaml")], arguments)


def due():
    return in_process.due(jobs())


def test_every_draw_has_a_row_and_a_solution_to_inspect(built):
    table = built.table("first")
    assert table.groupby("x")["status"].agg(list).to_dict() == {
        0.001: ["infeasible"] * 4,
        0.1: ["converged"] * 4,
    }
    row = table.query("scheme == 'joint' and x == 0.1 and draw == 1").iloc[0]
    scenario, solution = mcc_offload.Results(built.folder / "results").draw(row)
    assert np.array_equal(scenario.uplink, small(1, users=1).uplink)
    assert faults(scenario, solution) == []
    assert row["energy"] == pytest.approx(mcc_offload.solve(small(1, users=1)).objective, rel=1e-5)


def test_neither_a_second_run_nor_a_dry_run_of_another_config_has_any_effect(project):
    assert project.planned("--config", "draws=1")
    assert not project.planned()
    assert not due()


def test_a_point_depends_on_neither_the_other_points_nor_the_batches(built, project):
    for old, new in (("[joint, equal]", "[joint]"), ("[0.001, 0.1]", "[0.1]"), ("size: 2", "size: 1")):
        project.edit("study.yaml", old, new)
    alone = in_process.table(jobs(results_dir="alone"), "first")
    together = built.table("first").query("scheme == 'joint' and x == 0.1").reset_index(drop=True)
    pd.testing.assert_frame_equal(
        *(one.drop(columns=["batch", "seconds", "wall_seconds"]) for one in (alone, together))
    )


def test_a_longer_search_is_a_target_of_its_own(project):
    project.edit("study.yaml", "[joint, equal]", "[joint, equal]\n    saving_of: joint")
    assert not set(jobs().search_checks()) & set(jobs().default_targets())
    project.run("check_searches")
    shifts = pd.read_csv(project.folder / "results/checks/first.search.csv")
    assert shifts["draws"].tolist() == [0, 2]
    assert abs(shifts["shift"][1]) < 0.2


def test_committed_figures_are_still_recomputed(project):
    for folder in ("results", ".snakemake"):
        shutil.rmtree(project.folder / folder)
    assert {"solve", "render.first"} <= set(project.planned("first"))


def test_a_plot_edit_reruns_no_solve(project):
    with in_process.edited("#0072b2", "#0072b3", "plots/style.py"):
        assert set(due()) == {"render.first", "render.second"}


def test_an_added_point_runs_only_that_point(project):
    project.edit("study.yaml", "[0.001, 0.1]", "[0.001, 0.05, 0.1]")
    found = due()
    # The baselines are equal, and the two other schemes that joint must not be worse than.
    assert [found[kind] for kind in ("solves", "baselines", "channels", "render.second")] == [1, 3, 0, 0]
    before = project.batches()
    project.run("results/tables/first.parquet")
    assert before.items() < project.batches().items()
    assert len(project.batches()) == len(before) + 4


def test_one_figures_parameter_leaves_the_other_alone_even_if_early_steps_are_redone(project):
    project.edit("study.yaml", "2e10", "3e10")
    rules = ("baseline", "aggregate", "audit", "render.second", "provenance", "all")
    assert project.planned() == dict.fromkeys(rules, 1)
    planned = project.planned("--forcerun", "channels", "compile")
    assert (planned["solve"], planned["baseline"], planned["render.second"]) == (0, 1, 1)


@pytest.mark.parametrize("source", ["model/exact.py", "solvers/sca.py"])
def test_an_edit_to_solver_or_model_reruns_the_solves(project, source):
    with in_process.edited("\n\n\n", "\nEDITED = 1\n\n\n", source):
        found = due()
    assert (found["solves"], found["baselines"]) == (2, 7)


def test_a_solver_edit_reaches_every_target_of_one_command(project):
    project.edit("src/mcc_offload/solvers/sca.py", "\n\n\n", "\nEDITED = 1\n\n\n")
    planned = project.planned("first", "second")
    assert (planned["solve"], planned["baseline"], planned["aggregate"]) == (1, 2, 2)


def test_an_edit_to_comments_and_docstrings_reruns_nothing(project):
    sources = "model/exact.py", "solvers/native/newton.py", "plots/style.py"
    with in_process.edited('"""', '# edited\n\n"""Edited. ', *sources):
        assert not due()


def test_results_without_snakemakes_records_are_trusted_only_while_they_hold(project):
    shutil.rmtree(project.folder / ".snakemake")
    assert not project.planned()
    project.edit("study.yaml", "It's", "It was")
    assert set(project.planned("figures/first.png")) == {"render.first"}
    # Dropping a value leaves every input of the table in place, and older than it.
    project.edit("study.yaml", "[0.001, 0.1]", "[0.1]")
    ahead = time.time() + 3600
    os.utime(project.folder / "results/tables/first.parquet", (ahead, ahead))
    project.run("first")
    assert set(pd.read_csv(project.folder / "figures/first.csv")["x"]) == {0.1}
    assert not due()


def test_a_figure_that_was_replaced_is_drawn_again(project):
    shutil.copy("figures/second.png", "figures/first.png")
    assert set(due()) == {"render.first"}


def test_a_relative_study_with_another_directory(project, monkeypatch):
    monkeypatch.setenv("PWD", str(project.folder))  # as a shell does
    Path("mine.yaml").write_text("build: [second]\ndraws: 1")
    options = "--directory", "elsewhere", "--config", "study=mine.yaml"
    project.run("results/tables/second.parquet", *options)
    assert len(project.table("second", "elsewhere/results")) == 1
    Path("elsewhere/mine.yaml").write_text("draws: 5")
    assert "could be" in project.run(*options, status=2)


def test_use_as_a_module(tmp_path):
    project = Project(tmp_path)
    (project.folder / "outer.smk").write_text(MODULE)
    project.run("--snakefile", "outer.smk", "--directory", "outer")
    assert (project.folder / "outer" / "copy.csv").read_text().count("\n") == 2
    assert not project.planned("--snakefile", "outer.smk", "--directory", "outer")
    project.edit("outer.smk", "    config:", '    prefix: "deeper"\n    config:')
    assert "set results_dir" in project.run("--snakefile", "outer.smk", "--dry-run", status=2)


def test_snakemakes_lint_misses_only_conda_which_jobs_cannot_use(tmp_path):
    project = Project(tmp_path)
    output = project.run("--lint", "text", status=1)
    assert set(re.findall(r"^    \* (.*):$", output, re.MULTILINE)) == {
        "Specify a conda environment or container for each rule."
    }
    assert not any("conda:" in path.read_text() for path in project.folder.glob("workflow/rules/*"))


def test_a_failed_job_loses_no_batch_and_a_deleted_batch_is_solved_again(project):
    before = project.batches()
    for marker in project.folder.glob("results/*/chunk-*/*.done"):
        marker.unlink()  # as Snakemake does after a failure
    Path("results/tables/second.parquet").unlink()
    project.run("results/tables/second.parquet")
    assert project.batches() == before
    (lost,) = project.folder.glob("results/baselines/edge-*/*.gz")
    lost.unlink()
    Path("results/tables/second.parquet").unlink()
    project.run("results/tables/second.parquet")
    assert {path for path, _ in project.batches().items() - before.items()} == {lost}


def test_make_keeps_both_the_users_file_and_their_arguments(project):
    shutil.copy("study.yaml", "config/config.yaml")
    (project.folder / "mine.yaml").write_text("build: [second]\nfigures_dir: mine")
    make = ["make", "-f", ROOT / "Makefile", "-o", "setup", "figures", f"BIN={Path(sys.executable).parent}"]
    done = subprocess.run(
        [*make, "--no-print-directory", "CONFIG=mine.yaml", "ARGS=--config draws=1"],
        cwd=project.folder,
        env=os.environ | {"PYTHONPATH": str(project.folder / "src")},
        capture_output=True,
        text=True,
    )
    assert done.stdout.endswith("mine/second.pdf\n"), done.stderr
    assert len(project.table("second")) == 1


def test_touching_every_file_reruns_no_solve(project):
    for path in sorted(project.folder.rglob("*"), key=lambda path: path.suffix == ".npz"):
        os.utime(path)
    assert not SOLVES & set(project.planned())


def test_more_draws_solve_only_the_new_ones(project, capsys):
    before, table = project.batches(), project.table("second")
    in_process.table(jobs(build=["second"], draws=3), "second")
    assert before.items() < project.batches().items()
    assert [path.name for path in project.batches().keys() - before.keys()] == ["2-3.jsonl.gz"]
    capsys.readouterr()
    more = in_process.table(jobs(build=["second"], draws=4), "second")
    assert re.findall(r"draw \d: \w+", capsys.readouterr().out) == ["draw 2: reused", "draw 3: converged"]
    pd.testing.assert_frame_equal(more.iloc[:2], table)


def test_bad_config_exits_with_2_before_any_work(tmp_path):
    project = fresh(tmp_path)
    output = project.run("--config", "scenario={dedline: 1}", status=2)
    assert "--config: scenario.dedline: unknown key; did you mean 'deadline'?" in output
    assert "Traceback" not in output
    assert not (project.folder / "results").exists()


def test_own_channels_from_a_utf_16_study(project):
    networks = [small(draw, users=1) for draw in range(2)]
    np.savez(
        project.folder / "mine.npz",
        **{name: np.stack([getattr(net, name) for net in networks], -1) for name in ("uplink", "downlink")},
    )
    (project.folder / "my study.yaml").write_bytes("scenario: {channels: mine.npz}".encode("utf-16"))
    drawn = project.table("second")
    in_process.table(jobs(build=["second"], study="my study.yaml"), "second")
    assert project.table("second")["energy"].equals(drawn["energy"])
    assert not project.table("second")["batch"].equals(drawn["batch"])


def test_the_report_shows_users_text_as_text(project):
    project.run("--report", "report.html")
    report = (project.folder / "report.html").read_text()
    assert "*not* &lt;b&gt;bold&lt;/b&gt;" in report
    assert "{here} </script>" not in report


def wait_for(process, project, batches):
    while len(project.batches()) < batches:
        assert process.poll() is None
        time.sleep(0.02)


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGKILL])
def test_a_run_holds_its_lock_and_resumes_to_the_same_bytes_on_one_core(built, tmp_path, interruption):
    project = fresh(tmp_path)
    wait_for(process := project.start("first"), project, 1)
    if interruption == signal.SIGINT:
        process.send_signal(signal.SIGSTOP)
        try:
            assert "another run is still writing" in project.run("first", status=1)
        finally:
            process.send_signal(signal.SIGCONT)
    wait_for(process, project, 8 if interruption == signal.SIGINT else 3)
    os.killpg(process.pid, interruption)
    process.communicate()
    finished = project.batches()
    assert not (project.folder / "figures" / "first.png").exists()
    project.run("first", "--cores", "1")
    assert finished.items() <= project.batches().items()
    pd.testing.assert_frame_equal(
        *(one.table("first").drop(columns=["seconds", "wall_seconds"]) for one in (project, built))
    )
    for name in ("first.csv", "first.pdf", "first.png", "diagnostics/first.pdf"):
        assert (project.folder / "figures" / name).read_bytes() == (
            built.folder / "figures" / name
        ).read_bytes()
    assert not (project.folder / "results/tables/second.parquet").exists()
