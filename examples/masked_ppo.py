"""Reinforcement learning on the problem `offload`, with the masked PPO of Stable-Baselines3 Contrib.

The agent places one user in each step, and the mask hides the resources that are taken.
"""

import argparse
import time
from typing import Any

import gymnasium
import numpy as np
import torch
from sb3_contrib import MaskablePPO
from stable_baselines3.common.env_util import make_vec_env

import mcc_offload

SUITE, ENVIRONMENTS = "offload-small-v1", 16


def features(observation: dict[str, np.ndarray]) -> np.ndarray:
    """What the agent sees: the user whose turn it is, and what the earlier users have left for it."""
    gain, task = observation["gain"][0], observation["task"][0]
    interference, taken = observation["interference"].ravel(), observation["chosen"].sum(0)
    return np.concatenate([gain, gain - gain.max(), task / 3, interference, taken])


def environment() -> gymnasium.Env:
    env = gymnasium.make("mcc_offload:Offload-v0", suite=SUITE)
    env = gymnasium.wrappers.TransformReward(env, np.arcsinh)  # a far station can cost thousands of joules
    space = gymnasium.spaces.Box(-np.inf, np.inf, features(env.reset(seed=0)[0]).shape)
    return gymnasium.wrappers.TransformObservation(env, features, space)


def trained(steps: int) -> MaskablePPO:
    agent = MaskablePPO(
        "MlpPolicy",
        make_vec_env(environment, ENVIRONMENTS),
        gamma=0.5,  # the later users are not seen, so their rewards are mostly noise
        n_steps=48,
        batch_size=256,
        n_epochs=8,
        learning_rate=lambda left: 3e-3 * left,
        seed=0,
    )
    return agent.learn(steps)


def choices(agent: MaskablePPO, env: gymnasium.Env, scenario: mcc_offload.Scenario) -> dict[str, Any]:
    """The agent's answer for one network: who offloads, and where."""
    observation, info = env.reset(options={"scenario": scenario})
    is_over = False
    while not is_over:
        action, _ = agent.predict(observation, action_masks=info["action_mask"], deterministic=True)
        observation, _, is_over, _, info = env.step(action)
    return info["choices"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=80_000)
    steps = parser.parse_args().steps
    torch.set_num_threads(1)  # the network is too small for more

    start = time.process_time()
    agent = trained(steps)
    print(f"Trained in {time.process_time() - start:.0f} s of one core.")

    # The score fills in the best powers and shares for the agent's choices.
    suite, env = mcc_offload.load_suite(SUITE), environment()
    gaps = suite.score([choices(agent, env, scenario) for scenario in suite.scenarios])["gap"]
    print(f"{suite.name}: {gaps.mean():.2f}% above the best known, with {gaps.isna().mean():.0%} outage")
