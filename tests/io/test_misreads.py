"""Ordinary files are read rightly or draw a warning; they never give a wrong number in silence."""

import random
import warnings

import numpy as np
import pytest
from support import DATA, loaded, run

from mcc_offload import InputError, load_scenario, make_scenario, solve
from mcc_offload.errors import InputWarning

pytestmark = pytest.mark.filterwarnings("error::mcc_offload.errors.InputWarning")
ONE_CELL = "channels: {cells: 1, users: 2, seed: 7}\n"
# For each key: its names, and each unit with what 400 of it (of dBm, 40) are in the scenario.
UNITS = {
    "input_bits": (
        ["task size", "input", "payload", "file length"],
        {"bits": 400, "B": 3200, "bytes": 3200, "kbit": 4e5, "kb": 4e5, "kB": 3.2e6, "KiB": 3276800}
        | {"MB": 3.2e9, "Mbit": 4e8, "kilo bytes": 3.2e6, "k bit": 4e5, "kBytes": 3.2e6, "x1000": 4e5},
    ),
    "deadline": (
        ["deadline", "max latency", "due"],
        {"ms": 0.4, "msec": 0.4, "milli seconds": 0.4, "millis": 0.4, "us": 4e-4, "\u00b5s": 4e-4}
        | {"min": 24000, "1e-3": 0.4},
    ),
    "cycles": (
        ["cycles", "cpu work"],
        {"Mcycles": 4e8, "mega cycles": 4e8, "Gcycles": 4e11, "M": 4e8, "1e6": 4e8, "million": 4e8},
    ),
    "uplink_power": (["tx power", "pmax"], {"mW": 4e-8, "W": 4e-5, "milli watts": 4e-8, "dBm": 1e-6}),
    "uplink_backhaul": (
        ["backhaul", "link speed"],
        {"Mbps": 4e8, "Mbit/s": 4e8, "kbps": 4e5, "MBps": 3.2e9, "Bps": 3200, "Mbit per s": 4e8},
    ),
    "cloudlet_capacity": (["cpu", "server speed"], {"GHz": 4e11, "MHz": 4e8, "Gcycles/s": 4e11}),
}
STYLES = (
    lambda name, unit: "".join(word[0].upper() + word[1:] for word in f"{name} {unit}".split()),
    lambda name, unit: f"{name} {unit}".title().replace(" ", ""),
    lambda name, unit: name.title().replace(" ", "") + "In" + unit.title().replace(" ", ""),
    lambda name, unit: f"{name} {unit}".replace(" ", "_"),
    lambda name, unit: f"{name} {unit}".replace(" ", "_").lower(),
    lambda name, unit: f"{name} {unit}".replace(" ", "_").upper(),
    lambda name, unit: f"{name} ({unit})",
    lambda name, unit: f"{name.title()}[{unit}]",
    lambda name, unit: f"{name} {{{unit}}}",
)


def under(heading, key, folder):
    number = 40 if "dbm" in heading.lower() else 400
    (folder / "t.csv").write_text(f"{heading}\n{number}\n", encoding="utf-8")
    keys = {"channels": {"cells": 1, "users": 1}, "receive_energy": 0, key: folder / "t.csv"}
    return getattr(make_scenario(**keys), key).item()


@pytest.mark.parametrize("key", UNITS)
def test_a_heading_in_any_style_is_read_rightly_or_quoted(tmp_path, key):
    names, units = UNITS[key]
    rng, silent, read = random.Random(0), [], 0
    for unit, right in units.items():
        for style in STYLES:
            heading = style(rng.choice(names), unit)
            if unit in ("MBps", "Bps") and unit not in heading:
                continue  # a change of case has made it another unit
            with warnings.catch_warnings(record=True, action="always") as caught:
                try:
                    value, said = under(heading, key, tmp_path), [str(item.message) for item in caught]
                except InputError as error:
                    value, said = None, [str(error)]
            if value == pytest.approx(right, rel=1e-9, abs=0):
                read += 1
            elif not any(heading in words for words in said):
                silent.append(heading)
    assert not silent
    assert read >= len(units)


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("sizekb", "input_bits"),
        ("SizekBytes", "input_bits"),
        ("SizeK (bit)", "input_bits"),
        ("deadlinems", "deadline"),
        ("PowermW", "uplink_power"),
        ("PowerMw", "uplink_power"),
    ],
)
def test_a_unit_that_is_unclear_is_quoted(tmp_path, heading, key):
    with pytest.raises(InputWarning, match=r"in the heading .* may be a unit or a factor"):
        under(heading, key, tmp_path)


@pytest.mark.parametrize(
    "heading", ["InputBits", "input_bits", "TaskSize", "UserB", "user_k", "Items", "Bob", "ue1", "size_bits"]
)
def test_a_plain_heading_draws_no_warning(tmp_path, heading):
    assert under(heading, "input_bits", tmp_path) == 400


