"""The problem `offload` as a Gymnasium environment, for reinforcement learning."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.bench.suite import load_suite
from mcc_offload.choices import ChoicePricer
from mcc_offload.errors import InputError, suggestion, warn
from mcc_offload.model.scenario import Scenario

Observation = dict[str, NDArray[np.float32]]
_TRAINING_DRAWS = 2**30  # so many that an agent hardly meets one twice
_LEAST_GAIN = -10  # keeps the logarithm of a missing channel finite


class OffloadEnv(gymnasium.Env[Observation, int]):
    """An episode places the users of one network, one in each step; docs/guides/learning.md describes it.

    Users who have not had their turn compute locally. A step's reward is the fall in the objective, in J,
    so an episode's return is the saving over computing everything locally.
    """

    def __init__(self, suite: str = "offload-small-v1") -> None:
        self.suite = load_suite(suite)
        if self.suite.problem != "offload":
            raise InputError(f"suite: {self.suite.name} poses {self.suite.problem}, and not offload")
        self._size = _size_of(self.suite.scenarios[0])
        users, stations, resources, has_cloud = self._size.values()
        # [action, in_cloud | station | resource]. Action 0 is local computing.
        self._places = np.array([(0, -1, 0), *np.ndindex(1 + has_cloud, stations, resources)])
        self._chosen, self._turn = np.zeros(users, int), users
        self.action_space = spaces.Discrete(len(self._places))  # type: ignore[assignment]
        shapes = {
            "gain": (users, stations),
            "task": (users, 5),
            "chosen": (users, len(self._places)),
            "interference": (stations, resources),
        }
        least, most = {"gain": _LEAST_GAIN}, np.finfo(np.float32).max
        self.observation_space = spaces.Dict(  # type: ignore[assignment]
            {name: spaces.Box(least.get(name, 0), most, shape) for name, shape in shapes.items()}
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin with a new training network, or with `options={"scenario": ...}`, such as a scored one."""
        super().reset(seed=seed)
        for key in (options or {}).keys() - {"scenario"}:
            raise InputError(f"options: '{key}' is unknown; {suggestion(key, ['scenario'])}")
        if options:
            scenario = self._checked(options["scenario"])
        else:
            (scenario,) = self.suite.training(1, start=int(self.np_random.integers(_TRAINING_DRAWS)))
        # `price_choices` remembers only a few networks, and many environments may run side by side.
        self._pricer = ChoicePricer(scenario)
        self.scenario, self._chosen, self._turn = scenario, 0 * self._chosen, 0
        self._objective = self._price(self._chosen)
        self._snr, self._task = _snr(scenario), _task_features(scenario, self._pricer.local_costs)
        return self._observation(), self._info()

    def step(self, action: int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Place the next user. If that gives no feasible allocation, it stays local and `refused` is true."""
        if self._turn == len(self._chosen):
            raise gymnasium.error.ResetNeeded("no user is waiting; call reset() to begin an episode")
        if not self.action_space.contains(action):
            last = len(self._places) - 1
            raise InputError(f"action: expected a whole number from 0 to {last}, not {action!r:.40}")
        wanted, before = self._chosen.copy(), self._objective
        wanted[self._turn] = action
        objective = self._price(wanted) if action else before
        if not (refused := not np.isfinite(objective)):
            self._chosen, self._objective = wanted, objective
        self._turn += 1
        is_over = self._turn == len(self._chosen)
        info = self._info() | {"refused": refused}
        return self._observation(), before - self._objective, is_over, False, info

    def action_masks(self) -> Flags:
        """For each action, whether it is open: false for the resources that are taken."""
        seats = self._places[:, 1:]
        taken = seats[self._chosen[self._chosen > 0]]
        return ~(seats[:, None] == taken).all(-1).any(-1)

    def _checked(self, scenario: Any) -> Scenario:
        if not isinstance(scenario, Scenario):
            raise InputError(f"options: scenario: expected a Scenario, not {scenario!r:.40}")
        if (size := _size_of(scenario)) != self._size:
            raise InputError(f"options: scenario: has {size}, but {self.suite.name} has {self._size}")
        if not scenario.can_compute_locally[scenario.is_present].all():
            raise InputError(
                "options: scenario: max_clock: a user cannot compute locally, so no saving is defined"
            )
        return scenario

    def _price(self, chosen: Integers) -> float:
        in_cloud, station, resource = self._places[chosen].T
        price = float(self._pricer.prices(station, resource, in_cloud))
        if np.isnan(price):
            warn("the solver failed on an action, so its user stays local")
        return price

    def _info(self) -> dict[str, Any]:
        actions = np.zeros(self.scenario.shape, int)
        actions[self.scenario.is_present] = self._chosen
        in_cloud, station, resource = self._places.T[:, actions]
        choices = {
            "offloads": station >= 0,
            "station": station,
            "uplink_resource": resource,
            "cloud_fraction": 1.0 * in_cloud,
        }
        return {"objective": self._objective, "choices": choices, "action_mask": self.action_masks()}

    def _observation(self) -> Observation:
        _, station, resource = self._places[self._chosen].T
        on_resource = (station >= 0)[:, None] & (resource[:, None] == np.arange(self._size["resources"]))
        foreign = self._snr * (station[:, None] != np.arange(self._size["stations"]))
        has_chosen = np.arange(len(station))[:, None] < self._turn
        of_users = {
            "gain": np.log10(np.maximum(self._snr, 10.0**_LEAST_GAIN)),
            "task": self._task,
            "chosen": np.eye(len(self._places))[self._chosen] * has_chosen,
        }
        arrays = {name: np.roll(rows, -self._turn, 0) for name, rows in of_users.items()}
        arrays["interference"] = np.log10(1 + foreign.T @ on_resource)
        return {name: array.astype(np.float32) for name, array in arrays.items()}


def _size_of(scenario: Scenario) -> dict[str, int]:
    return {
        "users": int(scenario.is_present.sum()),
        "stations": scenario.shape[0],
        "resources": scenario.resource_count,
        "clouds": int(scenario.cloud_capacity > 0),
    }


def _snr(scenario: Scenario) -> Floats:
    """[user, station]: the uplink's SNR at full power, averaged over the pairs of antennas."""
    gain = (np.abs(scenario.uplink) ** 2).mean((3, 4))
    return (gain * scenario.user_budget[..., None] / scenario.noise_psd)[scenario.is_present]


def _task_features(scenario: Scenario, local: Floats) -> Floats:
    """[user, 5]: Mbit of input and of output, Gcycles, 1 / deadline, and the objective of local computing."""
    sizes = scenario.input_bits / 1e6, scenario.output_bits / 1e6, scenario.cycles / 1e9
    return np.column_stack([np.stack([*sizes, 1 / scenario.deadline], -1)[scenario.is_present], local])
