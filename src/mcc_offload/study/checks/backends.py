"""Re-solving a sample of a figure's subproblems with both backends."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcc_offload.arrays import Floats
from mcc_offload.io.atomic import write_csv
from mcc_offload.solvers.backend import Step, Tally
from mcc_offload.solvers.conic.backend import CvxpyBackend
from mcc_offload.solvers.native.backend import NativeBackend
from mcc_offload.solvers.program import Program
from mcc_offload.solvers.settings import Settings
from mcc_offload.solvers.surrogates import Surrogate
from mcc_offload.study.solve.batches import FORMAT_VERSION, read_batch
from mcc_offload.study.solve.records import Point, scenarios, solve_point

AGREEMENT = 1e-4  # relative to the objective
FEASIBILITY = 1e-6
_SUBPROBLEMS_PER_SOLVE = 2


def audit(samples: dict[str, list[tuple[str, str]]], output: Path) -> None:
    """Fails if the backends disagree. Each scheme has candidates to sample: a batch and its channels."""
    rows = [
        {"format_version": FORMAT_VERSION, "scheme": scheme, **row}
        for scheme, candidates in samples.items()
        for row in _audit_first_solved(candidates)
    ]
    table = pd.DataFrame(
        rows, columns=["format_version", "scheme", "batch", "draw", "at", "gap", "excess", "agrees"]
    )
    print(table.to_string(), flush=True)
    if not table["agrees"].all():
        raise SystemExit(
            "The backends disagree on the subproblems above; `--config backend=cvxpy` avoids the kernel."
        )
    write_csv(output, table)


def _audit_first_solved(candidates: list[tuple[str, str]]) -> Iterator[dict[str, Any]]:
    for batch, channels in candidates:
        point, records = read_batch(Path(batch))
        for draw, scenario in scenarios(point, Path(channels)):
            if records[draw]["solution"]["allocation"] and records[draw]["solution"]["solves"]:
                seen: list[tuple[Program, Floats]] = []
                solve_point(point, scenario, Tally(observer=lambda *start, seen=seen: seen.append(start)))
                yield from ({"batch": batch, "draw": draw, **row} for row in _audit_solve(point, seen))
                return


def _audit_solve(point: Point, seen: list[tuple[Program, Floats]]) -> Iterator[dict[str, Any]]:
    settings = Settings(**point["settings"])
    for index in np.unique(np.linspace(0, len(seen) - 1, _SUBPROBLEMS_PER_SOLVE).astype(int)):
        yield {"at": f"solve {index}", **compare_backends(*seen[index], settings)}
    program, start = seen[-1]
    end = NativeBackend(program, settings, Tally()).descend(start).x
    yield {"at": "stationary point", **check_stationary(program, end, settings)}


def compare_backends(program: Program, anchor: Floats, settings: Settings) -> dict[str, Any]:
    """Both answers to one subproblem, judged by its definition in NumPy."""
    return _judge(program, anchor, settings, NativeBackend(program, settings, Tally()).step(anchor))


def check_stationary(program: Program, x: Floats, settings: Settings) -> dict[str, Any]:
    """A stationary point solves its own subproblem, so CVXPY must find nothing better."""
    return _judge(program, x, settings, Step(x, np.empty(0)))


def _judge(program: Program, anchor: Floats, settings: Settings, native: Step | None) -> dict[str, Any]:
    reference = CvxpyBackend(program, settings, Tally()).step(anchor)
    if native is None or reference is None:
        return {"gap": np.nan, "excess": np.nan, "agrees": False}
    surrogate = Surrogate(program, anchor, settings.proximal)
    ours, theirs = surrogate.values(native.x), surrogate.values(reference.x)
    gap, excess = (ours[0] - theirs[0]) / surrogate.objective, ours[1:].max()
    return {"gap": gap, "excess": excess, "agrees": bool(abs(gap) <= AGREEMENT and excess <= FEASIBILITY)}
