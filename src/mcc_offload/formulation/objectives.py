"""What a problem minimises. An objective gives its value, its terms in a program, and its part in a bound."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.errors import InputError
from mcc_offload.model.exact import Energy, Evaluation
from mcc_offload.model.scenario import Scenario
from mcc_offload.solvers.program import Row, scaled

EnergyKind = Literal["uplink", "total"]
User = tuple[int, int]  # its cell, and its number there


@dataclass(frozen=True)
class Objective:
    """The sum of priority x energy + latency_price x latency over the users, within the deadlines."""

    counted_energy: EnergyKind = "total"  # "uplink" leaves out the energy of receiving
    weight: float | None = None  # J/s, for an objective that takes one

    name: ClassVar = "energy"  # under which it is stored
    unit: ClassVar = "J"
    has_deadlines: ClassVar = True
    takes_weight: ClassVar = False
    takes_prices: ClassVar = True  # the scenario's `latency_price`

    def label(self, scenario: Scenario) -> str:
        """What is minimised, in words."""
        energy = "priority x " * bool(np.any(scenario.priority != 1)) + f"{self.counted_energy} energy"
        return energy + " + latency_price x latency" * scenario.has_prices

    def joules(self, energy: Energy) -> float:
        """The sum of the kinds of energy that are counted."""
        return energy.uplink + energy.local + (energy.downlink if self.counted_energy == "total" else 0.0)

    def value(self, evaluation: Evaluation) -> float:
        return self.joules(evaluation.prioritised) + evaluation.latency_cost()

    def energy_price(self, scenario: Scenario, direction: str) -> Floats:
        """What a joule that each user spends on the "uplink", the "downlink" or "local" adds to it."""
        counts = direction != "downlink" or self.counted_energy == "total"
        return np.full(scenario.shape, scenario.priority * counts)

    def latency_terms(self, scenario: Scenario, of_user: Mapping[User, Row], longest: Row) -> Row:
        """Its terms in a program, given the terms that add up to each user's latency and to the longest."""
        price = np.full(scenario.shape, scenario.latency_price)
        return [term for user, row in of_user.items() if price[user] for term in scaled(row, price[user])]

    def local_cost(self, evaluation: Evaluation) -> float:
        """What the users who compute locally add. No program holds it, so a lower bound adds it too."""
        computing = np.where(evaluation.offloads, 0.0, evaluation.user_energy["local"])
        return float((evaluation.priority * computing).sum()) + evaluation.latency_cost("local")

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, **vars(self)}


class EnergyAndLongestLatency(Objective):
    """The energy, plus `weight` x the longest latency, as in P.2. Deadlines are ignored."""

    name, has_deadlines, takes_weight, takes_prices = "weighted", False, True, False

    def label(self, scenario: Scenario) -> str:
        return f"{super().label(scenario)} + {self.weight:g} J/s x latency"

    def value(self, evaluation: Evaluation) -> float:
        return super().value(evaluation) + (self.weight or 0.0) * float(evaluation.latency["total"].max())

    def latency_terms(self, scenario: Scenario, of_user: Mapping[User, Row], longest: Row) -> Row:
        return scaled(longest, self.weight or 0.0)


class LongestLatency(Objective):
    """The longest latency alone. Energy is free, and deadlines are ignored."""

    name, unit, has_deadlines, takes_prices = "fastest", "s", False, False

    def label(self, scenario: Scenario) -> str:
        return "the longest latency"

    def value(self, evaluation: Evaluation) -> float:
        return float(evaluation.latency["total"].max())

    def energy_price(self, scenario: Scenario, direction: str) -> Floats:
        return np.zeros(scenario.shape)

    def latency_terms(self, scenario: Scenario, of_user: Mapping[User, Row], longest: Row) -> Row:
        return longest

    def local_cost(self, evaluation: Evaluation) -> float:
        return 0.0


def objective_from_dict(stored: Mapping[str, Any]) -> Objective:
    """Rebuild an objective from its `to_dict`. Of the classes with its name, the least derived one counts."""
    kinds = [Objective]
    for kind in kinds:  # which grows by each one's subclasses
        if kind.name == stored["name"]:
            return kind(stored["counted_energy"], stored["weight"])
        kinds += kind.__subclasses__()
    raise InputError(f"objective: '{stored['name']}' is unknown; import the file that defines it")
