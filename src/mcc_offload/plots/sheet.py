"""A figure at the size at which a journal prints it: its grid of axes, its legend and its heading."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcc_offload.plots.design import Design
from mcc_offload.plots.parts import add_legend

_AXES_HEIGHT, _STRIP_HEIGHT, _AXIS_LABEL_HEIGHT, _LINE_HEIGHT = 1.85, 0.4, 0.35, 0.14  # inches
_LEAST_AXES_WIDTH = 1.7
LETTERS_PER_INCH = 18


class ShownFigure(Figure):
    """Jupyter shows a plain `Figure` only once pyplot has drawn one."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png", dpi=150)
        return picture.getvalue()


def layout(
    design: Design, count: int, strips: int = 0, strip_height: float = _STRIP_HEIGHT
) -> tuple[Figure, list[list[Axes]]]:
    """Make the axes of `count` plots. The first `strips` of them get a second, low pair under them."""
    most = int(design.width / _LEAST_AXES_WIDTH) if design.width > 2.5 * _LEAST_AXES_WIDTH else 1
    rows = math.ceil(count / most)
    columns = math.ceil(count / rows)
    by_row = [[_AXES_HEIGHT, *[strip_height] * (row * columns < strips)] for row in range(rows)]
    heights = [height for row in by_row for height in row]
    figure = ShownFigure((design.width, sum(heights) + rows * _AXIS_LABEL_HEIGHT))
    grid, places = figure.add_gridspec(len(heights), columns, height_ratios=heights), []
    for number in range(count):
        row, column = divmod(number, columns)
        top = sum(map(len, by_row[:row]))
        if number < strips:
            axes = figure.add_subplot(grid[top, column])
            axes.tick_params(labelbottom=False)
            places.append([axes, figure.add_subplot(grid[top + 1, column], sharex=axes)])
        else:
            places.append([figure.add_subplot(grid[top : top + len(by_row[row]), column])])
    return figure, places


def wrapped_for_y(label: str) -> str:
    """A unit stays beside the word before it."""
    wrapped = textwrap.fill(label.replace(" (", "\N{NO-BREAK SPACE}("), int(_AXES_HEIGHT * LETTERS_PER_INCH))
    return wrapped.replace("\N{NO-BREAK SPACE}(", " (")


def wrapped_notes(notes: Sequence[str], inches: float) -> str | None:
    return "\n".join(textwrap.fill(note, int(inches * LETTERS_PER_INCH)) for note in notes) or None


def marked(figure: Figure, watermark: str | None) -> Figure:
    """Print a watermark across the figure, if there is one."""
    if watermark:
        points = min(110 * figure.get_figwidth() / len(watermark), 28)
        look: dict[str, Any] = {"ha": "center", "va": "center", "rotation": 20, "parse_math": False}
        figure.text(0.5, 0.6, watermark, size=points, color="0.4", alpha=0.3, in_layout=False, **look)
    return figure


def finished(figure: Figure, design: Design, handles: Sequence[Artist]) -> Figure:
    letters = int(design.width * LETTERS_PER_INCH)
    for handle in handles:
        handle.set_label(textwrap.fill(str(handle.get_label()), letters - 10))
    height = add_legend(figure, handles, wrapped_notes(design.notes, design.width))
    if heading := textwrap.wrap(design.title, letters):
        figure.suptitle("\n".join(heading))
    figure.set_figheight(round(figure.get_figheight() + height + _LINE_HEIGHT * len(heading), 2))
    figure.align_ylabels()
    return figure
