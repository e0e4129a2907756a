"""What more points of a user's scheme cost a study, when their solves cost next to nothing.

Writes benchmarks/starts.csv.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml

from mcc_offload.io.atomic import write_csv

FILE = Path(__file__).with_name("starts.csv")
FEW, MANY, REPEATS = 2, 14, 6
_SCHEME = """def by_cycles(scenario):
    return {"cloud_share": scenario.cycles / scenario.cycles.sum()}
"""


def study_seconds(points: int) -> float:
    """Measure the processor time of a whole study on two cores, in a new folder."""
    sweep = {"quantity": "deadline", "values": [0.2 + 0.01 * point for point in range(points)]}
    figure = {"sweep": sweep, "schemes": [{"function": "mine.py:by_cycles"}]}
    study = {"draws": 2, "scenario": {"channels": {"cells": 2, "users": 1}}, "figures": {"sweep": figure}}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mine.py").write_text(_SCHEME)
        Path(folder, "study.yaml").write_text(yaml.safe_dump(study))
        command = [sys.executable, "-m", "mcc_offload", "run", "study.yaml", "--cores", "2"]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def summarise(results: pd.DataFrame) -> str:
    seconds = results.groupby("points")["seconds"].median()
    few, many = seconds[FEW], seconds[MANY]
    return (
        f"With solves of negligible cost, a sweep of a user's scheme over {MANY} points takes "
        f"{many / few:.2f} times the processor time of one over {FEW}:\n{many:.1f} s against {few:.1f} s "
        f"for the whole study on 2 cores, as medians of {REPEATS} runs."
    )


if __name__ == "__main__":
    rows = [{"points": points, "seconds": study_seconds(points)} for points in (FEW, MANY) * REPEATS]
    write_csv(FILE, results := pd.DataFrame(rows))
    print(summarise(results))
