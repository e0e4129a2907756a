"""What distinguishes one of the paper's problems from another, as data."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.formulation.delivery import OWN_STATION, Delivery
from mcc_offload.formulation.objectives import Objective
from mcc_offload.model.allocation import RESOURCES, Allocation
from mcc_offload.model.allocation_checks import field_shapes, only_of
from mcc_offload.model.exact import Evaluation, cost_of
from mcc_offload.model.scenario import QUANTITIES, SWITCHES, Scenario
from mcc_offload.model.wired import Stage, equal_shares, stage_share, wired_stages
from mcc_offload.solvers.program import Fact


@dataclass(frozen=True, eq=False)
class Variant:
    """A problem on one network with its discrete choices made, which leaves a smooth one. By default P.1."""

    scenario: Scenario
    objective: Objective
    selection: Flags | None = None  # who offloads; None for everybody
    placement: Floats | float | None = 1.0  # u, or None to optimise it
    equal: tuple[str, ...] = ()  # stages that are shared equally
    delivery: Delivery = OWN_STATION
    caps_energy: bool = False  # Eq. (27): offloading must not cost more than computing locally
    fixed: Mapping[str, Any] = field(default_factory=dict)  # fields of Allocation; they override the above
    start: Allocation | None = None  # where the first descent begins
    room: float = 0.0  # the fraction by which a deadline may be passed, within the accepted excess
    memory: dict[object, Any] = field(default_factory=dict)  # shared by the variants of one solve

    def __post_init__(self) -> None:
        for name, held in (("selection", "offloads"), ("placement", "cloud_fraction")):
            if held in self.fixed:
                object.__setattr__(self, name, self.fixed[held])

    @cached_property
    def offloads(self) -> Flags:
        present = self.scenario.is_present
        return present if self.selection is None else self.selection & present

    def remembered(self, derive: Callable[..., Fact], *arguments: Hashable) -> Fact:
        """`derive(scenario, *arguments)`, worked out once."""
        if (key := (derive, self.scenario, *arguments)) not in self.memory:
            self.memory[key] = derive(self.scenario, *arguments)
        return self.memory[key]

    @cached_property
    def key_without_channels(self) -> tuple[object, ...]:
        """Equal for variants that differ only in their channels, in what they fix and in where they start."""
        scenario = self.scenario
        values = [
            *(getattr(scenario, name) for name in (*QUANTITIES, *SWITCHES)),
            self.offloads,
            self.placement,
        ]
        return (
            *(value.tobytes() if isinstance(value, np.ndarray) else value for value in values),
            *(scenario.uplink.shape, scenario.downlink.shape, scenario.backhaul_hops, scenario.clusters),
            *(self.objective, self.equal, self.delivery, self.caps_energy, self.room),
        )

    @property
    def field_shapes(self) -> dict[str, tuple[int, ...]]:
        return field_shapes(self.scenario, self.delivery.cooperative)

    @property
    def has_own_deadlines(self) -> bool:
        """Each user's latency has a limit of its own. Otherwise all are measured against common times."""
        return self.objective.has_deadlines and not self.delivery.in_phases

    def resource(self, direction: str) -> Integers | None:
        """Each user's resource; None gives user k resource k. A start's resources do not count."""
        return self.fixed.get(f"{direction}_resource")

    def on_resources_of(self, allocation: Allocation) -> "Variant":
        chosen = {name: value for name, value in vars(allocation).items() if name in RESOURCES}
        return replace(self, fixed={**self.fixed, **chosen}) if chosen else self

    @property
    def fixes_amounts(self) -> bool:
        """Whether more than the resources is fixed."""
        return any(name not in RESOURCES for name in self.fixed)

    def fixes_covariance(self, direction: str) -> bool:
        return f"{direction}_covariance" in self.fixed

    @cached_property
    def held(self) -> dict[str, Any]:
        """The fixed fields, with zeros for the users who do not offload."""
        return {name: only_of(self.offloads, name, values) for name, values in self.fixed.items()}

    @cached_property
    def held_cost(self) -> Evaluation:
        """What the fixed fields cost and use by themselves."""
        zeros: dict[str, Any] = {name: np.zeros(shape) for name, shape in self.field_shapes.items()}
        zeros["offloads"] = self.offloads
        return cost_of(self.scenario, Allocation(**zeros | self.held))

    @cached_property
    def places(self) -> tuple[Floats, Floats]:
        """1 where a task can run in the cloud, and 1 where it can run in the cloudlet."""
        cloud, edge = (
            self.offloads & np.isfinite(sum(stage.least_seconds for stage in self.stages(placement)))
            for placement in (1.0, 0.0)
        )
        edge &= (self.scenario.cloudlet_capacity > 0)[:, None]
        return 1.0 * (cloud | (self.offloads & ~edge)), 1.0 * edge

    def stages(self, placement: Floats | float | None) -> list[Stage]:
        """The wired stages under a placement. For None, each stage holds the whole task, if it can."""
        offloads = self.offloads.astype(float)
        in_cloud, at_edge = (
            self.places if placement is None else (offloads * placement, offloads * (1 - placement))
        )
        stages = wired_stages(self.scenario, in_cloud, at_edge, self.delivery.cooperative)
        return [stage._replace(fixed_share=self._fixed_share(stage)) for stage in stages]

    def _fixed_share(self, stage: Stage) -> Floats | None:
        if (share := self.fixed.get(f"{stage.name}_share")) is not None:
            return stage_share(self.scenario, stage, share)
        return equal_shares(stage, self.offloads) if stage.name in self.equal else None
