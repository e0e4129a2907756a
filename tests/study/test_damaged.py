"""A cached file that is damaged is made again."""

import gzip
from pathlib import Path

import in_process
import pandas as pd
import pytest

import mcc_offload
from mcc_offload.errors import InputError, InputWarning
from mcc_offload.pipeline import plan_jobs

STUDY = {
    "paper": False,
    "draws": 2,
    "scenario": {"channels": {"cells": 1, "users": 1}},
    "figures": {
        "f": {"kind": "bars", "schemes": ["local", {"function": "mine.py:Mine", "training_draws": 1}]}
    },
}
SCHEME = """class Mine:
    def fit(self, examples):
        self.seen = len(examples)

    def __call__(self, scenario):
        return None, {"seen": self.seen}
"""
DAMAGES = {
    "cut": lambda content: content[: len(content) // 2],
    "zeros": lambda content: bytes(len(content)),
    "hole": lambda content: content[:60] + bytes(20) + content[80:],
    "empty": lambda content: b"",
    "draw missing": lambda content: gzip.compress(b"".join(gzip.decompress(content).splitlines(True)[:-1])),
}


def table():
    return in_process.table(plan_jobs(arguments=STUDY), "f").drop(columns=["seconds", "wall_seconds"])


@pytest.fixture
def before(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(SCHEME)
    return table()


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        *(("baselines/local-*/*.gz", damage) for damage in DAMAGES),
        ("schemes/*/*.gz", "cut"),
        ("schemes/*/model.pickle", "cut"),
        ("channels/*/0-2.npz", "cut"),
    ],
)
def test_a_damaged_file_is_made_again(before, pattern, damage):
    plan_jobs(arguments=STUDY)  # which finds all of them whole
    (path,) = Path("results").glob(pattern)
    path.write_bytes(DAMAGES[damage](path.read_bytes()))
    with pytest.warns(InputWarning, match=f"{path} is damaged") as warnings:
        pd.testing.assert_frame_equal(table(), before)
    assert len(warnings) == 1
    assert path.exists()


def test_reading_a_damaged_batch_names_it(before):
    path = Path("results", before["batch"][0])
    path.write_bytes(path.read_bytes()[:50])
    with pytest.raises(InputError, match=f"{path} is damaged"):
        mcc_offload.Results().draw(before.iloc[0])
