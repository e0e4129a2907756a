"""The map of the sensitivity study."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mcc_offload.paper.figures.looks import FILLS
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.plots import style
from mcc_offload.plots.parts import add_legend


def _cell_text(measured: str) -> str:
    if not measured:
        return "-"
    number = float(measured)
    return f"{number:.0f}" if abs(number) >= 10 else f"{number:.1f}"


@style.theme()
def plot_sensitivity(table: pd.DataFrame, claims: dict[str, Claim]) -> Figure:
    readings = (
        table.groupby("id", sort=False)["reading"]
        .agg(list)
        .sort_values(key=lambda lists: -lists.map(len), kind="stable")
    )
    order = {"index": list(dict.fromkeys(readings.explode())), "columns": table["id"].unique()}
    shown = table.assign(
        code=table["verdict"].map(list(FILLS).index),
        text=table["measured"].map(_cell_text),
    )
    codes, texts = (
        shown.pivot(index="reading", columns="id", values=name).reindex(**order) for name in ("code", "text")
    )
    figure = Figure((style.PAGE_WIDTH, 2.9 + 0.19 * len(codes)))
    figure.set_layout_engine("constrained", w_pad=0.12)
    axes, fills = figure.subplots(), ListedColormap(list(FILLS.values()))
    sns.heatmap(
        codes.astype(float),
        annot=np.array(texts.fillna("")),
        fmt="",
        annot_kws={"color": style.BLACK, "fontsize": 7},
        cmap=fills,
        vmin=-0.5,
        vmax=len(FILLS) - 0.5,
        cbar=False,
        linewidths=1,
        xticklabels=[f"{claims[name].where}: {claims[name].short or name}" for name in codes.columns],
        yticklabels=True,
        ax=axes,
    )
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.set_xticks(
        axes.get_xticks(),
        [label.get_text() for label in axes.get_xticklabels()],
        rotation=60,
        ha="left",
        rotation_mode="anchor",
    )
    axes.set(xlabel="", ylabel="")
    axes.grid(False)
    handles = [
        Patch(facecolor=fill, label=verdict)
        for verdict, fill in FILLS.items()
        if verdict in set(table["verdict"])
    ]
    note = (
        f"Our values for one draw of the tasks and {table['draws'].max()} of the channels.\n"
        "The headings give the paper's. Blank: the change does not apply."
    )
    figure.suptitle("The paper's numbers when one omitted or printed value is changed")
    add_legend(figure, handles, note)
    return figure
