"""`offload` beside release 0.4.0, in one run. Writes benchmarks/release.csv.

Each version measures itself in a process of its own, so this file uses only what both have. It needs the
repository's history.
"""

import json
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
import pandas as pd

from mcc_offload import Scenario, load_suite, make_scenario, price_choices, solve

FILE, ROOT = Path(__file__).with_name("release.csv"), Path(__file__).parents[1]
RELEASE, COMMIT = "0.4.0", "c076227"
SUITES, SUITE_DRAWS = ("small", "dense", "large", "mimo"), 25


def city(users: int, stations: int, resources: int, draw: int, deadline: float = np.inf) -> Scenario:
    """Users who fall at random around a grid of stations 400 m apart, and share 20 MHz."""
    random, columns = np.random.default_rng(draw), int(np.ceil(np.sqrt(stations)))
    row, column = np.divmod(np.arange(stations), columns)
    sites = 0.4 * np.c_[column + row % 2 / 2, row * np.sqrt(3) / 2]
    places = sites[random.integers(stations, size=users)] + random.uniform(-0.2, 0.2, (users, 2))
    km = np.maximum(np.linalg.norm(places[:, None] - sites, axis=-1), 0.01)
    loss = 140.7 + 36.7 * np.log10(km) + 8 * random.standard_normal(km.shape)
    return make_scenario(
        channels={"gain": 10 ** (-loss / 10) * random.exponential(size=km.shape)},
        resources=resources,
        bandwidth=2e7 / resources,
        noise_psd="-100 dBm",
        uplink_power="20 dBm",
        downlink_power="30 dBm",
        receive_energy=0,
        cloudlet_capacity=2e10,
        cloud_capacity=0,
        input_bits=random.uniform(1e6, 6e6, users).tolist(),
        output_bits=0,
        cycles=random.uniform(5e8, 2e9, users).tolist(),
        latency_price=1.25,
        deadline=deadline,
        switched_capacitance=5e-27,
        max_clock=3e9,
    )


def _solved(task: str, scenario: Scenario) -> dict[str, Any]:
    start = process_time()
    objective = solve(scenario, "offload").objective
    return {"task": task, "seconds": process_time() - start, "objective": objective}


def _priced(task: str, draw: int, deadline: float) -> dict[str, Any]:
    """100 choices in which a random part of those who offload in a good choice still do."""
    good = solve(city(25, 5, 5, draw, deadline=0.8), "greedy").allocation
    assert good is not None and good.station is not None
    scenario, keeps = city(25, 5, 5, draw, deadline), np.random.default_rng(draw).random((100, 5, 5)) < 0.8
    price_choices(scenario, -1, 0)
    start = process_time()
    prices = price_choices(scenario, np.where(keeps, good.station, -1), good.uplink_resource)
    return {"task": task, "seconds": process_time() - start, "objective": prices.mean()}


def measurements(is_release: bool) -> Iterator[dict[str, Any]]:
    for scenario in (city(12, 11, 1, 0), city(4, 2, 2, 0, 0.8), load_suite("offload-mimo-v1").scenarios[-1]):
        solve(scenario, "offload")  # load the solvers
    for name in SUITES:
        for scenario in load_suite(f"offload-{name}-v1").scenarios[:SUITE_DRAWS]:
            yield _solved(f"The default on `offload-{name}-v1`", scenario)
    for draw in range(4):
        yield _solved("The default, 120 users at 32 x 4", city(120, 32, 4, draw))
        for deadlines, deadline in (
            ("no deadlines", np.inf),
            ("deadlines of 10 s", 10),
            ("deadlines of 0.8 s", 0.8),
        ):
            yield _priced(f"100 choices of 25 users, {deadlines}", draw, deadline)
    if not is_release:
        row = _solved("The default, 816 users at 125 x 7", city(816, 125, 7, 0))
        yield row | {"megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3}


def side_by_side() -> pd.DataFrame:
    """Both versions run at once, so that they meet the same load."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(["git", "archive", "--output", archive, COMMIT, "src"], cwd=ROOT, check=True)
        with tarfile.open(archive) as files:
            files.extractall(folder, filter="data")
        runs = {
            version: subprocess.Popen(
                [sys.executable, "-P", __file__, version],
                env=os.environ | {"PYTHONPATH": str(Path(root, "src"))},
                stdout=subprocess.PIPE,
            )
            for version, root in ((RELEASE, folder), ("now", ROOT))
        }
        tables = [
            pd.DataFrame(json.loads(run.communicate()[0])).assign(version=name) for name, run in runs.items()
        ]
    return pd.concat(tables)


def summarise(results: pd.DataFrame) -> str:
    rows = []
    for task, both in results.groupby("task", sort=False):
        now, before = (both[both["version"] == version].reset_index() for version in ("now", RELEASE))
        row = {"Task": task, "Mean time (ms)": f"{1e3 * now['seconds'].mean():,.1f}"}
        if len(before):
            row[f"Time over that of {RELEASE}"] = f"{now['seconds'].sum() / before['seconds'].sum():.2g}"
            row["Mean change of cost"] = f"{(now['objective'] / before['objective'] - 1).mean():+.2%}"
        rows.append(row)
    table = pd.DataFrame(rows).fillna("").to_markdown(index=False, disable_numparse=True)
    return f"{table}\n\nWith 816 users the process peaks at {results['megabytes'].max():.0f} MB."


if __name__ == "__main__":
    if version := sys.argv[1:]:
        print(json.dumps(list(measurements(version == [RELEASE]))))
    else:
        (found := side_by_side()).to_csv(FILE, index=False, float_format="%.9g")
        print(summarise(found))
