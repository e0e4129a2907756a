"""Achievable rates, with the other cells' users on the same resource treated as noise."""

from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.arrays import Complexes, Floats, Integers, adjoint, log2_det
from mcc_offload.model.resources import by_resource, by_user, faded
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.water_filling import floors_of, water_filling


def _channel(scenario: Scenario, direction: str, resource: Integers | None) -> Complexes:
    """Each user's channel on its resource. Without interference, it reaches only its own cell's station."""
    channel = faded(scenario, direction, resource)
    return channel if scenario.interference else channel * np.eye(len(channel))[:, None, :, None, None]


def flattened(scenario: Scenario, up: Integers | None, down: Integers | None) -> Scenario:
    """Build a network of the paper's kind that gives the same rates while users keep these resources."""
    if scenario.interference and not scenario.fades_by_resource:
        return scenario
    channels: Any = {
        "uplink": _channel(scenario, "uplink", up),
        "downlink": _channel(scenario, "downlink", down),
    }
    return replace(scenario, uplink_fading=None, downlink_fading=None, interference=True, **channels)


def uplink_paths(scenario: Scenario, resource: Integers | None = None) -> Complexes:
    """[n, k, m] carries the signal of cell m's user on resource k to station n, over the noise amplitude."""
    channel = by_resource(_channel(scenario, "uplink", resource), resource)
    return channel.transpose(2, 1, 0, 3, 4) / np.sqrt(scenario.noise_psd)


def downlink_paths(
    scenario: Scenario, cooperative: bool = False, resource: Integers | None = None
) -> Complexes:
    """[n, k, m] carries the signal for cell m's user on resource k to cell n's, over the noise amplitude."""
    paths = by_resource(_channel(scenario, "downlink", resource), resource) / np.sqrt(scenario.noise_psd)
    if not cooperative:
        return paths
    cells, users, _, receive, _ = paths.shape
    stacked = paths.swapaxes(2, 3).reshape(cells, users, 1, receive, -1)
    return np.broadcast_to(stacked, (cells, users, cells, *stacked.shape[3:]))


def direct_paths(paths: Complexes) -> Complexes:
    return np.einsum("ninrt->nirt", paths)


def narrowed(paths: Complexes) -> Complexes:
    """The same links with no more receive dimensions than signals. The rest would hold only noise."""
    cells, users, senders, receive, transmit = paths.shape
    if receive <= senders * transmit:
        return paths
    triangle: Any = np.linalg.qr(paths.swapaxes(2, 3).reshape(cells, users, receive, -1), mode="r")
    return triangle.reshape(cells, users, -1, senders, transmit).swapaxes(2, 3)


def rates(paths: Complexes, covariance: Complexes, resource: Integers | None = None) -> Floats:
    """Eqs. (3), (8) and (39): log2 det(R + H Q H^H) - log2 det R in bits/symbol, [cell, user].

    `covariance` is by user too, and `resource` is the assignment that `paths` was made for.
    """
    paths = narrowed(paths)
    heard = paths @ by_resource(covariance, resource).swapaxes(0, 1) @ adjoint(paths)
    foreign = ~np.eye(len(paths), dtype=bool)[:, None, :, None, None]
    interference = np.eye(paths.shape[3]) + (heard * foreign).sum(2)
    total, alone = log2_det(np.array([interference + direct_paths(heard), interference]))
    return by_user(np.maximum(total - alone, 0.0), resource)


def capacity(channel: Complexes, power: Floats | float) -> Floats:
    """The water-filling rate of each matrix, in bits/symbol: no interference and all of `power`."""
    gains = np.linalg.svd(channel, compute_uv=False) ** 2
    return np.log1p(water_filling(floors_of(gains), power) * gains).sum(-1) / np.log(2)


def water_filled(channel: Complexes, power: Floats) -> Complexes:
    """The covariances that attain `capacity`."""
    _, amplitudes, modes = np.linalg.svd(channel, full_matrices=False)
    return adjoint(modes) @ (water_filling(floors_of(amplitudes**2), power)[..., None] * modes)
