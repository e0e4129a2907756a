"""A solution as tables for the terminal."""

import math
from typing import cast

from rich import box
from rich.console import Console
from rich.table import Table

from mcc_offload.api import objective_of
from mcc_offload.arrays import Flags, Floats, trace
from mcc_offload.formulation.objectives import EnergyKind
from mcc_offload.io.solution_file import user_rows
from mcc_offload.model.antennas import existing
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution

# Title, the suffix of the columns in `user_rows`, and the factor to the unit shown.
_SECTIONS = (
    ("Energy (J)", "_energy", 1.0),
    ("Transmit power (dBm)", "_power", 1.0),
    ("Latency (ms)", "_latency", 1e3),
    ("Shares (%)", "_share", 100.0),
)


def print_summary(scenario: Scenario, solution: Solution) -> None:
    console = Console(markup=False, highlight=False)
    console.print(f"{solution.problem}: {solution.status}")
    if solution.message and "coarse_stop" not in solution.measures:  # that one is a warning
        console.print(solution.message, soft_wrap=True)
    console.print(f"sizes: {sizes(scenario)}", soft_wrap=True)
    console.print(f"budgets: {budgets(scenario)}", soft_wrap=True)
    if solution.energy is None or solution.allocation is None:
        return
    parts = ", ".join(f"{name} {joules:.6g} J" for name, joules in solution.energy.items() if joules)
    objective = objective_of(solution.problem, solution.weight, cast(EnergyKind, solution.counted_energy))
    unit = objective.unit
    console.print(f"objective: {solution.objective:.6g} {unit} ({objective.label(scenario)})", soft_wrap=True)
    console.print(f"energy: {parts or '0 J'}", soft_wrap=True)
    if solution.lower_bound and solution.objective:
        # Rounded up, so that the sentence stays true.
        gap = max(math.ceil(1e4 * (solution.objective / solution.lower_bound - 1)), 1) / 100
        console.print(
            f"lower bound: {solution.lower_bound:.6g} {unit}, so at most {gap:g}% above the optimum"
        )
    kkt = "" if solution.kkt_residual is None else f", KKT residual {solution.kkt_residual:.1e}"
    nodes = f"{solution.measures['nodes']} nodes, then " if solution.measures.get("nodes") else ""
    console.print(f"effort {solution.effort}: {nodes}{solution.iterations} iterations{kkt}")
    rows = [row for row in user_rows(solution) if scenario.is_present[row["cell"], row["user"]]]
    for direction in ("uplink", "downlink"):
        joules = trace(getattr(solution.allocation, f"{direction}_covariance"))
        for row in rows:
            watts = joules[row["cell"], row["user"]] * getattr(scenario, f"{direction}_bandwidth")
            row[f"{direction}_power"] = _dbm(watts) if watts > 0 else None
    who = ["user"] if scenario.cells_are_nominal else ["cell", "user"]
    for number, row in enumerate(rows):
        row |= {
            "runs in": _place(row["offloads"], row["cloud_fraction"]),
            "resource": row.get("uplink_resource"),
        }
        row |= {"user": number} if scenario.cells_are_nominal else {}
        row |= {} if row["offloads"] else {"station": "-", "resource": "-"}
    where = ["runs in", *(("station", "resource") if solution.allocation.station is not None else ())]
    for title, suffix, factor in _SECTIONS:
        names = [name for name in rows[0] if name.endswith(suffix) and any(row[name] for row in rows)]
        if not names:
            continue
        table = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        labels = who + where * (suffix == "_energy")
        for header in (*labels, *(name.removesuffix(suffix).replace("_", "\n") for name in names)):
            table.add_column(header, justify="right", overflow="fold")
        for row in rows:
            table.add_row(
                *(str(row[label]) for label in labels),
                *("-" if row[name] is None else f"{factor * row[name]:.4g}" for name in names),
            )
        console.print()
        console.print(table)


def budgets(scenario: Scenario) -> str:
    user = scenario.user_budget[scenario.is_present] * scenario.uplink_bandwidth
    station = scenario.station_budget * scenario.downlink_bandwidth
    return f"{_span(user)} for a user, {_span(station)} for a station"


def _span(watts: Floats) -> str:
    ends = sorted({watts.min(), watts.max()})
    return " to ".join(f"{_dbm(end):.3g} dBm ({end:.3g} W)" for end in ends)


def _dbm(watts: float) -> float:
    return 10 * math.log10(watts) + 30


def _place(offloads: bool, cloud_fraction: float) -> str:
    if not offloads:
        return "device"
    return {0.0: "cloudlet", 1.0: "cloud"}.get(cloud_fraction, f"{cloud_fraction:.1%} cloud")


def sizes(scenario: Scenario) -> str:
    counts = scenario.is_present.sum(1).tolist()
    users = (
        f"{_counted(counts[0], 'user')}{' each' * (len(counts) > 1)}"
        if len(set(counts)) == 1
        else f"{' + '.join(map(str, counts))} users"
    )
    up, down = _antennas(scenario, "uplink"), _antennas(scenario, "downlink")
    antennas = up if up == down else f"uplink with {up}; downlink with {down}"
    if scenario.cells_are_nominal:
        return f"{_counted(sum(counts), 'user')} among {_counted(len(counts), 'station')}; {antennas}"
    return f"{_counted(len(counts), 'cell')} with {users}; {antennas}"


def _antennas(scenario: Scenario, direction: str) -> str:
    users, stations = existing(scenario, direction)
    at_user = _range(users[scenario.is_present])
    return f"{at_user} antenna{'s' * (at_user != '1')} at a user and {_range(stations)} at a station"


def _range(exists: Flags) -> str:
    counts = exists.sum(-1)
    return " to ".join(map(str, sorted({counts.min(), counts.max()})))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
