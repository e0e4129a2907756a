"""For the baselines that give each link one beam, and leave its power to the solver."""

from dataclasses import replace

import numpy as np

from mcc_offload.arrays import Complexes, adjoint
from mcc_offload.baselines.power import Solve
from mcc_offload.errors import InputError
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import RESOURCES
from mcc_offload.model.rates import direct_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution


def strongest_beams(paths: Complexes) -> Complexes:
    """The direction that each link's own channel passes best, as unit columns [cell, user, antenna, 1]."""
    return adjoint(np.linalg.svd(direct_paths(paths), full_matrices=False).Vh[..., :1, :])


def with_best_powers(scenario: Scenario, solve: Solve, uplink: Complexes, downlink: Complexes) -> Solution:
    """Optimise the powers and shares for these beams, which are unit columns [cell, user, antenna, 1].

    A sender with a fixed beam acts as a single antenna, so the solver is given that smaller network.
    """
    narrowed = replace(
        scenario,
        uplink=scenario.uplink @ uplink[:, :, None],
        downlink=scenario.downlink @ downlink.swapaxes(0, 1),
    )
    found = solve(narrowed, effort="converged")  # the other efforts add a search for beams
    if (powers := found.allocation) is None:
        return replace(found, message=f"With this scheme's beams: {found.message}", attempt=None)
    allocation = replace(
        powers,
        uplink_covariance=uplink @ powers.uplink_covariance @ adjoint(uplink),
        downlink_covariance=downlink @ powers.downlink_covariance @ adjoint(downlink),
    )
    return replace(found, allocation=allocation)


def check_beams_are_free(variant: Variant, scheme: str) -> None:
    """Refuse what a caller may not prescribe to a scheme that chooses its own beams."""
    for name in variant.fixed:
        if name in RESOURCES:
            raise InputError(f"fixed: {name}: {scheme} designs its beams for user k on resource k only")
        if name.endswith("covariance"):
            raise InputError(f"fixed: {name}: {scheme} chooses both covariances itself")
    if variant.start is not None:
        raise InputError(f"start: {scheme} takes none, since it chooses its own beams")
