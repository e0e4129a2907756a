"""From a figure's table to its files."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from mcc_offload.claims.marks import Mark
from mcc_offload.experiments.curves import convergence_curves, sweep_curves
from mcc_offload.experiments.tables import read_table
from mcc_offload.files.atomic import write_csv
from mcc_offload.plots.figures import Design, plot_convergence, plot_sweep, plot_tradeoff
from mcc_offload.plots.style import save_figure


def render(output: list[str], table: str, kind: str, pairs: list[list[str]], design: dict[str, Any]) -> None:
    draws = read_table(table)
    layout = Design(**design)._replace(marks=[Mark(*mark) for mark in design["marks"]])
    if kind == "convergence":
        curves, plot = convergence_curves(draws), plot_convergence
    elif kind == "tradeoff":
        curves, plot = sweep_curves(draws, ("energy", "latency")), plot_tradeoff
    else:
        curves, plot = sweep_curves(draws, layout.show, pairs), plot_sweep
    write_outputs(output, curves, plot(curves, layout))
    print(f"{len(curves)} plotted numbers from {len(draws)} solutions")


def write_outputs(paths: list[str], numbers: pd.DataFrame, figure: Figure) -> None:
    """The first path takes the numbers, and the others the figure."""
    write_csv(Path(paths[0]), numbers)
    for path in paths[1:]:
        save_figure(figure, Path(path))
