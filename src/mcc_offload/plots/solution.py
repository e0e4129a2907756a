"""One solution: each user's timeline (the paper's Fig. 2) and the descent that led to it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle, RegularPolygon
from matplotlib.ticker import MaxNLocator

from mcc_offload.model.allocation import Allocation
from mcc_offload.model.exact import STAGES
from mcc_offload.model.places import hexagonal_grid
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
_MOST_LABELLED_USERS, _MOST_LABELLED_SEATS, _MOST_LABELLED_STATIONS = 40, 80, 40


@style.theme()
def plot_solution(scenario: Scenario, solution: Solution) -> Figure:
    """Draw each user's timeline beside the objective's descent, and a map if the scenario has positions.

    Under "offload", a chart of who has which resource of which station takes the descent's place. The
    timelines of more than 40 users are sorted, and not named.

    Args:
        scenario: The network.
        solution: A feasible solution of that network.

    Returns:
        A Matplotlib figure, which its `savefig` writes to a file.

    Raises:
        ValueError: The solution has no allocation.
    """
    users = int(scenario.is_present.sum())
    has_map = scenario.user_positions is not None and scenario.station_positions is not None
    if has_map and users > _MOST_LABELLED_USERS:
        figure = Figure((style.PAGE_WIDTH, 8.0))
        panels = figure.subplot_mosaic("mm;td", width_ratios=(1.3, 1), height_ratios=(1.6, 1))
    elif has_map:
        figure = Figure((style.PAGE_WIDTH, max(5.0, 1.4 + 0.2 * users)))
        panels = figure.subplot_mosaic("tm;td", width_ratios=(1.3, 1))
    else:
        figure = Figure(
            (style.PAGE_WIDTH, max(2.8, 1.4 + 0.2 * users) if users <= _MOST_LABELLED_USERS else 4)
        )
        panels = figure.subplot_mosaic("td", width_ratios=(2, 1))
    timeline, descent = panels["t"], panels["d"]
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
    """A bar of stages for each user. Too many to name are sorted, and their bars touch."""
    if solution.latency is None or solution.allocation is None:
        raise ValueError(f"there is no allocation to draw: the status is {solution.status}")
    present = scenario.is_present
    rows, start = np.arange(present.sum()), np.zeros(present.sum())
    stays_local, are_named = ~solution.allocation.offloads[present], len(rows) <= _MOST_LABELLED_USERS
    order = rows if are_named else np.lexsort((solution.latency["total"][present], stays_local))
    for stage, (color, hatch) in _BARS.items():
        length = 1e3 * solution.latency.get(stage, 0.0 * present)[present][order]
        look: dict[str, Any] = {"facecolor": color, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
        look["label"] = stage.replace("_", " ").capitalize()
        if length.any() and are_named:
            axes.barh(rows, length, 0.7, start, **look)
        elif length.any():
            edges = np.arange(len(rows) + 1) - 0.5
            axes.stairs(start + length, edges, baseline=start, orientation="horizontal", fill=True, **look)
        start = start + length
    deadline = 1e3 * scenario.deadline[present][order]
    if solution.weight is None and solution.objective_unit == "J" and np.isfinite(deadline).any():
        axes.vlines(deadline, rows - 0.5, rows + 0.5, color=style.BLACK, label="Deadline")
    if "local" not in solution.latency and stays_local.any():
        for row in np.flatnonzero(stays_local).tolist() if are_named else [len(rows) - stays_local.sum() / 2]:
            axes.text(0, row, " computes locally", va="center", color=style.GREY)
    if are_named:
        names = [f"cell {cell}, user {user}" for cell, user in np.argwhere(present)]
        if scenario.cells_are_nominal:
            names = [f"user {row}" for row in rows]
        elif solution.allocation.station is not None:  # the chart of the seats shows these numbers
            names = [f"{row}: {name}" for row, name in enumerate(names)]
        axes.set_yticks(rows, names)
    else:
        axes.set_ylabel("Users, sorted by latency" + "; local ones last" * bool(stays_local.any()))
    axes.set(xlabel="Time (ms)", xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
    axes.grid(False)


def draw_seats(axes: Axes, scenario: Scenario, allocation: Allocation) -> None:
    """A square for each resource of each station, with its user's number and the colour of its server."""
    station, resource = (index[scenario.is_present] for index in seats_of(allocation, scenario.shape))
    in_cloud = allocation.cloud_fraction[scenario.is_present] > 0.5
    stations, resources = scenario.shape[0], min(scenario.resource_count, max(resource.max() + 1, 8))
    for user in np.flatnonzero(station >= 0).tolist():
        corner = resource[user] - 0.45, station[user] - 0.45
        axes.add_patch(
            Rectangle(
                corner, 0.9, 0.9, color=_BARS["cloud" if in_cloud[user] else "cloudlet"][0], linewidth=0
            )
        )
        if stations * max(resources, 4) <= _MOST_LABELLED_SEATS:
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
    users, joined = users[scenario.is_present], joined[scenario.is_present]
    offloads = allocation.offloads[scenario.is_present] if allocation else joined >= 0
    few = len(stations) <= _MOST_LABELLED_STATIONS
    for station in stations if (spacing := _grid_spacing(scenario)) else ():
        radius = spacing / np.sqrt(3)
        axes.add_patch(RegularPolygon(station, 6, radius=radius, fill=False, edgecolor="0.75", linewidth=0.6))
    for number, station in enumerate(stations if few else ()):
        axes.annotate(str(number), station, (3, 3), textcoords="offset points", fontsize=7)
    links = np.stack([stations[joined[offloads]], users[offloads]], 1)
    axes.add_collection(LineCollection(list(links), color=style.SKY, linewidth=0.6, zorder=1))
    for shown, label, color, face in (
        (offloads, "User" if offloads.all() else "User who offloads", style.BLUE, style.BLUE),
        (~offloads, "Local user", style.GREY, "none"),
    ):
        if shown.any():
            look: dict[str, Any] = {"color": color, "markerfacecolor": face, "markeredgewidth": 0.5}
            axes.plot(*users[shown].T, "o", markersize=2.5 if few else 2, label=label, **look)
    axes.plot(*stations.T, "^", color=style.BLACK, markersize=6 if few else 3.5, label="Station")
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    axes.grid(False)


def _grid_spacing(scenario: Scenario) -> float:
    """The distance between neighbours if the stations are those of `hexagonal`, and else 0."""
    assert scenario.station_positions is not None
    places = np.asarray(scenario.station_positions) @ [1, 1j]
    if scenario.sites_are_real or len(places) < 2:
        return 0.0
    spacing = float(abs(places[1]))
    return spacing if np.allclose(places, hexagonal_grid(len(places), spacing)) else 0.0
