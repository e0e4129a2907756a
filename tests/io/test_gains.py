"""A matrix of power gains for any number of users, flat lists, and noise as a power."""

import re
from dataclasses import replace

import in_process
import numpy as np
import pytest
from scipy.io import savemat
from support import ROOT, loaded, run

from mcc_offload import InputError, make_scenario, solve
from mcc_offload.errors import InputWarning
from mcc_offload.pipeline import plan_jobs

pytestmark = pytest.mark.filterwarnings("error::mcc_offload.errors.InputWarning")
RADIO = {"uplink_power": "20 dBm", "noise_psd": "-100 dBm", "output_bits": 0}
RADIO_LINES = "".join(f"{key}: {value}\n" for key, value in RADIO.items())


def gains(*shape):
    return 10 ** np.random.default_rng(shape).uniform(-12, -9, shape)


def gains_in(scenario):
    assert np.array_equal(scenario.uplink, scenario.downlink)
    return np.abs(scenario.uplink[scenario.present][..., 0, 0]) ** 2


def of_file(tmp_path, name, more=""):
    return loaded(tmp_path, f"channels: {{file: {name}, gain: G{more}}}\n{RADIO_LINES}")


def same(one, other):
    return np.shape(one) == np.shape(other) and np.allclose(one, other, rtol=1e-12, atol=0)


@pytest.mark.parametrize("shape", [(7, 3), (6, 3), (6, 4), (2, 5), (1, 3), (4, 1), (1, 1)], ids=str)
@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("g.npy", np.save),
        ("g.npz", lambda path, array: np.savez(path, G=array)),
        ("g.mat", lambda path, array: savemat(path, {"G": array})),
        ("g.csv", lambda path, array: np.savetxt(path, array, delimiter=",")),
        ("g.txt", np.savetxt),
    ],
)
def test_users_keep_the_order_of_the_file(tmp_path, shape, name, save):
    save(tmp_path / name, matrix := gains(*shape))
    assert same(gains_in(of_file(tmp_path, name, ", axes: [all_users, station]")), matrix)
    save(tmp_path / name, matrix.T)
    assert same(gains_in(of_file(tmp_path, name, ", axes: [station, user]")), matrix)


@pytest.mark.parametrize("as_given", [list, np.array, lambda flat: np.c_[flat], lambda flat: [flat]])
def test_flat_lists_follow_the_users(as_given):
    bits = [1e5, 2e5, 3e5, 4e5, 5e5]
    net = make_scenario(channels={"gain": gains(5, 2)}, input_bits=as_given(bits), cycles_per_bit=10, **RADIO)
    assert (net.shape, net.resource_count) == ((2, 3), 3)
    assert net.input_bits[net.present].tolist() == bits
    assert same(net.cycles[net.present], 10 * np.array(bits))
    assert replace(net, deadline=[1, 2, 3, 4, 5]).deadline[net.present].tolist() == [1, 2, 3, 4, 5]


def test_a_user_can_be_left_out():
    net = make_scenario(
        channels={"gain": gains(3, 2)}, present=[True, False, True], deadline=[1, 2, 3], **RADIO
    )
    assert net.deadline[net.present].tolist() == [1, 3]
    assert same(gains_in(net), gains(3, 2)[[0, 2]])


@pytest.mark.parametrize(("shape", "count"), [((5, 2), 6), ((2, 3), 3), ((5, 2), 4)])
def test_a_list_must_have_a_value_for_each_user(shape, count):
    with pytest.raises(InputError, match=f"deadline: .* {shape[0]} users of the gains, but got {count}"):
        make_scenario(channels={"gain": gains(*shape), "axes": "user station"}, deadline=[1] * count, **RADIO)


