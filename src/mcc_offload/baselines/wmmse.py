"""The downlink by weighted MMSE (Shi, Razaviyayn, Luo and He, 2011), and all the rest optimised."""

import numpy as np
from scipy.optimize import Bounds, minimize

from mcc_offload.arrays import Complexes, Floats, adjoint, duration, log2_det
from mcc_offload.baselines.power import Solve, full_powers
from mcc_offload.errors import InputError, warn
from mcc_offload.formulation.sizes import check_program_size
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.antennas import existing
from mcc_offload.model.rates import direct_paths, downlink_paths
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.traits import Traits

SOLVES = ("joint", "equal-cloud", "equal-backhaul", "equal", "hybrid", "edge")
TRAITS = Traits("WMMSE downlink", "green P -.", cost=(40, 0.7), folder="baselines")
_MOST_ROUNDS, _ACCURACY = 300, 1e-5  # at high SNR the rounds only creep, so a quasi-Newton search finishes
_MOST_SEARCHES, _STEPS = 100, 200
_LEAST_GAIN = 1e-8  # of a search, in the weighted mean of the log rates


def check(variant: Variant) -> None:
    if variant.resource("downlink") is not None:
        raise InputError("downlink_resource: wmmse designs its beams for user k on resource k only")
    check_program_size(variant)


def wmmse(scenario: Scenario, solve: Solve) -> Solution:
    return solve(scenario, fixed={"downlink_covariance": wmmse_covariances(scenario)})


def wmmse_covariances(scenario: Scenario) -> Complexes:
    """Seeks the most sum of priority x output_bits x log rate. The plain sum rate silences weak users."""
    paths, power = downlink_paths(scenario), full_powers(scenario)[1]
    own = direct_paths(paths)
    modes = adjoint(np.linalg.svd(own, full_matrices=False).Vh)
    at_users, at_stations = existing(scenario, "downlink")
    streams = np.minimum(at_users.sum(-1), at_stations.sum(-1)[:, None])[..., None, None]
    precoder = (
        modes
        * np.sqrt(power[..., None, None] / np.maximum(streams, 1))
        * (np.arange(modes.shape[-1]) < streams)
    )
    # A user of priority 0 still waits for its result, so it counts as much as any other.
    priority = np.where(np.equal(scenario.priority, 0), np.max(scenario.priority) or 1.0, scenario.priority)
    demand, before = priority * scenario.output_bits, 0 * power
    for _ in range(_MOST_ROUNDS):
        heard = paths @ precoder.swapaxes(0, 1)
        signal = direct_paths(heard)
        receiver = np.linalg.solve(np.eye(own.shape[-2]) + (heard @ adjoint(heard)).sum(2), signal)
        weight = np.linalg.inv(np.eye(modes.shape[-1]) - adjoint(receiver) @ signal)  # 1 / mean square error
        rate = log2_det(weight)
        if (np.abs(rate - before) <= _ACCURACY * rate).all():
            break
        weight, before = weight * duration(demand * (rate > 0), rate)[..., None, None], rate
        leaks = adjoint(paths) @ (receiver @ weight @ adjoint(receiver))[:, :, None] @ paths
        precoder = _within_budget(leaks.sum(0).swapaxes(0, 1), adjoint(own) @ receiver @ weight, power.sum(1))
    served = demand * (rate > 0)
    if served.any():
        precoder = _stationary(paths, served / served.sum(), power.sum(1), precoder)
    return precoder @ adjoint(precoder)


def _stationary(paths: Complexes, weights: Floats, budget: Floats, precoder: Complexes) -> Complexes:
    for _ in range(_MOST_SEARCHES):
        precoder, gain = _search(paths, weights, budget, precoder)
        if gain < _LEAST_GAIN:
            return precoder
    warn(
        f"wmmse was still improving at its limit of {_MOST_SEARCHES * _STEPS} quasi-Newton steps, "
        "so its energy may differ from that of a stationary point"
    )
    return precoder


