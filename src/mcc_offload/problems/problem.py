"""What a problem states."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mcc_offload.errors import InputError
from mcc_offload.formulation.delivery import OWN_STATION, Delivery
from mcc_offload.formulation.objectives import EnergyKind, Objective
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.rates import flattened
from mcc_offload.model.scenario import Scenario
from mcc_offload.solvers.settings import Effort
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

Freedom = Literal[
    "the cloud", "the cloudlet", "local computing", "cooperation", "other resources", "other stations"
]
_USUAL = Traits()


@dataclass(frozen=True)
class Problem:
    """What may be chosen and what is minimised. The defaults give P.1."""

    name: str
    method: str = "descent"  # the one that runs when only the problem is named
    energy: EnergyKind = "total"  # what the paper counts
    objectives: tuple[type[Objective], ...] = (Objective,)  # of two, a weight picks the one that takes it
    freedoms: tuple[Freedom, ...] = ("the cloud",)  # what its allocations may use
    equal: tuple[str, ...] = ()  # wired stages that are shared equally
    delivery: Delivery = OWN_STATION
    # The problems whose every allocation is also one of this problem, the most restricted first.
    restrictions: tuple[str, ...] = ()
    traits: Traits = _USUAL  # under its usual method

    @property
    def offloads(self) -> bool:
        """Some user may send its task away."""
        return "the cloud" in self.freedoms or "the cloudlet" in self.freedoms

    @property
    def selects(self) -> bool:
        """Users may compute locally, and offload only if that saves energy."""
        return "local computing" in self.freedoms and not self.seats

    @property
    def seats(self) -> bool:
        """Each user who offloads takes one resource of any station."""
        return "other stations" in self.freedoms

    @property
    def places(self) -> bool:
        """Each task may run in the cloud or in the cloudlet."""
        return "the cloud" in self.freedoms and "the cloudlet" in self.freedoms

    @property
    def has_choices(self) -> bool:
        """It has discrete choices, so the bound of one variant is none for the whole problem."""
        return len(set(self.freedoms) - {"cooperation"}) > 1

    @property
    def takes_weight(self) -> bool:
        return any(kind.takes_weight for kind in self.objectives)

    @property
    def needs_weight(self) -> bool:
        return all(kind.takes_weight for kind in self.objectives)

    @property
    def admits_joint(self) -> bool:
        """Its rules allow what `joint` does, which is to share the cloud freely among all users."""
        return "the cloud" in self.freedoms and not (self.equal or self.seats)

    def objective(self, energy: EnergyKind | None = None, weight: float | None = None) -> Objective:
        kind = next(kind for kind in self.objectives if kind.takes_weight == (weight is not None))
        return kind(energy or self.energy, weight)

    def posed(self, base: Variant) -> Variant:
        """`base` holds the network, the objective, and what the caller fixes or starts from."""
        if base.scenario.has_queues and (self.selects or self.delivery.in_phases or self.places):
            raise InputError(
                f"arrival_rate: {self.name} has no model of queues. They are modelled where every task runs "
                "in one given server and no stations cooperate, as under joint"
            )
        if base.scenario.has_prices:
            if base.scenario.has_queues:
                raise InputError(
                    "latency_price: cannot go with arrival_rate, since waiting has no price here"
                )
            if not base.objective.takes_prices or self.delivery.in_phases or (self.selects and self.offloads):
                raise InputError(
                    f"latency_price: {self.name} cannot count it. offload, joint, the equal schemes, "
                    "edge, hybrid, assign and local do"
                )
        if self.offloads:
            base = replace(base, scenario=self._as_in_the_paper(base))
        if "station" in base.fixed or (base.start and base.start.station is not None):
            raise InputError(
                f"station: under {self.name} each user joins its own cell's; offload lets it choose"
            )
        return replace(
            base,
            selection=None if self.offloads else np.zeros(base.scenario.shape, bool),
            placement=None if self.places else float("the cloudlet" not in self.freedoms),
            equal=self.equal,
            delivery=self.delivery,
            caps_energy=self.selects,
        )

    def check_effort(self, effort: Effort) -> None:
        """Refuse an effort that its methods do not have."""

    def without_method(self, variant: Variant, solver: Solver) -> Outcome | None:
        """The outcome if the fixed fields leave its methods nothing to choose, and otherwise None."""
        return None

    def _as_in_the_paper(self, base: Variant) -> Scenario:
        """The network with the keys of `offload` worked into its channels. The others are refused."""
        scenario = base.scenario
        for key, is_refused in (
            ("power_control", not scenario.power_control),
            ("idle_power", np.any(scenario.idle_power)),
            ("interference", not scenario.interference and self.delivery.cooperative),
        ):
            if is_refused:
                raise InputError(f"{key}: {self.name} has no model of it; offload has")
        if scenario.fades_by_resource and scenario.resource_count < scenario.shape[1]:
            raise InputError(
                f"resources: {self.name} needs one for each of a cell's {scenario.shape[1]} users, but the "
                f"channels have {scenario.resource_count}. offload chooses who gets them"
            )
        if "other resources" in self.freedoms:
            return scenario
        return flattened(scenario, base.resource("uplink"), base.resource("downlink"))
