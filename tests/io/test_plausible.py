"""Values that are each valid, but together are no network; and values as papers print them."""

import json
import math

import numpy as np
import pytest
from support import DATA, loaded, run

from mcc_offload import InputError, load_scenario, make_scenario, solve
from mcc_offload.errors import InputWarning

pytestmark = pytest.mark.filterwarnings("error::mcc_offload.errors.InputWarning")
CASES = DATA / "misreads"
PHONE = {"uplink_power": "0.2 W", "downlink_power": "1 W", "receive_energy": "0.1 W", "bandwidth": "1 MHz"}
NEAR = {"cells": 1, "users": 3, "direct_loss": 100}


def only_warning(build):
    with pytest.warns(InputWarning) as caught:
        build()
    assert len(caught) == 1, [str(one.message) for one in caught]
    return str(caught[0].message)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("noise-as-power/typed", "noise_psd: a plain 8e-13 is a density"),
        ("noise-as-power/plain-watts", "receive_energy: a plain 0.05 is in J/symbol"),
        ("noise-as-power/normalised", "Multiply them by their path loss"),
        ("gains-with-axes/typed", "the key `gain`"),
    ],
)
def test_a_misread_scenario_draws_one_warning(case, words):
    assert words in only_warning(lambda: load_scenario(CASES / f"{case}.yaml"))


@pytest.mark.parametrize(
    ("case", "change", "problem", "joules"),
    [
        ("noise-as-power/clean", ("", ""), "schedule", 0.00195),
        ("noise-as-power/clean", ("", ""), "joint", 0.00203),
        ("noise-as-power/typed", ("8e-13", "-91 dBm"), "schedule", 0.00195),
        ("noise-as-power/typed", ("8e-13", "8e-13 W"), "schedule", 0.00195),
        ("gains-with-axes/clean", ("", ""), "schedule", 5.65e-6),
        ("gains-with-axes/typed", ("uplink: gain", "gain: gain"), "schedule", 5.65e-6),
    ],
)
def test_what_the_warning_asks_for_gives_the_right_energy(tmp_path, case, change, problem, joules):
    path = CASES / f"{case}.yaml"
    text = path.read_text().replace(*change).replace("gains.mat", json.dumps(str(path.parent / "gains.mat")))
    assert solve(loaded(tmp_path, text), problem).objective == pytest.approx(joules, rel=1e-2)


def amplitudes(value):
    return {"uplink": np.full(3, value), "downlink": "reciprocal", "axes": ["user"]}


@pytest.mark.parametrize(
    ("keys", "start"),
    [
        ({"noise_psd": 2e-9}, "noise_psd: a plain 2e-09"),
        ({"noise_psd": 4e-15, "channels": NEAR | {"direct_loss": 60}}, "noise_psd: a plain 4e-15"),
        ({"noise_psd": "-100 dBm/Hz"}, "noise_psd: is a density of -100 dBm/Hz"),
        ({"noise_psd": 1e-3}, "noise_psd: is a density"),
        ({"noise_psd": "-174 dBm/MHz"}, "noise_psd: comes to -234 dBm/Hz"),
        ({"uplink_power": 0.02}, "uplink_power: a plain 0.02"),
        ({"receive_energy": 5e-4}, "receive_energy: a user that sends with at most 0.2 W receives with 500"),
        ({"uplink_power": "-70 dBm", "output_bits": 0}, "uplink_power: comes to 1e-10 W"),
        ({"channels": NEAR | {"direct_loss": 200}}, "channels: they lose 20"),
        ({"channels": amplitudes(0.7j), "noise_psd": "-60 dBm"}, "channels: they lose only 3 dB"),
        ({"channels": amplitudes(3e-6), "noise_psd": "-70 dBm"}, "channels: every entry is real"),
        ({"channels": {"gain": [[1e-20], [1e-21]]}}, "channels: they lose 203 dB"),
        ({"min_clock": 0.5}, "min_clock: 0.5 cycle/s is implausible"),
    ],
)
def test_the_warning_names_the_likeliest_key(keys, start):
    assert only_warning(lambda: make_scenario(**PHONE | {"channels": NEAR} | keys)).startswith(start)