def _search(paths: Complexes, weights: Floats, budget: Floats, start: Complexes) -> tuple[Complexes, float]:
    """L-BFGS-B on each station's direction and the log of its amplitude, so that a budget is a bound."""
    cells, per_cell = len(start), (slice(None), None, None, None)
    # Users' powers lie decades apart, so each precoder is measured in units of its own size.
    size = np.linalg.norm(start, axis=(2, 3), keepdims=True)
    used = (size**2).sum((1, 2, 3))

    def unpacked(point: Floats) -> tuple[Complexes, Floats]:
        direction = size * point[cells:].view(complex).reshape(start.shape)
        length = (np.abs(direction) ** 2).sum((1, 2, 3))
        stretch = (np.exp(point[:cells]) * np.sqrt(duration(budget * (length > 0), length)))[per_cell]
        return stretch * direction, stretch

    def loss(point: Floats) -> tuple[float, Floats]:
        precoder, stretch = unpacked(point)
        value, slope = _utility(paths, weights, precoder)
        outward = (slope.conj() * precoder).real.sum((1, 2, 3))
        power = np.maximum((np.abs(precoder) ** 2).sum((1, 2, 3)), 1e-300)
        across = size * stretch * (slope - (outward / power)[per_cell] * precoder)
        return -value, -np.concatenate([outward, across.ravel().view(float)])

    level = np.log(np.where(used > 0, np.minimum(duration(used, budget), 1), 1)) / 2
    point = np.concatenate([level, (start / np.where(size > 0, size, 1)).ravel().view(float)])
    bounds = Bounds(-np.inf, np.where(np.arange(len(point)) < cells, 0, np.inf))
    options = {"maxiter": _STEPS, "maxcor": 20, "ftol": 1e-14, "gtol": 1e-9}
    found = minimize(loss, point, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    gain = loss(point)[0] - found.fun
    return (unpacked(found.x)[0], gain) if gain > 0 else (start, 0.0)


def _utility(paths: Complexes, weights: Floats, precoder: Complexes) -> tuple[float, Complexes]:
    """The weighted sum of log rates, and its gradient in the precoders."""
    heard = paths @ precoder.swapaxes(0, 1)
    signal = direct_paths(heard)
    foreign = ~np.eye(len(paths), dtype=bool)[:, None, :, None, None]
    noise = np.eye(paths.shape[3]) + (foreign * heard @ adjoint(heard)).sum(2)
    whitened = np.linalg.solve(noise, signal)
    inverse_error = np.eye(signal.shape[-1]) + adjoint(signal) @ whitened
    rate = np.maximum(np.linalg.slogdet(inverse_error)[1], 1e-30)
    pull = (weights / rate)[..., None, None] * whitened @ np.linalg.inv(inverse_error)
    push = (pull @ adjoint(whitened))[:, :, None] @ heard
    slope = adjoint(paths) @ np.where(foreign, -push, pull[:, :, None])
    return float((weights * np.log(rate)).sum()), 2 * slope.sum(0).swapaxes(0, 1)


def _within_budget(curvature: Complexes, pull: Complexes, budget: Floats) -> Complexes:
    """(curvature + price I)^-1 pull, at each station's least price that keeps it within its budget."""
    values, vectors = np.linalg.eigh(curvature)
    values, along = np.maximum(values, 0), adjoint(vectors) @ pull
    strength = (np.abs(along) ** 2).sum(-1)
    price = 1e-14 * np.sqrt(duration(strength.sum((1, 2)), budget)) + 1e-30
    for _ in range(50):  # Newton's method on 1 / sqrt(power), which rises to the root from below
        inverse = 1 / (values + price[:, None, None])
        power = (strength * inverse**2).sum((1, 2))
        excess = np.maximum(np.sqrt(duration(power, budget)) - 1, 0)
        if excess.max() < 1e-10:
            break
        price = price + duration(excess * power, (strength * inverse**3).sum((1, 2)))
    return vectors @ (along * inverse[..., None])