def test_drawn_networks_take_flat_lists_too():
    net = make_scenario(channels={"users": [1, 2]}, deadline=[1, 2, 3])
    assert net.deadline[net.present].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "table",
    [
        ",AP1,AP2\nWD1,1e-10,1e-9\nWD2,1e-11,0\nWD3,1e-9,1e-10",
        "user;BS 2;BS 1\n3;1,0E-10;1,0E-09\n1;1,0E-09;1,0E-10\n2;0;1,0E-11",
        "user,BS 1,BS 2\n101,1e-10,1e-9\n1.02E+02,1e-11,0\n103,1e-9,1e-10",
        "0,1\n-100 dB,-90 dB\n-110 dB,0\n-90 dB,-100 dB",
        "Gains (dB)\n\N{EN DASH}100,-90\n-110,-4000\n-90,-100",
    ],
)
def test_a_table_of_gains_is_read_by_its_labels(tmp_path, table):
    (tmp_path / "g.csv").write_text(table, encoding="utf-8")
    assert same(gains_in(of_file(tmp_path, "g.csv")), [[1e-10, 1e-9], [1e-11, 0], [1e-9, 1e-10]])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (",user 1,user 2\nBS 1,1e-9,1e-10\nBS 2,1e-10,1e-9", r"`axes: \[station, all_users\]`"),
        ("1e-9,1e-10\n1e-10,", "line 2, column 2: has no value"),
        ("-90,-100\n-100,-90", r"holds -100, .* '\(dB\)'"),
        ("user,BS 1,BS 2\n1,1e-9,\n2,1e-10,", "the column 'BS 2' has no values"),
        ("nan,nan\n1e-9,1e-10\n1e-9,1e-10", "its first row holds 'nan'"),
        ("0.0000,0.0000\n0.0000,0.0000", "only zeros"),
        ("1e-9,1e-10,1e-9\n1e-10,1e-9,1e-9", "2 users and 3 stations"),
        ("1,1e-10\n2,1e-9\n3,1e-9", "first column counts the rows"),
        ("distance,gain\n10,1e-10\n20,1e-9", "'distance', 'gain', are each read as one station"),
    ],
)
def test_a_doubtful_table_of_gains_is_not_read_in_silence(tmp_path, table, words):
    (tmp_path / "g.csv").write_text(table)
    with pytest.raises((InputError, InputWarning), match=rf"g\.csv: .*{words}"):
        of_file(tmp_path, "g.csv")


@pytest.mark.parametrize(
    ("channels", "words"),
    [
        ({"gain": 1j * gains(2, 2)}, "gain: is complex"),
        ({"gain": np.nan * gains(2, 2)}, "gain: holds NaN"),
        ({"gain": gains(2, 2), "uplink": gains(2, 2)}, "cannot go with uplink"),
        ({"gain": gains(2, 2), "axes": ["rx", "tx"]}, "no axis rx"),
        ({"gain": gains(4, 3, 2)}, "does not fit axes"),
        ({"gain": [[98.0, 120.0], [115.0, 101.0]]}, "holds a gain of 120, .* loss in dB"),
        ({"gain": gains(4, 201)}, "201 cells is over the limit"),
        ({"gain": np.sqrt(1e5 * gains(2, 2)) * 3}, "channels: they lose"),
    ],
)
def test_bad_gains(channels, words):
    with pytest.raises((InputError, InputWarning), match=words):
        make_scenario(channels=channels, **RADIO)


def test_a_problem_with_fixed_stations_questions_cells_that_are_only_filing():
    matrix = np.array([[1e-9, 1e-11], [1e-11, 1e-9]])
    keys = RADIO | {"input_bits": 1e5, "deadline": 5}
    right = solve(make_scenario(channels={"gain": matrix}, **keys), effort="converged")
    crossed = make_scenario(channels={"gain": matrix[::-1]}, **keys)
    with pytest.warns(InputWarning, match="joint holds each user .* 2 of 2 hear another station better"):
        assert solve(crossed, effort="converged").objective > 10 * right.objective
    assert solve(crossed, "local").feasible
    chosen = {"gain": matrix[::-1, None], "axes": ["cell", "user", "station"]}
    assert solve(make_scenario(channels=chosen, **keys), effort="converged").feasible


