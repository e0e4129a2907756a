"""Seeded random scenarios of every problem, size and SNR.

Run many with `python tests/fuzz.py 2000`, or small ones on the other backend with `... 100 cvxpy`.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
from checker import faults
from offload_networks import faded
from planted import planted_faults

import mcc_offload
from mcc_offload.problems.catalogue import PROBLEMS

_IN_CELLS = [name for name, problem in PROBLEMS.items() if not problem.seats]
_PRICED = ("joint", "equal", "equal-cloud", "equal-backhaul", "edge", "hybrid", "assign", "local")


def random_case(seed, backend="native"):
    """A scenario and the arguments of `solve`."""
    random = np.random.default_rng(seed)

    def spread(low, high, shape=None):
        return np.exp(random.uniform(np.log(low), np.log(high), shape))

    problem = "offload" if seed % 7 == 3 else _IN_CELLS[seed % len(_IN_CELLS)]
    most_users = (9 if problem in ("assign", "offload") else 16) if backend == "native" else 2
    cells = int(random.integers(1, min(most_users, 4) + 1))
    shape = cells, int(random.integers(1, min(most_users // cells, 5) + 1))
    loss = 180 - random.uniform(0, 80 if seed % 5 else 110)  # dB of mean SNR; fading takes it to the limit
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
    effort = str(random.choice(["search", "converged", "paper", "best"], p=[0.55, 0.2, 0.2, 0.05]))
    if seed // len(_IN_CELLS) % 2:
        scenario = _real_life(scenario, np.random.default_rng([seed, 1]))
    if seed // len(_IN_CELLS) % 3 == 1:
        scenario = _extended(scenario, problem, np.random.default_rng([seed, 2]))
    if problem == "offload" or (seed // len(_IN_CELLS) % 4 == 2 and problem in _PRICED):
        scenario = _priced(scenario, np.random.default_rng([seed, 3]))
        if seed % 3 == 0:
            scenario = _of_other_papers(scenario, problem, np.random.default_rng([seed, 4]))
    effort = "best" if (problem, effort) == ("offload", "paper") else effort
    effort = "search" if (effort, backend) == ("best", "cvxpy") else effort
    weight = spread(0.1, 1e3) if weighted else None
    return scenario, {"problem": problem, "effort": effort, "weight": weight, "backend": backend}


def _real_life(scenario, random):
    """Unlike devices, absent users, hops, clusters, a drop and a large array, each half of the time."""
    (cells, users), changes = scenario.shape, {}
    if random.random() < 0.5:
        channels = {
            "cells": cells,
            "users": users,
            "user_antennas": int(random.integers(1, 3)),
            "station_antennas": int(random.choice([2, 24, 64] if cells < 3 else [1, 2])),
            "hexagonal": {"spacing": random.uniform(200, 1000)},
            "rician_factor": random.choice([0, 5]),
            "seed": int(random.integers(1000)),
        }
        powers = {"uplink_power": "23 dBm", "downlink_power": "46 dBm", "receive_energy": "0.1 W"}
        drop = mcc_offload.make_scenario(channels=channels, **powers)
        scenario = replace(
            scenario, **{name: getattr(drop, name) for name in ("uplink", "downlink", *powers)}
        )
    if random.random() < 0.5:
        for name in ("uplink_power", "receive_energy", "switched_capacitance", "downlink_power"):
            shape = cells if name == "downlink_power" else scenario.shape
            changes[name] = getattr(scenario, name) * 10 ** random.uniform(-2, 0, shape)
    if random.random() < 0.5:
        changes["present"] = random.random(scenario.shape) < 0.7
        changes["present"].flat[random.integers(cells * users)] = True
    if random.random() < 0.5:
        changes["backhaul_hops"] = [
            (random.permutation(cells)[: random.integers(1, cells + 1)], *10 ** random.uniform(7.5, 10, 2))
            for _ in range(random.integers(1, 4))
        ]
    if random.random() < 0.5:
        numbers = random.integers(0, 3, cells)
        changes["clusters"] = [np.flatnonzero(numbers == number) for number in set(numbers)]
    return replace(scenario, **changes)


def _extended(scenario, problem, random):
    """Priorities, clock limits, queues and missing antennas, each half of the time."""
    shape, changes = scenario.shape, {}
    if random.random() < 0.5:
        changes["priority"] = 10 ** random.uniform(-2, 2, shape)
    if random.random() < 0.5:
        changes["max_clock"] = 10 ** random.uniform(8.5, 10.5, shape)
    if random.random() < 0.5 and problem not in ("schedule", "local", "hybrid", "network-mimo", "offload"):
        changes["arrival_rate"] = 10 ** random.uniform(-4, 0.7, shape) / scenario.deadline
        changes["arrival_rate"] *= random.random(shape) > 0.2
    if random.random() < 0.5:
        *_, at_station, at_user = scenario.uplink.shape
        user = np.arange(at_user) < random.integers(1, at_user + 1, (*shape, 1))
        station = np.arange(at_station) < random.integers(1, at_station + 1, (shape[0], 1))
        exists = user[:, :, None, None, :] & station[:, :, None]
        changes |= {"uplink": scenario.uplink * exists, "downlink": scenario.downlink * exists.swapaxes(3, 4)}
    return replace(scenario, **changes)


def _priced(scenario, random):
    """At random: prices, no deadlines, least clocks, few resources, no cloud, no results, single antennas."""
    shape, often = scenario.shape, random.random(7) < (0.8, 0.6, 0.5, 0.6, 0.3, 0.4, 0.5)
    price = 10 ** random.uniform(-3, 2, shape) * (random.random(shape) < random.choice([0.6, 1])) * often[0]
    changes = {"latency_price": price, "arrival_rate": 0.0}
    if often[1]:
        endless = (price > 0) & (random.random(shape) < random.choice([0.5, 1, 1]))
        changes["deadline"] = np.where(endless, np.inf, scenario.deadline)
    if often[2]:
        changes["min_clock"] = np.minimum(10 ** random.uniform(8, 9.5, shape), scenario.max_clock)
    if often[3]:
        changes["resources"] = int(random.integers(1, shape[1] + 2))
    if often[4]:
        changes["cloud_capacity"] = 0.0
    if often[5]:
        changes["output_bits"] = 0.0
    if often[6]:
        changes |= {name: getattr(scenario, name)[..., :1, :1] for name in ("uplink", "downlink")}
    return replace(scenario, **changes)


def _of_other_papers(scenario, problem, random):
    """At random: fading by resource, no interference, full powers, idle powers and priorities of 0."""
    shape, often = scenario.shape, random.random(5) < 0.5
    changes = {"interference": not often[0]}
    if often[1] and problem == "offload" and scenario.uplink.shape[-1] == 1:
        changes["power_control"] = False
    if often[2] and problem == "offload":
        changes["idle_power"] = 10 ** random.uniform(-3, 2, shape) * (random.random(shape) < 0.8)
    if often[3]:
        is_free = (np.full(shape, scenario.latency_price) > 0) & (random.random(shape) < 0.6)
        changes["priority"] = scenario.priority * ~is_free
        changes["max_clock"] = np.where(is_free, np.minimum(scenario.max_clock, 4e9), scenario.max_clock)
    if often[4] and (problem == "offload" or scenario.resource_count >= shape[1]):
        # Weakened, so that the fading takes no SNR past the limit.
        scenario = faded(replace(scenario, uplink=scenario.uplink / 4, downlink=scenario.downlink / 4))
    return replace(scenario, **changes)


def _odd(channel, oddity):
    channel = channel.copy()
    if oddity == "dead":
        channel[0, 0, 0] = 0
    elif oddity == "rank one":
        channel = channel[..., :1] * channel[..., :1, :] / np.abs(channel).mean()
    elif oddity == "isolated":
        channel *= np.eye(len(channel))[:, None, :, None, None]
    return channel


def check(seed, backend="native"):
    """The status, and what is wrong with the solution, or with that of a network with a planted one."""
    status, found = _check_random_case(seed, backend)
    planted = (
        planted_faults(seed, ("joint", "offload")[seed % 2]) if backend == "native" and seed % 3 == 0 else []
    )
    return status, found + [f"planted: {fault}" for fault in planted]


def _check_random_case(seed, backend):
    scenario, arguments = random_case(seed, backend)
    # Few steps and starts, so that the time goes into many scenarios.
    steps = (
        {"max_iterations": 30, "feasibility_starts": 1}
        if backend == "cvxpy"
        else {"starts": 3, "max_nodes": 3000}
    )
    solution = mcc_offload.solve(scenario, settings=mcc_offload.Settings(**steps), **arguments)
    if not solution.feasible:
        # A proof that there is no solution must survive a method that works in another way.
        refuted = (solution.problem, solution.status) == ("offload", "infeasible") and (
            mcc_offload.solve(scenario, "exchange").feasible
        )
        return solution.status, ["infeasible, but exchange has a solution"] * refuted
    found = faults(scenario, solution)
    if solution.status == "converged" and solution.effort != "paper" and (solution.kkt_residual or 0) > 1e-3:
        found.append(f"converged at a KKT residual of {solution.kkt_residual:.2g}")
    # Another search, over every choice if there are few, tests the bound against more than its own point.
    thorough = {"schedule": "exhaustive", "hybrid": "placements"} if scenario.deadline.size <= 6 else {}
    other = mcc_offload.solve(
        scenario,
        thorough.get(solution.problem, solution.problem),
        weight=solution.weight,
        settings=mcc_offload.Settings(seed=1),
    )
    has_no_bound = (
        solution.problem == "assign" and scenario.fades_by_resource and solution.lower_bound is None
    )
    least = min(solution.objective, other.objective or np.inf)
    if not has_no_bound and solution.lower_bound > least * (1 + 1e-12):
        found.append(f"the bound {solution.lower_bound} is above {least}")
    return solution.status, found


if __name__ == "__main__":
    statuses, wrong, one = Counter(), 0, partial(check, backend=[*sys.argv[2:], "native"][0])
    with ProcessPoolExecutor() as pool:
        for seed, (status, found) in enumerate(pool.map(one, range(int(sys.argv[1])))):
            statuses[status] += 1
            wrong += bool(found)
            if found or status == "solver_failure":
                print(f"seed {seed}: {status} {found}", flush=True)
    print(f"{dict(statuses)}; {wrong} are wrong")
    sys.exit(bool(wrong))
