"""The Gymnasium environment `Offload-v1`, which plays a user's own network."""

import copy
import pickle
from dataclasses import replace

import gymnasium
import numpy as np
import pytest
import yaml
from gymnasium import wrappers
from gymnasium.utils.env_checker import check_env, data_equivalence

from mcc_offload import InputError, make_scenario, price_choices

NAME = "mcc_offload:mcc/Offload-v1"
LAYOUT = {"spacing": "500 m", "loss_at_1km": "140.7 dB", "loss_per_decade": "36.7 dB", "shadowing": "8 dB"}
KEYS = {
    "channels": {"cells": 3, "total_users": 5, "antennas": 1, "hexagonal": LAYOUT, "fading": "by-resource"},
    "resources": 2,
    "noise_psd": "-100 dBm",
    "uplink_power": "20 dBm",
    "cloudlet_capacity": "20 GHz",
    "cloud_capacity": 0,
    "tasks": {"min_bits": "1 Mbit", "max_bits": "6 Mbit", "redraw": True},
    "cycles_per_bit": 330,
    "output_bits": 0,
    "latency_price": 1.25,
    "deadline": "none",
    "max_clock": "1 GHz",
}
CHANGES = {
    "fading": {},
    "flat, with a cloud": {"channels": KEYS["channels"] | {"fading": "flat"}, "cloud_capacity": "40 GHz"},
    "full power": {"power_control": False},
    "no interference": {"interference": False},
    "idle power": {"idle_power": "10 mW"},
    "latency only": {"priority": 0},
    "deadlines": {"deadline": "2.5 s"},
    "one seat": {"channels": KEYS["channels"] | {"cells": 1}, "resources": 1},
}


def made(**changes):
    return gymnasium.make(NAME, scenario=KEYS | changes)


def played(env, info, seed=0):
    """The steps of the rest of an episode, at random among the open actions."""
    env.action_space.seed(seed)
    steps = [env.step(env.action_space.sample(info["action_mask"]))]
    while not steps[-1][2]:
        steps.append(env.step(env.action_space.sample(steps[-1][4]["action_mask"])))
    return steps


@pytest.mark.filterwarnings("error", "ignore::mcc_offload.errors.InputWarning")
@pytest.mark.parametrize("keys", [{}, {"scenario": KEYS, "render_mode": None}])
def test_it_passes_gymnasiums_checker(keys):
    check_env(gymnasium.make(NAME, **keys))


@pytest.mark.parametrize("changes", CHANGES.values(), ids=CHANGES)
def test_a_return_is_the_saving_that_price_choices_gives(changes):
    env = made(**changes)
    observations, rewards, _, _, infos = zip(*played(env, env.reset(seed=1)[1]), strict=True)
    net, choices = env.scenario, infos[-1]["choices"]
    price = price_choices(net, choices["station"], choices["uplink_resource"], choices["cloud_fraction"])
    assert len(rewards) == 5 and choices["offloads"].any()
    assert sum(rewards) == pytest.approx(price_choices(net, -1, 0) - price, rel=1e-6)
    assert all(observation in env.observation_space for observation in observations)


def test_drawn_channels_are_new_in_each_episode_and_given_ones_stay(tmp_path):
    (tmp_path / "net.yaml").write_text(yaml.safe_dump(KEYS))
    gains = {"gain": 1e-11 * np.arange(1, 11).reshape(5, 2), "axes": ["all_users", "station"]}
    for scenario, networks, tasks in (
        (KEYS, 5, 5),
        (tmp_path / "net.yaml", 5, 5),
        (str(tmp_path / "net.yaml"), 5, 5),
        (KEYS | {"channels": gains}, 1, 5),
        (make_scenario(**KEYS), 1, 1),
    ):
        env = gymnasium.make(NAME, scenario=scenario)
        seen = [env.reset(seed=seed)[0] for seed in (0, 1, 2, 3, 4, 0)]
        assert [len({one[key].tobytes() for one in seen}) for key in ("gain", "task")] == [networks, tasks]


@pytest.mark.parametrize("interference", [True, False])
def test_it_sees_the_gain_and_the_interference_on_each_resource(interference):
    gains = 1e-12 * np.arange(1, 13).reshape(3, 2, 2)
    channels = {"gain": gains, "axes": ["all_users", "station", "resource"]}
    env = made(channels=channels, interference=interference, priority=2)
    first, _ = env.reset(seed=0)
    snr = gains * 0.1 / 1e-13  # 20 dBm over -100 dBm
    assert first["gain"] == pytest.approx(np.log10(snr), abs=1e-5)
    assert (10.0 ** first["task"][:, 4]).sum() == pytest.approx(price_choices(env.scenario, -1, 0), rel=1e-5)
    assert first["task"][0, [1, 3, 5, 6]] == pytest.approx([-6, -6, np.log10(2), np.log10(1.25)])
    second, *_ = env.step(2)  # resource 1 of station 0
    heard = np.log10(1 + snr[0, 1, 1] * interference)
    assert second["interference"] == pytest.approx(np.array([[0, 0], [0, heard]]))


def test_extreme_networks_stay_within_the_bounds():
    env = made()
    for factor in (0, 1e4):
        net = replace(env.scenario, uplink=factor * env.scenario.uplink, cycles=1e16)
        assert env.reset(options={"scenario": net})[0] in env.observation_space


def test_the_usual_wrappers_keep_the_observations_apart():
    flat = wrappers.FlattenObservation(wrappers.RecordEpisodeStatistics(wrappers.TimeLimit(made(), 9)))
    env = wrappers.NormalizeReward(wrappers.RescaleObservation(flat, np.float32(-1), np.float32(1)))
    observation, info = env.reset(seed=0)
    assert np.abs(observation).max() <= 1 and len(np.unique(observation.round(2))) > 10
    assert played(env, info)[-1][4]["episode"]["l"] == 5


def test_several_run_side_by_side():
    envs = gymnasium.make_vec(NAME, 2, "sync", scenario=KEYS)
    _, info = envs.reset(seed=0)
    for _ in range(7):  # past the end of an episode
        observation, *_, info = envs.step(info["action_mask"].cumsum(1).argmax(1))
        assert observation in envs.observation_space


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
@pytest.mark.parametrize(("name", "keys"), [(NAME, {"scenario": KEYS}), ("mcc_offload:Offload-v0", {})])
def test_a_copy_plays_on_alike(copied, name, keys):
    env = gymnasium.make(name, render_mode=None, **keys)
    env.reset(seed=0)
    env.step(1)
    ours, theirs = ([one.step(2), one.step(0), one.reset()] for one in (copied(env), env))
    assert data_equivalence(ours, theirs, exact=True)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"suite": "offload-small-v1", "scenario": KEYS}, "not both"),
        ({"scenario": 3}, "scenario: expected a file, a mapping of keys or a Scenario"),
        ({"scenario": "missing.yaml"}, "missing.yaml"),
        ({"scenario": KEYS | {"resorces": 2}}, "did you mean 'resources'"),
        ({"scenario": KEYS | {"deadline": "0.1 s"}}, "max_clock: a user cannot compute locally"),
    ],
)
def test_bad_input_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        gymnasium.make(NAME, **keys)
