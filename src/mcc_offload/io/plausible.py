"""Warnings of values that are valid, but that no network has, alone or together: the trace of a lost unit."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from mcc_offload.arrays import Complexes
from mcc_offload.errors import warn
from mcc_offload.io.channels.file import DIRECTIONS, Origin
from mcc_offload.io.pairing import warn_of_doubtful_pairs
from mcc_offload.io.scenario_keys import ScenarioKeys, numbers_in, returns_results
from mcc_offload.io.units import Watts
from mcc_offload.model.channels import Channels
from mcc_offload.model.recipe import Recipe
from mcc_offload.model.scenario_checks import MAX_SNR_DB

# The least and the most, their unit, and a likelier one. A huge capacity is a way to say "no limit".
_RANGES = {
    "deadline": (1e-5, 10.0, "s", "ms"),
    "input_bits": (100.0, 1e11, "bit", "Mbit"),
    "output_bits": (1.0, 1e11, "bit", "Mbit"),
    "cycles": (1e4, 1e14, "cycle", "Mcycle"),
    "uplink_bandwidth": (1e3, 1e11, "Hz", "MHz"),
    "downlink_bandwidth": (1e3, 1e11, "Hz", "MHz"),
    "uplink_backhaul": (1e4, math.inf, "bit/s", "Mbit/s"),
    "downlink_backhaul": (1e4, math.inf, "bit/s", "Mbit/s"),
    "cloud_capacity": (1e6, math.inf, "cycle/s", "GHz"),
    "cloudlet_capacity": (1e6, math.inf, "cycle/s", "GHz"),
    "max_clock": (1e6, math.inf, "cycle/s", "GHz"),
    "min_clock": (1e6, 1e12, "cycle/s", "GHz"),
    "tasks.min_bits": (1.0, 1e11, "bit", "Mbit"),
    "tasks.max_bits": (100.0, 1e11, "bit", "Mbit"),
    "tasks.max_output_bits": (100.0, 1e11, "bit", "Mbit"),
    "tasks.min_cycles": (1e4, 1e14, "cycle", "Mcycle"),
    "tasks.max_cycles": (1e4, 1e14, "cycle", "Mcycle"),
    "tasks.max_deadline": (1e-5, 10.0, "s", "ms"),
}
_LEAST_DENSITY, _MOST_DENSITY = 1e-23, 1e-17  # W/Hz: -200 and -140 dBm/Hz, around the thermal -174
_LEAST_SNR, _USUAL_SNR, _MOST_SNR = -30.0, 30.0, 100.0  # dB, of the median user's best link at full power
_LEAST_LOSS = 20.0  # dB
_LEAST_WATTS, _MOST_WATTS = 1e-4, 1e3  # of a transmitter
_MOST_RECEIVER = 1e3  # times the user's budget for sending
_NAME_OF_GAINS = re.compile(r"(?i)gain|loss|beta|power")


def warn_if_implausible(keys: ScenarioKeys, channels: Channels, origin: Origin | None) -> None:
    """`keys` must describe a whole network, since a key that is left out counts as its default.

    `origin` is that of the user's own channels, and None for drawn ones.
    """
    warn_of_doubtful_pairs(keys.listings, has_own_channels=origin is not None)
    recipe = keys.recipe(channels)
    doubts = [] if keys.has_own_units else [*_of_ranges(recipe), _of_receiver(keys, recipe)]
    # One mistake spoils both links, so only the first that shows is named.
    links = (
        _of_link(keys, recipe, getattr(channels, direction), origin, direction)
        for direction in _links_in_use(recipe)
    )
    for doubt in filter(None, [*doubts, _of_noise(keys, recipe) or next(filter(None, links), "")]):
        warn(doubt)


def _of_ranges(recipe: Recipe) -> Iterator[str]:
    recipe = recipe | {f"tasks.{key}": value for key, value in recipe["tasks"].items()}
    for key, (least, most, unit, likelier) in _RANGES.items():
        if odd := [value for value in _positive(recipe[key]) if not least <= value <= most]:
            side = f"under {least:g}" if odd[0] < least else f"over {most:g}"
            yield (
                f"{key}: {odd[0]:g} {unit} is implausible, being {side} {unit}; "
                f"a plain number is in {unit}, so write any other unit, such as {likelier}, after it"
            )


def _links_in_use(recipe: Recipe) -> tuple[str, ...]:
    return DIRECTIONS if returns_results(recipe["output_bits"]) else DIRECTIONS[:1]


def _of_receiver(keys: ScenarioKeys, recipe: Recipe) -> str:
    receiver = max(_positive(recipe["receive_energy"]), default=0) * recipe["downlink_bandwidth"]
    budget = min(_positive(recipe["uplink_power"]), default=math.inf) * recipe["uplink_bandwidth"]
    if "downlink" not in _links_in_use(recipe) or keys.suspect_power("receive_energy"):
        return ""
    if "receive_energy" not in keys.model_fields_set and budget < receiver:
        return (
            f"receive_energy: is left out, so a user that sends with at most {budget:.3g} W receives "
            f"with the paper's {receiver:.3g} W, which can swamp the objective; "
            "set it, as in 'receive_energy: 0.1 W'"
        )
    if receiver > _MOST_RECEIVER * budget and receiver > 10:
        return (
            f"receive_energy: a user that sends with at most {budget:.3g} W receives with {receiver:.3g} W, "
            "which can swamp the objective. A plain number is in J/symbol; write a power, such as '0.1 W'"
        )
    return ""


def _of_noise(keys: ScenarioKeys, recipe: Recipe) -> str:
    noise, level = keys.noise_psd, _decibels(recipe["noise_psd"]) + 30
    if type(noise) is float and noise > _MOST_DENSITY and not keys.has_own_units:
        return (
            f"noise_psd: a plain {noise:g} is a density in W/Hz, which makes {level:.0f} dBm/Hz; thermal "
            f"noise has -174. If it is the noise's power, write '{noise:g} W', and else '{noise:g} W/Hz'"
        )
    if recipe["noise_psd"] < _LEAST_DENSITY:
        return (
            f"noise_psd: comes to {level:.0f} dBm/Hz, far under thermal noise. Write a density, such as "
            "'-174 dBm/Hz', or the power on one resource, such as '-104 dBm' at 10 MHz"
        )
    return ""


def _of_link(
    keys: ScenarioKeys, recipe: Recipe, channel: Complexes, origin: Origin | None, direction: str
) -> str:
    """The signal-to-noise ratio that power, gain and noise imply, and which of them is likeliest wrong."""
    key = f"{direction}_power"
    best = np.mean(np.abs(channel) ** 2, (-1, -2)).max(-1)  # [cell, user]
    powers = _positive(recipe[key])
    if not (best.any() and powers):
        return ""
    loss, power = -_decibels(np.median(best[best > 0])), float(np.median(powers))
    snr, watts = _decibels(power / recipe["noise_psd"]) - loss, power * recipe[f"{direction}_bandwidth"]
    implied = f"the {direction}'s SNR at full power is {snr:.0f} dB for the median user"
    # The paper's own budgets, in J/symbol, reach any SNR.
    is_low, is_high = (
        snr < _LEAST_SNR,
        snr > _MOST_SNR and bool(keys.watts or (origin and origin.layout.gain)),
    )
    if origin and origin.layout.gain and best.max() > 1 and not keys.has_own_units:
        return (
            f"channels: holds a gain of {best.max():.3g}, but no link gives more than it gets. "
            f"{_for_losses(origin)}; if the gains are divided by the noise's power, write 'noise_psd: 1 W'"
        )
    if snr > MAX_SNR_DB:
        return ""  # `Scenario` refuses it
    if origin and _may_be_gains(keys, channel, origin, snr, loss):
        return (
            f"channels: every entry is real and non-negative, as power gains are. As amplitudes they lose "
            f"{loss:.0f} dB, and {implied}. Name power gains with the key `gain`; to confirm amplitudes, "
            "give their squares there"
        )
    if keys.has_own_units and not keys.watts:
        return ""
    if snr < 0 and recipe["noise_psd"] > _MOST_DENSITY and not isinstance(keys.noise_psd, Watts):
        return (
            f"noise_psd: is a density of {_decibels(recipe['noise_psd']) + 30:.0f} dBm/Hz, and {implied}. "
            "If it is the noise's power, write it in W or dBm, as in '-100 dBm'"
        )
    if loss < _LEAST_LOSS and not keys.has_own_units:
        return (
            f"channels: they lose only {loss:z.0f} dB, so {implied}. Multiply them by their path loss; or, "
            "if they are divided by the noise's amplitude, write 'noise_psd: 1 W'"
        )
    if (is_low and watts < _LEAST_WATTS) or (is_high and watts > _MOST_WATTS):
        return (
            f"{key}: comes to {watts:.3g} W, and {implied}. A plain number is in J/symbol, as is "
            "the default; write a power, such as '23 dBm'"
        )
    if is_low or is_high:
        return f"channels: they lose {loss:.0f} dB, and with {key} and noise_psd {implied}. " + (
            "`gain` takes power gains, 10^(-loss/10) for a loss in dB, and `uplink` takes their square roots"
            if origin and not origin.in_decibels
            else "Check the losses, and the distances that they are for"
        )
    return ""


def _for_losses(origin: Origin) -> str:
    if origin.in_decibels:
        return "If the table holds losses, give it the title 'path loss (dB)'"
    return "For a loss in dB write 10^(-loss/10), or give a table the title 'path loss (dB)'"


def _may_be_gains(keys: ScenarioKeys, channel: Complexes, origin: Origin, snr: float, loss: float) -> bool:
    """With declared axes, or for `offload`, real amplitudes are common, so more must speak for gains."""
    layout = origin.layout
    if layout.gain or channel.imag.any() or channel.real.min() < 0:
        return False
    if not (layout.axes or keys.is_for_offload) or snr < _LEAST_SNR:
        return True
    is_likelier = loss > 0 and abs(snr + loss / 2 - _USUAL_SNR) < abs(snr - _USUAL_SNR)
    return origin.has_real_type and (is_likelier or any(map(_NAME_OF_GAINS.search, layout.names().values())))


def _decibels(ratio: float) -> float:
    return 10 * math.log10(ratio)


def _positive(value: Any) -> list[float]:
    """Zeros and gaps stand for absent users and servers, and infinity for no limit."""
    return [number for number in numbers_in(value) if 0 < number < math.inf]
