"""The keys of a scenario file. Defaults are the paper's, as docs/replication/verdicts.md reads it."""

import math
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Tag, field_validator, model_validator

from mcc_offload.errors import InputError, naming, warn
from mcc_offload.io.channels.file import DIRECTIONS, Layout
from mcc_offload.io.channels.keys import DrawnChannels, FileChannels, names_file
from mcc_offload.io.csv.tables import names_table, read_flags
from mcc_offload.io.pairing import Listing, listings_of
from mcc_offload.io.units import Watts
from mcc_offload.io.validation import POWER, Count, Index, Keys, quantity
from mcc_offload.model.channels import Channels
from mcc_offload.model.recipe import RANGED
from mcc_offload.model.scenario import SWITCHES
from mcc_offload.model.scenario_checks import PER_USER, checked_presence, checked_resources

Bits = Annotated[float, *quantity("bit")]
Cycles = Annotated[float, *quantity("cycle")]
Seconds = Annotated[float, *quantity("s")]
BitRate = Annotated[float, *quantity("bit/s")]
Bandwidth = Annotated[float, *quantity("Hz")]
TaskBits = Annotated[Any, *quantity("bit", depth=2, zero=True)]
TaskCycles = Annotated[Any, *quantity("cycle", depth=2, zero=True)]
Backhaul = Annotated[Any, *quantity("bit/s", depth=1)]
_BANDWIDTH_OF = {
    "uplink_power": "uplink_bandwidth",
    "downlink_power": "downlink_bandwidth",
    "receive_energy": "downlink_bandwidth",
}
# Pairs of ways to say one thing. The first key of a way is enough to choose it.
ALTERNATIVES = (
    (("total_bandwidth",), ("bandwidth", "uplink_bandwidth", "downlink_bandwidth", "bandwidth_ratio")),
    (("channels.total_users",), ("channels.users",)),
    (("channels.map",), ("channels.hexagonal",)),
    (("tasks.min_cycles", "tasks.max_cycles"), ("cycles",)),
    (("tasks.min_cycles", "tasks.max_cycles"), ("cycles_per_bit",)),
    (("tasks.min_deadline", "tasks.max_deadline"), ("deadline",)),
    (("tasks.min_output_bits", "tasks.max_output_bits"), ("output_bits",)),
    (("tasks.min_output_bits", "tasks.max_output_bits"), ("tasks.output_per_input",)),
    (("tasks.output_per_input",), ("output_bits",)),
)
_NOISE_HINT = "write a density, such as '-170 dBm/Hz', or the power on one resource, such as '-100 dBm'"
_LEAST_NOISE_POWER = 1e-17  # W; -140 dBm is the thermal noise of 2.5 kHz
_PHYSICAL_NOISE = 1e-6  # W/Hz or W; with more, the scenario is in units of its own
_SUSPECT_POWER = 0.1  # J/symbol, ten times the paper's


def is_given(keys: Any, name: str) -> bool:
    """Whether nested mappings have a value under a name such as `tasks.seed`."""
    for part in name.split("."):
        keys = keys.get(part) if isinstance(keys, Mapping) else None
    return keys is not None


def expanded(
    keys: Mapping[str, Any], shorthands: Iterable[str] = ("backhaul", "bandwidth")
) -> dict[str, Any]:
    """Each shorthand sets its key for both directions, except one that is given itself."""
    return {
        f"{direction}_{name}": keys[name]
        for name in shorthands
        if keys.get(name) is not None
        for direction in DIRECTIONS
    } | dict(keys)


def _kind_of_channels(value: Any) -> str:
    return "<file>" if isinstance(value, str) else "<layout>" if names_file(value) else "<drawn>"


def _rows_of_flags(value: Any) -> Any:
    if names_table(value):
        value = read_flags(Path(value), "present")
    is_flat = isinstance(value, list) and value and not any(isinstance(row, list | tuple) for row in value)
    return [value] if is_flat else value


class HopKeys(Keys):
    """A link that some cells' cloud traffic crosses, besides each cell's own backhaul."""

    cells: list[Index]
    """The cells whose traffic crosses it, numbered from 0."""
    uplink: BitRate
    """Its capacity towards the cloud."""
    downlink: BitRate
    """Its capacity from the cloud."""


