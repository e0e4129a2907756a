"""Tables as R, pandas, NumPy, MATLAB and Excel write them: each value reaches its user and key."""

import re
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
from support import DATA, run

from mcc_offload import InputError, load_scenario, make_scenario, solve
from mcc_offload.errors import InputWarning
from mcc_offload.pipeline import plan_jobs

pytestmark = pytest.mark.filterwarnings("error::mcc_offload.errors.InputWarning")
CASES = DATA / "misreads"
GAINS = np.loadtxt(CASES / "short-header" / "gains.csv", delimiter=",")
BITS, CYCLES = [4e6, 1.5e6, 3e6, 2.5e6, 5.5e6, 5e6], [1.9e9, 1.1e9, 0.5e9, 1.2e9, 1.4e9, 0.7e9]
RADIO = {"uplink_power": "20 dBm", "noise_psd": "-100 dBm", "output_bits": 0}
SMALL = [[1e-10, 1e-11], [1e-12, 1e-9], [1e-11, 1e-12]]


def gains_in(net):
    return np.abs(net.uplink[net.present][..., 0, 0]) ** 2


@pytest.fixture
def network(tmp_path):
    """Takes the text of a table in place of its name. Without one, the gains are `SMALL`."""

    def built(gains=None, **keys):
        for key, text in (keys | {"gains": gains}).items():
            if isinstance(text, str):
                keys[key] = tmp_path / f"{key}.csv"
                keys[key].write_text(text, encoding="utf-8")
        channels = {"file": keys.pop("gains"), "gain": "G"} if gains else {"gain": SMALL}
        return make_scenario(channels=channels, **RADIO | keys)

    return built


@pytest.mark.parametrize(
    "case",
    [
        "short-header",
        "savetxt-header",
        "stray-delimiter",
        "loss-in-db",
        "numeric-labels",
        "numeric-labels-rows",
    ],
)
def test_ordinary_files_give_the_network_of_the_guide(case):
    net = load_scenario(CASES / case / "network.yaml")
    np.testing.assert_allclose(gains_in(net), GAINS, rtol=2e-3)  # decibels are rounded
    assert (net.input_bits[net.present].tolist(), net.cycles[net.present].tolist()) == (BITS, CYCLES)


def test_the_device_s_number_orders_the_tasks_and_check_says_so():
    path = CASES / "task-id-hides-device" / "network.yaml"
    with pytest.warns(
        InputWarning, match="sorted by 'device_id'.* paired by their places with those of gains"
    ):
        net, said = load_scenario(path), run("check", path).stdout
    assert solve(net, "offload", "best").objective == pytest.approx(6.2686, rel=1e-4)
    assert "cycles: 6 users from tasks.csv, under 'cycles (Mcycle)', sorted by 'device_id' (3, 0, 5" in said
    assert "channels: 3 stations from gains.csv, a column of gains for each, in the file's order" in said


def test_minus_infinity_in_decibels_is_no_link():
    gains = gains_in(load_scenario(CASES / "minus-inf-db" / "network.yaml"))
    np.testing.assert_allclose(gains.ravel(), np.where(np.arange(18) == 15, 0, GAINS.ravel()), rtol=2e-3)


def test_a_perfect_link_among_losses_is_questioned(tmp_path):
    with pytest.raises(InputWarning, match=r"user 5 and station 0.* 0 dB.* takes -inf"):
        load_scenario(CASES / "no-link-in-db" / "network.yaml")
    folder = shutil.copytree(CASES / "no-link-in-db", tmp_path / "case")
    (folder / "first.csv").replace(folder / "gains.csv")
    with pytest.raises(InputError, match=r"line 7, column 1: has no value; .* takes -inf$"):
        load_scenario(folder / "network.yaml")


