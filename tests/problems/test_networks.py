"""Unlike devices, unequal cells, large arrays, hops and clusters."""

import csv
import json
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from checker import faults
from scipy.stats import unitary_group
from support import DATA, small
from typer.testing import CliRunner

import mcc_offload
from mcc_offload import InputError, Settings, Solution, evaluate, make_scenario, solve
from mcc_offload.cli import app
from mcc_offload.pipeline import plan_jobs
from mcc_offload.schemes import BUILT_IN
from mcc_offload.solution import compact_dict

ROWS = list(csv.DictReader((DATA / "networks" / "best_known.csv").read_text().splitlines()))


def network(name):
    return mcc_offload.load_scenario(DATA / "networks" / f"{name}.yaml")


def solved(scenario, problem, **options):
    solution = solve(scenario, problem, weight=30 if problem == "weighted" else None, **options)
    assert faults(scenario, solution) == []
    return solution


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['scenario']}-{row['problem']}")
def test_reference_values(row):
    best = solved(network(row["scenario"]), row["problem"], effort="best")
    assert best.objective <= 1.005 * float(row["best_known"])
    # A stationary point of one backend is one of the other.
    conic = solved(network(row["scenario"]), row["problem"], effort="converged", backend="cvxpy", start=best)
    assert conic.objective == pytest.approx(best.objective, rel=1e-4)


@pytest.mark.parametrize("problem", [name for name in BUILT_IN if not name.startswith("assign")])
def test_absent_users_equal_a_smaller_network(problem):
    keys = {
        "input_bits": 4e5,
        "output_bits": 3e5,
        "cycles": 2e8,
        "switched_capacitance": 1e-26,
        "resources": 2,
    }
    padded = small(
        cells=2, users=3, present=[[True, False, True]] * 2, deadline=[[0.2, 1e-9, 0.2]] * 2, **keys
    )
    channels = {name: getattr(padded, name)[:, ::2] for name in ("uplink", "downlink")}
    smaller = make_scenario(channels=channels, deadline=0.2, **keys)
    assert solved(padded, problem).objective == pytest.approx(solved(smaller, problem).objective, rel=1e-5)


def test_an_absent_cell_takes_no_equal_share():
    found = solved(make_scenario(channels={"users": [3, 0, 1]}, deadline=0.2), "equal").allocation
    assert found.cloud_share.tolist() == [[0.25] * 3, [0] * 3, [0.25, 0, 0]]
    assert found.uplink_backhaul_share[2].tolist() == [1, 0, 0]


def test_rows_may_list_only_the_present_users_or_pad_with_zeros():
    ragged, padded = (
        make_scenario(
            channels={"users": [2, 1]},
            input_bits=[[1, 2], [3, *pad]],
            uplink_power=[[1e-3, 2e-3], [3e-3, *pad]],
        )
        for pad in ([], [0])
    )
    for scenario in (ragged, padded):
        assert scenario.cycles.tolist() == [[330, 660], [990, 0]]
        assert scenario.uplink_power[scenario.present].tolist() == [1e-3, 2e-3, 3e-3]


@pytest.mark.parametrize("problem", BUILT_IN)
def test_a_hop_of_huge_capacity_changes_nothing(problem):
    plain = small(deadline=0.2)
    hopping = replace(plain, backhaul_hops=[{"cells": [0, 1], "uplink": 1e18, "downlink": 1e18}])
    assert solved(hopping, problem).objective == pytest.approx(solved(plain, problem).objective, rel=1e-4)


def test_a_hop_of_one_cell_adds_to_its_backhaul_like_a_resistor():
    plain = small(uplink_backhaul=[5e7, 1e8])
    hopping = small(backhaul_hops=[{"cells": [0], "uplink": 1e8, "downlink": 1e18}])
    assert solved(hopping, "joint").objective == pytest.approx(solved(plain, "joint").objective, rel=1e-5)


def test_the_proof_of_infeasibility_blames_a_hop():
    scenario = small(
        input_bits=1e6, backhaul_hops=[{"cells": [0, 1], "uplink": "10 Mbit/s", "downlink": 1e9}]
    )
    found = solve(scenario)
    assert (found.status, found.floor_ratio > 4) == ("infeasible", True)
    assert "due to backhaul_hops.0.uplink" in found.message


