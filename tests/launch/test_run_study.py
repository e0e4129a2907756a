"""`run_study` as scripts and editors call it, and runs that go on from copied results."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import in_process
import psutil
import pytest

import mcc_offload
from mcc_offload import InputError
from mcc_offload.pipeline import plan_jobs

TABLE = "results/tables/f.parquet"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)


def study(function, **keys):
    figures = {"f": {"kind": "bars", "schemes": [{"function": function}]}}
    return {
        "paper": False,
        "draws": 1,
        "scenario": {"channels": {"cells": 1, "users": 1}},
        "figures": figures,
    } | keys


def test_a_script_without_a_guard_is_told_of_it():
    keys = study("unguarded.py:mine")
    Path("unguarded.py").write_text(
        f"import mcc_offload\n\ndef mine(scenario):\n    pass\n\nmcc_offload.run_study({keys})"
    )
    with pytest.raises(InputError, match='Put the call under `if __name__ == "__main__":`'):
        in_process.table(plan_jobs(arguments=keys), "f")


@pytest.mark.slow
def test_a_function_from_an_appended_folder_goes_on_from_results_of_a_fast_clock():
    for folder, text in (
        ("appended", "from beside import LEVEL\n\ndef mine(scenario):\n    return None, {'level': LEVEL}"),
        ("beside", "LEVEL = 7"),
    ):
        Path(folder + "_code").mkdir()
        Path(folder + "_code", f"{folder}.py").write_text(text)
        sys.path.append(folder + "_code")
    from appended import mine

    in_process.table(jobs := plan_jobs(arguments=study("appended:mine")), "f")
    Path(jobs.compiled).parent.mkdir()
    Path(jobs.compiled).touch()
    for path in Path("results").rglob("*"):
        os.utime(path, (time.time() + 600,) * 2)
    results = mcc_offload.run_study(study(mine, draws=2, batch_size=1), cores=1, targets=TABLE)
    assert results.table("f")["level"].tolist() == [7, 7]


SCRIPT = """import os, signal, time
from pathlib import Path

import mcc_offload


def mine(scenario):
    if list(Path("results/schemes").glob("*/*.jsonl.gz")):
        Path("pid.txt").write_text(str(os.getpid()))
        Path("waiting").touch()
        time.sleep(600)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # tests in the background ignore it
    mcc_offload.run_study(STUDY, cores=1)
"""


@pytest.mark.slow
@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["as an editor does", "as a terminal does"])
def test_an_interrupt_stops_the_run_and_keeps_its_batches(send):
    keys = repr(study("MINE", draws=3, batch_size=1)).replace("'MINE'", "mine")
    Path("script.py").write_text(SCRIPT.replace("STUDY", keys))
    process = subprocess.Popen(
        [sys.executable, "script.py"], stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    while not Path("waiting").exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.05)
    send(process.pid, signal.SIGINT)
    assert process.communicate(timeout=120)[1].endswith("KeyboardInterrupt\n")
    assert not psutil.pid_exists(int(Path("pid.txt").read_text()))
    assert len(list(Path("results/schemes").glob("*/*.jsonl.gz"))) == 1
