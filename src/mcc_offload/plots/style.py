"""One look for every figure: a colour, marker and dash for each scheme, legible in greyscale too."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import seaborn as sns
from matplotlib import ticker
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from mcc_offload.io.atomic import replacing
from mcc_offload.io.fonts import EVERYWHERE

PAGE_WIDTH = 7.16  # inches: two journal columns
TEXT_SIZE = 8  # points, as in a journal's captions
COLORS = {
    "blue": "#0072b2", "orange": "#e69f00", "green": "#009e73", "red": "#d55e00",
    "purple": "#cc79a7", "sky": "#56b4e9", "black": "#222222", "grey": "#777777",
}  # fmt: skip
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK, GREY = COLORS.values()
PUBLISHED = {
    "marker": "*",
    "markersize": 11,
    "markeredgecolor": BLACK,
    "markeredgewidth": 0.6,
    "linestyle": "",
    "zorder": 5,
}


_COVER = ("-", "-.", "--", ":", "")  # from the line that hides most
_WIDE, _THIN = 1.8, 0.7  # points: the lines of a user's own schemes, and those beside them


class Look(NamedTuple):
    label: str
    color: str
    marker: str
    linestyle: str
    size: float = 4.0
    width: float | None = None  # of the line, unless it follows the marker's size

    def line(self) -> dict[str, Any]:
        return {
            "color": self.color,
            "marker": self.marker,
            "linestyle": self.linestyle,
            "markersize": self.size,
            # Where curves coincide, a broken or thin line must lie on the solid or wide one.
            "linewidth": self.width or 0.3 + 0.18 * self.size,
            "zorder": 2 + _COVER.index(self.linestyle) / 10 + 0.5 * (self.width == _THIN),
        }


_SPARE_COLORS = (BLACK, PURPLE, BLUE, SKY, RED, GREEN, ORANGE, GREY)
_SPARE_MARKERS = "sXoPD^v<>hpd"
DASHES = ("-", "--", ":", "-.")
_NUMBERED = [(BLACK, "o"), (BLUE, "s"), (RED, "^"), (GREEN, "D"), (PURPLE, "v"), (ORANGE, "P"), (SKY, "X")]


def numbered_looks(labels: Sequence[str]) -> list[Look]:
    """For curves that are not schemes, such as users."""
    return [
        Look(label, color, marker, dashes, 3.5)
        for label, (color, marker), dashes in zip(labels, cycle(_NUMBERED), cycle(DASHES))
    ]


def looks(
    labels: Mapping[str, str | None], own: Collection[str], usual: Mapping[str, list[str]]
) -> dict[str, Look]:
    """The look of each named scheme, with its label if it has one. A user's `own` schemes stand out.

    `usual` has the label, colour, marker and dashes of the built-in ones.
    """
    chosen = {name: Look(one[0], COLORS[one[1]], one[2], one[3]) for name, one in usual.items() if one[1:]}
    for name in labels:
        if name not in chosen:  # it takes the colour, marker and dashes that the figure uses least
            used = Counter(part for look in chosen.values() for part in look[1:4])
            color, marker, dashes = (
                min(kind, key=used.__getitem__) for kind in (_SPARE_COLORS, _SPARE_MARKERS, DASHES)
            )
            chosen[name] = Look(usual.get(name, [name])[0], color, marker, dashes)
    chosen = {name: chosen[name]._replace(label=labels[name] or chosen[name].label) for name in labels}
    mine, others = [name for name in labels if name in own], [name for name in labels if name not in own]
    # Later schemes get smaller markers, so that equal values do not hide one another.
    if mine and others:
        for name, size, dashes in zip(mine, np.linspace(6.0, 5.0, len(mine)), cycle(DASHES)):
            chosen[name] = chosen[name]._replace(size=size, width=_WIDE, linestyle=dashes)
        for name, size in zip(others, np.linspace(4.0, 2.6, len(others)), strict=True):
            chosen[name] = chosen[name]._replace(size=size, width=_THIN)
    elif len(labels) > 1:
        sizes = np.linspace(min(4.4 + 0.45 * len(labels), 6.8), 2.9, len(labels))
        for name, size in zip(labels, sizes, strict=True):
            chosen[name] = chosen[name]._replace(size=size)
    return chosen


@contextmanager
def theme(fallbacks: Sequence[str] = ()) -> Iterator[None]:
    own = {
        "font.family": [EVERYWHERE, *fallbacks],
        "text.parse_math": False,  # a $ in a user's label is a $
        "grid.color": "0.92",
        "axes.grid": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.linewidth": 0.7,
        **{f"{axis}tick.major.{key}": value for axis in "xy" for key, value in (("size", 3), ("width", 0.7))},
        **{f"{axis}tick.minor.size": 1.5 for axis in "xy"},
        "lines.markersize": 4,
        "hatch.linewidth": 0.4,
        "lines.linewidth": 1.2,
        "legend.frameon": False,
        "figure.titlesize": 10,
        "figure.labelsize": 7,
        "figure.constrained_layout.use": True,
    }
    with mpl.rc_context():
        mpl.rcdefaults()  # a user's matplotlibrc must not change the figures
        mpl.rcParams.update(sns.axes_style("ticks") | sns.plotting_context("paper", 0.85) | own)
        yield


@contextmanager
def print_theme(fallbacks: Sequence[str] = ()) -> Iterator[None]:
    """For a figure that is printed at its own size, beside text in Times."""
    texts = ("font.size", "axes.labelsize", "axes.titlesize", "xtick.labelsize", "ytick.labelsize")
    texts_around = ("legend.fontsize", "legend.title_fontsize", "figure.titlesize", "figure.labelsize")
    own: dict[Any, Any] = {
        "font.family": ["STIXGeneral", EVERYWHERE, *fallbacks],  # STIX ships with Matplotlib too
        **dict.fromkeys((*texts, *texts_around), TEXT_SIZE),
        **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), "black"),
        "axes.spines.top": True,
        "axes.spines.right": True,
        "axes.linewidth": 0.5,
        "axes.titlepad": 3,
        "grid.linewidth": 0.4,
        "grid.color": "0.88",
        **{f"{axis}tick.direction": "in" for axis in "xy"},
        **{f"{axis}tick.{kind}.width": 0.5 for axis in "xy" for kind in ("major", "minor")},
        "lines.linewidth": 1.0,
        "legend.borderpad": 0.1,
        "legend.borderaxespad": 0.2,
        "legend.labelspacing": 0.25,
        "legend.columnspacing": 1.2,
        "legend.handletextpad": 0.5,
        "figure.constrained_layout.h_pad": 0.02,
        "figure.constrained_layout.w_pad": 0.02,
    }
    with theme(), mpl.rc_context(own):
        yield


def plain_log_ticks(axis: Axis, values: Sequence[float]) -> None:
    """Label a logarithmic axis with ordinary numbers."""
    span = max(values) / min(values)
    steps = (1,) if span > 90 else (1, 2, 5) if span > 8 else (1, 2, 3, 5, 7) if span > 4 else None
    axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=12) if steps else ticker.MaxNLocator(5))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def save_figure(figure: Figure, path: Path, *, for_print: bool = False) -> None:
    """Without dates or random ids, so that equal numbers give equal bytes."""
    metadata = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}.get(path.suffix.lower())
    with (
        print_theme() if for_print else theme(),  # ticks are made only now
        mpl.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "mcc-offload"}),
        replacing(path) as partial,
    ):
        figure.savefig(partial, dpi=250 if for_print else 150, metadata=metadata)
