"""P.1 on many networks at once, written against the array API standard so that it can be differentiated."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from array_api_compat import array_namespace, device

from mcc_offload.arrays import Complexes
from mcc_offload.errors import InputError, naming
from mcc_offload.learning.repair import best_sharing
from mcc_offload.model.antennas import sending
from mcc_offload.model.rates import downlink_paths, narrowed, uplink_paths
from mcc_offload.model.scenario import Scenario

Array = Any  # of NumPy, PyTorch, JAX or another library that follows the standard
_PATHS: dict[str, Callable[[Scenario], Complexes]] = {"uplink": uplink_paths, "downlink": downlink_paths}


class BatchEvaluation(NamedTuple):
    objective: Array  # J, [draw]
    rate: dict[str, Array]  # bits/symbol on the "uplink" and "downlink", [draw, cell, user]
    lateness: Array  # the least ratio of latency to deadline that any shares allow, [draw]


def evaluate_batch(
    scenarios: Sequence[Scenario], uplink_covariance: Array, downlink_covariance: Array
) -> BatchEvaluation:
    """Price covariances under P.1 on many networks at once, in a way that can be differentiated.

    The covariances may be arrays of NumPy, PyTorch or JAX. Their values are not checked, so keep them
    positive semidefinite and within the budgets.

    Args:
        scenarios: A list of networks, all with the same numbers of cells, users and antennas.
        uplink_covariance: [draw, cell, user, antenna, antenna], in J/symbol.
        downlink_covariance: The same for the downlink.

    Returns:
        A named tuple of arrays in the library, precision and device of the covariances. `objective` [draw] is
        the sum of priority x energy of sending and receiving, in J. `rate` has the bits/symbol
        [draw, cell, user] of the "uplink" and the "downlink". `lateness` [draw] is the least ratio of latency
        to deadline that any shares let all users keep to, so the deadlines can be met if it is at most 1.

    Raises:
        InputError: An array has the wrong shape, or a network has queues, a `latency_price` or no cloud.

    Example:
        >>> import numpy as np
        >>> import mcc_offload
        >>> scenarios = mcc_offload.load_suite("small-v1").training(3)
        >>> isotropic = np.tile(0.002 * np.eye(2), (3, 2, 2, 1, 1))
        >>> mcc_offload.evaluate_batch(scenarios, isotropic, isotropic).rate["uplink"].shape
        (3, 2, 2)
    """
    _check_scenarios(scenarios)
    given = {"uplink": uplink_covariance, "downlink": downlink_covariance}
    xp = _library_of(scenarios, given)
    complex_type = xp.result_type(*given.values(), xp.complex64)
    real_type = xp.float32 if complex_type == xp.complex64 else xp.float64

    def stacked(values: Iterable[Any], dtype: Any = real_type) -> Array:
        return xp.asarray(np.stack(list(values)), dtype=dtype, device=device(uplink_covariance))

    def of_users(name: str) -> Array:
        return stacked(np.full(one.shape, getattr(one, name)) for one in scenarios)

    loads = []
    for draw, scenario in enumerate(scenarios):
        with naming(f"scenarios[{draw}]"):
            loads.append(best_sharing(scenario)[1].wired_load)
    covariance, rate = {}, {}
    for link, paths in _PATHS.items():
        # As in `evaluate`, what is given to an absent user or to an antenna that does not exist is dropped.
        rows = stacked((sending(one, link) & one.is_present[..., None] for one in scenarios), xp.bool)
        covariance[link] = xp.where(
            rows[..., None] & rows[..., None, :], xp.astype(given[link], complex_type), 0.0
        )
        channels = stacked((narrowed(paths(one)) for one in scenarios), complex_type)
        rate[link] = _rates(xp, channels, covariance[link])

    input_bits, output_bits = of_users("input_bits"), of_users("output_bits")
    power = xp.real(xp.linalg.trace(covariance["uplink"]))
    energy = _per(xp, input_bits * power, rate["uplink"])
    energy = energy + _per(xp, output_bits * of_users("receive_energy"), rate["downlink"])
    seconds = _per(xp, input_bits / of_users("uplink_bandwidth"), rate["uplink"])
    seconds = seconds + _per(xp, output_bits / of_users("downlink_bandwidth"), rate["downlink"])
    return BatchEvaluation(
        xp.sum(of_users("priority") * energy, axis=(1, 2)),
        rate,
        _lateness(xp, stacked(loads), xp.reshape(seconds / of_users("deadline"), (len(scenarios), -1))),
    )


def _rates(xp: Any, paths: Array, covariance: Array) -> Array:
    """`model.rates.rates`, with the draws on a further axis in front."""
    cells, antennas = paths.shape[1], paths.shape[4]
    sent = xp.permute_dims(covariance, (0, 2, 1, 3, 4))[:, None, ...]
    heard = paths @ sent @ xp.conj(xp.matrix_transpose(paths))
    own = _identity(xp, cells, paths)[:, None, :, None, None]
    interference = _identity(xp, antennas, paths) + xp.sum((1 - own) * heard, axis=3)
    total = interference + xp.sum(own * heard, axis=3)
    nats = xp.linalg.slogdet(total).logabsdet - xp.linalg.slogdet(interference).logabsdet
    return xp.clip(nats, min=0.0) / math.log(2)


def _lateness(xp: Any, wired_load: Array, radio_load: Array) -> Array:
    """`Sharing.least_ratio` for each draw. A draw with a dead link or NaN does not spoil the others."""
    worst = xp.max(radio_load, axis=1)
    diagonal = xp.where(xp.isfinite(radio_load), radio_load, 0.0)[..., None]
    load = wired_load + diagonal * _identity(xp, radio_load.shape[1], radio_load)
    return xp.where(xp.isfinite(worst), xp.linalg.eigvalsh(load)[:, -1], worst)


@np.errstate(divide="ignore", invalid="ignore")
def _per(xp: Any, work: Array, speed: Array) -> Array:
    """work / speed, where no work gives 0 at any speed, and no NaN in the gradient."""
    return work / xp.where((work == 0) & (speed == 0), 1.0, speed)


def _identity(xp: Any, size: int, like: Array) -> Array:
    return xp.eye(size, dtype=like.dtype, device=device(like))


def _check_scenarios(scenarios: Sequence[Scenario]) -> None:
    if not (isinstance(scenarios, Sequence) and scenarios):
        raise InputError(f"scenarios: expected a list of at least one Scenario, not {scenarios!r:.40}")
    for draw, scenario in enumerate(scenarios):
        if not isinstance(scenario, Scenario):
            raise InputError(f"scenarios[{draw}]: expected a Scenario, not {scenario!r:.40}")
        for link in _PATHS:
            shape, first = getattr(scenario, link).shape, getattr(scenarios[0], link).shape
            if shape != first:
                raise InputError(f"scenarios[{draw}]: {link}: has shape {shape}, but the first has {first}")


def _library_of(scenarios: Sequence[Scenario], covariances: dict[str, Array]) -> Any:
    """The namespace of the covariances, once their shapes and types are checked."""
    try:
        xp = array_namespace(*covariances.values())
    except TypeError:
        kinds = " and ".join(type(array).__name__ for array in covariances.values())
        raise InputError(
            "uplink_covariance, downlink_covariance: expected two arrays of one library, "
            f"such as NumPy, PyTorch or JAX, but got {kinds}"
        ) from None
    for link, array in covariances.items():
        antennas = getattr(scenarios[0], link).shape[-1]
        expected, shape = (len(scenarios), *scenarios[0].shape, antennas, antennas), np.shape(array)
        if tuple(shape) != expected:
            raise InputError(
                f"{link}_covariance: expected [draw, cell, user, antenna, antenna] = {expected}, "
                f"but got {tuple(shape)}"
            )
        if array.dtype not in (xp.complex64, xp.complex128, xp.float32, xp.float64):
            raise InputError(f"{link}_covariance: expected single or double precision, not {array.dtype}")
    return xp
