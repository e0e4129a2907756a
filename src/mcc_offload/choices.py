"""`price_choices`: the least objective of many choices of `offload` at once."""

import hashlib
import sys
from collections import OrderedDict
from copy import deepcopy
from dataclasses import replace
from threading import Lock
from typing import Any

import numpy as np

from mcc_offload.arrays import Floats, Integers
from mcc_offload.clock import solver_call
from mcc_offload.errors import InputError, warn
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation_checks import numbers_of
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.offload import OFFLOAD
from mcc_offload.schemes import RUN_EVENT, scheme_of
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.search.offload.tables import LOCAL, option_of
from mcc_offload.solvers.solver import Solver

_MOST_NETWORKS = 8
_pricers: OrderedDict[tuple[object, ...], tuple[Pricer, Lock]] = OrderedDict()
_lock = Lock()


@solver_call
def price_choices(scenario: Scenario, station: Any, resource: Any, in_cloud: Any = False) -> Floats:
    """Price choices of the problem `offload`, each with its best powers, shares and local clocks.

    This is the fitness function for a genetic algorithm or a learning agent. It remembers what it has solved
    for the last few networks. With single antennas, no deadlines and no results to return, a choice takes
    microseconds. Otherwise a new one takes a solve of some milliseconds.

    Args:
        scenario: The network.
        station: Integers [..., cell, user], the station that each user joins, or -1 to compute locally.
        resource: Integers [..., cell, user], the resource that each user takes there, from 0.
        in_cloud: Booleans [..., cell, user], true for the cloud and false for the station's cloudlet.

    The three arrays are broadcast against each other, and what they give for an absent user is ignored.

    Returns:
        The objective in J, with the shape of the leading axes. It is infinite for a choice in which two users
        have the same resource of a station, or for which no powers and shares were found that meet the
        deadlines. It is NaN, with a warning, if the solver fails.

    Raises:
        InputError: An array has the wrong shape, or names a station or a resource that does not exist.

    Example:
        >>> import mcc_offload
        >>> scenario = mcc_offload.make_scenario(channels={"cells": 2, "users": 1}, deadline="1 s")
        >>> apart, clashing = [[0], [1]], [[0], [0]]
        >>> (mcc_offload.price_choices(scenario, [apart, clashing], 0) < float("inf")).tolist()
        [True, False]
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"scenario: expected a Scenario, not {scenario!r:.60}")
    sys.audit(RUN_EVENT, OFFLOAD.name, None)
    options = _options(scenario, station, resource, in_cloud)
    choices, (pricer, lock) = options.reshape(-1, options.shape[-1]), _pricer_of(scenario)
    with lock:
        prices = pricer.prices(choices)
    if failed := np.isnan(prices).sum():
        warn(f"the solver failed on {failed} of the choices, so their price is NaN")
    return prices.reshape(options.shape[:-1])[()]


def _options(scenario: Scenario, station: Any, resource: Any, in_cloud: Any) -> Integers:
    """[..., user] for the users who are present."""
    arrays = {"station": station, "resource": resource, "in_cloud": in_cloud}
    for name, given in arrays.items():
        arrays[name] = array = numbers_of(name, given)
        if array.ndim and array.shape[-2:] != scenario.shape:
            raise InputError(
                f"{name}: expected the shape [..., {str(scenario.shape)[1:-1]}], but got {array.shape}"
            )
    try:
        *spread, _ = np.broadcast_arrays(*arrays.values(), scenario.is_present)
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the leading axes do not match: {shapes}") from None
    station, resource, in_cloud = (array[..., scenario.is_present] for array in spread)
    joins, stations = station != LOCAL, scenario.shape[0]
    for name, values, count in (
        ("station", station, stations),
        ("resource", resource, scenario.resource_count),
        ("in_cloud", in_cloud, 2),
    ):
        if (stray := joins & ~((values >= 0) & (values < count) & (values % 1 == 0))).any():
            local = ", or -1 for local computing" * (name == "station")
            raise InputError(
                f"{name}: expected whole numbers from 0 to {count - 1}{local}, not {values[stray][0]}"
            )
    return option_of(station, resource, in_cloud, stations)


def _pricer_of(scenario: Scenario) -> tuple[Pricer, Lock]:
    """Networks are told apart by their content, since a caller may change an array in place."""
    variant = Variant(scenario, OFFLOAD.objective())
    channels = hashlib.blake2b(scenario.uplink.tobytes() + scenario.downlink.tobytes()).digest()
    key = (variant.key_without_channels, scenario.resources, channels)
    with _lock:
        if key not in _pricers:
            own = replace(variant, scenario=deepcopy(scenario))
            scheme_of(OFFLOAD.name).check(own)
            _pricers[key] = Pricer(OFFLOAD.posed(own), Solver()), Lock()
            if len(_pricers) > _MOST_NETWORKS:
                _pricers.popitem(last=False)
        _pricers.move_to_end(key)
        return _pricers[key]
