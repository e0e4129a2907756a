"""How fast `offload` is, in units of a default `joint` solve. Writes benchmarks/offload.csv."""

from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Row, memory
from benchmarks.networks import network
from mcc_offload import Scenario, make_scenario, price_choices, solve
from mcc_offload.io.atomic import write_csv

FILE = Path(__file__).with_name("offload.csv")
DRAWS, SLOW_DRAWS = 15, 3
SIZES = {6: (4, 2), 7: (4, 2), 12: (4, 3), 21: (7, 2), 210: (7, 20)}  # by users: stations and resources
UNIT = "`joint` at 3 x 5, which is the unit"


def offloading(users: int, draw: int) -> Scenario:
    """The values of `init --offload`, with unlike tasks."""
    (stations, resources), random = SIZES[users], np.random.default_rng(draw)
    shape = stations, -(-users // stations)
    layout = {"spacing": 500, "loss_at_1km": 140.7, "loss_per_decade": 36.7, "shadowing": 8}
    many = resources / 2 if users > 21 else 1  # the largest network is as loaded as that of 21 users
    return make_scenario(
        channels={"cells": stations, "users": shape[1], "antennas": 1, "hexagonal": layout, "draw": draw},
        present=users > np.arange(stations * shape[1]).reshape(shape[::-1]).T,
        resources=resources,
        bandwidth=2e7 * many / resources,
        noise_psd="-100 dBm",
        uplink_power="20 dBm",
        downlink_power="30 dBm",
        receive_energy="0.1 W",
        cloudlet_capacity=2e10 * many,
        cloud_capacity=0,
        input_bits=random.uniform(1e6, 6e6, shape),
        output_bits=0,
        cycles=random.uniform(5e8, 2e9, shape),
        latency_price=1.25,
        deadline="none",
        switched_capacitance=5e-27,
        min_clock=1e9,
        max_clock=1e9,
    )


def _random_choices(scenario: Scenario, count: int) -> tuple[Any, Any]:
    """None of them clashes, since such a choice would cost nothing to price."""
    random, (stations, resources) = np.random.default_rng(0), (scenario.shape[0], scenario.resource_count)
    seats = random.permuted(np.tile(np.arange(stations * resources), (count, 1)), axis=1)
    station, resource = np.divmod(seats.reshape(count, *scenario.shape), resources)
    return np.where(random.random(station.shape) < 0.2, -1, station), resource


def _enumerated(scenario: Scenario) -> float:
    """The least price of all choices, of which those of the last four users are priced at once."""
    seats, users = range(-1, scenario.shape[0] * scenario.resource_count), int(scenario.is_present.sum())
    last = np.array(list(product(seats, repeat=4)))
    chosen, least = np.zeros((len(last), *scenario.shape), int), np.inf
    for first in product(seats, repeat=users - 4):
        chosen[:, scenario.is_present] = np.c_[np.tile(first, (len(last), 1)), last]
        least = min(least, price_choices(scenario, *np.divmod(chosen, scenario.resource_count)).min())
    return least


def _timed(task: str, function: Callable[..., Any], *arguments: Any) -> Row:
    start = process_time()
    result = function(*arguments)
    row = {
        "task": task,
        "seconds": process_time() - start,
        "proved": getattr(result, "measures", {}).get("proved"),
    }
    return row | {"objective": float(np.min(getattr(result, "objective", result)))}


def measurements() -> Iterator[Row]:
    yield from ({"task": "memory", **row} for row in memory(offloading(210, 0), "offload"))
    solve(network(3, 5, DRAWS)), solve(offloading(12, DRAWS), "offload")  # load the solvers
    for draw in range(DRAWS):
        dense, large = offloading(12, draw), offloading(21, draw)
        rows = [
            _timed(UNIT, solve, network(3, 5, draw)),
            _timed(
                "100 random choices of 12 users, on a new network",
                price_choices,
                dense,
                *_random_choices(dense, 100),
            ),
            _timed("10,000 more", price_choices, dense, *_random_choices(dense, 10_000)),
            _timed("The default at 12 users", solve, dense, "offload"),
            _timed("The default at 21 users", solve, large, "offload"),
            _timed("`best` at 12 users", solve, dense, "offload", "best"),
        ]
        if draw < SLOW_DRAWS:
            rows.append(_timed("The default at 210 users", solve, offloading(210, draw), "offload"))
            for users in (6, 7):
                rows.append(_timed(f"Enumeration at {users} users", _enumerated, offloading(users, draw)))
                rows.append(
                    _timed(f"`best` at {users} users", solve, offloading(users, draw), "offload", "best")
                )
        yield from ({"draw": draw, **row} for row in rows)


def summarise(results: pd.DataFrame) -> str:
    tasks = results[results["task"] != "memory"].groupby("task", sort=False)
    seconds, proved = tasks["seconds"].median(), tasks["proved"].agg(["sum", "count"])
    table = pd.DataFrame(
        {
            "Task": task,
            "Median time (ms)": f"{1e3 * time:,.0f}",
            "In units": f"{time / seconds[UNIT]:.2g}"
            if time < 10 * seconds[UNIT]
            else f"{time / seconds[UNIT]:.0f}",
            "Proved": "{:.0f} of {:.0f}".format(*proved.loc[task]) if proved.loc[task, "count"] else "",
        }
        for task, time in seconds.items()
    )
    growth = seconds["The default at 210 users"] / seconds["The default at 21 users"]
    megabytes = results["megabytes"].max()
    return (
        f"{table.to_markdown(index=False, disable_numparse=True)}\n\n"
        f"From 21 to 210 users the default takes {growth:.0f} times as long, "
        f"and its process peaks at {megabytes:.0f} MB."
    )


if __name__ == "__main__":
    write_csv(FILE, found := pd.DataFrame(measurements()))
    print(summarise(found))
