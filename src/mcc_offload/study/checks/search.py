"""Whether a figure's savings are settled: a far longer search must leave them where they are."""

from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcc_offload.estimates import saving
from mcc_offload.io.atomic import write_csv
from mcc_offload.solvers.backend import Tally
from mcc_offload.study.solve.batches import FORMAT_VERSION, read_batch
from mcc_offload.study.solve.records import scenarios, solve_point

MOST_SHIFT = 0.2  # percentage points
_DESCENTS = 8


def check_search(
    batches: list[tuple[dict[str, Any], str, str]], draws: int, pairs: list[tuple[str, str]], output: Path
) -> None:
    """Each of `batches` is some columns, such as the scheme, then a batch and its channels."""
    rows = [
        {**columns, **row}
        for columns, batch, channels in batches
        for row in _solved_again(Path(batch), Path(channels), draws)
    ]
    shifts = saving_shifts(pd.DataFrame(rows), pairs)
    print(shifts.to_string(), flush=True)
    if (shifts["shift"].abs() > MOST_SHIFT).any():
        raise SystemExit(
            f"A longer search moves a saving by over {MOST_SHIFT} points; raise solver.beam_starts."
        )
    write_csv(output, shifts)


def _solved_again(batch: Path, channels: Path, draws: int) -> list[dict[str, float]]:
    point, records = read_batch(batch)
    settings = point["settings"] | {"starts": _DESCENTS, "seed": point["settings"]["seed"] + 1}
    rows = []
    for draw, scenario in islice(scenarios(point, channels), max(draws - min(records), 0)):
        stored = records[draw]["solution"]
        found = longer = stored["objective"] or np.nan
        if point["effort"] == "search" and "function" not in point:
            again = solve_point(point | {"effort": "best", "settings": settings}, scenario, Tally())
            longer = np.fmin(found, again.objective or np.nan)
        rows.append({"draw": draw, "found": found, "longer": longer})
    return rows


def saving_shifts(objectives: pd.DataFrame, pairs: list[tuple[str, str]]) -> pd.DataFrame:
    """Each saving before and after, over the draws that both schemes solved the first time."""
    rows = []
    for (panel, x), place in objectives.groupby(["panel", "x"], sort=False, dropna=False):
        table = place.pivot(index="draw", columns="scheme", values=["found", "longer"])
        for pair in pairs:
            both = table.loc[:, (slice(None), list(pair))]
            solved = both.dropna()
            before, after = (
                saving(solved[run, pair[0]].to_numpy(), solved[run, pair[1]].to_numpy(), 0)
                if len(solved)
                else np.nan
                for run in ("found", "longer")
            )
            rows.append(
                {
                    "format_version": FORMAT_VERSION,
                    "panel": panel,
                    "x": x,
                    "scheme": pair[0],
                    "reference": pair[1],
                }
                | {"draws": len(solved), "newly_solved": len(both["longer"].dropna()) - len(solved)}
                | {"saving": before, "longer_saving": after, "shift": after - before}
            )
    return pd.DataFrame(rows)
