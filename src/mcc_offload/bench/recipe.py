"""A suite's YAML file: the keys of a study's `scenario`, and a deadline that takes a solve to find."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mcc_offload.api import solve
from mcc_offload.arrays import Complexes
from mcc_offload.io.networks import Networks
from mcc_offload.io.validation import Keys
from mcc_offload.model.scenario import Scenario
from mcc_offload.study.config.overrides import PointKeys


class SuiteKeys(Keys):
    """How a suite's networks are drawn: once when it is frozen, and afterwards for training."""

    about: str
    scenario: PointKeys
    problem: str = "joint"
    paired: bool = True
    """As in `Networks`."""
    above_least_deadline: float | None = None
    """Sets the deadline to this multiple of the least that `fastest` finds."""
    least_deadline_under_equal_shares: bool = False

    @cached_property
    def _networks(self) -> Networks:
        return Networks(self.scenario, paired=self.paired)

    def draw(self, number: int) -> Scenario:
        scenario = _easy_to_store(self._networks.draw(number))
        if not self.above_least_deadline:
            return scenario
        cells, users = scenario.shape
        equal = {f"{link}_backhaul_share": 1 / users for link in ("uplink", "downlink")}
        equal["cloud_share"] = 1 / (cells * users)
        found = solve(scenario, "fastest", fixed=equal if self.least_deadline_under_equal_shares else None)
        assert found.objective is not None, found.message
        return replace(
            scenario, deadline=np.full(scenario.shape, self.above_least_deadline * found.objective)
        )


def _easy_to_store(scenario: Scenario) -> Scenario:
    """Keep only what counts of the fading by resource, which would otherwise be most of a suite's file.

    That is single precision, no phases between single antennas, and no downlink if nobody receives.
    """

    def rounded(fading: Complexes | None) -> Any:
        if fading is None:
            return None
        return (np.abs(fading) if fading.shape[-2:] == (1, 1) else fading).astype(np.complex64)

    downlink = scenario.downlink_fading if scenario.output_bits.any() else None
    return replace(scenario, uplink_fading=rounded(scenario.uplink_fading), downlink_fading=rounded(downlink))
