"""Scenario, channel and solution files, through the library and the command."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import io
from support import DATA, assert_same, loaded, reference, run, small
from writers import save_matlab_73

import mcc_offload
from mcc_offload import InputError

CLEAN = """channels: {cells: 2, users: 2, direct_loss: 140}
uplink_bandwidth: 10000000.0
uplink_backhaul: 100000000.0
cloud_capacity: 100000000000.0
deadline: 0.12
input_bits: 500000.0
noise_psd: 1.0e-20
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("100000000000.0", "1e11"),
        ("100000000000.0", "1E+11"),
        ("100000000000.0", "100 GHz"),
        ("h: 10000000.0", "h: 10 MHz"),
        ("l: 100000000.0", "l: 100 Mbit/s"),
        ("l: 100000000.0", "l: [100 Mbps, 0.1 Gbit/s]"),
        ("0.12", "120 ms"),
        ("500000.0", "0.5 Mbit"),
        ("500000.0", "62.5 kB"),
        ("1.0e-20", "-170 dBm/Hz"),
        ("140", "140 dB"),
        ("h: 10000000.0", "h: 10_000_000"),
        ("h: 10000000.0", "h: 10_000 KHz"),
        ("h: 10000000.0", "h: 10MHZ"),
        ("l: 100000000.0", "l: 12.5 MBytes per second"),
        ("100000000000.0", "100 Gigacycles/s"),
        ("500000.0", "62500 Bytes"),
        ("500000.0", "62.5 KBytes"),
        ("500000.0", "61.03515625 KiB"),
        ("1.0e-20", "-110 dBm/MHz"),
        ("1.0e-20", "\N{MINUS SIGN}100 dBm / 10 MHz"),
        ("deadline:", "cycles_per_bit: 330 cycles/bit\ndeadline:"),
        ("deadline:", "cycles_per_bit: 2640 CPU cycles per byte\ndeadline:"),
        ("deadline:", "cycles: 165 Megacycles\ndeadline:"),
        ("deadline:", "cycles: 165 M cycles\ndeadline:"),
        ("{cells: 2, users: 2,", "{<<: [&a {<<: &b {cells: 9, users: 2}, cells: 2}, {<<: *a, users: 7}],"),
        ("\n", "\r\n"),
    ],
)
def test_values_as_people_write_them(tmp_path, old, new):
    assert old in CLEAN
    assert_same(loaded(tmp_path, CLEAN.replace(old, new)), loaded(tmp_path, CLEAN))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text", [CLEAN, json.dumps(yaml.safe_load(CLEAN), indent="\t")], ids=["yaml", "json"]
)
def test_encodings(tmp_path, text, encoding):
    assert_same(loaded(tmp_path, text.encode(encoding)), loaded(tmp_path, CLEAN))


@pytest.mark.parametrize(
    ("word", "encoding"), [("Größe", "cp1252"), ("размер", "cp1251"), ("信道", "gbk"), ("表示", "cp932")]
)
def test_a_legacy_code_page_matters_only_outside_comments(tmp_path, word, encoding):
    commented = f"# {word}\n" + CLEAN.replace("0.12", f"0.12  # {word}")
    assert_same(loaded(tmp_path, commented.encode(encoding)), loaded(tmp_path, CLEAN))
    with pytest.raises(InputError, match="line 2 is not valid UTF-8"):
        loaded(tmp_path, f"# {word}\nchannels: {word}.npz".encode(encoding))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("dedline: 0.1", ["dedline", "did you mean 'deadline'"]),
        ("deadline: 0.1\ndeadline: 0.2", ["deadline", "twice"]),
        ('{"deadline": 0.1, "deadline": 0.2}', ["deadline", "twice"]),
        ("deadline: 10 MHz", ["deadline", "cannot be converted to s"]),
        ("uplink_backhaul: 10 MHz", ["uplink_backhaul", "bit/s"]),
        ("noise_psd: -170", ["noise_psd", "dBm/Hz"]),
        ("noise_psd: -174 dBm", ["noise_psd", "dBm/Hz"]),
        ("uplink_bandwidth: 5 mHz", ["uplink_bandwidth", "write MHz"]),
        ("uplink_backhaul: 100 mbps", ["uplink_backhaul", "write Mbps"]),
        ("deadline: 100 Ms", ["deadline", "write ms"]),
        ("cycles_per_bit: 330 cycles", ["cycles_per_bit", "cycle/bit"]),
        ("input_bits: 5*10^5", ["input_bits", "1e6"]),
        ("input_bits: [1, 2, 3]", ["input_bits", "3 x 5"]),
        ("channels: {<<: {cells: 2}, <<: {users: 2}}", ["twice", "<<: [*a, *b]"]),
        ("channels: {file: h.npz, axes: [cell, usr]}", ["channels.axes", "did you mean 'user'"]),
        ("channels: {file: h.npz, axes: [rx, rx]}", ["channels.axes", "twice"]),
        ("channels: {file: h.npz, cells: 2}", ["channels.cells", "unknown key"]),
        ("channels: {uplink: H}", ["channels.file", "required"]),
        ("deadline: 0,12", ["deadline", "comma"]),
        ("deadline: -1", ["deadline", "above zero"]),
        ("deadline: .nan", ["deadline", "finite"]),
        ("deadline: [[1, 2], [3, 4]]", ["deadline", "3 x 5"]),
        ("input_bits:", ["input_bits", "no value"]),
        ("channels: {cells: 2.5}", ["channels.cells", "whole number"]),
        ("channels: {cells: 30, users: 1000000}", ["channels", "limit of 2000"]),
        (r'channels: "data\01.mat"', ["channels", "backslash"]),
        ("channels: missing.npz", ["missing.npz", "No such file"]),
        ("deadline: [[0.1, 0.2", ["not valid YAML"]),
        ("deadline: !!python/object/apply:os.getcwd []", ["not valid YAML"]),
        ("channels:\n\tcells: 2", ["line 2", "not tabs"]),
        ("channels:\n  cells:\xa02\n  users: 2", ["no-break spaces"]),
        ("", ["empty"]),
    ],
)
def test_bad_scenarios_exit_with_2_and_name_file_key_and_cause(tmp_path, text, words):
    path = tmp_path / "mine.yaml"
    path.write_text(text)
    result = run("solve", path, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(word in result.stderr for word in ["mine.yaml", *words]), result.stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--problem", "jiont"], "did you mean 'joint'"),
        (["--problem", "weighted"], "weight"),
        (["--weight", "3"], "takes none"),
        (["--plot", "a.doc"], ".png"),
        (["--save", "a.txt"], ".mat"),
    ],
)
def test_bad_options(options, words):
    result = run("solve", DATA / "one-user.yaml", *options)
    assert result.exit_code == 2
    assert words in result.stderr


