"""The points of a user's scheme share a job, and yet each has a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

from mcc_offload.pipeline import plan_jobs
from mcc_offload.study.rules.chunks import chunks_of
from mcc_offload.study.solve.batches import read_batch
from mcc_offload.study.solve.channels import write_channels

ONE_THREAD = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # as under Snakemake
SCHEME = """import os, sys
calls, never_closed = [], open("notes.txt", "a")

def mine(scenario, case):
    calls.append(case)
    print(case, file=never_closed)
    if case == 1:
        os._exit(0)
    if case == 2:
        os.abort()
    if case == 3:
        raise ValueError("mine")
    return None, {"calls": len(calls), "forked": sys.started_as != os.getpid()}
"""
PREAMBLE = """import os, resource, sys, threading
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
sys.started_as = os.getpid()
class Params(dict):
    __getattr__ = dict.get
snakemake = Params(log=["job.log"], params=Params({params!r}))
if {with_thread}:
    threading.Thread(target=threading.Event().wait, daemon=True).start()
"""


@pytest.fixture
def planned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(SCHEME)

    def plan(cases):
        figure = {
            "sweep": {"quantity": "options.case", "values": cases},
            "schemes": [{"function": "mine.py:mine"}],
        }
        scenario = {"channels": {"cells": 1, "users": 1}}
        return plan_jobs(
            arguments={"paper": False, "draws": 1, "scenario": scenario, "figures": {"f": figure}}
        )

    return plan


def run_the_job(jobs, with_thread=False):
    """Returns its status, and the measures of the points that it solved."""
    (chunk,) = chunks_of(jobs.plan, jobs.plan.entries)
    params = jobs.chunk(chunk.name, chunk.draws).arguments
    write_channels(**jobs.channels(params["batches"][0]["point"]["channels"], chunk.draws).arguments)
    script = (ROOT / "workflow" / "scripts" / "own_scheme.py").read_text()
    Path("job.py").write_text(PREAMBLE.format(params=params, with_thread=with_thread) + script)
    status = subprocess.call([sys.executable, "job.py"], env=ONE_THREAD)
    return status, [read_batch(path).records[0]["measures"] for path in Path().glob("results/*/*/*.gz")]


@pytest.mark.parametrize(("workers", "sizes"), [(1, [6]), (2, [3, 3]), (50, [1] * 6)])
def test_every_worker_gets_a_part_of_the_points(planned, workers, sizes):
    plan = planned([4, 5, 6, 7, 8, 9]).plan
    assert [len(chunk.points) for chunk in chunks_of(plan, plan.entries, workers)] == sizes


@pytest.mark.skipif(sys.platform != "linux", reason="only there does a job fork")
def test_each_point_starts_afresh_ends_tidily_and_outlives_the_others_crashes(planned):
    status, solved = run_the_job(planned([0, 1, 2, 3, 4]))
    assert (status, solved) == (1, [{"calls": 1, "forked": 1}] * 2)
    assert sorted(Path("notes.txt").read_text().split()) == ["0", "3", "4"]
    assert "error: mine.py:mine exited with status 0 before" in Path("job.log").read_text()


@pytest.mark.slow
def test_a_job_with_threads_starts_a_new_python_for_a_point(planned):
    assert run_the_job(planned([0]), with_thread=True) == (0, [{"calls": 1, "forked": 0}])
