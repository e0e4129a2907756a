"""Scenarios from files and from keyword arguments."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mcc_offload.errors import InputError, naming
from mcc_offload.io.channels.axes import DECLARE_AXES
from mcc_offload.io.channels.doubts import warn_if_doubtful
from mcc_offload.io.channels.file import (
    DIRECTIONS,
    RECIPROCAL,
    Draws,
    Layout,
    given_channels,
    read_channels,
)
from mcc_offload.io.channels.keys import DrawnChannels, LayoutKeys
from mcc_offload.io.named_files import anchored, named_files, naming_tables
from mcc_offload.io.networks import Networks
from mcc_offload.io.scenario_keys import NetworkKeys, ScenarioKeys, expanded
from mcc_offload.io.text import as_plain_data, read_mapping
from mcc_offload.io.validation import validate
from mcc_offload.model.channels import Channels
from mcc_offload.model.recipe import presence
from mcc_offload.model.scenario import Scenario

_ARRAYS = (*DIRECTIONS, "gain")


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a network from a scenario file.

    Args:
        path: A YAML or JSON file, such as `mcc-offload init` writes. docs/reference/files.md lists its
            keys. Files that it names are relative to it.

    Returns:
        A `Scenario`, in SI units.

    Raises:
        InputError: The file cannot be used. The message names the file, the key and the cause.
    """
    return networks_of(os.fspath(path)).first


def make_scenario(**keys: Any) -> Scenario:
    """Build a network from the keys of a scenario file. Those that are left out take the paper's values.

    Args:
        **keys: Any of the keys in docs/reference/files.md. A quantity is a number in SI units, or text with
            a unit, and any list may be a NumPy array. `channels` may also be your own arrays, as a pair or
            as `{"uplink": array, "downlink": array}`. One of the two may be "reciprocal", and `axes` gives
            the order of their axes, as for a file. Power gains of single antennas are `{"gain": array}`, by
            default with a row for each user and a column for each station.

    Returns:
        A `Scenario`, in SI units.

    Raises:
        InputError: A key is unknown, or its value cannot be used.

    Example:
        >>> import mcc_offload
        >>> scenario = mcc_offload.make_scenario(channels={"cells": 3, "users": 2}, cloud_capacity="40 GHz")
        >>> scenario.shape, scenario.cloud_capacity
        ((3, 2), 40000000000.0)
    """
    return networks_of(keys).first


def networks_of(scenario: str | os.PathLike[str] | Mapping[str, Any]) -> Networks:
    """All the draws of a scenario file, or of the keys of `make_scenario`."""
    if not isinstance(scenario, Mapping):
        with naming(scenario):
            return _networks(_keys_in(Path(scenario)))
    if (keys := dict(scenario)).get("deadline", 0) is None:  # in a file a lost value, but here it is meant
        keys["deadline"] = "none"
    channels = keys.get("channels")
    if isinstance(channels, tuple | list) and len(channels) == 2:
        channels = dict(zip(DIRECTIONS, channels, strict=True))
    if (
        isinstance(channels, Mapping)
        and "file" not in channels
        and any(not isinstance(channels.get(name, ""), str) for name in _ARRAYS)
    ):
        del keys["channels"]
        with naming("channels"):
            draws = given_channels(channels, _layout_of_arrays(channels))
        return _networks(as_plain_data(keys), draws)
    return _networks(as_plain_data(keys))


def input_files(path: Path) -> list[Path]:
    """A scenario file and the files that it names, resolved."""
    return [file.resolve() for file in (path, *named_files(_keys_in(path)))]


def _keys_in(path: Path) -> dict[str, Any]:
    return anchored(read_mapping(path), path.parent)


def _layout_of_arrays(channels: Mapping[str, Any]) -> Layout:
    if "gain" in channels:
        names = {key: key for key in _ARRAYS if not isinstance(channels.get(key, ""), str)}
        return validate(LayoutKeys, as_plain_data(dict(channels) | names)).layout()
    words = {name: channels[name] for name in DIRECTIONS if isinstance(channels.get(name), str)}
    if not set(DIRECTIONS) <= set(channels) or set(words.values()) - {RECIPROCAL}:
        raise InputError(
            f"arrays are given as uplink and downlink, not as {' and '.join(map(str, channels))}; "
            f"one of the two may be '{RECIPROCAL}'"
        )
    others = {key: value for key, value in channels.items() if key not in DIRECTIONS}
    return validate(LayoutKeys, as_plain_data(others) | words).layout()


def _networks(data: dict[str, Any], draws: Draws | None = None) -> Networks:
    """`draws` are the channels, if they were given as arrays."""
    keys, source = validate(NetworkKeys, data), "channels"
    with naming_tables(expanded(data)):
        if not isinstance(keys.channels, DrawnChannels):
            path, layout = keys.channel_file()
            with naming(source):
                draws, source = read_channels(path, layout), f"channels: {path}"
        return Networks(keys, _single_draw(draws, keys, source), draws.origin) if draws else Networks(keys)


def _single_draw(draws: Draws, keys: ScenarioKeys, source: str) -> Channels:
    present = presence(keys.present, draws.one(0))
    from_file = not isinstance(keys.channels, DrawnChannels)
    with naming(source):
        count, chosen = len(draws.uplink), getattr(keys.channels, "draw", None) if from_file else None
        if chosen is not None and chosen >= count:
            raise InputError(f"draw: must be under {count}, the number of draws in the file, not {chosen}")
        if count > 1 and chosen is None:
            hint = f". If the sixth axis holds something else, {DECLARE_AXES}"
            raise InputError(
                f"{draws.origin.first}, which is {count} draws; only a study can use several"
                + ". Choose one with `channels: {file: FILE, draw: 0}`" * from_file
                + ("" if draws.origin.layout.axes else hint)
            )
        warn_if_doubtful(draws, present, keys.is_for_offload)
    return draws.one(chosen or 0)
