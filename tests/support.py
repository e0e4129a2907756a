"""Helpers that several test files share."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
from typer.testing import CliRunner

import mcc_offload
from mcc_offload.cli import app
from mcc_offload.pipeline import plan_jobs

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"


def reference(name):
    return mcc_offload.load_scenario(DATA / f"{name}.yaml")


@cache
def paper_plan():
    """The plan of the paper's own config, which takes seconds to make. Do not change it."""
    return plan_jobs().plan


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def loaded(tmp_path, content):
    path = tmp_path / "scenario.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return mcc_offload.load_scenario(path)


def assert_same(one, other):
    for name, value in vars(one).items():
        assert np.array_equal(value, getattr(other, name)), name


def best_known():
    """The lowest objectives that IPOPT found from many starts, with no SCA."""
    with (DATA / "best_known.csv").open() as file:
        return [row for row in csv.DictReader(file) if row["best_known"] != "infeasible"]


def small(draw=0, *, cells=2, users=2, antennas=(2, 2), **keys):
    channels = {"cells": cells, "users": users, "user_antennas": antennas[0], "station_antennas": antennas[1]}
    return mcc_offload.make_scenario(channels=channels | {"draw": draw}, **keys)


def water_filling(channel, noise, *, power=None, rate=None):
    """(power, rate) of the best covariance for the one that is given, by bisection on the water level."""
    gains = np.linalg.svd(channel, compute_uv=False) ** 2 / noise
    low, high = 1e-30, 1e10
    for _ in range(200):
        level = np.sqrt(low * high)
        powers = np.maximum(level - 1 / gains, 0)
        reached = powers.sum(), np.log2(1 + powers * gains).sum()
        low, high = (
            (level, high) if (reached[0] < power if rate is None else reached[1] < rate) else (low, level)
        )
    return reached