def test_offload_does_not_depend_on_where_users_are_filed():
    matrix, bits, order = gains(5, 3), np.linspace(1e6, 3e6, 5), [4, 2, 0, 3, 1]
    keys = RADIO | {"deadline": "none", "latency_price": 1, "cloud_capacity": 0}
    nets = [make_scenario(channels={"gain": matrix[at]}, input_bits=bits[at], **keys) for at in (..., order)]
    one, other = (solve(net, "offload", "best") for net in nets)
    assert one.objective == pytest.approx(other.objective, rel=1e-6)
    present = nets[0].present
    assert one.allocation.offloads[present].any()
    assert same(one.allocation.station[present][order], other.allocation.station[present])


def test_the_documented_scenario(tmp_path):
    page = (ROOT / "docs" / "reference" / "files.md").read_text().partition("## Power gains\n")[2]
    keys, users = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)[:2]
    (tmp_path / "users.csv").write_text(users)
    np.savetxt(tmp_path / "gains.csv", gains(2, 3), delimiter=",")
    net = loaded(tmp_path, keys)
    assert net.input_bits[net.present].tolist() == [8 * 420e3, 8 * 300e3]
    assert net.cycles[net.present].tolist() == [1e9, 6.5e8]


def test_a_study_takes_draws_of_gains_and_sweeps_the_noise(tmp_path):
    matrix, bits = gains(2, 3, 2) * [[1, 1e-4], [1, 1e-4], [1e-4, 1]], [1e5, 2e5, 3e5]
    np.save(tmp_path / "g.npy", matrix)
    (tmp_path / "tasks.csv").write_text("user,input_bits,deadline\n1,1e5,1\n2,2e5,1\n3,3e5,1\n")
    scenario = RADIO | {
        "channels": {"file": str(tmp_path / "g.npy"), "gain": "G", "axes": ["draw", "all_users", "station"]},
        "input_bits": str(tmp_path / "tasks.csv"),
        "deadline": 1,
    }
    figure = {"schemes": ["equal"], "sweep": {"quantity": "noise_psd", "values": ["-100 dBm", "-90 dBm"]}}
    study = {"paper": False, "draws": 2, "effort": "converged", "results_dir": str(tmp_path / "results")}
    table = in_process.table(plan_jobs([], study | {"scenario": scenario, "figures": {"a": figure}}), "a")
    assert len(table) == 4
    for row in table.itertuples():
        keys = scenario | {"channels": {"gain": matrix[row.draw]}, "input_bits": bits}
        alone = solve(make_scenario(**keys | {"noise_psd": f"{row.x} W"}), "equal", "converged")
        assert row.objective == pytest.approx(alone.objective, rel=1e-6)


@pytest.mark.parametrize("power", ["-100 dBm", "1e-13 W", "0.1 pW", "-130 dBW"])
def test_the_noise_s_power_is_that_on_one_resource(power):
    keys = {"channels": {"direct_loss": 100, "cross_loss": 110}, "noise_psd": power}
    assert same(make_scenario(bandwidth="20 MHz", **keys).noise_psd, 5e-21)
    assert same(make_scenario(uplink_bandwidth="2 MHz", output_bits=0, **keys).noise_psd, 5e-20)
    with pytest.raises(InputError, match=r"noise_psd: a power is ambiguous.*'-163.01 dBm/Hz'"):
        make_scenario(uplink_bandwidth="2 MHz", **keys)


def test_saving_never_overwrites_the_gains(tmp_path):
    (tmp_path / "g.csv").write_text("1e-9")
    of_file(tmp_path, "g.csv")
    assert run("solve", tmp_path / "scenario.yaml", "--save", tmp_path / "g.csv").exit_code == 2