@pytest.mark.parametrize("gap", ["", "NA", "NaN", "#N/A", "-", "Inf", "-Inf"])
@pytest.mark.parametrize(
    "table",
    [
        "BS 1,BS 2\n1e-10,{}\n1e-12,1e-9",
        "BS 1 (dB),BS 2 (dB)\n-100,{}\n-120,-90",
        "-100 dB,{}\n-120 dB,-90 dB",
        "Path loss in dB\nBS 1,BS 2\n100,{}\n120,90",
        "Path loss in dB\nBS 1,BS 2\n-100,{}\n-120,-90",
    ],
)
def test_the_advice_for_a_missing_link_gives_no_link(network, table, gap):
    try:
        net = network(table.format(gap))
    except InputError as error:
        net = network(table.format(re.search(r"does not exist takes ([-\w]+)", str(error))[1]))
    np.testing.assert_allclose(gains_in(net), [[1e-10, 0], [1e-12, 1e-9]], rtol=1e-9)


@pytest.mark.parametrize(
    ("table", "advice", "mended"),
    [
        ("100,110\n120,90", "title 'path loss (dB)'", "path loss (dB)\n100,110\n120,90"),
        (
            "(dB)\n100,110\n120,90",
            "losses, give it the title 'path loss (dB)'",
            "path loss (dB)\n100,110\n120,90",
        ),
        ("Path loss\n100,110\n120,90", "write '(dB)'", "Path loss (dB)\n100,110\n120,90"),
        ("RSRP (dBm)\n-70,-80\n-90,-60", "subtract the transmitted dBm", "(dB)\n-100,-110\n-120,-90"),
        ("-100,-110\n-120,-90", "write '(dB)'", "(dB)\n-100,-110\n-120,-90"),
        ("loss_dB_1,loss_dB_2\n100,110\n120,90", "write '(dB)'", "loss_1 (dB),loss_2 (dB)\n100,110\n120,90"),
        (
            "417,52\n1e-10,1e-11\n1e-12,1e-9",
            "as 'station 52'",
            "station 417,station 52\n1e-10,1e-11\n1e-12,1e-9",
        ),
        ("7,1e-10,1e-11\n9,1e-12,1e-9", "as 'user 9'", "user 7,1e-10,1e-11\nuser 9,1e-12,1e-9"),
    ],
)
def test_the_advice_on_units_and_labels_gives_the_gains(network, table, advice, mended):
    with pytest.raises((InputError, InputWarning), match=re.escape(advice)):
        network(table)
    np.testing.assert_allclose(gains_in(network(mended)), [[1e-10, 1e-11], [1e-12, 1e-9]], rtol=1e-9)


@pytest.mark.parametrize(
    "table",
    [
        '"input..kB." "cycles"\n"1" 12.5 1e+09\n"2" 25 2e+09\n"3" 50 3e+09',  # R's write.table
        '"input (kB)" "cycles" "name"\n"2" 12,5 1e+09 "a, b"\n"5" 25 2e+09 "c"\n"7" 50 3e+09 "d"',
        "user\tinput (kB)\ncamera\t1\t12.5\nmap\t2\t25\ngame\t3\t50",
        '"x"\n"1" 1e+05\n"2" 2e+05\n"3" 4e+05',
        '"";"input (kB)";"cycles"\n"1";12,5;1e+09\n"2";25;2e+09\n"3";50;3e+09',  # write.csv2
        "input (kB),cycles,\n1,12.5,1e9\n2,25,2e9\n3,50,3e9",  # R's, saved again by Excel
        "user,input (kB),\n1,12.5,100\n2,25,200\n3,50,400",  # with a scratch column
        "user,input (kB)\n1,12.5,checked\n2,25,new\n3,50,new",
        "Row,input_kB_\na,12.5\nb,25\nc,50",  # MATLAB's writetable
        "# user input (kB)\n1.000e+00 1.25e+01\n2.000e+00 2.5e+01\n3.000e+00 5.0e+01",  # NumPy's savetxt
        "% cycles, input_bits\n1e9 1e5\n2e9 2e5\n3e9 4e5",
        "#user,input_bits\n1,1e5\n2,2e5\n3,4e5",
        "user,input_bits,name\n1,1e5,a;2\n2,2e5,b\tc\n3,4e5,d|e",
    ],
)
def test_one_list_as_many_programs_write_it(network, table):
    net = network(input_bits=table)
    assert net.input_bits[net.present].tolist() == [1e5, 2e5, 4e5]


