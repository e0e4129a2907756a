"""Small seeded networks for the tests of `offload`."""

from dataclasses import replace

import numpy as np

from mcc_offload import make_scenario


def network(seed, shape=(2, 2), *, deadlines=False, cloud=False, results=False, antennas=1, **keys):
    random = np.random.default_rng(seed)
    layout = {"spacing": 400, "loss_at_1km": 140.7, "loss_per_decade": 36.7, "shadowing": 8}
    usual = {
        "channels": {
            "cells": shape[0],
            "users": shape[1],
            "antennas": antennas,
            "hexagonal": layout,
            "seed": seed,
        },
        "uplink_power": "20 dBm",
        "downlink_power": "27 dBm",
        "receive_energy": "0.1 W",
        "backhaul": 4e7,
        "cloud_capacity": 4e10 * cloud,
        "cloudlet_capacity": 6e9,
        "switched_capacitance": 1e-27,
        "input_bits": random.uniform(1e6, 6e6, shape),
        "output_bits": random.uniform(1e5, 2e6, shape) * results,
        "cycles": random.uniform(5e8, 2e9, shape),
        "priority": random.uniform(0.5, 2, shape),
        "deadline": 0.8 if deadlines else "none",
        "latency_price": random.uniform(0.3, 2, shape) * (random.random(shape) < (0.5 if deadlines else 1)),
        "max_clock": 2e9,
    }
    return make_scenario(**usual | keys)


def faded(scenario, seed=0):
    """The same network with independent fading on each resource and in each direction."""
    random, factors = np.random.default_rng([seed, 36]), {}
    for name in ("uplink", "downlink"):
        shape = np.insert(getattr(scenario, name).shape, 3, scenario.resource_count)
        factors[f"{name}_fading"] = random.standard_normal((*shape, 2)).view(complex)[..., 0] / np.sqrt(2)
    return replace(scenario, **factors)
