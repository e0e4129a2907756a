"""The problem `offload` as Gymnasium environments, for reinforcement learning."""

import os
from collections.abc import Mapping
from typing import Any, ClassVar

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.bench.suite import Suite, load_suite
from mcc_offload.choices import ChoicePricer
from mcc_offload.errors import InputError, naming, suggestion, warn
from mcc_offload.io.networks import Networks
from mcc_offload.io.scenario_file import networks_of
from mcc_offload.model.scenario import Scenario
from mcc_offload.runner.training import FIRST_TRAINING_DRAW

Observation = dict[str, NDArray[np.float32]]
_USUAL_SUITE = "offload-small-v1"
_TRAINING_DRAWS = 2**30  # so many that an agent hardly meets one twice
_UNBOUNDED = float(np.finfo(np.float32).max)


class OffloadEnvV1(gymnasium.Env[Observation, int]):
    """An episode places the users of one network, one in each step; docs/guides/learning.md describes it.

    Users who have not had their turn compute locally. A step's reward is the fall in the objective, in J,
    so an episode's return is the saving over computing everything locally.
    """

    # Each observation is clipped to its bounds, which fit any network, so that an agent can change networks.
    _BOUNDS: ClassVar[dict[str, tuple[float, float]]] = {
        "gain": (-10, 15),
        "task": (-6, 6),
        "chosen": (0, 1),
        "interference": (0, 15),
    }
    _MASK_TYPE: ClassVar[type] = np.int8

    def __init__(
        self,
        suite: str | None = None,
        scenario: str | os.PathLike[str] | Mapping[str, Any] | Scenario | None = None,
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:  # at a TypeError, Stable-Baselines3 tries again without one
            raise TypeError(f"render_mode: this environment draws nothing, so it takes no {render_mode!r}")
        if suite is not None and scenario is not None:
            raise InputError("give a suite or a scenario, not both")
        self.suite = load_suite(suite or _USUAL_SUITE) if scenario is None else None
        if self.suite and self.suite.problem != "offload":
            raise InputError(f"suite: {self.suite.name} poses {self.suite.problem}, and not offload")
        self._source = self.suite or _source_of(scenario)
        self._size = _size_of(first := self._training_network(0))
        users, stations, resources, has_cloud = self._size.values()
        # [action, in_cloud | station | resource]. Action 0 is local computing.
        self._places = np.array([(0, -1, 0), *np.ndindex(1 + has_cloud, stations, resources)])
        self._chosen, self._turn = np.zeros(users, int), users
        self._take(first)
        self.action_space = spaces.Discrete(len(self._places))  # type: ignore[assignment]
        self.observation_space = spaces.Dict(  # type: ignore[assignment]
            {
                name: spaces.Box(*self._BOUNDS[name], array.shape)
                for name, array in self._observation().items()
            }
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin with a new training network, or with `options={"scenario": ...}`, such as a scored one."""
        super().reset(seed=seed)
        for key in (options or {}).keys() - {"scenario"}:
            raise InputError(f"options: '{key}' is unknown; {suggestion(key, ['scenario'])}")
        if options:
            with naming("options"):
                self._take(options["scenario"])
        else:
            self._take(self._training_network(int(self.np_random.integers(_TRAINING_DRAWS))))
        self._chosen, self._turn = 0 * self._chosen, 0
        self._objective = self._price(self._chosen)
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

    def _training_network(self, number: int) -> Scenario:
        """Draw a network that no suite scores and no study judges, unless there is only one."""
        if isinstance(self._source, Suite):
            return self._source.training(1, start=number)[0]
        if isinstance(self._source, Networks):
            return self._source.draw(FIRST_TRAINING_DRAW + number)
        return self._source

    def _take(self, scenario: object) -> None:
        """Check a network, and make it the one that is played."""
        with naming("scenario"):
            if not isinstance(scenario, Scenario):
                raise InputError(f"expected a Scenario, not {scenario!r:.40}")
            if (size := _size_of(scenario)) != self._size:
                raise InputError(f"has {size}, but this environment was made for {self._size}")
            if not scenario.can_compute_locally[scenario.is_present].all():
                raise InputError("max_clock: a user cannot compute locally in time, so no saving is defined")
            # `price_choices` remembers only a few networks, and many environments may run side by side.
            self.scenario, self._pricer = scenario, ChoicePricer(scenario)
        self._snr = _snr(scenario)
        self._features = self._features_of(_tasks(scenario, self._pricer.local_costs))

    def _features_of(self, tasks: Floats) -> dict[str, Floats]:
        """Return the observations of the users that stay the same during an episode."""
        shape = (*self._snr.shape[:2], self._size["resources"])
        return {"gain": _log10(np.broadcast_to(self._snr, shape)), "task": _log10(tasks)}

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
        mask: NDArray[Any] = self.action_masks().astype(self._MASK_TYPE)
        return {"objective": self._objective, "choices": choices, "action_mask": mask}

    def _observation(self) -> Observation:
        _, station, resource = self._places[self._chosen].T
        on_resource = (station >= 0)[:, None] & (resource[:, None] == np.arange(self._size["resources"]))
        disturbs = (station[:, None] != np.arange(self._size["stations"])) & self.scenario.interference
        has_chosen = np.arange(len(station))[:, None] < self._turn
        chosen = has_chosen & (self._chosen[:, None] == np.arange(len(self._places)))
        of_users = self._features | {"chosen": chosen}
        arrays = {name: np.roll(rows, -self._turn, 0) for name, rows in of_users.items()}
        arrays["interference"] = np.log10(1 + (self._snr * disturbs[..., None] * on_resource[:, None]).sum(0))
        return {
            name: np.clip(array, *self._BOUNDS[name]).astype(np.float32) for name, array in arrays.items()
        }


class OffloadEnv(OffloadEnvV1):
    """`Offload-v0`, whose spaces, observations and mask stay as the agents trained on it know them."""

    _BOUNDS: ClassVar = dict.fromkeys(OffloadEnvV1._BOUNDS, (0, _UNBOUNDED)) | {"gain": (-10, _UNBOUNDED)}
    _MASK_TYPE = bool

    def __init__(self, suite: str = _USUAL_SUITE, render_mode: None = None) -> None:
        super().__init__(suite, None, render_mode)

    def _features_of(self, tasks: Floats) -> dict[str, Floats]:
        return {"gain": _log10(self._snr.mean(-1)), "task": tasks[:, :5]}


def _source_of(scenario: object) -> Networks | Scenario:
    if isinstance(scenario, Scenario):
        return scenario
    if not isinstance(scenario, str | os.PathLike | Mapping):
        raise InputError(f"scenario: expected a file, a mapping of keys or a Scenario, not {scenario!r:.40}")
    return networks_of(scenario)


def _size_of(scenario: Scenario) -> dict[str, int]:
    return {
        "users": int(scenario.is_present.sum()),
        "stations": scenario.shape[0],
        "resources": scenario.resource_count,
        "clouds": int(scenario.cloud_capacity > 0),
    }


def _snr(scenario: Scenario) -> Floats:
    """Return the uplink's SNR at full power as [user, station, resource], averaged over the antennas.

    The last axis has one entry if all resources are alike.
    """
    fading = 1 if scenario.uplink_fading is None else scenario.uplink_fading
    gain = (np.abs(scenario.uplink[:, :, :, None] * fading) ** 2).mean((4, 5))
    return (gain * scenario.user_budget[..., None, None] / scenario.noise_psd)[scenario.is_present]


def _tasks(scenario: Scenario, local: Floats) -> Floats:
    """Return a row for each user: Mbit in and out, Gcycles, 1 / deadline, `local`, priority and price."""
    sizes = scenario.input_bits / 1e6, scenario.output_bits / 1e6, scenario.cycles / 1e9
    values = *sizes, 1 / scenario.deadline, scenario.priority, scenario.latency_price
    return np.insert(np.stack(np.broadcast_arrays(*values), -1)[scenario.is_present], 4, local, axis=1)


def _log10(values: Floats) -> Floats:
    """Take the logarithm, which is -inf for 0 until it is clipped."""
    with np.errstate(divide="ignore"):
        return np.log10(values)
