"""An interrupted run ends, leaves no process and no queued job behind, and keeps its finished batches."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import mcc_offload
from mcc_offload.launch import stopping

STUDY = """draws: 1
backend: cvxpy
scenario: {channels: {cells: 1, users: 1}}
figures:
  f: {sweep: {quantity: deadline, values: [1, 2, 3]}, schemes: [{function: "mine.py:waits"}]}
"""
SCHEME = """import os, pathlib, time

def waits(scenario):
    if pathlib.Path("hold").exists() and any(pathlib.Path("results").glob("*/*/[0-9]*.gz")):
        pathlib.Path(f"waiting-{os.getpid()}").touch()
        time.sleep(100)
"""
# Each notes its arguments. No job ever leaves the queue.
SLURM = {"sbatch": "echo $$", "scancel": "", "sacct": "", "sinfo": "echo 'all*'", "scontrol": ""}
DEAF = """import signal, subprocess, sys, time
signal.signal(signal.SIGINT, signal.SIG_IGN)
print(subprocess.Popen(["sleep", "100"]).pid, flush=True)
time.sleep(float(sys.argv[1]))
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study.yaml").write_text(STUDY)
    Path("mine.py").write_text(SCHEME)
    started = []

    def start(*options):
        command = [
            sys.executable,
            "-m",
            "mcc_offload",
            "run",
            "study.yaml",
            "results/tables/f.parquet",
            *options,
        ]
        started.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)


def wait_for(pattern, process):
    while not (found := list(Path().glob(pattern))):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.05)
    return found[0]


def is_alive(pid):
    return psutil.pid_exists(pid) and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE


@pytest.mark.parametrize("parents_seconds", [0.2, 100], ids=["orphan", "child"])
def test_processes_that_ignore_the_interrupt_are_killed(monkeypatch, parents_seconds):
    monkeypatch.setattr(stopping, "_HEAD_START", 0.2)
    monkeypatch.setattr(stopping, "_GRACE", 0.3)
    with subprocess.Popen(
        [sys.executable, "-c", DEAF, str(parents_seconds)], stdout=subprocess.PIPE
    ) as parent:
        child = int(parent.stdout.readline())
        stopping.stop_with_descendants(parent.pid)
        assert not is_alive(parent.pid)
    assert not is_alive(child)


@pytest.mark.slow
def test_an_interrupted_run_ends_and_goes_on_from_its_batches(start):
    Path("hold").touch()
    for send, number in ((os.kill, signal.SIGTERM), (os.killpg, signal.SIGINT)):
        waiting = wait_for("waiting-*", process := start("--cores", "1"))
        send(process.pid, number)
        assert process.communicate(timeout=30)[1].endswith("goes on from the finished jobs.\n")
        assert process.returncode == 128 + number
        assert not is_alive(int(waiting.name.removeprefix("waiting-")))
        waiting.unlink()
    (finished,) = Path("results").glob("*/*/[0-9]*.gz")
    written = finished.stat().st_mtime_ns
    Path("hold").unlink()
    assert start().wait() == 0
    assert finished.stat().st_mtime_ns == written
    assert mcc_offload.Results().table("f")["x"].tolist() == [1, 2, 3]


@pytest.mark.slow
def test_an_interrupt_cancels_the_jobs_on_slurm(start, tmp_path, monkeypatch):
    (programs := tmp_path / "bin").mkdir()
    for name, answer in SLURM.items():
        (programs / name).write_text(f'#!/bin/sh\necho "$@" >> {name}.calls\n{answer}\n')
        (programs / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(programs), prepend=os.pathsep)
    calls = wait_for("sbatch.calls", process := start("--slurm", "--default-res", "mem=4GB"))
    process.terminate()
    process.communicate(timeout=30)
    words = calls.read_text().split()
    assert (process.returncode, words[words.index("--mem") + 1]) == (143, "4000")
    assert f"--name={words[words.index('--job-name') + 1]}" in Path("scancel.calls").read_text().split()