@pytest.mark.parametrize(
    "keys",
    [
        {"channels": amplitudes(3e-6)},
        {"channels": amplitudes(30.0), "noise_psd": "1 W"},
        {"channels": NEAR | {"direct_loss": 60}, "noise_psd": "4e-15 W/Hz"},
        {"deadline": None, "latency_price": "200 mW", "max_clock": "none", "cloud_capacity": "0 GHz"},
    ],
)
def test_sound_values_draw_none(keys):
    assert make_scenario(**PHONE | {"channels": NEAR} | keys).shape == (1, 3)


@pytest.mark.parametrize(
    "line",
    [
        *((CASES / "ranges" / f"{name}.yaml").read_text() for name in ("uniform", "brackets", "tilde")),
        "input_bits: 300\N{EN DASH}500 kB",
        "input_bits: 300 kB to 500 kB",
        "input_bits: np.random.uniform(3e5, 5e5)",
        "input_bits: \N{TILDE OPERATOR} U(300, 500) kB",
        "input_bits: {min: 300 kB, max: 500 kB}",
        "input_bits: [300 kB, 500 kB]",
        "deadline: 0.1-0.5",
        "deadline: 1e-1..5e-1 s",
        "deadline: 100 \N{PLUS-MINUS SIGN} 20 ms",
        "deadline: between 1 and 2 s",
        "deadline: (0.1, 0.5]",
        "uplink_power: [-10, 23] dBm",
        "cycles_per_bit: [500, 1500]",
        "channels: {cells: 2, direct_loss: U[100,120] dB}",
        "channels: {users: 5-10}",
    ],
)
def test_a_range_is_refused_as_one(tmp_path, line):
    with pytest.raises(InputError, match=r"(bits?|clock|deadline|power|loss|users): .* a range, .*min_bits"):
        loaded(tmp_path, line)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("max_clock: {0.5, 0.8, 1} GHz", "max_clock: .* one unit after a list"),
        ("deadline: 1e-3 x", "'x' cannot be converted"),
        ("deadline: [[1, 2], [3, 4]", "not valid YAML"),
    ],
)
def test_what_is_no_range_is_not_called_one(tmp_path, line, words):
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, line)


def test_a_minus_sign_from_a_pdf_is_read(tmp_path):
    thermal = pytest.approx(10**-20.4, rel=1e-12, abs=0)
    assert load_scenario(CASES / "ranges" / "dash.yaml").noise_psd == thermal
    for text in ("\N{MINUS SIGN} 174 dBm/Hz", "\N{HYPHEN}174 dBm/Hz", f"{10**0.6}e\N{EN DASH}21"):
        assert loaded(tmp_path, f"noise_psd: {text}").noise_psd == thermal


@pytest.mark.parametrize("word", ["none", "None", ".inf", "inf"])
def test_no_deadline(tmp_path, word):
    text = f"channels: {{cells: 1, users: 2}}\nlatency_price: 1 J/s\ndeadline: [{word}, 1 s]"
    assert loaded(tmp_path, text).deadline.tolist() == [[math.inf, 1]]


@pytest.mark.parametrize(
    "line",
    [
        "latency_price: -1",
        "latency_price: 1 s",
        "latency_price: none",
        "latency_price: [1, 2, 3]",
        "min_clock: .inf",
        "min_clock: 2 GHz\nmax_clock: 1 GHz",
        "resources: 0",
        "resources: 2.5",
        "resources: [2, 3, 2]",
        "resources: 1e9",
        "deadline: none",
        "deadline: -.inf",
        "deadline:",
        "cloud_capacity: -1",
        "cloud_capacity: none",
    ],
)
def test_a_bad_value_exits_2_and_names_its_key(tmp_path, line):
    (tmp_path / "net.yaml").write_text(line)
    result = run("check", tmp_path / "net.yaml")
    assert result.exit_code == 2
    assert f"net.yaml: {line.partition(':')[0]}: " in result.stderr
