"""Unlike arrays, `priority`, `max_clock` and `arrival_rate`: how they are read, and what the model does."""

import warnings
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from checker import recompute
from support import loaded, run, small

import mcc_offload
from mcc_offload.cli.summary import sizes
from mcc_offload.model.queues import mean_wait
from mcc_offload.study.config.overrides import sweepable

UNLIKE = [[1, 3], [2, 1]], [2, 4]


@pytest.mark.parametrize("kind", [{}, {"hexagonal": {}}, {"rician_factor": 3}, {"walfisch_ikegami": {}}])
def test_unlike_arrays_are_the_first_antennas_of_the_largest(kind):
    unlike, full = (
        mcc_offload.make_scenario(
            channels={"cells": 2, "users": 2, "user_antennas": users, "station_antennas": stations} | kind
        )
        for users, stations in (UNLIKE, (3, 4))
    )
    for cell, user, station in np.ndindex(2, 2, 2):
        exists = np.zeros((4, 3))
        exists[: UNLIKE[1][station], : UNLIKE[0][cell][user]] = 1
        assert np.array_equal(unlike.uplink[cell, user, station], full.uplink[cell, user, station] * exists)
        assert np.array_equal(
            unlike.downlink[cell, user, station], full.downlink[cell, user, station] * exists.T
        )
    assert sizes(unlike).endswith("1 to 3 antennas at a user and 2 to 4 at a station")


def test_rows_of_antennas_follow_unequal_cells():
    scenario = mcc_offload.make_scenario(channels={"users": [2, 1], "user_antennas": [[1, 2], [3]]})
    assert scenario.uplink.any((2, 3)).sum(-1).tolist() == [[1, 2], [3, 0]]


@pytest.mark.parametrize("draw", range(5))
def test_padded_channels_do_not_look_misread(draw):
    drawn = small(draw, cells=3, antennas=([[1, 2], [2, 1], [1, 1]], [1, 64, 2]))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        given = mcc_offload.make_scenario(channels=(drawn.uplink, drawn.downlink))
    assert np.array_equal(given.uplink, drawn.uplink)


def test_an_antenna_that_does_not_exist_spends_nothing():
    scenario = small(antennas=UNLIKE, deadline=0.3)
    allocation = mcc_offload.solve(scenario, effort="paper").allocation
    at = mcc_offload.evaluate(
        scenario, replace(allocation, uplink_covariance=np.tile(1e-4 * np.eye(3), (2, 2, 1, 1)))
    )
    assert at.user_energy["uplink"] == pytest.approx(
        1e-4 * np.array(UNLIKE[0]) * scenario.input_bits / at.rate["uplink"]
    )


@pytest.mark.parametrize(
    "rate", ["30", "30 Hz", "30/s", "30 /s", "30 1/s", "30 tasks/s", "30 per second", "0.03/ms"]
)
def test_an_arrival_rate_in_its_usual_spellings(rate):
    assert small(arrival_rate=rate).arrival_rate == pytest.approx(30)


def test_the_keys_take_tables_and_can_be_swept(tmp_path):
    (tmp_path / "clocks.csv").write_text("1 GHz,2 GHz\n3 GHz\n")
    scenario = loaded(tmp_path, "channels: {users: [2, 1]}\nmax_clock: clocks.csv\npriority: [[2, 3], [4]]")
    assert scenario.max_clock[scenario.present].tolist() == [1e9, 2e9, 3e9]
    assert scenario.priority[scenario.present].tolist() == [2, 3, 4]
    assert {
        "priority",
        "max_clock",
        "arrival_rate",
        "channels.user_antennas",
        "channels.station_antennas",
    } <= set(sweepable())


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("priority", value) for value in ("0", "-1", "high", "[[1, 0], [1, 1]]", "[1, 2]", ".inf")),
        *(("max_clock", value) for value in ("-1 GHz", "2 ms", "[[1e9], [1e9]]", ".nan")),
        *(("arrival_rate", value) for value in ("-1", "3 Mbit/s", "[1, 2, 3]", ".inf", "null")),
        *(("user_antennas", value) for value in ("[1, 2]", "[[1, 0], [1, 1]]", "[[1, 17], [1, 1]]", "[]")),
        *(("station_antennas", value) for value in ("[1, 2, 3]", "[0, 2]", "[1.5, 2]", "[[1], [2]]", "[]")),
    ],
)
def test_a_bad_value_exits_2_and_names_its_key(tmp_path, key, value):
    inner, outer = (f"{key}: {value}", "") if key.endswith("antennas") else ("", f"{key}: {value}")
    (tmp_path / "bad.yaml").write_text(f"channels: {{cells: 2, users: 2, {inner}}}\n{outer}")
    result = run("solve", tmp_path / "bad.yaml")
    assert result.exit_code == 2
    assert key in result.output


@pytest.mark.parametrize("rate", [1e-300, 1e-12, 1.0, 19.999])
def test_the_wait_is_exact_at_any_rate(rate):
    a, s = Fraction(rate), Fraction(0.05)
    assert mean_wait(rate, np.array(0.05)) == pytest.approx(
        float(a * s**2 / (2 * (1 - a * s))), rel=1e-11, abs=0
    )


def test_an_unstable_queue_never_empties_and_an_idle_one_never_waits():
    waits = mean_wait(np.array([20.0, 30.0, 1.0, 0.0, 5.0]), np.array([0.05, 0.05, np.inf, np.inf, 0.0]))
    assert waits.tolist() == [np.inf, np.inf, np.inf, 0, 0]


def test_each_hop_is_a_stage_of_its_own():
    hops = [{"cells": [0, 1], "uplink": 3e7, "downlink": 1e9}] * 2
    scenario = small(deadline=0.5, backhaul_hops=hops)
    allocation = mcc_offload.solve(scenario, "weighted", weight=1e3).allocation
    busy = replace(scenario, arrival_rate=[[4, 0], [1, 8]])
    latency = mcc_offload.evaluate(busy, allocation).latency
    assert latency["total"] == pytest.approx(recompute(busy, allocation)[2], rel=1e-9)
    assert ((latency["waiting"] > 0) == (busy.arrival_rate > 0)).all()


def test_a_processor_above_its_max_clock_breaks_a_limit():
    scenario = small(cycles=3e8)
    allocation = mcc_offload.solve(scenario, "local").allocation
    assert mcc_offload.evaluate(replace(scenario, max_clock=3e9), allocation).broken_limits() == []
    assert mcc_offload.evaluate(replace(scenario, max_clock=2e9), allocation).broken_limits() == [
        "max_clock by 50%"
    ]


@pytest.mark.parametrize("problem", ["local", "network-mimo"])
def test_what_has_no_model_of_queues_is_not_priced(problem):
    allocation = mcc_offload.solve(small(deadline=0.3), problem, "paper").allocation
    with pytest.raises(mcc_offload.InputError, match="arrival_rate"):
        mcc_offload.evaluate(small(arrival_rate=1), allocation)
