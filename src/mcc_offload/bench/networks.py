"""Drawing a suite's networks from its YAML file: once when it is frozen, and afterwards for training."""

import math
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from mcc_offload.api import solve
from mcc_offload.io.channels.keys import DrawnChannels
from mcc_offload.io.text import read_mapping
from mcc_offload.io.validation import Keys, validate
from mcc_offload.model.channels import Channels, draw_channels
from mcc_offload.model.recipe import Recipe, build_scenario, with_screened_tasks
from mcc_offload.model.scenario import Scenario
from mcc_offload.study.config.overrides import PointKeys

_USER_STREAM, _TASK_STREAM = 7, 8  # channels, tasks and schemes use 0 to 6


class SuiteKeys(Keys):
    """The keys of a suite's YAML file."""

    about: str
    scenario: PointKeys
    problem: str = "joint"
    users: int | None = None
    """This many users in all, each in a cell chosen at random. Otherwise all cells are equally full."""
    uniform: dict[str, tuple[float, float]] = {}  # noqa: RUF012
    """Fields that are drawn for each user, with their ranges in SI units."""
    output_per_input: float | None = None
    """Sets `output_bits` to this multiple of `input_bits`."""
    above_least_deadline: float | None = None
    """Sets the deadline to this multiple of the least that `fastest` finds."""
    least_deadline_under_equal_shares: bool = False


class Networks:
    """The endless, seeded sequence of networks that a suite's YAML file describes."""

    def __init__(self, path: Path) -> None:
        self.keys = validate(SuiteKeys, read_mapping(path))
        channels = self.keys.scenario.channels
        assert isinstance(channels, DrawnChannels)
        self._channels, self._seed = partial(draw_channels, **channels.arguments()), channels.seed

    @cached_property
    def _recipe(self) -> Recipe:
        return with_screened_tasks(self.keys.scenario.recipe(), self._channels())

    def draw(self, number: int) -> Scenario:
        keys, recipe = self.keys, dict(self._recipe)
        if keys.users:
            channels = self._scattered_users(keys.users, number)
            places = np.arange(math.prod(channels.uplink.shape[:2])).reshape(channels.uplink.shape[:2])
            recipe["present"] = places < keys.users
        else:
            channels = self._channels(draw=number)
        generator = np.random.default_rng([self._seed, _TASK_STREAM, number])
        for name, (low, high) in keys.uniform.items():
            recipe[name] = generator.uniform(low, high, channels.uplink.shape[:2])
        scenario = build_scenario(recipe, channels, number)
        if keys.output_per_input:
            scenario = replace(scenario, output_bits=keys.output_per_input * scenario.input_bits)
        if keys.above_least_deadline:
            deadline = keys.above_least_deadline * self._least_deadline(scenario)
            scenario = replace(scenario, deadline=np.full(scenario.shape, deadline))
        return scenario

    def _scattered_users(self, count: int, number: int) -> Channels:
        """Independent users, filed in the order of their drawing, so a user's row says nothing about it."""
        drawn = self._channels(users=count, draw=number)
        assert drawn.user_positions is not None
        cells = len(drawn.uplink)
        home = np.random.default_rng([self._seed, _USER_STREAM, number]).integers(cells, size=count)
        # The places beyond `count` are absent, and repeat the first users.
        user = np.resize(np.arange(count), (cells, math.ceil(count / cells)))
        chosen = home[user], user
        return drawn._replace(
            uplink=drawn.uplink[chosen],
            downlink=drawn.downlink[chosen],
            user_positions=drawn.user_positions[chosen],
        )

    def _least_deadline(self, scenario: Scenario) -> float:
        cells, users = scenario.shape
        equal = {
            "cloud_share": 1 / (cells * users),
            "uplink_backhaul_share": 1 / users,
            "downlink_backhaul_share": 1 / users,
        }
        found = solve(
            scenario, "fastest", fixed=equal if self.keys.least_deadline_under_equal_shares else None
        )
        assert found.objective is not None, found.message
        return found.objective