@pytest.mark.parametrize("options", [{}, {"index_label": False}, {"sep": " "}, {"sep": ";", "decimal": ","}])
@pytest.mark.parametrize("columns", [None, [20417, 133052], ["BS1", "BS2"]])
@pytest.mark.parametrize("index", [None, ["Ann", "Bob", "Eve"]])
def test_gains_as_pandas_writes_them(network, index, columns, options):
    table = pd.DataFrame(SMALL, index, columns).to_csv(**options)
    np.testing.assert_allclose(gains_in(network(table)), SMALL, rtol=1e-9)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("input_bits,cycles\n2,1e5,1e9\n5,2e5,2e9\n7,4e5,3e9", r"may head the first column \(2.* the second"),
        ("user,input (kB),cycles\n1,12,5,1e9\n2,25,2e9\n3,50,3e9", "line 2 has more fields"),
        ("user,input (kB),cycles,note\n1,12,5,1e9,a\n2,25,2e9,b\n3,50,3e9,c", "line 2 has more fields"),
        ("user,device,input_bits\n1,3,1e5\n2,1,2e5\n3,2,4e5", "order of 'user' .* 'device' .* another"),
        ("task,input_bits,node\n1,1e5,3\n2,2e5,1\n3,4e5,2", "order of 'task' .* 'node' .* another"),
        ("input_bits,cycles\nNA,NA\n1e5,1e9\n2e5,2e9\n4e5,3e9", "line 2, column 1: 'NA' is not a number"),
        ("user,input_bits,cycles\n1,1e5,1e9\n2,2e9\n3,4e5,3e9", "line 3 has fewer fields"),
        ("user,input_bits\n1,1e5\n1,2e5\n2,4e5", "names a user twice"),
        ("user,input_bits\n103,1e5\n101,2e5\n102,4e5", "file's order, .* follow the order of 'user'"),
        ("input_bits,ue_id,cycles\n1e5,3,1e9\n2e5,1,1e9\n4e5,2,1e9", "sorted by 'ue_id'"),
    ],
)
def test_a_list_with_two_readings_is_not_read_in_silence(network, table, words):
    with pytest.raises((InputError, InputWarning), match=rf"input_bits\.csv: .*{words}"):
        network(input_bits=table)


@pytest.mark.parametrize(
    "table",
    [
        "BS 1 (dB),BS 2 (dB)\n-100,(110)\n-120,(90)",
        "BS 1,BS 2\n1e-10,weak\n1e-12,strong",
        "1.0E 10,1.0E 11\n1e-12,1e-9\n1e-12,1e-9",
    ],
)
def test_spoilt_gains_do_not_pass_for_labels(network, table):
    with pytest.raises(InputError, match="is not a number"):
        network(table)


def labelled(*labels, heading="user"):
    rows = (f"{label},{one},{other}" for label, (one, other) in zip(labels, SMALL, strict=True))
    return "\n".join([f"{heading},BS 17,BS 40", *rows])


@pytest.mark.parametrize(
    ("gains", "tasks"),
    [
        (labelled("Eve", "Ann", "Bob"), "name,input_bits\nann,2e5\nBob,4e5\nEve,1e5"),
        (
            labelled("Eve", "Ann", "Bob", heading=""),
            ",input_bits,who,cycles\n0,2e5,Ann,1\n1,4e5,Bob,1\n2,1e5,Eve,1",
        ),
        (labelled("UE 30", "UE 10", "UE 20"), "task,device,input_bits\n1,10,2e5\n2,20,4e5\n3,30,1e5"),
        (labelled(0, 1, 2), "user,input_bits\n2,2e5\n3,4e5\n1,1e5"),
        (labelled("Eve", "Ann", "Bob"), "Bob,Eve,Ann\n4e5,1e5,2e5"),
    ],
)
def test_shared_labels_pair_the_users(network, gains, tasks):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*each read as one user")
        net = network(gains, input_bits=tasks)
    np.testing.assert_allclose(gains_in(net), SMALL, rtol=1e-9)
    assert net.input_bits[net.present].tolist() == [1e5, 2e5, 4e5]


