"""The paper's numbers beside ours, as curves over the power budget."""

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mcc_offload.paper.figures.looks import with_units_attached
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.verdicts.case import MOST_DRAWS
from mcc_offload.paper.verdicts.unstated import CRITERION, budget_text
from mcc_offload.plots import style
from mcc_offload.plots.parts import add_legend, hollow_handle
from mcc_offload.plots.style import Look

_COLUMNS = 3
_PUBLISHED = Look("Published value", style.RED, "", "--")
_CRITERION = "#fbe6d8"


@style.print_theme()
def plot_unstated(mapped: pd.DataFrame, claims: dict[str, Claim]) -> Figure:
    """A panel for each claim of one published number, with a curve for each bandwidth of the map."""
    shown = {name: claim for name, claim in claims.items() if len(claim.value) == 1}
    rows = max(math.ceil(len(shown) / _COLUMNS), 1)
    figure = Figure((style.PAGE_WIDTH, 0.45 + 1.9 * rows))
    bandwidths, draws = sorted(mapped["bandwidth"].unique(), reverse=True), mapped["draws"].max()
    labels = [f"Ours at {hertz / 1e6:g} MHz" for hertz in bandwidths]
    looks = dict(zip(bandwidths, style.numbered_looks(labels), strict=True))
    for number, (name, claim) in enumerate(shown.items(), 1):
        axes = figure.add_subplot(rows, _COLUMNS, number)
        _draw_claim(axes, claim, mapped[mapped["id"] == name], looks, draws)
    handles = [
        *(Line2D([], [], label=look.label, **look.line()) for look in (*looks.values(), _PUBLISHED)),
        Patch(facecolor=_CRITERION, label="Near enough to count"),
        hollow_handle(f"Over {1 - MOST_DRAWS:.0%} of the draws have no solution"),
    ]
    note = f"Means of {draws} channel draws, with 95% intervals. We tried these budgets after the fact."
    add_legend(figure, handles, note)
    return figure


def _draw_claim(axes: Axes, claim: Claim, rows: pd.DataFrame, looks: dict[float, Look], draws: int) -> None:
    published = abs(claim.value[0])
    least, most = rows[CRITERION].max()
    # A range that is open on one side is shaded as far there as on the other.
    band = np.nan_to_num(
        [least, most], nan=published, neginf=2 * published - most, posinf=2 * published - least
    )
    axes.axhspan(*band, color=_CRITERION, linewidth=0, zorder=0)
    axes.axhline(published, **_PUBLISHED.line())
    for bandwidth, own in rows.groupby("bandwidth"):
        look, few = looks[bandwidth], own["draws"] < MOST_DRAWS * draws
        mean, low, high = (pd.to_numeric(own[part], errors="coerce") for part in ("measured", "low", "high"))
        axes.fill_between(own["power"], low, high, color=look.color, alpha=0.15, linewidth=0)
        axes.plot(own["power"], mean, **look.line())
        hollow = look._replace(linestyle="").line()
        axes.plot(own["power"][few], mean[few], markerfacecolor="white", **hollow)
    subject = "Users who offload" if claim.test.endswith("_offload") else rows["unit"].max()
    if claim.test == "saving":
        subject = "Extra energy (%)" if claim.value[0] < 0 else "Energy saving (%)"
    axes.set(xscale="log", xlabel="Power budget (J/symbol)", ylabel=subject)
    axes.set_xlim(rows["power"].min() / 1.6, rows["power"].max() * 1.6)
    axes.xaxis.set_major_formatter(lambda power, _: budget_text(power, ".0e"))
    axes.xaxis.set_minor_formatter("")
    axes.set_title(textwrap.fill(with_units_attached(f"{claim.where}: {claim.statement}"), 42))
