"""`bench` and a study run a scheme through the same code, so they give it the same answer and verdict."""

import sys
from pathlib import Path

import in_process
import numpy as np
import pytest
import yaml

from mcc_offload import Results
from mcc_offload.bench.entrants import entrant
from mcc_offload.bench.scores import run_all
from mcc_offload.bench.suite import Suite
from mcc_offload.pipeline import plan_jobs
from mcc_offload.runner import built_in, own

MINE = """
import numpy as np

def random_seats(scenario, rng):
    station = rng.integers(-1, 2, scenario.shape)  # users sometimes clash
    return {"station": station, "uplink_resource": np.random.randint(2, size=scenario.shape)}
"""
NETWORK = {
    "channels": {"cells": 2, "users": 2, "antennas": 1},
    **{"cloud_capacity": 0, "output_bits": 0, "latency_price": 1, "deadline": "none"},
}


@pytest.mark.parametrize(
    ("name", "runner", "statuses"),
    [("greedy", built_in.BuiltIn, 1), ("mine.py:random_seats", own.OwnScheme, 2)],
)
def test_a_scheme_gets_the_same_answers_and_verdicts(name, runner, statuses, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    calls, run = [], runner.run
    monkeypatch.setattr(runner, "run", lambda *given: calls.append(given[-1]) or run(*given))
    Path("mine.py").write_text(MINE)
    scheme = {"function": name, "solves": "offload"} if ":" in name else name
    study = {"draws": 8, "scenario": NETWORK, "figures": {"f": {"kind": "bars", "schemes": [scheme]}}}
    Path("study.yaml").write_text(yaml.safe_dump(study))
    table = in_process.table(plan_jobs([Path("study.yaml").absolute()], {"paper": False}), "f")
    networks, in_study = zip(*(Results().draw(row) for _, row in table.iterrows()), strict=True)
    calls_of_study, calls[:] = calls[:], []

    suite = Suite("same", "", "offload", list(networks), list(range(8)), None, [], None, None)
    in_bench = [one.solution for one in run_all({name: entrant(name, suite, {}, list)}, suite)[name]]

    assert calls == calls_of_study and set(calls) == set(range(8))
    assert len({one.status for one in in_study}) == statuses
    for ours, theirs in zip(in_study, in_bench, strict=True):
        assert (ours.status, ours.message) == (theirs.status, theirs.message)
        if ours.feasible:
            assert ours.objective == pytest.approx(theirs.objective, rel=1e-12)
            assert np.array_equal(ours.allocation.station, theirs.allocation.station)
