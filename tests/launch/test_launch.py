"""What a run says about its progress, its failures and its surroundings, and what it asks of Slurm."""

import errno
import fcntl
import json
import os

import pytest
from snakemake.cli import get_argument_parser
from support import ROOT, run

from mcc_offload.launch import bar, process
from mcc_offload.launch.failures import causes
from mcc_offload.launch.slurm import Slurm
from mcc_offload.pipeline import frozen, frozen_jobs, lock, plan_jobs

STUDY = """paper: false
scenario: {channels: {cells: 2, users: 2}}
figures:
  dear: {sweep: {quantity: deadline, values: [0.1, 0.2]}, schemes: [network-mimo]}
  cheap: {sweep: {quantity: deadline, values: [0.1]}, schemes: [local]}
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY)
    return tmp_path / "study.yaml"


def job(number, seconds=0, **more):
    return {
        "event": "job_info",
        "jobid": number,
        "rule_name": "solve",
        "seconds": seconds,
        "output": [],
    } | more


def test_the_cheap_figure_goes_first(study):
    jobs = plan_jobs([study])
    assert jobs.priority(["cheap"]) > jobs.priority(["dear"])


def test_the_time_left_weighs_jobs_by_their_cost_and_a_figure_is_announced(tmp_path, monkeypatch, capsys):
    clock = iter([0, 0, 60])
    monkeypatch.setattr(bar, "time", type("Clock", (), {"monotonic": lambda: next(clock)}))
    events = [
        {"work": 100},
        job(1, 75, output=["figures/a.pdf", "figures/diagnostics/a.pdf"]),
        {"event": "job_finished", "job_id": 1},
        {"event": "progress", "done": 1, "total": 10},
    ]
    process.Run(tmp_path / "log").follow(json.dumps({"snakemake": one | {"text": ""}}) for one in events)
    assert capsys.readouterr().err.splitlines() == [
        "Finished figures/a.pdf",
        "1 of 10 jobs, about 0:00:20 left",
    ]


@pytest.mark.parametrize(
    ("own_log", "first_words"),
    [
        ("draw 0: converged\nerror: mine.py:f failed on draw 1", "error: mine.py:f failed on draw 1"),
        ("draw 0: converged", "error: a job of the rule solve ended without naming a cause."),
        (f"OSError: {os.strerror(errno.ENOSPC)}", "error: the disk is full. Free some space"),
    ],
)
def test_a_failed_job_shows_its_own_error_first(tmp_path, own_log, first_words):
    (tmp_path / "own.log").write_text(own_log)
    (tmp_path / "slurm.log").write_text("CANCELLED DUE TO TIME LIMIT")
    (said,) = causes([job(1, log=["own.log", "slurm.log"], rule_msg=None)] * 2, "Error in rule", tmp_path)
    assert said.startswith(first_words)
    assert ("TIME LIMIT" in said) == ("naming a cause" in said)


def test_without_flock_a_run_warns_and_goes_on(tmp_path, monkeypatch, capsys):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    lock(tmp_path)
    assert "so start no other run on it" in capsys.readouterr().err


def test_on_windows_a_run_names_wsl(study, monkeypatch):
    monkeypatch.setattr("mcc_offload.launch.build.sys", type("Windows", (), {"platform": "win32"}))
    done = run("run", study)
    assert (done.exit_code, "use WSL" in done.stderr) == (2, True)


@pytest.mark.slow
def test_an_unwritable_home_costs_one_line(study, monkeypatch):
    monkeypatch.chdir(study.parent)
    monkeypatch.setenv("HOME", str(study))  # a file in the way stops root too
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    done = run("run", study, "--list-rules")
    assert done.exit_code == 0, done.stderr
    assert done.stderr.count("XDG_CACHE_HOME") == 1


def as_snakemake_reads(words, slurm):
    words = slurm.added_to(words.split(), "3", ROOT / "profiles" / "slurm", ["solve"])
    return get_argument_parser().parse_args(words)


def test_slurms_options_keep_the_profiles_limits_and_the_users_own():
    given = as_snakemake_reads("fig4 --set-resources audit:runtime=7", Slurm("lab", "short", 90))
    assert (given.targets, given.local_cores) == (["fig4"], 3)
    assert {"mem_mb=1500", "runtime=20", "slurm_account='lab'"} <= set(given.default_resources.args)
    assert {rule: one["runtime"].value for rule, one in given.set_resources.items()} == {
        "solve": 90,
        "audit": 7,
    }


@pytest.mark.parametrize(
    "words",
    [
        "--default-resources mem=4GB",
        "--default-res mem_mb=4000",
        "--default-reso=mem_mb=4000",
        "--default-resources mem_mb=4000 --default-resources disk_mb=9",
    ],
)
def test_the_users_memory_prevails_however_it_is_spelled(words):
    resources = as_snakemake_reads(words, Slurm()).default_resources
    assert [value.value for name, value in resources.items() if name.startswith("mem")] == [4000]


def test_jobs_that_were_never_announced_count_by_their_number(tmp_path, capsys):
    """As under the Slurm plugin from 2.6.0 to 2.7.1."""
    events = [
        {"work": 9},
        {"event": "job_finished", "job_id": 1},
        {"event": "progress", "done": 1, "total": 4},
    ]
    process.Run(tmp_path / "log").follow(json.dumps({"snakemake": one | {"text": ""}}) for one in events)
    assert capsys.readouterr().err.startswith("1 of 4 jobs, about")


def test_a_queued_job_keeps_the_plan_of_its_run(study, monkeypatch):
    with frozen(plan_jobs([study]), study.parent) as variables:
        study.write_text("not: [a study")
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        assert list(frozen_jobs().plan.figures) == ["dear", "cheap"]
    assert frozen_jobs() is None


@pytest.mark.parametrize("target", ["deer", "dear.pdf", "elsewhere/dear.pdf"])
def test_an_unknown_target_gets_the_names_of_the_known_ones(study, monkeypatch, target):
    monkeypatch.chdir(study.parent)
    done = run("run", study, "cheap", target)
    known = "dear, cheap, all, check_searches, provenance"
    assert (done.exit_code, done.stderr) == (
        2,
        f"error: there is no target '{target}'; expected one of: {known}\n",
    )
    plan_jobs([study]).check_targets(["dear", "render.dear", "figures/dear.pdf", "results/provenance.json"])