def test_hops_are_priced_fixed_and_exported(tmp_path):
    scenario = network("two-hops")
    found = solve(scenario)
    greedy = replace(found.allocation, uplink_hop_share=1.5 * found.allocation.uplink_hop_share)
    assert evaluate(scenario, greedy).broken_limits() == ["the uplink of backhaul_hops by 50%"]
    with pytest.raises(InputError, match="uplink_hop_share: is missing"):
        evaluate(scenario, replace(greedy, uplink_hop_share=None))
    again = solve(scenario, fixed={"downlink_hop_share": found.allocation.downlink_hop_share}, start=found)
    assert again.objective == pytest.approx(found.objective, rel=1e-5)
    for suffix in ("json", "csv", "mat"):
        mcc_offload.save_solution(found, tmp_path / f"out.{suffix}")
    assert mcc_offload.load_solution(tmp_path / "out.json").to_dict() == found.to_dict()
    assert pd.read_csv(tmp_path / "out.csv")["uplink_hop_1_share"].sum() == pytest.approx(1, abs=1e-4)


def test_one_cluster_is_full_cooperation_and_lone_stations_are_none():
    scenario = small(cells=3, deadline=0.3, downlink_power=[0.01, 1e-3, 1e-4])
    whole = solved(scenario, "network-mimo")
    assert solved(replace(scenario, clusters=[[2, 0, 1]]), "network-mimo").objective == whole.objective
    with pytest.raises(InputError, match="outside its cluster"):
        evaluate(replace(scenario, clusters=[[0, 1], [2]]), whole.allocation)
    # With no uplink and no wired delay, the two phases of P.8 are the single one of P.1.
    radio = small(input_bits=0, cycles=0, downlink_backhaul=1e18, clusters=[[0], [1]])
    lone, plain = (solved(radio, name, energy="total", effort="best") for name in ("network-mimo", "joint"))
    assert lone.objective == pytest.approx(plain.objective, rel=1e-4)


@pytest.mark.parametrize(
    ("problem", "backend"), [("joint", "native"), ("joint", "cvxpy"), ("network-mimo", "native")]
)
def test_an_isometry_to_64_antennas_changes_nothing(problem, backend):
    few = small(cells=2, users=1 + (backend == "native"), antennas=(2, 4), deadline=0.1)
    turns = unitary_group.rvs(64, size=2, random_state=0)[..., :4]
    many = replace(few, uplink=turns @ few.uplink, downlink=few.downlink @ turns.conj().swapaxes(1, 2))
    found = solved(many, problem, backend=backend)
    assert found.allocation.downlink_covariance.shape[-1] == 64 * (1 + (problem == "network-mimo"))
    assert found.objective == pytest.approx(solved(few, problem, backend=backend).objective, rel=2e-3)
    stored = Solution.from_dict(json.loads(text := json.dumps(compact_dict(found))))
    assert faults(many, stored) == []
    assert len(text) < len(json.dumps(found.to_dict())) / 5


def test_one_user_reaches_the_capacity_of_256_antennas():
    scenario = small(cells=1, users=1, antennas=(1, 256))
    snr = 0.01 * (np.abs(scenario.downlink) ** 2).sum() / 1e-20
    assert solved(scenario, "joint").rate["downlink"].item() == pytest.approx(np.log2(1 + snr), rel=1e-5)


def test_powers_in_watts_and_a_noise_figure():
    scenario = make_scenario(
        channels={"cells": 2, "users": 2},
        uplink_bandwidth="5 MHz",
        uplink_power=[["23 dBm", "200 mW"], ["0.2 W", 4e-8]],
        downlink_power="46 dBm",
        receive_energy="-10 dBW",
        noise_psd="-174 dBm/Hz",
        noise_figure="4 dB",
    )
    assert scenario.uplink_power == pytest.approx(np.full((2, 2), 4e-8), rel=3e-3)
    scalars = scenario.downlink_power, scenario.receive_energy, scenario.noise_psd
    assert scalars == pytest.approx((10**1.6 / 1e7, 1e-8, 1e-20), rel=1e-12, abs=0)
    assert {type(value) for value in scalars} == {float}


