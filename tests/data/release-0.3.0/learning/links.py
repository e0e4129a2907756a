"""A network as one sample for each link, so that a model learns from every user of every draw.

Turning a device's antennas changes the channels but not the problem. So everything is written in the basis
of each link's own singular vectors, with the phases that this leaves free fixed by the cross channels.
"""

from collections.abc import Iterable

import numpy as np

from mcc_offload.arrays import Complexes, Floats, adjoint, trace
from mcc_offload.errors import InputError
from mcc_offload.model.rates import direct_paths, downlink_paths, rates, uplink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution

DIRECTIONS = ("uplink", "downlink")
_PEERS = 2  # the links on its resource that a sample describes besides its own: those most coupled to it
_SHARPNESSES = (1, 2, 20)
_TINY = 1e-30


class Links:
    """One direction. `features` and labels have a row for each [cell, user]."""

    def __init__(self, scenario: Scenario, direction: str) -> None:
        is_uplink, cells = direction == "uplink", scenario.shape[0]
        self._paths = (uplink_paths if is_uplink else downlink_paths)(scenario)
        self._bits = scenario.input_bits if is_uplink else scenario.output_bits
        self.used = self._bits.ravel() > 0
        left, gains, right = np.linalg.svd(direct_paths(self._paths), full_matrices=False)
        basis, self._gain = adjoint(right), gains[..., 0] ** 2 + _TINY
        strength = (np.abs(self._paths) ** 2).sum((3, 4))
        coupling = (strength + strength.swapaxes(0, 2)) * (self._bits.T > 0)
        peers = np.argsort(np.where(np.eye(cells)[:, None], np.inf, -coupling))[..., : min(_PEERS, cells - 1)]
        basis = _widened(basis, np.take_along_axis(self._paths.swapaxes(0, 2), peers[..., None, None], 2))
        # [receiver's cell, user, sender's cell], and the same from the sender's side.
        heard = adjoint(left)[:, :, None] @ self._paths @ basis.swapaxes(0, 1)
        sent = heard.swapaxes(0, 2)
        tasks = scenario.input_bits, scenario.output_bits, scenario.cycles, scenario.deadline
        own = np.log(np.dstack([gains, *tasks, np.full(scenario.shape, scenario.priority)]) + _TINY)
        cell, user = np.indices(scenario.shape)
        parts, turn = [own], np.ones((*scenario.shape, 1, basis.shape[-1]), complex)
        for number, peer in enumerate(np.moveaxis(peers, -1, 0)):
            out, back = sent[cell, user, peer], heard[cell, user, peer][..., : gains.shape[-1]]
            if number == 0:
                turn = _unwinding(out[..., :1, :])
            theirs = _unwinding((out * turn)[..., :1])
            back = back * adjoint(theirs * turn[..., : gains.shape[-1]])
            parts += [own[peer, user], _flat(theirs * out * turn), _flat(back)]
        self._basis = basis * turn
        self.features = np.dstack(parts).reshape(self._bits.size, -1)

    def labels(self, covariance: Complexes) -> Floats:
        """The logarithm of the SNR, and the covariance's shape as real numbers."""
        shape = adjoint(self._basis) @ covariance @ self._basis
        power = trace(shape) + _TINY
        packed = ((shape.real + shape.imag) / power[..., None, None]).reshape(power.size, -1)
        return np.c_[np.log(power * self._gain).ravel(), packed]

    def covariance(self, labels: Floats, sharpness: float = 1.0) -> Complexes:
        """The inverse of `labels`. A `sharpness` above 1 moves power to the strongest beam."""
        half = (1 + 1j) / 2 * labels[:, 1:].reshape(*self._bits.shape, self._basis.shape[-1], -1)
        weights, beams = np.linalg.eigh(half + adjoint(half))
        weights = np.maximum(weights, 1e-9) ** sharpness
        power = (
            np.exp(np.clip(labels[:, 0], -50, 50)).reshape(self._bits.shape) / self._gain * (self._bits > 0)
        )
        beams = self._basis @ beams * np.sqrt(weights * (power / weights.sum(-1))[..., None])[..., None, :]
        return beams @ adjoint(beams)

    def sharpened(self, labels: Floats) -> Complexes:
        """On each resource, the reading of the labels under which its links take the fewest symbols.

        A regression blurs a beam, and at a high SNR the power that leaks from it drowns other links.
        """
        stack = np.array([self.covariance(labels, sharpness) for sharpness in _SHARPNESSES])
        symbols = [(self._bits / (rates(self._paths, one) + _TINY)).sum(0) for one in stack]
        return stack[np.argmin(symbols, 0), :, np.arange(stack.shape[2])].swapaxes(0, 1)


def samples(examples: Iterable[tuple[Scenario, Solution]], direction: str) -> tuple[Floats, Floats]:
    """The features and the labels of every link that carries bits, in the draws that have a solution."""
    features, labels = [], []
    for scenario, solution in examples:
        if solution.allocation:
            links = Links(scenario, direction)
            used = links.used if links.used.any() else ~links.used  # a model needs something to fit
            features.append(links.features[used])
            labels.append(links.labels(getattr(solution.allocation, f"{direction}_covariance"))[used])
    if not features:
        raise InputError("no training draw has a solution, so there is nothing to learn from")
    return np.concatenate(features), np.concatenate(labels)


def _widened(basis: Complexes, to_peers: Complexes) -> Complexes:
    """With the further directions in which a large array can cancel what its peers hear."""
    *shape, antennas, modes = basis.shape
    if antennas == modes or not to_peers.size:
        return basis
    heard = to_peers.reshape(*shape, -1, antennas)
    _, sizes, directions = np.linalg.svd(heard - heard @ basis @ adjoint(basis), full_matrices=False)
    exists = sizes > 1e-9 * np.abs(heard).max((2, 3))[..., None]
    return np.concatenate([basis, adjoint(directions * exists[..., None])], -1)[..., :antennas]


def _unwinding(entries: Complexes) -> Complexes:
    """The factors that make these real and positive."""
    return np.exp(-1j * np.angle(entries))


def _flat(matrices: Complexes) -> Floats:
    """The logarithm of each matrix's size, and its entries at size 1."""
    entries = matrices.reshape(*matrices.shape[:2], -1)
    size = np.linalg.norm(entries, axis=-1, keepdims=True) + _TINY
    return np.dstack([np.log(size), entries.real / size, entries.imag / size])
