"""Per-user values from CSV files, as spreadsheets and programs save them."""

import numpy as np
import pytest
from support import small

from mcc_offload import InputError

BITS = [[382500, 81000], [619250, 1974000]]


@pytest.fixture
def read(tmp_path):
    def scenario(content, key="input_bits", **keys):
        (tmp_path / "tasks.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return getattr(small(**keys, **{key: tmp_path / "tasks.csv"}), key).tolist()

    return scenario


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        "382500,81000\n619250,1974000",
        "\N{BYTE ORDER MARK}User 1;User 2\r\n\r\n3,825E+05;81000\r\n619250,0;1974000\r\n;\r\n",
        "382500\t81000\r\n619250\t1974000\r\n".encode("utf-16"),
        "Größe;Nutzer A;Nutzer B\nSüd;382.500;81.000\nNord;619.250;1.974.000\n".encode("cp1252"),
        '"382,500","81,000"\n"619,250","1,974,000"\n',
        "sep=;\n382 500;81 000\n619\N{NO-BREAK SPACE}250;1 974 000\n",
        "382500,81000\r619250,1974000\r",
        "# from numpy.savetxt\n3.825e+05 8.1e+04\n6.1925e+05 1.974e+06\n",
        ",0,1\n0,382500,81000\n1,619250,1974000\n",
        "0,1\n382500,81000\n619250,1974000\n",
        ",,\n,382500,81000\n,619250,1974000\n",
        "cell,a,b\n-,-,-\n0.0,382500,81000\n1.0,619250,1974000\n",
        "a,b,note\n382500,81000,checked\n619250,1974000,\n",
        "user 1,user 0,cell\n1974000,619250,1\n81000,382500,0\n",
        "User B,User A,Cell\n81000,382500,north\n1974000,619250,south\n",
        "cell 2,619250,1974000\ncell 1,382500,81000\n",
        "382.5 kbit,81 kbit\n619.25 kbit,1.974 Mbit\n",
        "Task sizes [kbit]\n382,5;81\n619,25;1974\n",
        "Task sizes in kbit\n382.5,81\n619.25,1974\n",
        "a/kbit,b/kB\n382.5,10.125\n619.25,246.75\n",
        "A,B\nkbit,bit\n382.5,81000\n619.25,1974000\n",
    ],
)
def test_one_table_in_many_forms(read, content):
    assert read(content) == BITS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("1,2\n3,#DIV/0!", "line 2, column 2: '#DIV/0!' is not a number"),
        ("5,\n6,", "2 x 2, or a flat list of 4, but got shape 2;"),
        (",5\n6,7", r"\[0\]\[0\] has no value"),
        ("5,6\n7,8\n12,14", "no totals"),
        ("cell,user,bits\n0,0,5\n0,1,6\n1,0,7\n1,1,8", "a row for each cell"),
        (",cell 0,cell 1\na,5,6\nb,7,8", "cells in columns"),
        ("user,a,b\n1,5,6\n2,7,8", "users in rows"),
        ("1,250;2\n3;4", "ambiguous, 1250 or 1.250"),
        ("1,5;2.5\n3;4", "decimal comma.*decimal point"),
        ("kbit_a,kbit_b\n5,6\n7,8", r"write '\(kbit\)'"),
        ("Sizes (10^6 bits)\n5,6\n7,8", "has a factor"),
        ("5,6\n7,-8", "line 2, column 2: must be at least zero"),
        ("a,b\n", "no row of values"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        ("1," * 500_000, "more than 200000 values"),
    ],
    ids=lambda value: f"{value!s:.20}",
)
def test_bad_tables_name_key_file_and_cause(read, content, words):
    with pytest.raises(InputError, match=rf"input_bits: .*tasks\.csv: .*{words}"):
        read(content)


@pytest.mark.parametrize(
    "content", ["5.5,6,7", "bits\n5.5\n6\n7", "user,bits\n1,5.5\n2,6\n3,7", "5,5;\n6;\n7;\n"]
)
def test_one_cell_takes_a_row_or_a_column(read, content):
    assert read(content, cells=1, users=3) == [[5.5, 6, 7]]


def test_one_cell_takes_flat_lists():
    net = small(cells=1, users=3, deadline=["50 ms", 0.06, 0.07], present=[True, True, True])
    assert net.deadline.tolist() == [[0.05, 0.06, 0.07]]


def test_values_for_each_cell(read):
    for content in ("cell 0,cell 1\n0,2 GHz", "cell;capacity (GHz)\n1;0\n2;2,0"):
        assert read(content, "cloudlet_capacity") == [0, 2e9]
    with pytest.raises(InputError, match="one value for each cell"):
        read("1,2\n3,4", "cloudlet_capacity")


def test_absent_users_may_be_left_empty(read):
    present = read("cell;a;b\n1;FALSE;TRUE\n2;TRUE;\n", "present")
    assert present == [[False, True], [True, False]]
    assert read(",5\n6,\n", present=present) == [[0, 5], [6, 0]]


def test_powers_take_their_unit_from_the_header_or_are_questioned(read):
    assert read("Power (dBm)\n0,10\n-10,30", "uplink_power") == pytest.approx(
        np.array([[1e-3, 1e-2], [1e-4, 1]]) / 1e7, rel=1e-12, abs=0
    )
    with pytest.warns(UserWarning, match="a plain 23 is in J/symbol"):
        read("23,23\n20,20", "uplink_power")
    with pytest.warns(UserWarning, match="'mbit' in the heading .* is ignored"):
        read("Sizes (mbit)\n5,6\n7,8")
