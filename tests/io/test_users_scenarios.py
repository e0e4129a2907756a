"""Whole scenarios and studies as users write them, and what the commands say of them."""

import csv
import json
import re

import numpy as np
import pytest
import yaml
from support import DATA, ROOT, run, small
from writers import as_cells, save_matlab_7

from mcc_offload import InputError, make_scenario
from mcc_offload.pipeline import plan_jobs
from mcc_offload.study.solve.channels import write_channels

with (DATA / "files" / "expected.csv").open() as file:
    CASES = list(csv.DictReader(file))


@pytest.mark.filterwarnings("always::mcc_offload.errors.InputWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_each_case_gives_its_objective_warning_or_refusal(case):
    path = DATA / "files" / case["case"] / "scenario.yaml"
    if case["gives"] == "objective":
        result = run("solve", path, "--effort", "converged", "--json")
        assert json.loads(result.stdout)["objective"] == pytest.approx(float(case["objective"]), rel=1e-4)
        assert "warning" not in result.stderr
        return
    result = run("check", path)
    status, start = {"refusal": (2, "error: "), "warning": (0, "warning: ")}[case["gives"]]
    assert result.exit_code == status
    assert result.stderr.startswith(f"{start}{path}")
    assert case["says"] in result.stderr.replace(str(path.parent), "")


def test_check_says_what_was_read(tmp_path):
    amplitude = np.where(np.eye(2)[:, None], 1e-6, 1e-7)[..., None, None]
    np.save(tmp_path / "h.npy", 1j * amplitude * np.ones((2, 3, 2, 4, 1)))
    (tmp_path / "net.yaml").write_text(
        "{channels: {file: h.npy, downlink: reciprocal}, present: [[1, 1, 1], [1, 0, 0]], deadline: 1 ms,"
        " uplink_power: 20 dBm, downlink_power: 10 W, noise_psd: -174 dBm/Hz, noise_figure: 4 dB}"
    )
    result = run("check", tmp_path / "net.yaml")
    assert result.exit_code == 0
    for words in (
        "2 cells with 3 + 1 users; 1 antenna at a user and 4 at a station",
        "20 dBm (0.1 W) for a user, 40 dBm (10 W) for a station",
        "noise: -170 dBm/Hz",
        "uplink SNR at full power: own 0.0 dB, cross -20.0 dB",
        "downlink SNR at full power: own 20.0 dB, cross 0.0 dB",
        "`joint` is infeasible",
    ):
        assert words in result.stdout.replace("-0.0", "0.0")


@pytest.mark.parametrize(
    ("name", "sizes"), [("uneven", "2 cells with 2 users each"), ("as-printed", "3 cells")]
)
def test_a_summary_gives_the_sizes_with_or_without_a_solution(name, sizes):
    assert f"sizes: {sizes}" in run("solve", DATA / f"{name}.yaml", "--effort", "converged").stdout


def test_saving_never_overwrites_a_table_of_the_input(tmp_path):
    (tmp_path / "net.yaml").write_text("{channels: {cells: 1, users: 2}, input_bits: bits.csv}")
    (tmp_path / "bits.csv").write_text("5,6")
    assert run("solve", tmp_path / "net.yaml", "--save", tmp_path / "bits.csv").exit_code == 2
    assert (tmp_path / "bits.csv").read_text() == "5,6"


@pytest.fixture
def study(tmp_path):
    """Plans a study whose files lie beside it, and not in the current folder."""
    uplinks = np.stack([small(draw).uplink for draw in range(3)])
    save_matlab_7(tmp_path / "h.mat", {"net": {"H": uplinks}})
    (tmp_path / "bits.csv").write_text("a (kbit);b (kbit)\n100;200,5\n300;400\n")

    def plan(axes="draw, cell, user, station, rx, tx", swept="deadline", paper=False):
        (tmp_path / "study.yaml").write_text(
            "draws: 3\nbuild: [a]\nfigures:\n  a:\n    schemes: [joint]\n"
            f"    sweep: {{quantity: {swept}, values: [1]}}\n    scenario:\n"
            f"      channels: {{file: h.mat, uplink: net.H, downlink: reciprocal, axes: [{axes}]}}\n"
            "      input_bits: bits.csv\n"
        )
        jobs = plan_jobs([tmp_path / "study.yaml"], {"paper": paper})
        return jobs, jobs.plan.points.by_name[jobs.plan.entries["a"][0].point]

    return plan


@pytest.mark.parametrize("paper", [False, True])
def test_a_study_reads_files_in_their_own_layout(tmp_path, study, paper):
    jobs, point = study(paper=paper)
    assert point["recipe"]["input_bits"] == [[1e5, 200500], [3e5, 4e5]]
    write_channels(
        **jobs.channels(point["channels"], "1-3").arguments | {"output": str(tmp_path / "out.npz")}
    )
    with np.load(tmp_path / "out.npz") as stored:
        assert np.array_equal(stored["downlink"][..., 1], small(2).uplink.swapaxes(3, 4))


def test_a_study_solves_anew_when_a_layout_or_a_table_changes(tmp_path, study):
    first = study()[1]
    assert study()[1] == first
    assert study("draw, cell, user, station, tx, rx")[1]["channels"] != first["channels"]
    (tmp_path / "bits.csv").write_text("1,2\n3,4")
    assert study()[1] != first


def test_a_study_names_its_bad_files(tmp_path, study):
    with pytest.raises(InputError, match="come from a file"):
        study(swept="channels.users")
    (tmp_path / "bits.csv").write_text("1,2,3")
    with pytest.raises(InputError, match=r"study\.yaml: .*input_bits: .*bits\.csv: .*2 x 2"):
        study()


def test_a_study_questions_doubtful_channels():
    scenario = {"channels": str(DATA / "files" / "antennas-first" / "channels.mat")}
    figure = {"schemes": ["joint"], "sweep": {"quantity": "deadline", "values": [1]}}
    with pytest.warns(UserWarning, match=r"channels\.mat: .*axes"):
        plan_jobs([], {"paper": False, "draws": 1, "scenario": scenario, "figures": {"a": figure}})


@pytest.mark.parametrize("tool", ["Sionna", "DeepMIMO", "QuaDRiGa"])
def test_the_documented_lines_of_other_tools(tmp_path, monkeypatch, tool):
    """The arrays have the shapes that each tool's own documentation gives."""
    expected = small(cells=2, users=3, antennas=(4, 5))
    links = expected.downlink.reshape(6, 2, 4, 5)  # [receiver, transmitter, its antenna, the other's]
    section = (ROOT / "docs" / "reference" / "files.md").read_text().partition(f"### {tool}\n")[2]
    code, keys = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)[:2]
    monkeypatch.chdir(tmp_path)
    if tool == "Sionna":
        response = np.broadcast_to(links.swapaxes(1, 2)[None, ..., None, None], (1, 6, 4, 2, 5, 14, 8))
        exec(code, {"np": np, "h_freq": response})
    elif tool == "DeepMIMO":
        channels = [links[:, station, ..., None] / 8 for station in range(2)]
        exec(code, {"np": np, "channels": channels, "users": list(range(6)), "subcarriers": 64})
    else:
        save_matlab_7(tmp_path / "quadriga.mat", {"G": as_cells(links, 2)})
    read = make_scenario(**yaml.safe_load(keys))
    assert np.array_equal(read.downlink, expected.downlink)
    assert np.array_equal(read.uplink, expected.downlink.swapaxes(3, 4))