def test_shared_labels_pair_stations_flags_and_maps(network, tmp_path):
    net = network(
        labelled("Eve", "Ann", "Bob"),
        backhaul="site,backhaul (Mbit/s)\n40,20\n17,10",
        present="user,present\nAnn,0\nBob,1\nEve,1",
    )
    assert net.uplink_backhaul.tolist() == net.downlink_backhaul.tolist() == [1e7, 2e7]
    np.testing.assert_allclose(gains_in(net), SMALL[::2], rtol=1e-9)
    (tmp_path / "sites.csv").write_text("SITE_ID,x,y\n17,0,0\n40,500,0")
    channels = {"map": {"stations": tmp_path / "sites.csv", "radius": 200}, "total_users": 2}
    net = make_scenario(channels=channels, resources=1, backhaul=tmp_path / "backhaul.csv")
    assert net.uplink_backhaul.tolist() == [1e7, 2e7]


@pytest.mark.parametrize(
    ("gains", "keys", "words"),
    [
        (
            labelled("Eve", "Ann", "Bob"),
            {"input_bits": "user,bits\nAnn,1e5\nAnn,2e5\nBob,4e5"},
            "same in both",
        ),
        (labelled(3, 1, 2), {"input_bits": [1e5, 2e5, 4e5]}, "sorted by 'user'.* the key `input_bits`"),
        (
            labelled("Eve", "Ann", "Bob"),
            {"input_bits": "user,bits\nAnn,1e5\nRob,2e5\nEve,4e5"},
            "same in both",
        ),
        (
            None,
            {"input_bits": "user,bits\nAnn,1e5\nBob,2e5\nEve,4e5", "deadline": "user,s\nEve,1\nAnn,2\nBob,3"},
            "paired with input_bits.csv by 'user'.* the key `channels`",
        ),
    ],
)
def test_a_pairing_by_place_that_labels_contradict_is_questioned(network, gains, keys, words):
    with pytest.raises(InputWarning, match=words):
        network(gains, **keys)


def test_the_advice_on_the_order_of_rows_settles_it(tmp_path):
    folder = shutil.copytree(CASES / "row-order", tmp_path / "case")
    with pytest.raises(
        InputWarning, match=r"sorted by 'user' \(3, 1, 2\).*gains\.csv.* give both the same labels"
    ):
        load_scenario(folder / "network.yaml")
    (folder / "gains.csv").write_text("user 3,5e-12,6e-12\nuser 1,1e-12,2e-12\nuser 2,3e-12,4e-12")
    net = load_scenario(folder / "network.yaml")
    np.testing.assert_allclose(gains_in(net)[:, 0], [1e-12, 3e-12, 5e-12])
    assert net.input_bits[net.present].tolist() == [1e5, 2e5, 3e5]


def test_a_study_pairs_its_tables_too(tmp_path):
    (tmp_path / "g.csv").write_text(labelled("Eve", "Ann", "Bob"))
    (tmp_path / "t.csv").write_text("user,input_bits\nAnn,2e5\nBob,4e5\nEve,1e5")
    scenario = RADIO | {"channels": {"file": "g.csv", "gain": "G"}, "input_bits": "t.csv"}
    figures = {"a": {"schemes": ["local"], "sweep": {"quantity": "deadline", "values": [1]}}}
    (tmp_path / "study.yaml").write_text(str({"draws": 1, "scenario": scenario, "figures": figures}))
    plan = plan_jobs([tmp_path / "study.yaml"], {"paper": False}).plan
    assert plan.points.by_name[plan.entries["a"][0].point]["recipe"]["input_bits"] == [1e5, 2e5, 4e5]
    assert "under 'input_bits', paired with g.csv by 'user'" in run("check", tmp_path / "study.yaml").stdout
