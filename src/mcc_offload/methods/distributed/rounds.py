"""The simulation around the cells: it deals out their facts, carries signals and messages, and records."""

from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.formulation.outcome import Outcome, Status
from mcc_offload.formulation.variant import Variant
from mcc_offload.methods.distributed.air import Air
from mcc_offload.methods.distributed.cell import Cell, Choice
from mcc_offload.methods.distributed.knowledge import CellFacts, LinkFacts
from mcc_offload.methods.distributed.messages import Post
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.exact import cost_of
from mcc_offload.model.rates import downlink_paths, uplink_paths
from mcc_offload.model.wired import Stage, share_fields
from mcc_offload.solvers.settings import Settings

_UNSETTLED = "The cells did not settle. The allocation is feasible, but may be far from a local optimum."


def run_rounds(variant: Variant, settings: Settings) -> Outcome:
    """For P.1, where every user with bits to send has a channel to send them on."""
    scenario, stages = variant.scenario, variant.stages(1.0)
    cells = [Cell(facts_of(variant, stages, number), settings) for number in range(scenario.shape[0])]
    airs, post = (Air(uplink_paths(scenario)), Air(downlink_paths(scenario))), Post(len(cells))
    trace: list[float] = []
    while len(trace) < settings.max_iterations and not all(cell.agreement.is_over for cell in cells):
        allocation = _joined(variant, stages, [cell.choice for cell in cells])
        trace.append(variant.objective.value(cost_of(scenario, allocation)))
        uplink = airs[0].disturbance(allocation.uplink_covariance)
        downlink = airs[1].disturbance(allocation.downlink_covariance)
        for sender, cell in enumerate(cells):
            for receiver, message in cell.measure(uplink[sender], downlink[sender]).items():
                post.send(sender, receiver, message)
        for receiver, cell in enumerate(cells):
            cell.read(post.collect(receiver))
    return replace(_outcome(variant, stages, cells, trace), measures={"messages": post.numbers_sent})


def facts_of(variant: Variant, stages: list[Stage], cell: int) -> CellFacts:
    """Copies, so that no array leads back to the rest of the network."""
    scenario = variant.scenario
    amplitude, nothing = np.sqrt(scenario.noise_psd), np.zeros(scenario.shape[1])
    receive_energy = np.full(scenario.shape, scenario.receive_energy)[cell]
    uplink = LinkFacts(
        is_uplink=True,
        channels=scenario.uplink[:, :, cell] / amplitude,
        bits=scenario.input_bits[cell].copy(),
        bandwidth=scenario.uplink_bandwidth,
        budget=scenario.user_budget[cell].copy(),
        sending_weight=variant.objective.energy_price(scenario, "uplink")[cell],
        receiving_cost=nothing,
    )
    downlink = LinkFacts(
        is_uplink=False,
        channels=scenario.downlink[:, :, cell] / amplitude,
        bits=scenario.output_bits[cell].copy(),
        bandwidth=scenario.downlink_bandwidth,
        budget=scenario.station_budget[[cell]],
        sending_weight=nothing,
        receiving_cost=variant.objective.energy_price(scenario, "downlink")[cell] * receive_energy,
    )
    seconds = np.array([stage.seconds[cell] for stage in stages])
    is_shared = np.array([stage.name == "cloud" or stage.hop is not None for stage in stages])
    price = np.full(scenario.shape, scenario.latency_price)[cell].copy()
    return CellFacts(cell, uplink, downlink, scenario.deadline[cell].copy(), price, seconds, is_shared)


def _joined(variant: Variant, stages: list[Stage], choices: list[Choice]) -> Allocation:
    uplink, downlink, shares = (np.array(field) for field in zip(*choices, strict=True))
    wired: dict[str, Any] = share_fields(
        variant.scenario, stages, list(shares.swapaxes(0, 1)), cooperative=False
    )
    return Allocation(
        offloads=variant.offloads,
        cloud_fraction=1.0 * variant.offloads,
        uplink_covariance=uplink,
        downlink_covariance=downlink,
        **wired,
    )


def _outcome(variant: Variant, stages: list[Stage], cells: list[Cell], trace: list[float]) -> Outcome:
    """The trace gets one more entry, for the allocation that the cells are left with."""
    agreement, best = cells[0].agreement, [cell.best for cell in cells if cell.best]
    allocation = _joined(variant, stages, best or [cell.choice for cell in cells])
    evaluation = cost_of(variant.scenario, allocation)
    objective, rounds = variant.objective.value(evaluation), len(trace)
    if not best:
        message = (
            f"The cells found no feasible allocation in {rounds} rounds. At best a user took "
            f"{agreement.least_lateness:.4g} times its deadline. This is no proof that none exists."
        )
        return Outcome(
            "no_feasible_point", message, trace=[*trace, objective], closest=agreement.least_lateness
        )
    status: Status = "converged" if agreement.is_over and agreement.is_settled else "iteration_limit"
    message = "" if agreement.is_settled else _UNSETTLED
    return Outcome(status, message, objective, allocation, evaluation, [*trace, objective])
