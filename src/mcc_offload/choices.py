"""Pricing many choices of `offload` at once. All but the methods reach its search through here."""

import hashlib
import sys
from collections import OrderedDict
from copy import deepcopy
from threading import Lock
from typing import Any

import numpy as np

from mcc_offload.arrays import Floats, Integers
from mcc_offload.clock import solver_call
from mcc_offload.errors import InputError, warn
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.choice_checks import checked_indices, checked_stations, numbers_of
from mcc_offload.model.scenario import FADING, Scenario
from mcc_offload.problems.offload import OFFLOAD
from mcc_offload.schemes import RUN_EVENT, scheme_of
from mcc_offload.search.offload.options import option_of
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.solvers.solver import Solver

_MOST_NETWORKS = 8
_pricers: OrderedDict[tuple[object, ...], "ChoicePricer"] = OrderedDict()
_lock = Lock()


class ChoicePricer:
    """Prices choices of one network, and remembers what it has solved. Arrays are [..., present user]."""

    def __init__(self, scenario: Scenario) -> None:
        variant = Variant(scenario, OFFLOAD.objective())
        scheme_of(OFFLOAD.name).check(variant)
        self._pricer, self._lock = Pricer(OFFLOAD.posed(variant), Solver()), Lock()

    def __reduce__(self) -> tuple[type, tuple[Scenario]]:
        return ChoicePricer, (self._pricer.variant.scenario,)

    @property
    def local_costs(self) -> Floats:
        """What each user adds to the objective by computing locally, if it can."""
        return self._pricer.tables.local

    def prices(self, station: Integers, resource: Integers, in_cloud: Integers) -> Floats:
        """`price_choices` for arrays that are known to be well formed."""
        options = option_of(station, resource, in_cloud, self._pricer.stations)
        with self._lock:
            return self._pricer.prices(options.reshape(-1, options.shape[-1])).reshape(options.shape[:-1])[()]


@solver_call
def price_choices(scenario: Scenario, station: Any, resource: Any, in_cloud: Any = False) -> Floats:
    """Price choices of the problem `offload`, each with its best powers, shares and local clocks.

    This is the fitness function for a genetic algorithm or a learning agent. It remembers what it has solved
    for the last few networks. With single antennas and no results to return, a choice takes microseconds,
    unless a deadline binds it hard. Otherwise a new one takes a solve of some milliseconds.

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
    prices = _pricer_of(scenario).prices(*_checked(scenario, station, resource, in_cloud))
    if failed := np.isnan(prices).sum():
        warn(f"the solver failed on {failed} of the choices, so their price is NaN")
    return prices


def _checked(scenario: Scenario, station: Any, resource: Any, in_cloud: Any) -> list[Integers]:
    """The three arrays as [..., user], for the users who are present."""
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
    station = checked_stations(scenario, spread[0])
    resource = checked_indices("resource", spread[1], scenario.resource_count, station >= 0)
    in_cloud = checked_indices("in_cloud", spread[2], 2, station >= 0)
    return [array[..., scenario.is_present] for array in (station, resource, in_cloud)]


def _pricer_of(scenario: Scenario) -> ChoicePricer:
    """Networks are told apart by their content, since a caller may change an array in place."""
    channels = hashlib.blake2b()
    for name in ("uplink", "downlink", *FADING):
        channels.update(
            b"" if (array := getattr(scenario, name)) is None else name.encode() + array.tobytes()
        )
    others = Variant(scenario, OFFLOAD.objective()).key_without_channels
    key = (others, scenario.resource_count, channels.digest())
    with _lock:
        if key not in _pricers:
            _pricers[key] = ChoicePricer(deepcopy(scenario))
            if len(_pricers) > _MOST_NETWORKS:
                _pricers.popitem(last=False)
        _pricers.move_to_end(key)
        return _pricers[key]
