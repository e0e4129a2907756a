"""What distinguishes one of the paper's problems from another, as data."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Flags, Floats
from mcc_offload.model.exact import Evaluation
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.wired import Stage, wired_stages


class Goal(NamedTuple):
    """The objective. Uplink and local energy always count."""

    counts_downlink: bool = True
    # lambda in J/s; with it, the longest latency is priced and deadlines are ignored
    weight: float | None = None

    def value(self, evaluation: Evaluation) -> float:
        energy = evaluation.energy
        delay = (self.weight or 0.0) * float(evaluation.latency["total"].max())
        return energy.uplink + energy.local + (energy.downlink if self.counts_downlink else 0.0) + delay


@dataclass(frozen=True, eq=False)
class Variant:
    """A continuous problem. The defaults give P.1."""

    scenario: Scenario
    goal: Goal
    selection: Flags | None = None  # who offloads; None for everybody
    placement: Floats | float | None = 1.0  # u, or None to optimise it
    equal: tuple[str, ...] = ()  # stages that are shared equally
    cooperative: bool = False  # network MIMO on the downlink
    caps_energy: bool = False  # Eq. (27): offloading must not cost more than computing locally

    @property
    def offloads(self) -> Flags:
        return np.ones(self.scenario.shape, bool) if self.selection is None else self.selection

    def stages(self, placement: Floats | float | None) -> list[Stage]:
        """The wired stages under a placement. For None, each stage holds the whole task, if it can."""
        offloads = self.offloads.astype(float)
        if placement is None:
            in_cloud, at_edge = offloads, offloads * (self.scenario.cloudlet_capacity > 0)[:, None]
        else:
            in_cloud, at_edge = offloads * placement, offloads * (1 - placement)
        return wired_stages(self.scenario, in_cloud, at_edge, self.equal, self.cooperative)