@pytest.mark.parametrize(
    ("keys", "table", "objective"),
    [
        ("input_bits: t.csv", "TaskSizeKB\n40\n60", 0.835466),
        ("deadline: t.csv", "DeadlineMs\n90\n140", 0.684205),
        ("backhaul: 50 Mbit/s\nbandwidth: 5 MHz", "", 0.77269),
    ],
)
def test_objectives(tmp_path, keys, table, objective):
    (tmp_path / "t.csv").write_text(table)
    solution = solve(loaded(tmp_path, ONE_CELL + keys), effort="converged")
    assert solution.objective == pytest.approx(objective, rel=1e-4)


def test_a_link_s_own_key_wins_over_a_shorthand():
    net = make_scenario(bandwidth="5 MHz", uplink_bandwidth="2 MHz", downlink_power="5 W")
    assert (net.uplink_bandwidth, net.downlink_bandwidth) == (2e6, 5e6)
    assert net.station_budget == pytest.approx(1e-6)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("uplink_power: 23 dBm\ndownlink_power: 30 dBm", "receive_energy: .* 0.2 W .* 100 W"),
        ("deadline: 80", "deadline: 80 s"),
        ("input_bits: [1e5, 0.1]", "input_bits: 0.1 bit"),
        ("cycles: 300", "cycles: 300 cycle"),
        ("bandwidth: 10", "uplink_bandwidth: 10 Hz"),
        ("downlink_backhaul: 100", "downlink_backhaul: 100 bit/s"),
        ("cloud_capacity: 100", "cloud_capacity: 100 cycle/s"),
        ("tasks: {min_bits: 0.1, max_bits: 1}", "tasks.min_bits: 0.1 bit"),
    ],
)
def test_implausible_values_draw_a_warning(tmp_path, keys, words):
    with pytest.raises(InputWarning, match=words):
        loaded(tmp_path, ONE_CELL + keys)


@pytest.mark.parametrize(
    "keys",
    ["uplink_power: 23 dBm\nreceive_energy: 1e-5", "noise_psd: 1\ndeadline: 80", "cloudlet_capacity: 0"],
)
def test_deliberate_values_draw_none(tmp_path, keys):
    assert loaded(tmp_path, ONE_CELL + keys).shape == (1, 2)


@pytest.mark.parametrize("name", ["one-user", "uneven", "as-printed"])
def test_reference_scenarios_draw_none(name):
    assert load_scenario(DATA / f"{name}.yaml").is_present.any()


def test_check_prints_every_resource_and_marks_the_defaults(tmp_path):
    (tmp_path / "net.yaml").write_text(
        ONE_CELL + "backhaul: 50 Mbit/s\nuplink_bandwidth: 5 MHz\ncloud_capacity: 20 GHz\n"
        "backhaul_hops: [{cells: [0], uplink: 30 Mbit/s, downlink: 40 Mbit/s}]"
    )
    assert {
        "receiver: 100 W (default)",
        "bandwidth: 5 MHz up, 10 MHz down (default downlink_bandwidth)",
        "backhaul: 50 Mbit/s up, 50 Mbit/s down",
        "hop of cells 0: 30 Mbit/s up, 40 Mbit/s down",
        "cloud: 20 Gcycle/s",
        "cloudlets: 10 Gcycle/s (default)",
        "deadline: 100 ms (default)",
    } <= set(run("check", tmp_path / "net.yaml").stdout.splitlines())


def test_init_writes_real_devices_or_the_paper_s(tmp_path):
    run("init", tmp_path / "real.yaml")
    run("init", tmp_path / "paper.yaml", "--paper")
    real, paper = (load_scenario(tmp_path / f"{name}.yaml") for name in ("real", "paper"))
    default = make_scenario(channels={"cells": 2, "users": 2})
    assert real.user_budget * real.uplink_bandwidth == pytest.approx(0.2, rel=0.01)
    for key in ("user_budget", "station_budget", "receive_energy", "uplink"):
        assert np.array_equal(getattr(paper, key), getattr(default, key))


def test_check_counts_the_solves_of_a_study(tmp_path):
    figure = "{sweep: {quantity: deadline, values: [0.1, 0.2]}, schemes: [joint, equal, isotropic]}"
    (tmp_path / "study.yaml").write_text(f"draws: 3\nfigures: {{a: {figure}, b: {figure}}}\n")
    # The figures share their points. `joint` brings its three equal schemes: 5 schemes x 2 values x 3 draws.
    said = run("check", tmp_path / "study.yaml").stdout
    assert "a: 6 points x 3 draws" in said
    assert "solves: 30," in said
