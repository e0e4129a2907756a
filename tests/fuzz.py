"""Seeded random scenarios of every problem, size and SNR. Run many with `python tests/fuzz.py 2000`."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from checker import faults

import mcc_offload
from mcc_offload.problems.catalogue import PROBLEMS


def random_case(seed):
    """A scenario and the arguments of `solve`."""
    random = np.random.default_rng(seed)

    def spread(low, high, shape=None):
        return np.exp(random.uniform(np.log(low), np.log(high), shape))

    problem = list(PROBLEMS)[seed % len(PROBLEMS)]
    most_users = 6 if problem in ("exhaustive", "placements") else 16
    cells = int(random.integers(1, 5))
    shape = cells, int(random.integers(1, min(most_users // cells, 5) + 1))
    loss = 180 - random.uniform(0, 80)  # 0 to 80 dB of SNR
    antennas = random.choice([1, 2, 2, 2, 3, 4], 2).tolist()
    channels = {
        "cells": cells,
        "users": shape[1],
        "user_antennas": antennas[0],
        "station_antennas": antennas[1],
    }
    scenario = mcc_offload.make_scenario(
        channels=channels | {"direct_loss": loss, "cross_loss": loss + random.uniform(0, 30), "seed": seed},
        input_bits=spread(1e4, 2e6, shape),
        output_bits=spread(1e4, 2e6, shape) * (random.random(shape) > 0.1),
        cycles=spread(1e7, 2e9, shape),
        deadline=spread(0.05, 5) * spread(0.7, 1.4, shape),
        uplink_backhaul=spread(1e7, 1e10, cells),
        downlink_backhaul=spread(1e7, 1e10, cells),
        cloud_capacity=spread(2e10, 1e12),
        cloudlet_capacity=spread(2e9, 1e11, cells) * (random.random(cells) > 0.05),
        uplink_bandwidth=spread(2e6, 1e8),
        downlink_bandwidth=spread(2e6, 1e8),
        receive_energy=spread(1e-7, 1e-4),
        switched_capacitance=spread(1e-29, 1e-25),
    )
    oddity = random.choice(["none", "dead", "rank one", "isolated"], p=[0.82, 0.04, 0.07, 0.07])
    scenario = replace(
        scenario, uplink=_odd(scenario.uplink, oddity), downlink=_odd(scenario.downlink, oddity)
    )
    weighted = problem == "weighted" or (problem == "network-mimo" and random.random() < 0.3)
    effort = str(random.choice(["converged", "paper", "best"], p=[0.7, 0.22, 0.08]))
    return scenario, {"problem": problem, "effort": effort, "weight": spread(0.1, 1e3) if weighted else None}


def _odd(channel, oddity):
    channel = channel.copy()
    if oddity == "dead":
        channel[0, 0, 0] = 0
    elif oddity == "rank one":
        channel = channel[..., :1] * channel[..., :1, :] / np.abs(channel).mean()
    elif oddity == "isolated":
        channel *= np.eye(len(channel))[:, None, :, None, None]
    return channel


def check(seed):
    """The status, and what is wrong with the solution."""
    scenario, arguments = random_case(seed)
    solution = mcc_offload.solve(scenario, **arguments)
    return solution.status, faults(scenario, solution) if solution.feasible else []


if __name__ == "__main__":
    statuses, wrong = Counter(), 0
    with ProcessPoolExecutor() as pool:
        for seed, (status, found) in enumerate(pool.map(check, range(int(sys.argv[1])))):
            statuses[status] += 1
            wrong += bool(found)
            if found or status == "solver_failure":
                print(f"seed {seed}: {status} {found}", flush=True)
    print(f"{dict(statuses)}; {wrong} violate the exact model")
    sys.exit(bool(wrong))
