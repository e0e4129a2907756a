"""One solution: each user's timeline (the paper's Fig. 2) and the descent that led to it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import RegularPolygon
from matplotlib.ticker import MaxNLocator
from scipy.spatial.distance import pdist

from mcc_offload.model.exact import STAGES
from mcc_offload.model.scenario import Scenario
from mcc_offload.plots import style
from mcc_offload.solution import Solution

_BARS = dict(
    zip(
        (*STAGES, "waiting"),
        (
            (style.BLUE, ""),
            (style.SKY, "////"),
            (style.SKY, "||||"),
            (style.ORANGE, ""),
            (style.RED, "xxxx"),
            (style.GREEN, "||||"),
            (style.GREEN, "\\\\\\\\"),
            ("0.85", ""),
            (style.PURPLE, "...."),
            (style.GREY, "----"),
        ),
        strict=True,
    )
)
_MOST_LABELLED_USERS = 40


@style.theme()
def plot_solution(scenario: Scenario, solution: Solution) -> Figure:
    """Draw each user's timeline beside the objective's descent, and a map if the scenario has positions.

    Args:
        scenario: The network.
        solution: A feasible solution of that network.

    Returns:
        A Matplotlib figure, which its `savefig` writes to a file.

    Raises:
        ValueError: The solution has no allocation.
    """
    users = min(int(scenario.is_present.sum()), _MOST_LABELLED_USERS)
    has_map = scenario.user_positions is not None and scenario.station_positions is not None
    figure = Figure((style.PAGE_WIDTH, max(5.0 if has_map else 2.8, 1.4 + 0.2 * users)))
    if has_map:
        panels = figure.subplot_mosaic("tm;td", width_ratios=(1.3, 1))
        timeline, descent = panels["t"], panels["d"]
        draw_map(panels["m"], scenario)
    else:
        timeline, descent = figure.subplots(1, 2, width_ratios=(2, 1))
    draw_timeline(timeline, scenario, solution)
    descent.plot(solution.trace, color=style.BLUE, marker=".")
    descent.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    descent.set(xlabel="Iteration", ylabel=f"Objective of the last descent ({solution.objective_unit})")
    reached = f"{solution.objective:.4g} {solution.objective_unit}"
    figure.suptitle(f"{solution.problem}, effort {solution.effort}: {reached}")
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def draw_timeline(axes: Axes, scenario: Scenario, solution: Solution) -> None:
    if solution.latency is None or solution.allocation is None:
        raise ValueError(f"there is no allocation to draw: the status is {solution.status}")
    present = scenario.is_present
    rows, start = np.arange(present.sum()), np.zeros(present.sum())
    for stage, (color, hatch) in _BARS.items():
        length = 1e3 * solution.latency.get(stage, 0.0 * present)[present]
        if length.any():
            label = stage.replace("_", " ").capitalize()
            axes.barh(
                rows,
                length,
                0.7,
                start,
                label=label,
                color=color,
                hatch=hatch,
                edgecolor="white",
                linewidth=0,
            )
        start = start + length
    if solution.weight is None and solution.objective_unit == "J":
        axes.vlines(
            1e3 * scenario.deadline[present], rows - 0.5, rows + 0.5, color=style.BLACK, label="Deadline"
        )
    for row in np.flatnonzero(~solution.allocation.offloads[present]).tolist():
        axes.text(0, row, " computes locally", va="center", color=style.GREY)
    if len(rows) <= _MOST_LABELLED_USERS:
        axes.set_yticks(rows, [f"cell {cell}, user {user}" for cell, user in np.argwhere(present)])
    axes.set(xlabel="Time (ms)", xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
    axes.grid(False)


def draw_map(axes: Axes, scenario: Scenario) -> None:
    stations, users = scenario.station_positions, scenario.user_positions
    assert stations is not None and users is not None
    for cell, station in enumerate(stations):
        if len(stations) > 1:
            radius = pdist(stations).min() / np.sqrt(3)
            axes.add_patch(
                RegularPolygon(station, 6, radius=radius, fill=False, edgecolor="0.75", linewidth=0.6)
            )
        for user in users[cell, scenario.is_present[cell]]:
            axes.plot(*np.transpose([station, user]), color=style.SKY, linewidth=0.6)
        axes.annotate(str(cell), station, (3, 3), textcoords="offset points", fontsize=7)
    axes.plot(*users[scenario.is_present].T, "o", color=style.BLUE, markersize=2.5, label="User")
    axes.plot(*stations.T, "^", color=style.BLACK, label="Station")
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    axes.grid(False)
