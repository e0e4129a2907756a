"""One stream on each link, on the max-SINR beams of Gomadam, Cadambe and Jafar (2011).

The powers and shares are optimised for those beams.
"""

import numpy as np

from mcc_offload.arrays import Complexes, Floats, adjoint, trace
from mcc_offload.baselines.beams import check_beams_are_free, strongest_beams, with_best_powers
from mcc_offload.baselines.power import Solve, full_powers
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.rates import direct_paths, downlink_paths, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution

SOLVES = ("joint", "equal-cloud", "equal-backhaul", "equal", "hybrid", "edge")
_ROUNDS = 20


def check(variant: Variant) -> None:
    check_beams_are_free(variant, "max-sinr")


def max_sinr(scenario: Scenario, solve: Solve) -> Solution:
    """Design the beams at full power, and again at the powers that they turn out to need. Keep the better."""
    paths = uplink_paths(scenario), downlink_paths(scenario)
    beams = list(map(max_sinr_beams, paths, full_powers(scenario), map(strongest_beams, paths)))
    first = with_best_powers(scenario, solve, *beams)
    if first.allocation is None:
        return first
    powers = trace(first.allocation.uplink_covariance), trace(first.allocation.downlink_covariance)
    second = with_best_powers(scenario, solve, *map(max_sinr_beams, paths, powers, beams))
    return min(first, second, key=lambda found: np.inf if found.objective is None else found.objective)


def max_sinr_beams(paths: Complexes, power: Floats, beams: Complexes) -> Complexes:
    """Improve the beams in rounds: each receiver takes its best filter, and then the links are reversed."""
    reversed_paths = adjoint(paths).swapaxes(0, 2)
    for _ in range(_ROUNDS):
        beams = _best_filters(reversed_paths, power, _best_filters(paths, power, beams))
    return beams


def _best_filters(paths: Complexes, power: Floats, beams: Complexes) -> Complexes:
    """The unit filter that gives each receiver the highest ratio of signal to interference and noise."""
    heard = paths @ beams.swapaxes(0, 1)
    received = np.eye(paths.shape[3]) + (power.T[..., None, None] * heard @ adjoint(heard)).sum(2)
    filters = np.linalg.solve(received, direct_paths(heard))
    return filters / np.maximum(np.linalg.norm(filters, axis=2, keepdims=True), 1e-300)
