"""One solution: each user's timeline (the paper's Fig. 2) and the descent that led to it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle, RegularPolygon
from matplotlib.ticker import MaxNLocator
from scipy.spatial.distance import pdist

from mcc_offload.model.allocation import Allocation
from mcc_offload.model.exact import STAGES
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.seats import seats_of
from mcc_offload.plots import style
from mcc_offload.solution import Solution

_BARS = dict(
    zip(
        (*STAGES, "waiting", "local"),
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
            ("0.7", ""),
        ),
        strict=True,
    )
)
_MOST_LABELLED_USERS, _MOST_LABELLED_SEATS = 40, 80


@style.theme()
def plot_solution(scenario: Scenario, solution: Solution) -> Figure:
    """Draw each user's timeline beside the objective's descent, and a map if the scenario has positions.

    Under "offload", a chart of who has which resource of which station takes the descent's place.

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
    else:
        timeline, descent = figure.subplots(1, 2, width_ratios=(2, 1))
    draw_timeline(timeline, scenario, solution)
    assert solution.allocation is not None
    if solution.allocation.station is None:
        descent.plot(solution.trace, color=style.BLUE, marker=".")
        descent.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        descent.set(xlabel="Iteration", ylabel=f"Objective ({solution.objective_unit})")
    else:
        draw_seats(descent, scenario, solution.allocation)
    if has_map:
        draw_map(panels["m"], scenario, solution.allocation)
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
    if (
        solution.weight is None
        and solution.objective_unit == "J"
        and np.isfinite(scenario.deadline[present]).any()
    ):
        axes.vlines(
            1e3 * scenario.deadline[present], rows - 0.5, rows + 0.5, color=style.BLACK, label="Deadline"
        )
    for row in (
        () if "local" in solution.latency else np.flatnonzero(~solution.allocation.offloads[present]).tolist()
    ):
        axes.text(0, row, " computes locally", va="center", color=style.GREY)
    if len(rows) <= _MOST_LABELLED_USERS:
        names = [f"cell {cell}, user {user}" for cell, user in np.argwhere(present)]
        if scenario.cells_are_nominal:
            names = [f"user {row}" for row in rows]
        elif solution.allocation.station is not None:  # the chart of the seats shows these numbers
            names = [f"{row}: {name}" for row, name in enumerate(names)]
        axes.set_yticks(rows, names)
    axes.set(xlabel="Time (ms)", xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
    axes.grid(False)


def draw_seats(axes: Axes, scenario: Scenario, allocation: Allocation) -> None:
    """A square for each resource of each station, with its user's number and the colour of its server."""
    station, resource = (index[scenario.is_present] for index in seats_of(allocation, scenario.shape))
    in_cloud = allocation.cloud_fraction[scenario.is_present] > 0.5
    stations, resources = scenario.shape[0], min(scenario.resource_count, max(resource.max() + 1, 8))
    for user in np.flatnonzero(station >= 0).tolist():
        corner = resource[user] - 0.45, station[user] - 0.45
        axes.add_patch(Rectangle(corner, 0.9, 0.9, color=_BARS["cloud" if in_cloud[user] else "cloudlet"][0]))
        if stations * resources <= _MOST_LABELLED_SEATS:
            axes.text(
                resource[user],
                station[user],
                str(user),
                ha="center",
                va="center",
                color="white",
                weight="bold",
            )
    axes.set(xlabel="Resource", ylabel="Station", xlim=(-0.5, resources - 0.5), ylim=(stations - 0.5, -0.5))
    axes.set_title(f"Who went where; {(station < 0).sum()} of {len(station)} stay local")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    axes.grid(False)


def draw_map(axes: Axes, scenario: Scenario, allocation: Allocation | None = None) -> None:
    """A line joins each user to its station, which is its cell's unless the allocation chooses one."""
    stations, users = scenario.station_positions, scenario.user_positions
    assert stations is not None and users is not None
    joined = seats_of(allocation, scenario.shape)[0] if allocation else np.indices(scenario.shape)[0]
    for cell, station in enumerate(stations):
        if len(stations) > 1:
            radius = pdist(stations).min() / np.sqrt(3)
            axes.add_patch(
                RegularPolygon(station, 6, radius=radius, fill=False, edgecolor="0.75", linewidth=0.6)
            )
        for user in users[(joined == cell) & scenario.is_present]:
            axes.plot(*np.transpose([station, user]), color=style.SKY, linewidth=0.6)
        axes.annotate(str(cell), station, (3, 3), textcoords="offset points", fontsize=7)
    axes.plot(*users[scenario.is_present].T, "o", color=style.BLUE, markersize=2.5, label="User")
    axes.plot(*stations.T, "^", color=style.BLACK, label="Station")
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    axes.grid(False)
