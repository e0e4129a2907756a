"""`mcc-offload check`."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import mcc_offload
from mcc_offload.arrays import Floats
from mcc_offload.cli.exits import exit_on_bad_input
from mcc_offload.cli.summary import budgets, sizes
from mcc_offload.errors import naming
from mcc_offload.formulation.bounds import least_radio_times
from mcc_offload.io.named_files import anchored
from mcc_offload.io.pairing import listings_of
from mcc_offload.io.scenario_keys import expanded
from mcc_offload.io.text import read_mapping
from mcc_offload.model.scenario import SWITCHES, Scenario
from mcc_offload.model.wired import latency_floor, wired_stages


def check(scenario: Annotated[Path, typer.Argument(help="A YAML or JSON file; `init` writes one.")]) -> None:
    """Say what was read from a scenario or a study, without solving it. Exits with 2 for bad input."""
    with exit_on_bad_input():
        with naming(scenario):
            keys = read_mapping(scenario)
        given = set(expanded(keys))  # also those that a shorthand sets
        if "figures" in given:
            _check_study(scenario)
            shared, figures = keys.get("scenario") or {}, (keys["figures"] or {}).values()
            _print_tables(scenario, *(shared | ((figure or {}).get("scenario") or {}) for figure in figures))
            return
        network = mcc_offload.load_scenario(scenario)
    if "tasks" in given:
        given |= {"input_bits", "output_bits"}
    if "cycles_per_bit" in given:
        given.add("cycles")
    if "total_bandwidth" in given:
        given |= {"uplink_bandwidth", "downlink_bandwidth"}
    given |= {key for key in ("cycles", "deadline") if f"min_{key}" in keys.get("tasks", ())}
    present = network.is_present

    def mark(*keys: str) -> str:
        left_out = [key for key in keys if key not in given]
        if len(left_out) == len(keys):
            return " (default)"
        return f" (default {', '.join(left_out)})" if left_out else ""

    _print_tables(scenario, keys)
    print(f"sizes: {sizes(network)}{mark('channels')}")
    print(f"budgets: {budgets(network)}{mark('uplink_power', 'downlink_power')}")
    receiver = np.broadcast_to(network.receive_energy, network.shape)[present] * network.downlink_bandwidth
    print(f"receiver: {_span(receiver)} W{mark('receive_energy')}")
    print(f"noise: {10 * np.log10(network.noise_psd) + 30:.4g} dBm/Hz{mark('noise_psd')}")
    for name, unit in (("bandwidth", "MHz"), ("backhaul", "Mbit/s")):
        pair = f"uplink_{name}", f"downlink_{name}"
        up, down = (_span(np.asarray(getattr(network, key)) / 1e6, "g") for key in pair)
        print(f"{name}: {up} {unit} up, {down} {unit} down{mark(*pair)}")
    for hop in network.backhaul_hops:
        cells = ", ".join(map(str, hop.cells))
        print(f"hop of cells {cells}: {hop.uplink / 1e6:g} Mbit/s up, {hop.downlink / 1e6:g} Mbit/s down")
    print(f"cloud: {network.cloud_capacity / 1e9:.4g} Gcycle/s{mark('cloud_capacity')}")
    print(
        f"cloudlets: {_span(np.asarray(network.cloudlet_capacity) / 1e9)} Gcycle/s{mark('cloudlet_capacity')}"
    )
    kappa = np.broadcast_to(network.switched_capacitance, network.shape)[present]
    print(f"switched capacitance: {_span(kappa)}{mark('switched_capacitance')}")
    for direction, power in (
        ("uplink", network.user_budget[..., None]),
        ("downlink", network.station_budget),
    ):
        gain = np.mean(np.abs(getattr(network, direction)) ** 2, (-1, -2))
        print(f"{direction} SNR at full power: {_own_and_cross(network, power * gain / network.noise_psd)}")
    print(
        f"tasks: {_span(network.input_bits[present] / 1e6)} Mbit in, "
        f"{_span(network.output_bits[present] / 1e6)} Mbit out, {_span(network.cycles[present] / 1e6)} Mcycle"
        + mark("input_bits", "output_bits", "cycles")
    )
    deadlines = network.deadline[present & np.isfinite(network.deadline)]
    endless = f", and none for {present.sum() - len(deadlines)} users" * int(len(deadlines) < present.sum())
    print(
        f"deadline: {_span(1e3 * deadlines)} ms{endless}{mark('deadline')}"
        if len(deadlines)
        else "deadline: none"
    )
    for key, unit in (
        ("priority", ""),
        ("latency_price", " J/s"),
        ("min_clock", " cycle/s"),
        ("max_clock", " cycle/s"),
        ("arrival_rate", " tasks/s"),
        ("idle_power", " W"),
    ):
        if key in given:
            print(f"{key}: {_span(np.broadcast_to(getattr(network, key), network.shape)[present])}{unit}")
    for key in (key for key in SWITCHES if key in given):
        print(f"{key}: {str(getattr(network, key)).lower()}")
    if "resources" in given or network.cells_are_nominal or network.fades_by_resource:
        fading = ", each with its own fading" * network.fades_by_resource
        print(
            f"resources: {network.resource_count} at each station{fading}, under offload{mark('resources')}"
        )
    if len(deadlines) and network.cloud_capacity and not network.cells_are_nominal:
        print(f"floor: {_floor(network)}")


def _print_tables(file: Path, *scenarios: dict[str, Any]) -> None:
    """Which column of which table fed each key, and what ordered its rows."""
    listings = (listing for keys in scenarios for listing in listings_of(anchored(keys, file.parent)))
    for account in dict.fromkeys(listing.account for listing in listings if listing.side):
        print(account)


def _check_study(study: Path) -> None:
    from mcc_offload.pipeline import plan_jobs  # slow to import, and a scenario does not need it

    plan = plan_jobs(arguments={"study": str(study.absolute()), "paper": False}).plan
    draws: dict[str, int] = {}
    for name, entries in plan.entries.items():
        print(f"{name}: {len(entries)} points x {entries[0].draws} draws")
        for entry in entries:
            for point in (entry.point, *plan.points.by_name[entry.point]["rivals"]):
                draws[point] = max(entry.draws, draws.get(point, 0))
    print(
        f"solves: {sum(draws.values())}, with the simpler schemes that a built-in one must not be worse than"
    )


def _span(values: Floats, form: str = ".4g") -> str:
    return " to ".join(dict.fromkeys(format(end, form) for end in (values.min(), values.max())))


def _own_and_cross(scenario: Scenario, snr: Floats) -> str:
    """`snr` is [cell, user, station]."""
    is_own, names = np.eye(scenario.shape[0], dtype=bool)[:, None], ("own", "cross")
    if scenario.cells_are_nominal:
        is_own, names = snr == snr.max(-1, keepdims=True), ("strongest station", "others")
    with np.errstate(divide="ignore"):
        groups = {
            name: 10 * np.log10(snr[links & scenario.is_present[..., None]])
            for name, links in zip(names, (is_own, ~is_own), strict=True)
        }
    return ", ".join(f"{name} {_span(levels, '.1f')} dB" for name, levels in groups.items() if levels.size)


def _floor(scenario: Scenario) -> str:
    in_cloud, (uplink, downlink) = 1.0 * scenario.is_present, least_radio_times(scenario)
    stages = wired_stages(scenario, in_cloud, 0 * in_cloud)
    floor = latency_floor(stages, uplink + downlink, scenario.deadline)
    deadlines = np.unique(scenario.deadline[scenario.is_present])
    seconds = f" ({1e3 * floor.ratio * deadlines[0]:.4g} ms)" if len(deadlines) == 1 else ""
    verdict = ", so `joint` is infeasible" if floor.ratio > 1 else ""
    least = f"at least {floor.ratio:.4g} times its deadline{seconds}"
    return f"with every task in the cloud, some user needs {least}{verdict}"
