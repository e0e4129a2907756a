"""The overall verdicts at a glance, in three groups."""

import math
import textwrap

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mcc_offload.paper.figures.looks import GROUP_FILLS
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.verdicts.judgement import GROUPS
from mcc_offload.plots import style

_LINE, _GAP = 0.2, 0.05  # inches


@style.print_theme()
def plot_summary(overall: pd.DataFrame, claims: dict[str, Claim]) -> Figure:
    """Every claim gets a tile of one size, so a group's area shows its count."""
    groups = {name: overall.loc[overall["verdict"].isin(words), "id"] for name, words in GROUPS.items()}
    spans = [2 if len(ids) == max(map(len, groups.values())) > 8 else 1 for ids in groups.values()]
    rows = max(math.ceil(len(ids) / span) for ids, span in zip(groups.values(), spans, strict=True))
    width, height, left = (style.PAGE_WIDTH - 2 * _GAP) / sum(spans), (rows + 1.3) * _LINE, 0.0
    figure = Figure((style.PAGE_WIDTH, height))
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, style.PAGE_WIDTH), ylim=(height, 0))
    for (group, ids), span, fill in zip(groups.items(), spans, GROUP_FILLS, strict=True):
        axes.text(left + 0.04, 0.8 * _LINE, f"{group}: {len(ids)}", weight="bold", size=9)
        for number, name in enumerate(ids):
            column, row = divmod(number, math.ceil(len(ids) / span))
            x, y, claim = left + column * width, (row + 1.2) * _LINE, claims[name]
            axes.add_patch(Rectangle((x, y), width, _LINE, facecolor=fill, edgecolor="white"))
            text = textwrap.shorten(f"{claim.where}: {claim.short or name}", int(22 * width), placeholder="…")
            axes.text(x + 0.04, y + _LINE / 2, text, va="center_baseline", size=7.5)
        left += span * width + _GAP
    axes.set_axis_off()
    return figure
