"""What the times of a scheme count, in a study and in `bench` alike.

The schemes sleep or move a made-up clock, and no test sets an upper limit on a real time.
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from subprocess import PIPE

import in_process
import pytest
import yaml
from support import run
from threadpoolctl import threadpool_limits

from mcc_offload.pipeline import plan_jobs

MINE = """
import time
from dataclasses import replace

class Lazy:
    # Like an array of JAX, it does its work when it is first read.
    def __init__(self, value):
        self.value, self.ndim, self.work = value, value.ndim, 3

    def __array__(self, *_, **__):
        time.spent[0] += self.work
        self.work = 0
        return self.value

    def item(self):
        return self.__array__().item()

def in_an_allocation(scenario, solve):
    found = solve(scenario).allocation
    return replace(found, cloud_share=Lazy(found.cloud_share))

def in_a_solution(scenario, solve):
    return replace(solve(scenario), allocation=in_an_allocation(scenario, solve))

def in_a_mapping(scenario):
    return {"cloud_share": Lazy(scenario.cycles / scenario.cycles.sum())}

def in_a_measure(scenario):
    return None, {"loss": Lazy(scenario.cycles.sum())}

class CompilesFirst:
    work = 100

    def __call__(self, scenario):
        time.spent[0] += self.work
        self.work = 3

def with_a_helper(scenario):
    print(file=time.helper.stdin, flush=True)
    time.helper.stdout.readline()

def own_names(scenario):
    return None, {"threads": 77, "wall_seconds": 78}
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    monkeypatch.setattr(time, "spent", [0.0], raising=False)
    Path("mine.py").write_text(MINE)


def study_table(name):
    figure = {
        "sweep": {"quantity": "deadline", "values": [0.3]},
        "schemes": [{"function": f"mine.py:{name}"}],
    }
    study = {"draws": 2, "scenario": {"channels": {"cells": 2, "users": 1}}, "figures": {"f": figure}}
    Path("study.yaml").write_text(yaml.safe_dump(study))
    return in_process.table(plan_jobs([Path("study.yaml").absolute()], {"paper": False}), "f")


def in_a_study(name):
    return study_table(name).mean(numeric_only=True)


def in_bench(name):
    done = run("bench", f"mine.py:{name}", "--suite", "small", "--quick", "--json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)[0]


in_both = pytest.mark.parametrize("measured", [in_a_study, in_bench])


@in_both
@pytest.mark.parametrize(
    "name", ["in_an_allocation", "in_a_solution", "in_a_mapping", "in_a_measure", "CompilesFirst"]
)
def test_lazy_work_counts_and_a_warm_up_does_not(measured, name, monkeypatch):
    monkeypatch.setattr("mcc_offload.clock.processor_seconds", lambda: time.spent[0])
    assert measured(name)["seconds"] == 3


@in_both
def test_work_in_a_helper_process_appears_in_the_wall_time(measured, monkeypatch):
    code = "import sys, time\nfor _ in sys.stdin: time.sleep(0.1); print(flush=True)"
    with subprocess.Popen([sys.executable, "-c", code], stdin=PIPE, stdout=PIPE, text=True) as helper:
        monkeypatch.setattr(time, "helper", helper, raising=False)
        times = measured("with_a_helper")
    assert times["wall_seconds"] >= 0.1 > times["seconds"]


@in_both
def test_the_threads_are_given(measured):
    with threadpool_limits(7):
        assert measured("CompilesFirst")["threads"] >= 7


def test_a_study_says_what_a_mapping_left_to_the_solver():
    table = study_table("in_a_mapping")
    assert table["feasible"].all()
    assert table["message"].str.contains("The solver was left to choose uplink_covariance").all()


def test_a_schemes_own_measure_may_have_the_name_of_a_later_column():
    assert in_a_study("own_names")[["threads", "wall_seconds"]].tolist() == [77, 78]
