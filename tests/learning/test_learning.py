"""Training in the pipeline, and the two schemes that learn."""

import sys
from dataclasses import replace
from pathlib import Path

import in_process
import numpy as np
import pytest
from checker import faults
from scipy.stats import unitary_group
from support import small

import mcc_offload
from mcc_offload import InputError, solve
from mcc_offload.learning.links import Links
from mcc_offload.learning.lookup import Lookup
from mcc_offload.pipeline import plan_jobs

MINE = """
class Mine:
    def __init__(self, level=1):
        self.level = level

    def fit(self, examples):
        self.seen = {scenario.uplink.tobytes() for scenario, solution in examples if solution.feasible}

    def __call__(self, scenario, solve):
        was_seen = int(scenario.uplink.tobytes() in self.seen)
        return solve(scenario), {"known": len(self.seen), "was_seen": was_seen}
"""
TRAINED = {"function": "mine.py:Mine", "training_draws": 25}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    Path("mine.py").write_text(MINE)


def study(*schemes, channels=None, **keys):
    figure = {"schemes": list(schemes), "sweep": {"quantity": "deadline", "values": [0.1]}}
    scenario = {"channels": channels or {"cells": 2, "users": 2}}
    return {
        "paper": False,
        "draws": 3,
        "batch_size": 2,
        "scenario": scenario,
        "figures": {"f": figure},
    } | keys


def jobs(*schemes, **keys):
    return plan_jobs(arguments=study(*schemes, **keys))


def save_channels(count):
    networks = [small(draw) for draw in range(count)]
    links = {name: np.stack([getattr(net, name) for net in networks], -1) for name in ("uplink", "downlink")}
    np.savez("mine.npz", **links)
    return "mine.npz"


@pytest.mark.parametrize("from_a_file", [False, True])
def test_no_training_draw_is_judged(from_a_file):
    table = in_process.table(jobs(TRAINED, channels=from_a_file and save_channels(28)), "f")
    assert table[["draw", "known", "was_seen"]].to_numpy().tolist() == [[draw, 25, 0] for draw in range(3)]


def test_another_model_is_fitted_to_the_same_solves_and_more_draws_fit_nothing():
    in_process.table(jobs(TRAINED), "f")
    other = in_process.due(jobs(TRAINED | {"options": {"level": 2}}))
    assert (bool(other["fit"]), other["solves"], other["channels"]) == (True, 0, 0)
    assert not {"fit", "solves"} & set(in_process.due(jobs(TRAINED, draws=5)))


@pytest.mark.slow
def test_a_mapping_runs_from_python_and_a_second_run_trains_nothing():
    keys = study(TRAINED | {"training_draws": 4}, draws=np.int64(2))
    results = mcc_offload.run_study(keys, cores=2)
    assert results.table("f")["known"].tolist() == [4, 4]
    assert results.plot("f").axes[0].get_xlabel() == "Deadline (s)"
    made = {path: path.stat().st_mtime_ns for path in Path("results").glob("s*/**/*.*")}
    assert "model.pickle" in {path.name for path in made}
    mcc_offload.run_study(keys, cores=2)
    assert made == {path: path.stat().st_mtime_ns for path in made}
    Path("mine.py").write_text(MINE.replace("self.seen =", "self.seen = 1 / 0 or"))
    with pytest.raises(RuntimeError, match=r"mine.py:Mine failed in fit:\nTraceback(?s:.*)ZeroDivisionError"):
        mcc_offload.run_study(keys, cores=2)


def test_a_class_that_cannot_be_trained_is_named():
    Path("mine.py").write_text(MINE.replace("def fit", "def train"))
    with pytest.raises(InputError, match=r"mine\.py:Mine is not a class with a method fit"):
        in_process.table(jobs(TRAINED | {"training_draws": 1}), "f")


def test_bad_input_is_refused_before_any_work(monkeypatch):
    with pytest.raises(InputError, match="need 28 draws, but the channel file holds 27"):
        jobs(TRAINED, channels=save_channels(27))
    with pytest.raises(InputError, match="training_draws is for a class"):
        jobs({"problem": "joint", "training_draws": 5})
    with pytest.raises(InputError, match="must be trained first"):
        solve(small(), "learned")
    with pytest.raises(InputError, match="%%writefile"):
        mcc_offload.run_study(study({"function": lambda scenario: None}))
    monkeypatch.setitem(sys.modules, "sklearn", None)
    with pytest.raises(InputError, match=r"lookup needs scikit-learn.*mcc-offload\[learning\]"):
        jobs("lookup")


@pytest.mark.filterwarnings("ignore:Stochastic Optimizer")
def test_the_built_in_learners_beat_a_baseline_after_little_training():
    learners = [{"problem": name, "training_draws": 200} for name in ("lookup", "learned")]
    table = in_process.table(jobs("joint", "water-filling", *learners, batch_size=100), "f")
    energy = table.groupby("scheme")["energy"].mean()
    assert table["feasible"].all()
    assert (energy[["lookup", "learned"]].between(energy["joint"], energy["water-filling"])).all()


def test_a_sample_does_not_depend_on_how_the_antennas_are_turned():
    net = small(cells=3)
    users, stations = unitary_group.rvs(2, 6, 0).reshape(3, 2, 2, 2), unitary_group.rvs(2, 3, 1)
    turned = replace(net, uplink=stations @ net.uplink @ users[:, :, None])
    covariance = solve(net).allocation.uplink_covariance
    before, after = Links(net, "uplink"), Links(turned, "uplink")
    same = users.conj().swapaxes(-1, -2) @ covariance @ users
    assert after.labels(same) == pytest.approx(before.labels(covariance), abs=1e-9)
    assert after.features == pytest.approx(before.features, abs=1e-9)
    assert before.covariance(before.labels(covariance)) == pytest.approx(covariance, abs=1e-12)


@pytest.mark.parametrize(
    "keys",
    [
        {"cells": 1},
        {"cells": 4, "users": [2, 1, 1, 2], "antennas": (1, [1, 4, 2, 2])},
        {"output_bits": 0, "backhaul_hops": [{"cells": [0, 1], "uplink": 4e7, "downlink": 4e7}]},
    ],
)
def test_a_table_of_one_draw_gives_that_draw_back(keys):
    best = solve(net := small(deadline=0.3, **keys))
    (table := Lookup(neighbours=1)).fit([(net, best)])
    found = solve(
        net, fixed={name: value for name, value in vars(table(net)).items() if "covariance" in name}
    )
    assert faults(net, found) == []
    assert found.objective < 1.5 * best.objective
