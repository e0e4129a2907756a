"""P.1 as one nonlinear program for IPOPT, through CasADi.

Covariances are Cholesky factors, so no matrix constraint is needed. Derivatives are exact and sparse, all
variables and rows are scaled to about 1, and the channels are parameters, so one build serves every draw.
"""

import math
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from mcc_offload import Allocation, Scenario
from mcc_offload.arrays import Complexes, Floats, adjoint, trace
from mcc_offload.model.rates import downlink_paths, uplink_paths

_SHARES = ("cloud_share", "uplink_backhaul_share", "downlink_backhaul_share")
# Of the barrier settings tried (adaptive, and mu_init from 1e-1 to 1e-3), this one was the fastest.
_OPTIONS: dict[str, Any] = {
    "mu_init": 1e-3,
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-7,
    "bound_relax_factor": 0.0,
    "max_iter": 1000,
}


class _Complex(NamedTuple):
    real: Any
    imag: Any

    def times(self, other: "_Complex") -> "_Complex":
        return _Complex(
            self.real @ other.real - self.imag @ other.imag, self.real @ other.imag + self.imag @ other.real
        )

    def adjoint(self) -> "_Complex":
        return _Complex(self.real.T, -self.imag.T)


def _log2_det(terms: list[_Complex]) -> Any:
    """Of I + the sum of these Hermitian 2 x 2 matrices."""
    real, imag = (
        ca.SX.eye(2) + sum(term.real for term in terms),
        ca.SX(2, 2) + sum(term.imag for term in terms),
    )
    return ca.log(real[0, 0] * real[1, 1] - real[0, 1] ** 2 - imag[0, 1] ** 2) / math.log(2)


def _rates(factors: Any, paths: Any, shape: tuple[int, int]) -> Any:
    cells, users = shape
    rates = []
    for cell, user in np.ndindex(shape):
        heard = []
        for sender in range(cells):
            a, b, c, d = ca.vertsplit(factors[:, sender * users + user])
            path = paths[:, (cell * users + user) * cells + sender]
            factor = _Complex(ca.blockcat([[a, 0], [b, d]]), ca.blockcat([[0, 0], [c, 0]]))
            signal = _Complex(ca.reshape(path[:4], 2, 2).T, ca.reshape(path[4:], 2, 2).T).times(factor)
            heard.append(signal.times(signal.adjoint()))
        rates.append(_log2_det(heard) - _log2_det(heard[:cell] + heard[cell + 1 :]))
    return ca.vertcat(*rates)


class Ipopt:
    """For two antennas, and for networks that differ from `scenario` only in their channels."""

    def __init__(self, scenario: Scenario, start: Allocation) -> None:
        (cells, users), count = scenario.shape, scenario.deadline.size
        self._units = [float(trace(start.uplink_covariance).mean()), scenario.downlink_power / users]
        self._equal = np.array([1 / count, 1 / users, 1 / users])
        factors = [ca.SX.sym("factor", 4, count) for _ in range(2)]
        paths = [ca.SX.sym("path", 8, count * cells) for _ in range(2)]
        scaled_shares = ca.SX.sym("share", count, 3)
        cloud, up_share, down_share = (scaled_shares[:, kind] * float(self._equal[kind]) for kind in range(3))
        up_rate, down_rate = (
            _rates(*direction, scenario.shape) for direction in zip(factors, paths, strict=True)
        )
        up_power, down_power = (
            unit * ca.sum1(factor**2).T for unit, factor in zip(self._units, factors, strict=True)
        )
        sent, returned = ca.DM(scenario.input_bits.ravel()), ca.DM(scenario.output_bits.ravel())
        latency = (
            sent / (scenario.uplink_bandwidth * up_rate)
            + sent / (up_share * ca.DM(np.repeat(scenario.uplink_backhaul, users)))
            + ca.DM(scenario.cycles.ravel()) / (scenario.cloud_capacity * cloud)
            + returned / (down_share * ca.DM(np.repeat(scenario.downlink_backhaul, users)))
            + returned / (scenario.downlink_bandwidth * down_rate)
        )
        by_cell = ca.sparsify(ca.DM(np.kron(np.eye(cells), np.ones(users))))
        rows = [latency / scenario.deadline.ravel(), up_power / scenario.uplink_power, ca.sum1(cloud)]
        rows += [by_cell @ used for used in (down_power / scenario.downlink_power, up_share, down_share)]
        problem = {
            "x": ca.veccat(*factors, scaled_shares),
            "p": ca.veccat(*paths),
            "f": ca.sum1(sent * up_power / up_rate + returned * scenario.receive_energy / down_rate),
            "g": ca.vertcat(*rows),
        }
        self._solver = ca.nlpsol(
            "p1", "ipopt", problem, {"ipopt": _OPTIONS, "print_time": False, "show_eval_warnings": False}
        )
        self._lower = np.concatenate([np.full(8 * count, -np.inf), np.full(3 * count, 1e-6)])

    def solve(self, scenario: Scenario, start: Allocation) -> Allocation | None:
        covariances = (start.uplink_covariance, start.downlink_covariance)
        factors = [
            _packed(np.linalg.cholesky(covariance / unit))
            for covariance, unit in zip(covariances, self._units, strict=True)
        ]
        shares = [
            getattr(start, name).ravel() / equal for name, equal in zip(_SHARES, self._equal, strict=True)
        ]
        paths = [
            (path * np.sqrt(unit)).reshape(-1, 4)
            for path, unit in zip(
                (uplink_paths(scenario), downlink_paths(scenario)), self._units, strict=True
            )
        ]
        parameters = np.concatenate([np.hstack([path.real, path.imag]).ravel() for path in paths])
        found = self._solver(x0=np.concatenate(factors + shares), p=parameters, lbx=self._lower, ubg=1.0)
        return self._allocation(start, found["x"].full().ravel()) if self._solver.stats()["success"] else None

    def _allocation(self, start: Allocation, x: Floats) -> Allocation:
        shape, count = start.offloads.shape, start.offloads.size
        a, b, c, d = np.moveaxis(x[: 8 * count].reshape(2, *shape, 4), -1, 0)
        factors = np.stack([a, 0 * a, b + 1j * c, d], -1).reshape(2, *shape, 2, 2)
        uplink, downlink = (
            unit * factor @ adjoint(factor) for unit, factor in zip(self._units, factors, strict=True)
        )
        cloud, up_share, down_share = x[8 * count :].reshape(3, *shape) * self._equal[:, None, None]
        return Allocation(
            start.offloads, start.cloud_fraction, uplink, downlink, cloud, 0 * cloud, up_share, down_share
        )


def _packed(factors: Complexes) -> Floats:
    below = factors[..., 1, 0]
    return np.stack([factors[..., 0, 0].real, below.real, below.imag, factors[..., 1, 1].real], -1).ravel()
