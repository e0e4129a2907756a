"""Scenario keys in a study: those of a scenario file, and a few shorthands."""

import sys
from collections.abc import Iterator
from functools import cache, reduce
from operator import attrgetter
from typing import Annotated, Any, NamedTuple

from mcc_offload.errors import InputError, suggestion
from mcc_offload.io.scenario_keys import ALTERNATIVES, Backhaul, Bandwidth, ScenarioKeys, expanded, is_given
from mcc_offload.io.units import Watts
from mcc_offload.io.validation import POWER, quantity, validate
from mcc_offload.solvers.settings import Settings
from mcc_offload.study.config.files import ConfigFiles, KeyPath, merge
from mcc_offload.study.config.keys import Figure, Overrides, Panel, Setup, SolverKeys

_BOTH_DIRECTIONS = ("backhaul", "bandwidth", "power")


class PointKeys(ScenarioKeys):
    """Shorthands that a study adds to the scenario's keys."""

    backhaul: Backhaul | None = None
    """Sets `uplink_backhaul` and `downlink_backhaul`."""
    bandwidth: Bandwidth | None = None
    """Sets `uplink_bandwidth` and `downlink_bandwidth`."""
    power: Annotated[Any, *quantity(POWER)] | None = None
    """Sets `uplink_power` and `downlink_power`."""
    bandwidth_ratio: Annotated[float, *quantity("")] | None = None
    """Sets `uplink_bandwidth` to this multiple of `downlink_bandwidth`."""
    weight: Annotated[float, *quantity("J/s")] | None = None
    """The price of latency, for the problems that take one."""

    def bandwidths(self, resources: int) -> dict[str, float]:
        ratio = (
            {"uplink_bandwidth": self.bandwidth_ratio * self.downlink_bandwidth}
            if self.bandwidth_ratio
            else {}
        )
        return super().bandwidths(resources) | ratio


def applied(base: Overrides, update: Overrides) -> Overrides:
    """`base` with the keys of `update`, which also win over any other way of saying the same."""
    for sides in ALTERNATIVES:
        for chosen, replaced in (sides, sides[::-1]):
            if is_given(update, chosen[0]):
                base = reduce(_without, replaced, base)
    update = expanded(update, _BOTH_DIRECTIONS)
    return merge(base, {"bandwidth_ratio": None} | update if "uplink_bandwidth" in update else update)


def _without(keys: Any, name: str) -> Any:
    first, _, rest = name.partition(".")
    if not (isinstance(keys, dict) and first in keys):
        return keys
    return keys | {first: _without(keys[first], rest)} if rest else {k: keys[k] for k in keys if k != first}


def nested(name: str, value: Any) -> Overrides:
    """`channels.users` and 5 give {"channels": {"users": 5}}."""
    first, _, rest = name.partition(".")
    return {first: nested(rest, value) if rest else value}


@cache
def sweepable() -> dict[str, str]:
    """Every quantity that can be swept, and its unit."""
    schema, units = PointKeys.model_json_schema(), {}

    def visit(name: str, node: dict[str, Any]) -> None:
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        if "unit" in node or node.get("type") == "integer":
            units[name] = node.get("unit", "")
        for option in (*node.get("anyOf", ()), *node.get("oneOf", ())):
            visit(name, option)
        for key, child in node.get("properties", {}).items():
            visit(f"{name}.{key}".lstrip("."), child)

    visit("", schema)
    return units


def combined(below: Setup, layer: Setup, config: ConfigFiles, path: KeyPath) -> Setup:
    """One layer that says what both do. `path` is that of the upper one."""
    scenario = applied(below.scenario, layer.scenario)
    checked_keys(scenario, layer.scenario, config, (*path, "scenario"))
    settings: dict[str, Any] = validate(
        SolverKeys, below.solver | layer.solver, config.source, (*path, "solver")
    ).model_dump()
    try:
        Settings(**settings)
    except InputError as error:
        key, _, cause = str(error).partition(": ")
        raise config.error((*path, "solver", key), cause) from None
    effort, energy = layer.effort or below.effort, layer.energy or below.energy
    return Setup(scenario=scenario, solver=settings, effort=effort, energy=energy)


def checked_keys(scenario: Overrides, latest: Overrides, config: ConfigFiles, path: KeyPath) -> PointKeys:
    """`latest` holds the keys that were applied last, as they were written at `path`."""
    try:
        return validate(PointKeys, scenario, config.source, path)
    except InputError:
        # A bad shorthand is reported under its own name, not under those that it sets.
        plain = {key: value for key, value in latest.items() if not isinstance(value, dict)}
        validate(PointKeys, plain, config.source, path)
        raise


_OPTIONS = "options."


class Place(NamedTuple):
    """One value of a sweep."""

    path: KeyPath
    scenario: Overrides  # the keys that it sets
    option: float | None = None  # or the option's value, as it was written


def swept_option(figure: Figure) -> str | None:
    quantity = figure.sweep.quantity if figure.sweep else ""
    return quantity.removeprefix(_OPTIONS) if quantity.startswith(_OPTIONS) else None


def places(figure: Figure, label: str, panel: Panel, config: ConfigFiles, path: KeyPath) -> Iterator[Place]:
    if figure.sweep is None:
        yield Place(path, {})
        return
    quantity, of_option = figure.sweep.quantity, swept_option(figure) is not None
    if not of_option and quantity not in sweepable():
        cause = f"'{quantity}' cannot be swept; {suggestion(quantity, [*sweepable(), f'{_OPTIONS}NAME'])}"
        raise config.error((*path, "sweep", "quantity"), cause)
    holder = (*path, "panels", label) if panel.values else (*path, "sweep")
    for index, value in enumerate(panel.values or figure.sweep.values or ()):
        key = (*holder, "values", index)
        if of_option and not _is_finite_number(value):
            raise config.error(key, f"expected one finite number without a unit, not {value!r:.60}")
        yield Place(key, {}, value) if of_option else Place(key, nested(quantity, value))


def x_of(figure: Figure, place: Place, keys: PointKeys, config: ConfigFiles) -> float | None:
    """The swept value, in SI units."""
    if figure.sweep is None:
        return None
    value = attrgetter(figure.sweep.quantity)(keys) if place.option is None else place.option
    if not isinstance(value, int | float):
        raise config.error(place.path, "expected one number")
    return value if isinstance(value, Watts) else float(value)


def _is_finite_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= sys.float_info.max
