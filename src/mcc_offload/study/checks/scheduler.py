"""The scheduler against exhaustive search, draw by draw."""

from pathlib import Path

import numpy as np
import pandas as pd

from mcc_offload.io.atomic import write_csv
from mcc_offload.study.tables.tables import FORMAT_VERSION, read_table


def compare(table: pd.DataFrame, scheduler: str, exhaustive: str) -> pd.DataFrame:
    ours, best = (
        table[table["scheme"] == name].set_index(["panel", "x", "draw"]) for name in (scheduler, exhaustive)
    )
    best = best.loc[ours.index]
    return pd.DataFrame(
        {
            "format_version": FORMAT_VERSION,
            "status": ours["status"],
            "exhaustive_status": best["status"],
            "same_set": ours["feasible"]
            & np.array(list(map(np.array_equal, ours["offloads"], best["offloads"]))),
            "count_gap": best["offloading"] - ours["offloading"],
            "energy_gap": ours["energy"] / best["energy"] - 1,
        }
    ).reset_index()


def check_scheduler(table: Path, scheduler: str, exhaustive: str, output: Path) -> None:
    gaps = compare(read_table(table), scheduler, exhaustive)
    write_csv(output, gaps)
    print(
        gaps.groupby(["panel", "x"], sort=False)[["same_set", "count_gap", "energy_gap"]].mean().to_string()
    )
