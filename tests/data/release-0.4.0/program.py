"""Uses what release 0.4.0 added to the public API. That release printed program.json."""

import json
import sys
from pathlib import Path

import gymnasium
import numpy as np

import mcc_offload as mcc

here = Path(sys.argv[0]).parent
net = mcc.load_scenario(here / "scenario.yaml")
stored = mcc.load_solution(here / "solution.json").allocation
best = mcc.solve(net, "offload", effort="best")
numbers = [*mcc.evaluate(net, stored).energy, best.objective, best.measures["proved"], net.resource_count]
numbers += mcc.price_choices(net, [stored.station, 0 * stored.station - 1], stored.uplink_resource).tolist()
numbers += [mcc.solve(net, name).objective for name in ("greedy", "exchange", "strongest-station")]

suite = mcc.load_suite("small-v1")
uplink = np.tile(1e-5 * np.eye(2), (2, 2, 2, 1, 1))
numbers += mcc.evaluate_batch(suite.training(2), uplink, 100 * uplink).objective.tolist()
first = suite.best[0]
repaired = mcc.repair(suite.scenarios[0], first.uplink_covariance, first.downlink_covariance)
numbers += mcc.evaluate(suite.scenarios[0], repaired).energy

for name in ("offload-small-v1", "offload-mimo-v1"):
    env = gymnasium.make("mcc_offload:Offload-v0", suite=name)
    observation, info = env.reset(seed=0)
    for space in env.observation_space.values():
        numbers += [*space.shape, float(space.low.min()), float(space.high.max())]
    numbers += [int(env.action_space.n), int(info["action_mask"].dtype == bool), env.scenario.cycles.sum()]
    for action in (1, 0, 1, 4):
        observation, reward, _, _, info = env.step(action)
        numbers += [reward, info["objective"], int(info["refused"]), int(env.action_masks().sum())]
    numbers += np.concatenate([array.ravel() for array in observation.values()]).tolist()

numbers += [mcc.Results(here / "results").arrays("mine", "remembering")["objective"].sum()]
print(json.dumps(numbers))
