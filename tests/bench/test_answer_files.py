"""`bench --export` and `bench --answers`."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
from support import ROOT, run

from mcc_offload import Allocation, Scenario, evaluate, load_suite, solve
from mcc_offload.bench.files import training_arrays
from mcc_offload.runner.training import Example

SHARES = np.full((50, 2, 2), 0.25)
needs_octave = pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def bench(*arguments):
    done = run("bench", *arguments)
    assert done.exit_code == 0, done.output
    return done.stdout


def octave(*arguments):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["octave", "--no-gui", "--quiet", *arguments], env=os.environ | {"PATH": path}, check=True)


def exported(suite, *arguments):
    bench("--suite", suite, "--export", "suite.npz", *arguments)
    with np.load("suite.npz") as file:
        return dict(file)


def best_of(suite):
    arrays = exported(suite)
    return {one.name: arrays[name] for one in fields(Allocation) if (name := f"best_{one.name}") in arrays}


def scored(suite, file, *arguments):
    (row,) = json.loads(bench("--suite", suite, "--answers", file, "--json", *arguments))
    return row


def built(kind, arrays, draw):
    return kind(**{one.name: arrays[one.name][draw] for one in fields(kind) if one.name in arrays})


def test_the_export_is_the_suite():
    arrays, suite = exported("hexagonal"), load_suite("hexagonal")
    assert {len(array) for array in arrays.values()} == {50}
    assert arrays["uplink_power"].shape == arrays["present"].shape == (50, 7, 3)
    energy = sum(evaluate(built(Scenario, arrays, 7), suite.best[7]).energy)
    assert energy == pytest.approx(arrays["best_known"][7], rel=1e-5)
    bench("--suite", "hexagonal", "--export", "suite.mat")
    in_matlab = scipy.io.loadmat("suite.mat")
    for name, array in arrays.items():
        assert np.array_equal(in_matlab[name], array.reshape(50, *array.shape[1:] or [1])), name


def test_training_draws_are_exported_with_their_solutions():
    arrays = exported("small", "--training-draws", 3)
    assert np.array_equal(arrays["uplink"], [one.uplink for one in load_suite("small").training(3)])
    found = evaluate(built(Scenario, arrays, 2), built(Allocation, arrays, 2))
    assert (sum(found.energy), found.broken_limits()) == (pytest.approx(arrays["objective"][2]), [])


def test_a_training_draw_without_a_solution_is_nan():
    scenario = load_suite("small").scenarios[0]
    arrays = training_arrays(
        [Example(scenario, solve(scenario, fixed={"cloud_share": s})) for s in (0.001, 0.25)]
    )
    for name in ("objective", "offloads", "uplink_covariance"):
        assert [np.isnan(one).all() for one in arrays[name]] == [True, False]


@pytest.mark.parametrize("file", ["answers.npz", "answers.mat"])
def test_nan_is_an_outage_of_its_draw(file):
    answers = best_of("small")
    answers["uplink_covariance"][4, 1, 0, 0, 0] = np.nan
    np.savez(file, **answers) if file.endswith("npz") else scipy.io.savemat(file, answers)
    row = scored("small", file, "--table", "table.csv")
    assert [row[key] for key in ("outage", "within_1", "solve_calls", "seconds")] == [2, 98, 0, None]
    (outage,) = pd.read_csv("table.csv").query("gap.isna()").itertuples()
    assert (outage.draw, "uplink_covariance: holds NaN" in outage.message) == (4, True)


@needs_octave
@pytest.mark.parametrize("option", ["-v7", "-text"])
def test_octave_hands_the_best_allocations_back(option):
    bench("--suite", "small", "--export", "suite.mat")
    copies = "".join(f"a.{name} = best_{name}; " for name in best_of("small"))
    octave("--eval", f"load suite.mat; {copies} save {option} answers.mat -struct a")
    assert scored("small", "answers.mat")["gap"] == pytest.approx(0, abs=1e-3)


def test_matlabs_dropped_axes_are_read():
    answers = best_of("offload-small")
    assert answers["uplink_covariance"].shape[3:] == (1, 1)
    scipy.io.savemat("answers.mat", {name: array.squeeze() for name, array in answers.items()})
    row = scored("offload-small", "answers.mat")
    assert (row["gap"], row["outage"], row["solve_calls"]) == (pytest.approx(0, abs=1e-6), 0, 0)


@pytest.mark.parametrize("name", ["station", "uplink_resource"])
def test_indices_that_count_from_1_are_named(name):
    answers = best_of("offload-small")
    np.savez("answers.npz", **answers | {name: answers[name] + 1})
    done = run("bench", "--suite", "offload-small", "--answers", "answers.npz")
    assert done.exit_code == 2
    assert f"answers.npz: {name}: " in done.stderr and "if yours count from 1" in done.stderr


def first_come(net):
    """The scheme of examples/first_come.m."""
    station, resource = np.full(net.shape, -1), np.zeros(net.shape, int)
    heard = np.full((net.shape[0], net.resources), net.noise_psd)
    taken = np.zeros(heard.shape, bool)
    local_cost = net.local_energy + net.latency_price * net.local_latency
    for user in map(tuple, np.argwhere(net.is_present)):
        received = net.uplink_power * abs(net.uplink[user][:, 0]) ** 2
        sending = net.input_bits[user] / (net.uplink_bandwidth * np.log2(1 + received / heard))
        computing = net.cycles[user] * (taken.sum(1) + 1) / net.cloudlet_capacity
        cost = net.uplink_power * net.uplink_bandwidth * sending + net.latency_price * (
            sending + computing[:, None]
        )
        cost[taken] = np.inf
        if cost.min() < local_cost[user]:
            resource[user], station[user] = np.unravel_index(cost.T.argmin(), cost.T.shape)
            taken[station[user], resource[user]] = True
            heard[:, resource[user]] += received[:, 0]
    return {"station": station, "uplink_resource": resource}


@needs_octave
@pytest.mark.slow
def test_the_octave_example_scores_as_the_same_scheme_in_python():
    octave(ROOT / "examples" / "first_come.m")
    suite = load_suite("offload-small")
    table = suite.score(map(first_come, suite.scenarios))
    assert table["gap"].count() == 50
    assert pd.read_csv("scores.csv")["objective"].tolist() == pytest.approx(
        table["objective"].tolist(), rel=1e-5
    )


@pytest.mark.parametrize("draws", [5, 50])
def test_quick_takes_the_first_answers(draws):
    np.savez("answers.npz", cloud_share=SHARES[:draws])
    row = scored("small", "answers.npz", "--quick", "--against", "equal-cloud")
    assert (row["draws"], row["solve_calls"], row["difference"]) == (5, 1, pytest.approx(0, abs=0.01))
    assert "uplink_covariance" in row["solver_chose"]


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        (
            {"cloud_share": SHARES.T},
            "cloud_share: expected [draw, cell, user] = 50 x 2 x 2, but got 2 x 2 x 50",
        ),
        ({"uplink_covariance": SHARES}, "uplink_covariance: expected [draw, cell, user, antenna, antenna]"),
        ({"cloud_share": SHARES[1:]}, "cloud_share: has 49 draws, but the suite has 50"),
        ({"cloudshare": SHARES}, "cloudshare: is not a field of Allocation; did you mean 'cloud_share'?"),
        ({"answers": {"cloud_share": SHARES}}, "save -struct"),
        ({"cloud_share": "text"}, "cloud_share: must be an array of numbers, not text"),
        ({"uplink_resource": np.tile([1, 2], (50, 2, 1))}, "uplink_resource: that of cell 0, user 1"),
        ({}, "holds no named arrays"),
    ],
)
def test_a_bad_file_exits_2_and_names_the_array(arrays, message):
    scipy.io.savemat("answers.mat", arrays)
    done = run("bench", "--suite", "small", "--answers", "answers.mat")
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr.startswith("error: answers.mat: ") and message in done.stderr