@pytest.mark.parametrize("save", [io.savemat, save_matlab_73])
@pytest.mark.parametrize("antennas", [(2, 3), (1, 2), (1, 1)], ids=str)
def test_matlab_channels_with_their_dropped_axes(tmp_path, save, antennas):
    expected, arrays = small(users=3, antennas=antennas), {}
    for name in ("uplink", "downlink"):
        arrays[name] = getattr(expected, name)
        while arrays[name].shape[-1] == 1:
            arrays[name] = arrays[name][..., 0]
    save(tmp_path / "h.mat", arrays)
    assert_same(loaded(tmp_path, "channels: h.mat"), expected)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path, h: np.savez(path, uplink=h), "downlink: no such array"),
        (lambda path, h: np.savez(path, uplink=h[0], downlink=h), "uplink: shape"),
        (lambda path, h: np.savez(path, uplink=h, downlink=h * np.nan), "downlink: holds NaN"),
        (lambda path, h: np.savez(path, uplink=h * 1e7, downlink=h), "path loss"),
        (lambda path, h: path.write_bytes((DATA / "uneven.npz").read_bytes()[:700]), "truncated"),
    ],
)
def test_bad_channel_files(tmp_path, write, cause):
    write(tmp_path / "h.npz", small().uplink)
    with pytest.raises(InputError, match=cause):
        loaded(tmp_path, "channels: h.npz")


def test_init_writes_a_scenario_that_solves_and_never_overwrites(tmp_path):
    path = tmp_path / "new.yaml"
    assert run("init", path).exit_code == 0
    result = run("solve", path, "--plot", tmp_path / "plot.png")
    assert result.exit_code == 0
    assert "Latency (ms)" in result.stdout
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    path.write_text("mine")
    assert run("init", path).exit_code == 2
    assert path.read_text() == "mine"


def test_json_stands_alone_also_without_a_solution():
    result = run("solve", DATA / "as-printed.yaml", "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, "infeasible")


def test_exports_hold_the_same_numbers(tmp_path):
    saves = [word for suffix in ("json", "mat", "csv") for word in ("--save", tmp_path / f"out.{suffix}")]
    assert run("solve", DATA / "uneven.yaml", *saves).exit_code == 0
    expected = mcc_offload.solve(reference("uneven"))
    assert mcc_offload.load_solution(tmp_path / "out.json").to_dict() == expected.to_dict()
    matlab = io.loadmat(tmp_path / "out.mat", simplify_cells=True)
    assert np.array_equal(matlab["allocation"]["uplink_covariance"], expected.allocation.uplink_covariance)
    assert pd.read_csv(tmp_path / "out.csv")["uplink_energy"].sum() == pytest.approx(
        expected.energy["uplink"]
    )


def test_saving_never_overwrites_the_input(tmp_path):
    path = tmp_path / "scenario.json"
    path.write_text('{"deadline": 1}')
    assert run("solve", path, "--save", path).exit_code == 2
    assert path.read_text() == '{"deadline": 1}'


def test_stored_formats_of_version_1_open(tmp_path):
    """The files in data/format-1 were written by release 0.1.0, and must never be regenerated."""
    solution = mcc_offload.load_solution(DATA / "format-1" / "solution.json")
    assert sum(mcc_offload.evaluate(reference("uneven"), solution.allocation).energy) == pytest.approx(
        solution.objective
    )
    results = mcc_offload.Results(shutil.copytree(DATA / "format-1" / "run", tmp_path / "run"))
    row = results.table("study").iloc[0]
    scenario, solution = results.draw(row)
    assert sum(mcc_offload.evaluate(scenario, solution.allocation).energy) == pytest.approx(row["energy"])


def test_a_later_format_is_refused_by_name(tmp_path):
    (tmp_path / "new.json").write_text('{"format_version": 99}')
    with pytest.raises(InputError, match=r"new\.json: format_version"):
        mcc_offload.load_solution(tmp_path / "new.json")
