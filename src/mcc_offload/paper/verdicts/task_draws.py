"""Solving a figure's claims on many draws of the tasks, since the paper does not give its own draw.

The table's `role` is "kept" for the solves of a task draw that meets the conditions, "rejected" for the one
solve that shows a draw not to, and "smallest" for a proof that not even the smallest tasks have a solution.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcc_offload.io.atomic import replacing
from mcc_offload.model.channels import Channels
from mcc_offload.model.recipe import build_scenario
from mcc_offload.model.streams import Stream
from mcc_offload.model.wired import BACKHAUL
from mcc_offload.paper.plan.task_sampling import Condition, Sampling
from mcc_offload.solution import Solution
from mcc_offload.solvers.backend import Tally
from mcc_offload.study.solve.records import Point, solve_point, stored_channels

FORMAT_VERSION = 1
_TRIES_FOR_EACH, _TRIES_FOR_THE_FIRST = 100, 1000
_NUMBERS = ("energy", "uplink_energy", "downlink_energy", "local_energy", "cloud_time", "backhaul_time")
Pools = dict[str, list[Channels]]


def write_task_draws(sampling: Sampling, channels: dict[str, str], output: Path) -> None:
    """`channels` are the files, by the name that a point gives them."""
    pools = {name: [one for _, one in stored_channels(Path(file))] for name, file in channels.items()}
    table = sample_tasks(sampling, pools)
    with replacing(output) as partial:
        table.to_parquet(partial, index=False)
    print(table.groupby(["role", "scheme", "status"]).size().to_string())


def sample_tasks(sampling: Sampling, pools: Pools) -> pd.DataFrame:
    """Task draws are tried in order. No scheme starts from another's solution, so all get one effort."""
    rows, kept = list(_proofs_for_the_smallest(sampling, pools)), 0
    for task in range(_TRIES_FOR_EACH * sampling["count"]):
        if task == _TRIES_FOR_THE_FIRST and not kept:
            break
        picker = np.random.default_rng([Stream.PICKING, task])
        draws = picker.choice(sampling["pool"], sampling["channels"], replace=False).tolist()
        unmet = (_unmet(condition, task, draws, pools) for condition in sampling["conditions"])
        if rejection := next(filter(None, unmet), None):
            rows.append(rejection)
            continue
        for (columns, point), draw in product(sampling["entries"], draws):
            solution = _solve(point, pools[point["channels"]][draw], draw=task)
            rows.append({"role": "kept", "task": task, "draw": draw, **columns, **_row(solution)})
        if (kept := kept + 1) == sampling["count"]:
            break
    first = ("format_version", "role", "task", "draw", "panel", "scheme", "x")
    table = pd.DataFrame(rows).assign(format_version=FORMAT_VERSION)
    return table.reindex(columns=list(dict.fromkeys((*first, *table, *_NUMBERS)))).astype(
        dict.fromkeys(("x", "lower_bound", *_NUMBERS), float)
    )


def _solve(point: Point, channels: Channels, **tasks: Any) -> Solution:
    recipe = point["recipe"] | {"tasks": point["recipe"]["tasks"] | tasks}
    return solve_point(point, build_scenario(recipe, channels), Tally())


def _unmet(condition: Condition, task: int, draws: list[int], pools: Pools) -> dict[str, Any] | None:
    """The row that rejects a task draw. A failure of the solver rejects it too, under its own status."""
    point = condition["point"]
    for draw in draws:
        solution = _solve(point, pools[point["channels"]][draw], draw=task)
        if not solution.feasible:
            break
    if solution.feasible == condition["feasible"] and solution.status != "solver_failure":
        return None
    return {"role": "rejected", "task": task, "draw": draw, "scheme": condition["scheme"], **_row(solution)}


def _proofs_for_the_smallest(sampling: Sampling, pools: Pools) -> Iterator[dict[str, Any]]:
    """The floor grows with every task, so it is least where all tasks have the least size."""
    needed = [({"scheme": one["scheme"]}, one["point"]) for one in sampling["conditions"] if one["feasible"]]
    for columns, point in (*needed, *sampling["entries"]):
        least = point["recipe"]["tasks"]["min_bits"]
        solution = _solve(point, pools[point["channels"]][0], max_bits=least)
        if solution.status == "infeasible":
            yield {"role": "smallest", "task": -1, "draw": 0, **columns, **_row(solution)}


def _row(solution: Solution) -> dict[str, Any]:
    names = "status", "feasible", "message", "iterations", "lower_bound"
    row = {name: getattr(solution, name) for name in names} | {"trace": list(solution.trace)}
    if solution.energy is None or solution.latency is None:
        return row
    latency = solution.latency
    return row | {
        "energy": solution.objective,
        **{f"{part}_energy": joules for part, joules in solution.energy.items()},
        "cloud_time": latency["cloud"].mean(),
        "backhaul_time": sum(latency[stage].mean() for stage in BACKHAUL if stage in latency),
    }
