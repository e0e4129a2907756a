"""From a figure's table to its files."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from mcc_offload.errors import InputError, naming
from mcc_offload.io.atomic import write_csv, write_text
from mcc_offload.plots import style
from mcc_offload.plots.design import Design
from mcc_offload.plots.drawing import Drawing
from mcc_offload.study.tables.tables import read_table

_FORMAT_VERSION = 1  # of a stored design


def render(table: Path, look: dict[str, Any], files: Mapping[str, str]) -> None:
    """`look` holds the figure's `kind`, its `design`, and the `pairs` of schemes of its savings."""
    draws = read_table(table)
    with naming(f"figures.{table.stem}"):
        drawing = _drawing(draws, look)
    counted = draws.drop_duplicates(["panel", "scheme"])[["panel", "scheme", "counted_energy"]]
    design = drawing.design
    notes = {"tolerance": design.tolerance, "unlike_terms": design.unlike, "saving_in": design.saved}
    counted = counted.assign(**{name: note for name, note in notes.items() if note})
    write_text(_design_file(table), json.dumps({"format_version": _FORMAT_VERSION, **look}))
    numbers = drawing.numbers.merge(counted, how="left", on=["panel", "scheme"])
    in_order = sorted(numbers, key=lambda name: name == "published")  # released columns keep their places
    write_csv(Path(files["csv"]), numbers[in_order])
    write_text(Path(files["tex"]), drawing.latex())
    save_all(drawing.main(), (files["pdf"], files["png"]), for_print=True)
    save_all(drawing.diagnostics(), (files["diagnostics_pdf"], files["diagnostics_png"]))
    print(f"{len(drawing.numbers)} plotted numbers from {len(draws)} solutions")


def _drawing(draws: pd.DataFrame, look: dict[str, Any]) -> Drawing:
    return Drawing(draws, Design.from_dict(look["design"]), look["kind"], look["pairs"])


def redraw(draws: pd.DataFrame, table: Path) -> Figure:
    """The main figure as `render` last drew it from this table, or else in the usual design."""
    if (path := _design_file(table)).exists():
        with naming(path):
            stored = json.loads(path.read_text(encoding="utf-8"))
            if (found := stored["format_version"]) != _FORMAT_VERSION:
                raise InputError(f"format_version: this release reads {_FORMAT_VERSION}, but found {found}")
            drawing = _drawing(draws, stored)
    else:
        drawing = Drawing(
            draws, Design.usual_for(draws), "sweep" if draws["x"].count() else "convergence", ()
        )
    figure = drawing.main()
    with style.print_theme(drawing.design.fonts):
        figure.draw_without_rendering()  # makes the ticks, which would else take the caller's style
    return figure


def _design_file(table: Path) -> Path:
    return table.with_suffix(".design.json")


def save_all(figure: Figure, paths: Sequence[str], *, for_print: bool = False) -> None:
    for path in paths:
        style.save_figure(figure, Path(path), for_print=for_print)
        figure.set_layout_engine("none")  # laying it out takes most of the time, and once is enough