def test_a_sweep_of_the_bandwidth_holds_the_watts():
    def study(quantity, values):
        figure = {"schemes": ["joint"], "sweep": {"quantity": quantity, "values": values}}
        return plan_jobs([], {"paper": False, "scenario": {"power": "1 W"}, "figures": {"a": figure}})

    points = study("bandwidth_ratio", [1, 2]).plan.points.by_name.values()
    assert [point["recipe"]["uplink_power"] for point in points if point["problem"] == "joint"] == [
        1e-7,
        5e-8,
    ]
    assert (
        study("power", ["20 dBm", "1 W"]).render("a").arguments["look"]["design"]["axes"]["(sweep)"]["unit"]
        == "dBm"
    )
    with pytest.raises(InputError, match="all in J/symbol"):
        study("power", ["20 dBm", 1e-3])


def test_a_bare_power_that_looks_like_watts_is_questioned():
    with pytest.warns(UserWarning, match="uplink_power: a plain 0.2 is in J/symbol, which at 10 MHz is 2 MW"):
        make_scenario(uplink_power=0.2)
    with warnings.catch_warnings(action="error"):
        make_scenario(uplink_power="0.2 J")
        make_scenario(uplink_power=10, noise_psd=1)


def test_numpy_arrays_serve_for_every_list():
    listed = network("two-hops")
    arrays = make_scenario(
        channels=(listed.uplink, listed.downlink),
        **{name: getattr(listed, name) for name in ("input_bits", "output_bits", "cycles", "deadline")},
        backhaul_hops=[hop._asdict() | {"cells": np.array(hop.cells)} for hop in listed.backhaul_hops],
        present=np.ones((3, 2), bool),
        clusters=np.arange(3)[None],
        uplink_power=np.full((3, 2), 0.01),
        cloud_capacity=np.int64(10**11),
    )
    assert solve(arrays).objective == pytest.approx(solve(listed).objective, rel=1e-9)


def test_the_published_stopping_rule_is_called_coarse_and_has_a_relative_form():
    scenario = network("hexagonal")
    with pytest.warns(UserWarning, match="relative_accuracy"):
        coarse = solve(scenario, effort="paper")
    fine = solve(scenario, effort="paper", settings=Settings(relative_accuracy=1e-5))
    assert fine.message == ""
    assert fine.objective < 1.05 * 0.00993728 < coarse.objective


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("uplink_power: [1 W, 2 W, 3 W]", "uplink_power: expected one number or [cell][user] = 3 x 5"),
        ("downlink_power: [1 W, 2 W]", "downlink_power: expected one number or [cell] = 3"),
        ("downlink_power: [1 W, 0, 2 W]", "downlink_power: must be finite and above zero"),
        ("uplink_power: 23 dB", "uplink_power: 'dB' cannot be converted to W, dBm or J/symbol"),
        ("present: [[true], [false]]", "present: expected"),
        ("{channels: {cells: 1, users: 1}, present: [[false]]}", "present: no user is present"),
        ("channels: {users: [0, 0]}", "users: no cell has a user"),
        ("channels: {cells: 3, users: [1, 2]}", "users: lists 2 cells"),
        ("clusters: [[0, 1], [1, 2]]", "clusters: cell 1 is in several"),
        ("clusters: [[0, 1]]", "clusters: cell 2 is in no cluster"),
        ("clusters: [[0, 1, 2], []]", "clusters.1: expected a list of at least one cell"),
        (
            "backhaul_hops: [{cells: [3], uplink: 1, downlink: 1}]",
            "backhaul_hops.0.cells: there is no cell 3",
        ),
        ("backhaul_hops: [{cells: [0], uplink: 1}]", "backhaul_hops.0.downlink: this key is required"),
        ("channels: {cells: 20, hexagonal: {}}", "at most 19"),
        ("channels: {direct_loss: 100, hexagonal: {}}", "either hexagonal"),
        ("channels: {hexagonal: {spacing: 60 m}}", "min_distance"),
        ("channels: {station_antennas: 257}", "257 antennas at a station"),
        ("channels: {cells: 19, station_antennas: 64}", "covariance unknowns"),
    ],
)
def test_bad_networks_exit_with_2_and_name_the_key(tmp_path, text, words):
    (tmp_path / "net.yaml").write_text(text)
    result = CliRunner().invoke(app, ["solve", str(tmp_path / "net.yaml")])
    assert result.exit_code == 2
    assert words in result.stderr
