"""The Gymnasium environment `Offload-v0`. tests/data/release-0.4.0 holds its observations."""

import subprocess
import sys
from dataclasses import replace

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from mcc_offload import InputError, load_suite, price_choices, solve
from mcc_offload.bench.names import SUITES_OF

EVERY_SUITE = pytest.mark.parametrize("suite", SUITES_OF["offload"])


def made(suite="offload-small-v1"):
    return gymnasium.make("mcc_offload:Offload-v0", suite=suite)


@EVERY_SUITE
@pytest.mark.filterwarnings("error")
def test_it_passes_gymnasiums_checker(suite):
    check_env(made(suite))


@EVERY_SUITE
def test_a_return_is_the_saving_that_price_choices_and_the_solver_give(suite):
    env, random = made(suite), np.random.default_rng(0)
    env.reset(seed=1)
    net, rewards, is_over = env.scenario, [], False
    while not is_over:
        observation, reward, is_over, _, info = env.step(random.choice(np.flatnonzero(env.action_masks())))
        assert observation in env.observation_space
        rewards.append(reward)
    choices = info["choices"]
    price = price_choices(net, choices["station"], choices["uplink_resource"], choices["cloud_fraction"])
    assert len(rewards) == net.is_present.sum() and choices["offloads"].any()
    assert sum(rewards) == pytest.approx(price_choices(net, -1, 0) - price, rel=1e-9)
    assert solve(net, "offload", fixed=choices).objective == pytest.approx(info["objective"], rel=1e-4)


@pytest.mark.parametrize("suite", ["offload-dense-v1", "offload-mimo-v1"])
def test_the_documented_actions_replay_a_best_allocation(suite):
    env = made(suite)
    net, best = env.suite.scenarios[0], env.suite.best[0]
    place = (best.cloud_fraction * net.shape[0] + best.station) * net.resource_count + best.uplink_resource
    env.reset(options={"scenario": net})
    for action in np.where(best.offloads, 1 + place, 0)[net.is_present]:
        *_, info = env.step(int(action))
    assert info["objective"] == pytest.approx(env.suite.best_known[0], rel=1e-3)


def test_a_taken_resource_is_masked_for_the_cloud_too_and_is_refused():
    env = made("offload-mimo-v1")  # 3 stations x 2 resources, and a cloud
    env.reset(options={"scenario": replace(env.suite.scenarios[0], deadline=np.inf)})
    assert env.action_masks().all()
    *_, info = env.step(4)
    assert np.flatnonzero(~info["action_mask"]).tolist() == [4, 10]
    _, reward, *_, info = env.step(10)
    assert (reward, info["refused"], info["choices"]["offloads"].sum()) == (0, True, 1)


def test_a_user_that_would_miss_its_deadline_stays_local():
    env = made("offload-mimo-v1")
    env.reset(options={"scenario": replace(env.suite.scenarios[0], input_bits=1e10)})
    _, reward, *_, info = env.step(1)
    assert (reward, info["refused"], info["choices"]["offloads"].any()) == (0, True, False)


def test_the_observation_starts_with_the_user_whose_turn_it_is():
    env = made()
    first, _ = env.reset(seed=0)
    net = env.scenario
    snr = (np.abs(net.uplink[net.is_present][..., 0, 0]) ** 2) * net.uplink_power / net.noise_psd
    assert first["gain"] == pytest.approx(np.log10(snr), abs=1e-5)
    assert first["task"][:, 4].sum() == pytest.approx(price_choices(net, -1, 0))
    second, *_ = env.step(4)  # resource 1 of station 1
    assert second["task"][0, 0] == pytest.approx(net.input_bits[net.is_present][1] / 1e6)
    assert np.argwhere(second["chosen"]).tolist() == [[5, 4]]
    expected = np.outer(np.log10(1 + snr[0]) * [1, 0, 1, 1], [0, 1])
    assert second["interference"] == pytest.approx(expected)


def test_episodes_are_new_networks_and_none_is_scored():
    env = made()
    env.reset(seed=0)
    seen = {env.reset()[0]["gain"].tobytes() for _ in range(30)}
    scored = {env.reset(options={"scenario": net})[0]["gain"].tobytes() for net in env.suite.scenarios}
    assert (len(seen), seen & scored) == (30, set())


def test_bad_input_is_named():
    with pytest.raises(InputError, match="suite: small-v1 poses joint"):
        made("small-v1")
    env = made("offload-mimo-v1")
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)
    for options, message in (
        ({"senario": None}, "did you mean 'scenario'"),
        ({"scenario": 3}, "expected a Scenario"),
        ({"scenario": load_suite("offload-dense-v1").scenarios[0]}, "has {'users': 12"),
        ({"scenario": replace(env.suite.scenarios[0], max_clock=1.0)}, "cannot compute locally"),
    ):
        with pytest.raises(InputError, match=message):
            env.reset(options=options)
    env.reset()
    for action in (-1, 13, 1.5):
        with pytest.raises(InputError, match="action: expected a whole number from 0 to 12"):
            env.step(action)


@pytest.mark.parametrize(
    "imports", ["import gymnasium, mcc_offload", "import mcc_offload, sys; assert 'numpy' not in sys.modules"]
)
def test_it_is_registered_in_either_order_of_imports(imports):
    program = f"{imports}; import gymnasium; gymnasium.spec('Offload-v0'); gymnasium.spec('mcc/Offload-v1')"
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)
