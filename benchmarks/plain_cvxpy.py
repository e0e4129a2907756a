"""One SCA step on P.3 as one would first write it: complex variables and `cp.log_det`, rebuilt each time.

It shares only the exact model with the package, so the tests also use it to check the backends' steps.
"""

import warnings
from typing import Any

import cvxpy as cp
import numpy as np

from mcc_offload import Allocation, Scenario
from mcc_offload.arrays import Complexes
from mcc_offload.model.rates import downlink_paths, rates, uplink_paths

_LN2 = np.log(2)


def _heard(path: Complexes, covariance: Any) -> Any:
    return path @ covariance @ path.conj().T


def _log2_det(matrix: Any) -> Any:
    return cp.log_det(cp.hermitian_wrap(matrix)) / _LN2


class _Direction:
    """Covariances are in units of their mean trace at the anchor."""

    def __init__(self, paths: Complexes, anchor: Complexes) -> None:
        self.unit = float(np.einsum("nijj->ni", anchor).real.mean())
        self.paths, self.anchor, self.rate = (
            paths * np.sqrt(self.unit),
            anchor / self.unit,
            rates(paths, anchor),
        )
        self.covariance = {
            user: cp.Variable(anchor.shape[2:], hermitian=True) for user in np.ndindex(anchor.shape[:2])
        }

    def power(self, user: tuple[int, ...]) -> Any:
        return self.unit * cp.real(cp.trace(self.covariance[user]))

    def parts(self, cell: int, user: int) -> tuple[Any, Any, Complexes, Complexes]:
        """A link's signal and interference, as expressions and at the anchor."""
        paths, noise = self.paths[cell, user], np.eye(self.paths.shape[3])
        now = [_heard(path, self.covariance[sender, user]) for sender, path in enumerate(paths)]
        then = [_heard(path, self.anchor[sender, user]) for sender, path in enumerate(paths)]
        signal, signal_then = now.pop(cell), then.pop(cell)
        return signal, noise + sum(now), signal_then, noise + sum(then)

    def rate_bound(self, cell: int, user: int) -> Any:
        """Eq. (19)."""
        signal, interference, _, before = self.parts(cell, user)
        growth = cp.real(cp.trace(np.linalg.inv(before) @ (interference - before)))
        return _log2_det(signal + interference) - (np.linalg.slogdet(before)[1] + growth) / _LN2

    def energy_surrogate(self, cell: int, user: int, bits: Any) -> Any:
        """Eq. (16) without its constant, and with the price (17) charged at the victim."""
        signal, interference, signal_then, before = self.parts(cell, user)
        power, rate = self.unit * np.trace(self.anchor[cell, user]).real, self.rate[cell, user]
        own_rate = _log2_det(signal + before) - np.linalg.slogdet(before)[1] / _LN2
        harm = np.linalg.inv(before) - np.linalg.inv(before + signal_then)
        price = power / (rate**2 * _LN2) * cp.real(cp.trace(harm @ interference))
        return bits * (self.power((cell, user)) / rate + power * cp.inv_pos(own_rate) + price)

    def solved(self) -> Complexes:
        return self.unit * np.array([variable.value for variable in self.covariance.values()]).reshape(
            self.anchor.shape
        )


def plain_step(scenario: Scenario, anchor: Allocation) -> Allocation | None:
    """The subproblem's solution without proximal terms, or None if the solver fails."""
    up = _Direction(uplink_paths(scenario), anchor.uplink_covariance)
    down = _Direction(downlink_paths(scenario), anchor.downlink_covariance)
    cloud, up_share, down_share = (cp.Variable(scenario.shape, nonneg=True) for _ in range(3))
    energy, limits = 0, [cp.sum(cloud) <= 1, cp.sum(up_share, 1) <= 1, cp.sum(down_share, 1) <= 1]
    for cell, user in np.ndindex(scenario.shape):
        at = cell, user
        sent, returned, down_time = (
            scenario.input_bits[at],
            scenario.output_bits[at],
            cp.inv_pos(down.rate_bound(*at)),
        )
        energy += up.energy_surrogate(*at, sent) + returned * scenario.receive_energy * down_time
        latency = (
            sent / scenario.uplink_bandwidth * cp.inv_pos(up.rate_bound(*at))
            + sent / scenario.uplink_backhaul[cell] * cp.inv_pos(up_share[at])
            + scenario.cycles[at] / scenario.cloud_capacity * cp.inv_pos(cloud[at])
            + returned / scenario.downlink_backhaul[cell] * cp.inv_pos(down_share[at])
            + returned / scenario.downlink_bandwidth * down_time
        )
        limits += [latency / scenario.deadline[at] <= 1, up.power(at) / scenario.uplink_power <= 1]
        limits += [up.covariance[at] >> 0, down.covariance[at] >> 0]
    cells, users = scenario.shape
    limits += [
        sum(down.power((cell, user)) for user in range(users)) / scenario.downlink_power <= 1
        for cell in range(cells)
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        problem = cp.Problem(cp.Minimize(energy), limits)
        try:
            problem.solve(solver=cp.CLARABEL, max_threads=1)
        except cp.SolverError:
            return None
    if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        return None
    shares = cloud.value, 0 * cloud.value, up_share.value, down_share.value
    return Allocation(anchor.offloads, anchor.cloud_fraction, up.solved(), down.solved(), *shares)
