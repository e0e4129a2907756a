"""The map of the claims over the power budget and the bandwidth."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from mcc_offload.paper.figures.looks import FILLS
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.verdicts.case import MOST_DRAWS
from mcc_offload.paper.verdicts.unstated import answer, held
from mcc_offload.plots import style
from mcc_offload.plots.parts import add_legend

_COLUMNS = 4
_MOST, _FEWER = "#9ecae1", "#f3f3f3"
_FILLS = {"reproduced": "", "holds on average": FILLS["plausible"]} | {
    str(word): fill for word, fill in FILLS.items()
}


@style.print_theme()
def plot_unstated(mapped: pd.DataFrame, claims: dict[str, Claim]) -> Figure:
    counts = held(mapped).sum(axis=1)
    rows = math.ceil((mapped["id"].nunique() + 1) / _COLUMNS)
    figure = Figure((style.PAGE_WIDTH, 1.3 + 1.85 * rows))
    grid = figure.add_gridspec(rows, _COLUMNS)
    panels, draws = [], mapped["draws"].max()
    for name, own in mapped.groupby("id", sort=False):
        own = own.set_index(["power", "bandwidth"])
        heading = f"{name}\n{claims[name].where}: {claims[name].short or claims[name].published}"
        texts = own["measured"].map(_cell)
        texts = texts.mask((own["draws"] < MOST_DRAWS * draws) & (texts != ""), texts.map(_bracketed))
        panels.append((heading, texts, _words(own).map(_FILLS)))
    shades = (counts == counts.max()).map({True: _MOST, False: _FEWER})
    panels.append(("Claims that hold\ntogether", counts.map(str), shades))
    for number, (heading, texts, fills) in enumerate(panels):
        axes = figure.add_subplot(grid[number])
        _draw_cells(axes, texts.unstack(), fills.unstack())
        axes.set(title=heading, xlabel="MHz on a resource")
        axes.set_ylabel("Power budget (J/symbol)" * (number % _COLUMNS == 0))
        axes.tick_params(labelleft=number % _COLUMNS == 0)
    figure.suptitle(
        f"Values that the paper leaves open, tried after the fact.\n{answer(mapped, briefly=True)}"
    )
    used = [Patch(facecolor=fill, label=word) for word, fill in _FILLS.items() if word in set(_words(mapped))]
    note = (
        f"Each cell has our mean over {draws} draws, in users or percent, and its verdict if that were the "
        f"paper's setting.\nIn brackets: over {1 - MOST_DRAWS:.0%} of the draws have no solution. "
        "Two numbers are those of the two points that the claim compares."
    )
    add_legend(figure, used, note)
    return figure


def _words(rows: pd.DataFrame) -> pd.Series:
    return rows["verdict"].mask(rows["holds"] & (rows["verdict"] != "reproduced"), "holds on average")


def _bracketed(text: str) -> str:
    return "\n".join(f"({line})" for line in text.splitlines())


def _cell(measured: str) -> str:
    numbers = [float(number) for number in measured.split("; ") if number]
    return "\n".join(
        f"{round(one, 0 if abs(one) >= 9.95 and round(one) != 100 else 1) + 0.0:g}" for one in numbers
    )


def _draw_cells(axes: Axes, texts: pd.DataFrame, fills: pd.DataFrame) -> None:
    for row in range(texts.shape[0]):
        for column in range(texts.shape[1]):
            corner, text = (column - 0.5, row - 0.5), texts.iat[row, column]
            axes.add_patch(Rectangle(corner, 1, 1, facecolor=fills.iat[row, column], edgecolor="white"))
            size = 5.5 if "\n" in text or len(text) > 4 else 7
            axes.text(column, row, text, ha="center", va="center_baseline", size=size, linespacing=0.95)
    axes.set_xticks(range(texts.shape[1]), [f"{hertz / 1e6:g}" for hertz in texts.columns], size=7)
    axes.set_yticks(range(texts.shape[0]), [f"{one:g}".replace("e-0", "e-") for one in texts.index], size=7)
    axes.set(xlim=(-0.5, texts.shape[1] - 0.5), ylim=(-0.5, texts.shape[0] - 0.5), frame_on=False)
    axes.tick_params(length=0)
    axes.grid(False)
