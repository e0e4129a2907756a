"""A table is read by its headings, or else questioned; its shape alone decides nothing."""

import math

import pytest
from support import DATA, small

from mcc_offload import InputError, load_scenario
from mcc_offload.errors import InputWarning

pytestmark = pytest.mark.filterwarnings("error::mcc_offload.errors.InputWarning")


@pytest.fixture
def read(tmp_path):
    def values(content, key="input_bits", **keys):
        (tmp_path / "tasks.csv").write_text(content, encoding="utf-8")
        return getattr(small(**{"cells": 2, "users": 1} | keys, **{key: tmp_path / "tasks.csv"}), key)

    return values


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("tasks", "input_bits: .*tasks.csv: expected .* a flat list of 4.* but got shape 2;"),
        ("deadlines", "deadline: .*deadlines.csv: expected .* a flat list of 4.* but got shape 2;"),
        ("transposed", "input_bits: .*transposed.csv: has its users in rows or its cells in columns"),
    ],
)
def test_a_list_of_two_tasks_is_not_two_cells_of_two_users(name, words):
    with pytest.raises(InputError, match=words):
        load_scenario(DATA / "misreads" / "task-list-csv" / f"{name}.yaml")


@pytest.mark.parametrize(
    "content",
    [
        "task,input_bits,output_bits\nt0,400000,40000\nt1,500000,50000",
        "output_bits,input_bits\n40000,400000\n50000,500000",
        "ID,Name,Result size (kB),Input size (kB),Type\n101,a,1,50,video\n207,b,2,62.5,text",
        "Device;Deadline [ms];Data size [Mbit];CPU cycles\n2;100,5;0,500;1e9\n1;90;0,400;1e9",
        "TaskSizeKB,DeadlineMs\n50,100\n62.5,100",
        "user,size,output size\n1,4e5,10\n2,5e5,10\nTotal,9e5,20",
        "input,unit,output,unit\n400,kbit,1,kB\n0.5,Mbit,1,kB",
        "cycles,1e9,2e9\ninput_bits,4e5,5e5",
        ",input_bits,cycles_per_bit\n0,4e5,100\n1,5e5,200",
        "user,Values,\n,input_bits,cycles\n1,4e5,1e9\n2,5e5,1e9",
        "task,bits\n1,4e5\n2,5e5",
    ],
)
def test_a_list_gives_the_column_that_its_heading_names(read, content):
    assert read(content).ravel().tolist() == [4e5, 5e5]
    assert read(content, cells=1, users=2).tolist() == [[4e5, 5e5]]


@pytest.mark.parametrize(
    ("content", "key", "words"),
    [
        ("task,output_bits\n1,4e5\n2,5e5", "input_bits", "none of its headings, 'output_bits', names"),
        ("size,cycles per bit\n4e5,100\n5e5,200", "cycles", "none of its headings"),
        ("input,upload\n4e5,1e5\n5e5,2e5", "input_bits", "several of its headings"),
        ("job,L,X\nj1,4e5,1e5\nj2,5e5,2e5", "input_bits", "users in rows .* none of its headings names"),
        ("device,a,b\nAlice,4e5,1e5\nBob,5e5,2e5", "input_bits", "users in rows"),
        ("server 1,server 2\n4e5,1e5\n5e5,2e5", "input_bits", "cells in columns"),
        ("cell,input_bits\n1,4e5\n1,5e5\n0,4e5\n0,5e5", "input_bits", "which cell each row is in"),
        ("cell 0,4e5\ncell 1,5e5\ncell 2,4e5\ncell 3,5e5", "input_bits", "but got shape 4 x 1"),
        ("user 1,1e9\nuser 2,2e9", "cloudlet_capacity", "a value for each user"),
        (
            "Eingabe,Ausgabe\n4e5,1e5\n5e5,2e5",
            "input_bits",
            "'Eingabe', 'Ausgabe', are each read as one user",
        ),
        ("user,size,cycles\n1,4e5,\n2,5e5,", "cycles", "its column for cycles holds no values"),
        ("D,C\n4e5,1e9\n5e5,2e9", "input_bits", "are each read as one user"),
        (",Y1,Y2\nX1,4e5,1e5\nX2,5e5,2e5", "input_bits", "'X1', are read as cells"),
        ("1,0.1\n2,0.2", "deadline", "first column counts the rows"),
    ],
)
def test_what_the_headings_do_not_settle_is_refused_or_questioned(read, content, key, words):
    with pytest.raises((InputError, InputWarning), match=rf"tasks\.csv: .*{words}"):
        read(content, key, users=2)


def test_one_list_serves_several_keys(read):
    tasks = (
        "user,deadline (ms),latency_price (mJ/s),min_clock (GHz),max_clock (GHz),present\n"
        "1,none,500,0.5,1,1\n2,80,0,0,inf,1\n3,Inf,250,1,1,0\n4,90,0,0,2,1"
    )
    for key, values in {
        "deadline": [math.inf, 0.08, math.inf, 0.09],
        "latency_price": [0.5, 0, 0.25, 0],
        "min_clock": [5e8, 0, 1e9, 0],
        "max_clock": [1e9, math.inf, 1e9, 2e9],
        "present": [True, True, False, True],
    }.items():
        prices = {"latency_price": 1} if key == "deadline" else {}
        assert read(tasks, key, users=2, **prices).ravel().tolist() == values


def test_a_list_of_stations(read):
    stations = "station,backhaul (Mbit/s),cloudlet_capacity (GHz)\n2,50,20\n1,100,10"
    assert read(stations, "cloudlet_capacity").tolist() == [1e10, 2e10]
    assert read("cycles/s\n1e10\n2e10", "cloudlet_capacity").tolist() == [1e10, 2e10]
    assert read(stations, "uplink_backhaul").tolist() == [1e8, 5e7]
