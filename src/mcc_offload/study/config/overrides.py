"""Scenario keys in a study: those of a scenario file, and a few shorthands."""

from functools import cache
from typing import Annotated, Any

from mcc_offload.io.scenario_keys import Backhaul, Bandwidth, ScenarioKeys
from mcc_offload.io.validation import POWER, quantity
from mcc_offload.study.config.files import merge
from mcc_offload.study.config.keys import Overrides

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

    def bandwidths(self) -> dict[str, float]:
        ratio = (
            {"uplink_bandwidth": self.bandwidth_ratio * self.downlink_bandwidth}
            if self.bandwidth_ratio
            else {}
        )
        return super().bandwidths() | ratio


def applied(base: Overrides, update: Overrides) -> Overrides:
    """`base` with the keys of `update`, whose shorthands are expanded so that the later layer always wins."""
    expanded = {
        f"{direction}_{name}": update[name]
        for name in _BOTH_DIRECTIONS
        if update.get(name) is not None
        for direction in ("uplink", "downlink")
    }
    if "uplink_bandwidth" in expanded | update:
        expanded["bandwidth_ratio"] = None
    return merge(base, expanded | update)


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