class DrawnTasks(Keys):
    """How each user's task is drawn, from uniform ranges that are independent of each other."""

    min_bits: Bits = 1e5
    """Lower end of the range of `input_bits`, and of `output_bits` unless they have their own."""
    max_bits: Bits = 1e6
    """Its upper end. Bits are drawn only if they are left out."""
    seed: Index = 0
    """Seed of the tasks."""
    draw: Index = 0
    """Which of the seed's draws to take."""
    redraw: bool = False
    """In a study, draw new tasks for each channel draw."""
    max_equal_floor: Seconds | None = None
    """Skip task draws until the wired floor under equal allocation is below this."""
    min_cycles: Cycles | None = None
    """Lower end of a range of `cycles`, in place of `cycles_per_bit`."""
    max_cycles: Cycles | None = None
    """Its upper end."""
    min_output_bits: Bits | None = None
    """Lower end of a range of `output_bits`."""
    max_output_bits: Bits | None = None
    """Its upper end."""
    output_per_input: Annotated[float, *quantity("", zero=True)] | None = None
    """Sets `output_bits` to this multiple of `input_bits`."""
    min_deadline: Seconds | None = None
    """Lower end of a range of `deadline`."""
    max_deadline: Seconds | None = None
    """Its upper end."""
    scale: Annotated[float, *quantity("")] = 1.0
    """A factor on all bits and cycles, drawn or given. A sweep of it has the mean input size as its x."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for key in RANGED.values():
            least, most = getattr(self, f"min_{key}"), getattr(self, f"max_{key}")
            if (least is None) != (most is None):
                raise ValueError(f"min_{key} and max_{key} are a range, so give both")
            if least and least > most:
                raise ValueError(f"min_{key} is above max_{key}")
        if self.redraw and self.max_equal_floor:
            raise ValueError("max_equal_floor picks one task draw, so it cannot go with redraw")
        return self


class ScenarioKeys(Keys):
    """One network."""

    channels: Annotated[
        Annotated[str, Tag("<file>")]
        | Annotated[FileChannels, Tag("<layout>")]
        | Annotated[DrawnChannels, Tag("<drawn>")],
        Discriminator(_kind_of_channels),
    ] = DrawnChannels()
    """A file, relative to the scenario file, or a mapping that describes one or draws the channels."""
    noise_psd: Annotated[Any, *quantity("J", hint=_NOISE_HINT, or_watts=True)] = 1e-20
    """Noise power spectral density N0; also in dBm/Hz. In W or dBm, the noise's power on one resource."""
    noise_figure: Annotated[float, *quantity("dB", zero=True)] = 0.0
    """Of every receiver; added to `noise_psd`."""
    uplink_power: Annotated[Any, *quantity(POWER, depth=2)] = 0.01
    """Each user's budget; also in W or dBm."""
    downlink_power: Annotated[Any, *quantity(POWER, depth=1)] = 0.01
    """Each station's budget, over all its users; also in W or dBm."""
    uplink_bandwidth: Bandwidth = 1e7
    """Of each uplink resource."""
    downlink_bandwidth: Bandwidth = 1e7
    """Of each downlink resource."""
    uplink_backhaul: Backhaul = 1e8
    """From each station to the cloud."""
    downlink_backhaul: Backhaul = 1e8
    """From the cloud to each station."""
    cloud_capacity: Annotated[float, *quantity("cycle/s", zero=True)] = 1e11
    """Of the cloud; also in Hz. 0 for none."""
    cloudlet_capacity: Annotated[Any, *quantity("cycle/s", depth=1, zero=True)] = 1e10
    """Of each station's own server; 0 for none."""
    receive_energy: Annotated[Any, *quantity(POWER, depth=2, zero=True)] = 1e-5
    """What a user spends to receive; also in W or dBm."""
    switched_capacitance: Annotated[Any, *quantity("", depth=2)] = 1e-26
    """kappa of the local energy."""
    input_bits: TaskBits | None = None
    """Bits that each user sends; drawn if left out."""
    output_bits: TaskBits | None = None
    """Bits that each user receives; drawn if left out."""
    cycles: TaskCycles | None = None
    """Of each task; `cycles_per_bit` x `input_bits` if left out."""
    cycles_per_bit: Annotated[float, *quantity("cycle/bit", zero=True)] = 330.0
    """The paper prints 2640, which no allocation can meet; 330 is 2640 per byte."""
    deadline: Annotated[Any, *quantity("s", depth=2, endless=True)] = 0.1
    """Longest latency that each user accepts; `none` or `.inf` for one who has only a `latency_price`."""
    tasks: DrawnTasks = DrawnTasks()
    """How tasks are drawn."""
    present: Annotated[
        list[list[bool]] | None,
        BeforeValidator(_rows_of_flags, json_schema_input_type=list[list[bool]] | list[bool] | str | None),
    ] = None
    """Which users exist, as [cell][user]; all by default."""
    backhaul_hops: list[HopKeys] = []
    """Further links between some cells and the cloud."""
    clusters: list[list[Index]] | None = None
    """The groups of cells that cooperate under `network-mimo`; one group of all by default."""
    priority: Annotated[Any, *quantity("", depth=2, zero=True)] = 1.0
    """The objective counts a user's energy this many times. 0 needs a `latency_price` and a `max_clock`."""
    max_clock: Annotated[Any, *quantity("cycle/s", depth=2, zero=True, endless=True)] | None = None
    """Of a user's own processor; also in Hz. A user who would need more must offload. No limit by default."""
    arrival_rate: Annotated[Any, *quantity("task/s", depth=2, zero=True)] = 0.0
    """At which each user's tasks arrive, at random; also in Hz. The latency then includes the mean wait."""
    latency_price: Annotated[Any, *quantity("J/s", depth=2, zero=True)] = 0.0
    """The objective counts each second of a user's latency as this many joules."""
    min_clock: Annotated[Any, *quantity("cycle/s", depth=2, zero=True)] = 0.0
    """Of a user's own processor; also in Hz. It runs at its cheapest clock between this and `max_clock`."""
    resources: Count | None = None
    """How many each station has under `offload`; by default as many as a cell has users."""
    power_control: bool = True
    """If false, whoever offloads sends at its full `uplink_power`. For single antennas."""
    interference: bool = True
    """If false, the links of different stations do not disturb each other."""
    idle_power: Annotated[Any, *quantity("W", depth=2, zero=True)] = 0.0
    """What a user who offloads spends while its task is on a backhaul or a server; also in dBm."""
    total_bandwidth: Bandwidth | None = None
    """Each link's whole band, which `resources` divides; in place of the bandwidths of one resource."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_alternatives(cls, data: Any) -> Any:
        for sides in ALTERNATIVES:
            one, other = ([key for key in side if is_given(data, key)] for side in sides)
            if one and other:
                raise ValueError(f"{one[0]}: cannot go with {other[0]}; give one of them")
        return data

    _listings: list[Listing] = []

    @model_validator(mode="wrap")
    @classmethod
    def _pair_tables(cls, data: Any, validated: Callable[[Any], Self]) -> Self:
        keys = validated(data)
        if isinstance(data, dict):
            keys._listings = listings_of(data)
            for listing in (one for one in keys._listings if one.follows):
                setattr(keys, listing.key, listing.arranged(getattr(keys, listing.key)))
        return keys

    @property
    def listings(self) -> list[Listing]:
        """The files and lists that have an entry for each user or station, and how they were paired."""
        return self._listings

    @model_validator(mode="after")
    def _warn_of_watts(self) -> Self:
        for key in _BANDWIDTH_OF:
            if plain := self.suspect_power(key):
                warn(
                    f"{key}: a plain {plain:g} is in J/symbol, which at 10 MHz is {10 * plain:g} MW; "
                    f"write '{plain:g} W' or '{plain:g} dBm' if you mean that, or else '{plain:g} J'"
                )
        return self

    @field_validator("noise_psd")
    @classmethod
    def _refuse_density_as_power(cls, noise: float) -> float:
        if isinstance(noise, Watts) and noise < _LEAST_NOISE_POWER:
            level = f"{10 * math.log10(noise) + 30:.4g}"
            raise ValueError(
                f"{level} dBm is too little for the noise's power; for a density write '{level} dBm/Hz'"
            )
        return noise

    @model_validator(mode="before")
    @classmethod
    def _refuse_blanks(cls, data: Any) -> Any:
        # A value lost from a cut-off file must not turn into a random task.
        for key in ("input_bits", "output_bits", "cycles"):
            if isinstance(data, dict) and data.get(key, 0) is None:
                raise ValueError(f"{key}: has no value; give one or remove the key")
        return data

    @property
    def is_for_offload(self) -> bool:
        """Whether it sets a key of the problem in which users choose their stations."""
        return bool(
            self.model_fields_set & {"resources", "latency_price", "min_clock", "idle_power", *SWITCHES}
        )

    @property
    def has_own_units(self) -> bool:
        """As with channels that are divided by the noise's amplitude."""
        return bool(self.noise_psd > _PHYSICAL_NOISE)

    @property
    def watts(self) -> list[Watts]:
        """The powers that are written in W or dBm."""
        powers = numbers_in([getattr(self, key) for key in (*_BANDWIDTH_OF, "noise_psd")])
        return [power for power in powers if isinstance(power, Watts)]

    def suspect_power(self, key: str) -> float | None:
        """A plain number under this key that was probably meant in watts."""
        if key not in self.model_fields_set or (self.has_own_units and not self.watts):
            return None
        # Or from what could be a milliwatt, if at 10 MHz it is a thousand times all that is in watts.
        least = min(_SUSPECT_POWER, max(1e-3, 1e3 * max(self.watts, default=math.inf) / 1e7))
        plain = (power for power in numbers_in(getattr(self, key)) if type(power) is float)
        return next((power for power in plain if power >= least), None)

    def channel_file(self) -> tuple[Path, Layout]:
        if isinstance(self.channels, FileChannels):
            return Path(self.channels.file), self.channels.layout()
        assert isinstance(self.channels, str)
        return Path(self.channels), Layout()

    def channel_arguments(self) -> dict[str, Any]:
        """For `draw_channels`."""
        channels = self.channels
        assert isinstance(channels, DrawnChannels)
        if channels.total_users and not self.resources:
            raise InputError(
                "resources: channels.total_users needs this key, or else more users would bring more spectrum"
            )
        checked_resources(self.resources, channels.cells)
        for key in (*PER_USER, "present") if channels.users_on_map else ():
            if (
                isinstance(value := getattr(self, key), list)
                and len(numbers_in(value)) != channels.users_on_map
            ):
                raise InputError(
                    f"{key}: expected one value, or one for each of the {channels.users_on_map} users of the "
                    f"map, but got {len(numbers_in(value))}"
                )
        with naming("channels"):
            return channels.arguments(self.resources)

    def bandwidths(self, resources: int) -> dict[str, float]:
        """Of one resource on each link."""
        share = self.total_bandwidth and self.total_bandwidth / resources
        return {key: share or getattr(self, key) for key in ("uplink_bandwidth", "downlink_bandwidth")}

    def recipe(self, channels: Channels) -> dict[str, Any]:
        """Plain data for `build_scenario`, with channels of this shape."""
        used_up = {"channels", "noise_figure", "total_bandwidth"}
        recipe = self.model_dump(include=set(ScenarioKeys.model_fields) - used_up)
        bandwidths = self.bandwidths(self.resources or channels.resource_count)
        recipe |= bandwidths | ({"deadline": None} if self.tasks.min_deadline else {})
        recipe |= {key: _per_symbol(getattr(self, key), recipe[band]) for key, band in _BANDWIDTH_OF.items()}
        recipe["noise_psd"] = self._noise_density(*bandwidths.values()) * 10 ** (
            min(self.noise_figure, 600) / 10
        )
        if isinstance(self.channels, DrawnChannels) and (drawn := self.channels.present()):
            given = checked_presence(self.present, (len(drawn), len(drawn[0])))
            recipe["present"] = drawn if given is None else (given & drawn).tolist()
        return recipe

    def _noise_density(self, up: float, down: float) -> float:
        if isinstance(self.noise_psd, Watts) and up != down and returns_results(self.output_bits):
            raise InputError(
                f"noise_psd: a power is ambiguous, since the uplink has {up / 1e6:g} MHz and the downlink "
                f"{down / 1e6:g} MHz. Write the density, which is "
                f"'{10 * math.log10(self.noise_psd / up) + 30:.5g} dBm/Hz' if that is the uplink's noise"
            )
        return float(_per_symbol(self.noise_psd, up))


class NetworkKeys(ScenarioKeys):
    """One network."""

    backhaul: Backhaul | None = None
    """Sets `uplink_backhaul` and `downlink_backhaul`."""
    bandwidth: Bandwidth | None = None
    """Sets `uplink_bandwidth` and `downlink_bandwidth`."""

    @model_validator(mode="after")
    def _expand(self) -> Self:
        for key, value in expanded({key: getattr(self, key) for key in self.model_fields_set}).items():
            setattr(self, key, value)
        return self


def _per_symbol(power: Any, bandwidth: float) -> Any:
    if isinstance(power, list):
        return [_per_symbol(item, bandwidth) for item in power]
    if power is None:  # a gap in a table
        return None
    return power / bandwidth if isinstance(power, Watts) else float(power)


def numbers_in(value: Any) -> list[float]:
    """Of one value or of nested lists, without the gaps."""
    if isinstance(value, list | tuple):
        return [number for item in value for number in numbers_in(item)]
    return [] if value is None else [value]


def returns_results(output_bits: Any) -> bool:
    """Whether anybody uses the downlink. Results that are left out are drawn."""
    return output_bits is None or any(numbers_in(output_bits))
