"""A frozen suite: its networks, and the best that is known on each.

`NAME.yaml` says how the networks are drawn, and `NAME.csv` has a row for each draw that is scored.
"""

import csv
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mcc_offload.api import solve
from mcc_offload.errors import InputError, suggestion
from mcc_offload.io.channels.keys import DrawnChannels
from mcc_offload.io.text import read_mapping
from mcc_offload.io.validation import validate
from mcc_offload.model.channels import draw_channels
from mcc_offload.model.recipe import build_scenario, with_screened_tasks
from mcc_offload.model.scenario import Scenario
from mcc_offload.study.config.overrides import PointKeys
from mcc_offload.study.training import FIRST_TRAINING_DRAW, Example

FOLDER = Path(__file__).with_name("suites")
SUITES = ("small-v1", "fifteen-v1", "tight-v1", "hexagonal-v1")


class Case(NamedTuple):
    draw: int
    scenario: Scenario
    best_known: float
    lower_bound: float


def checksum(scenario: Scenario) -> float:
    """A number and not a hash, since processors differ in the last digit."""
    arrays = scenario.uplink, scenario.downlink, scenario.input_bits, scenario.output_bits, scenario.cycles
    entries = np.concatenate([(array / np.abs(array).mean()).ravel() for array in arrays])
    return float((np.exp(1j * np.arange(len(entries))) * entries).real.sum())


class Suite:
    def __init__(self, name: str) -> None:
        """Without its version, a name stands for the newest."""
        if not (versions := [one for one in SUITES if name in (one, one.rpartition("-v")[0])]):
            raise InputError(f"--suite: '{name}' is unknown; {suggestion(name, SUITES)}")
        self.name = versions[-1]
        described = read_mapping(FOLDER / f"{self.name}.yaml")
        self.about, self._margin = described["about"], described.get("above_least_deadline")
        keys = validate(PointKeys, described["scenario"])
        assert isinstance(keys.channels, DrawnChannels)
        self._channels: dict[str, Any] = keys.channels.arguments()
        self._recipe = with_screened_tasks(keys.recipe(), draw_channels(**self._channels))
        self._examples: list[Example] = []

    def network(self, draw: int, deadline: float | None = None) -> Scenario:
        """A stored `deadline` keeps a suite from moving with the solver."""
        keys: dict[str, Any] = self._channels | {"draw": draw}
        scenario = build_scenario(self._recipe, draw_channels(**keys), draw)
        if deadline is None and self._margin:
            deadline = self._margin * solve(scenario, "fastest").objective
        return scenario if deadline is None else replace(scenario, deadline=np.full(scenario.shape, deadline))

    @cached_property
    def cases(self) -> list[Case]:
        cases = []
        with (FOLDER / f"{self.name}.csv").open() as file:
            for row in csv.DictReader(file):
                scenario = self.network(int(row["draw"]), float(row["deadline"]))
                if abs(checksum(scenario) - float(row["checksum"])) > 1e-6:
                    raise InputError(
                        f"{self.name}: draw {row['draw']} is not the network that was frozen. NumPy "
                        f"{np.__version__} may draw other random numbers; use the version in requirements.txt"
                    )
                cases.append(
                    Case(int(row["draw"]), scenario, float(row["best_known"]), float(row["lower_bound"]))
                )
        return cases

    def examples(self, count: int) -> list[Example]:
        """Solved draws to learn from. None is scored."""
        for number in range(len(self._examples), count):
            scenario = self.network(FIRST_TRAINING_DRAW + number)
            self._examples.append(Example(scenario, solve(scenario)))
        return self._examples[:count]
