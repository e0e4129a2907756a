"""A study's layers, applied one over another and checked where each was written."""

from typing import Any

from mcc_offload.errors import InputError
from mcc_offload.io.validation import validate
from mcc_offload.solvers.settings import Settings
from mcc_offload.study.config.files import KeyPath, Layers
from mcc_offload.study.config.keys import Layer, Overrides, SolverKeys
from mcc_offload.study.config.overrides import PointKeys, applied


def stacked(below: Layer, layer: Layer, layers: Layers, path: KeyPath) -> Layer:
    """One layer that says what both do. `path` is that of the upper one."""
    scenario = applied(below.scenario, layer.scenario)
    checked_keys(scenario, layer.scenario, layers, (*path, "scenario"))
    settings: dict[str, Any] = validate(
        SolverKeys, below.solver | layer.solver, layers.source, (*path, "solver")
    ).model_dump()
    try:
        Settings(**settings)
    except InputError as error:
        key, _, cause = str(error).partition(": ")
        raise layers.error((*path, "solver", key), cause) from None
    effort, energy = layer.effort or below.effort, layer.energy or below.energy
    return Layer(scenario=scenario, solver=settings, effort=effort, energy=energy)


def checked_keys(scenario: Overrides, latest: Overrides, layers: Layers, path: KeyPath) -> PointKeys:
    """`latest` holds the keys that were applied last, as they were written at `path`."""
    try:
        return validate(PointKeys, scenario, layers.source, path)
    except InputError:
        # A bad shorthand is reported under its own name, not under those that it sets.
        plain = {key: value for key, value in latest.items() if not isinstance(value, dict)}
        validate(PointKeys, plain, layers.source, path)
        raise
