"""One network: its channels, tasks and capacities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats, Integers, duration
from mcc_offload.errors import InputError
from mcc_offload.model.extents import shape_of
from mcc_offload.model.scenario_checks import (
    MAX_SNR_DB,
    PER_CELL,
    PER_USER,
    check_channels,
    check_shape,
    checked_array,
    checked_channel,
    checked_fading,
    checked_presence,
    checked_resources,
)
from mcc_offload.model.topology import Hop, checked_clusters, checked_hops

FADING = ("uplink_fading", "downlink_fading")
SWITCHES = ("power_control", "interference")


@dataclass(frozen=True, eq=False)
class Scenario:
    """One network: its channels, tasks and capacities, in SI units.

    `make_scenario` and `load_scenario` build one from keys with units and defaults, and `dataclasses.replace`
    makes a changed copy. Each cell has one station. One number may be given for an array over users or cells.
    A power in J/symbol is watts divided by the bandwidth. The paper's symbols are in brackets.

    Attributes:
        uplink: The complex channels from users to stations (H), with their path loss:
            [cell of the user, user, station, receive antenna, transmit antenna].
        downlink: The channels from stations to users (G), with the same axes.
        input_bits: The bits that each user sends to offload its task (B^I), as [cell, user].
        output_bits: The bits of the result that each user receives (B^O), as [cell, user].
        cycles: The processor cycles that each task needs (V), as [cell, user].
        deadline: The longest latency that each user accepts (T), in s, as [cell, user]. It may be infinite
            for a user who has a `latency_price`.
        uplink_backhaul: The capacity from each station to the cloud (C^ul), in bit/s, as [cell].
        downlink_backhaul: The capacity from the cloud to each station (C^dl), in bit/s, as [cell].
        cloudlet_capacity: The speed of each station's own server (F^ceNB), in cycle/s, as [cell]; 0 for none.
        cloud_capacity: The speed of the cloud (F_c), in cycle/s; 0 for none.
        uplink_bandwidth: The width of each uplink frequency resource (W^ul), in Hz.
        downlink_bandwidth: The width of each downlink frequency resource (W^dl), in Hz.
        uplink_power: Each user's power budget (P^ul), in J/symbol: a number or [cell, user].
        downlink_power: Each station's budget for all its users (P^dl), in J/symbol: a number or [cell].
        noise_psd: The power spectral density of the noise (N_0), in W/Hz.
        receive_energy: What a user spends to receive (d), in J/symbol: a number or [cell, user].
        switched_capacitance: The constant of a user's processor (kappa), in J s^2/cycle^3: a number or
            [cell, user]. A cycle at the clock f costs kappa f^2.
        present: Which users exist, as [cell, user]; None if all do. An absent user's task is set to zero.
        backhaul_hops: Further links between some cells and the cloud. Each has its `cells`, and its `uplink`
            and `downlink` capacities in bit/s.
        clusters: The groups of cells that cooperate under network MIMO; None for one group of all.
        station_positions: Where the stations are, in m, as [cell, 2], or None. Only maps use it.
        user_positions: Where the users are, in m, as [cell, user, 2], or None. Only maps use it.
        priority: The factor on a user's energy in the objective: a number or [cell, user]. At 0 only its
            latency counts, so it needs a `latency_price` and a finite `max_clock`.
        max_clock: The top speed of a user's own processor, in cycle/s: a number or [cell, user].
        arrival_rate: The rate at which a user's tasks arrive, in task/s: a number or [cell, user]. Above 0,
            the latency includes the mean wait in a queue.
        latency_price: What a second of a user's latency adds to the objective, in J/s: a number or
            [cell, user].
        min_clock: The lowest speed of a user's own processor, in cycle/s: a number or [cell, user].
        resources: How many frequency resources each station has under "offload"; None for as many as the
            fading has, or else as a cell has users.
        cells_are_nominal: Whether the users came as one list, and were filed into cells in its order. A
            user's cell then says nothing about its station.
        uplink_fading: None if all resources have the same channel. Otherwise the channel on a resource is
            `uplink` times these complex factors, entry by entry: [cell of the user, user, station, resource,
            receive antenna, transmit antenna]. Only the first `resources` are kept.
        downlink_fading: The same for `downlink`.
        power_control: If false, a user who offloads sends at its full `uplink_power`.
        interference: If false, the links of different stations do not disturb each other.
        idle_power: What a user who offloads spends while its task is on a backhaul or a server, in W: a
            number or [cell, user].
        sites_are_real: Whether the stations come from a map, so that a plot draws no hexagons around them.
        shape: The number of cells, and the number of users in the fullest cell.
        resource_count: How many resources each station has under "offload", also where `resources` is None.
        local_energy: The joules that each user would spend on computing its own task, as [cell, user].
        local_latency: The seconds that this would take, as [cell, user].

    Example:
        >>> from dataclasses import replace
        >>> import mcc_offload
        >>> scenario = mcc_offload.make_scenario(channels={"cells": 1, "users": 2})
        >>> replace(scenario, deadline=0.08).deadline
        array([[0.08, 0.08]])
    """

    uplink: Complexes
    downlink: Complexes
    input_bits: Floats
    output_bits: Floats
    cycles: Floats
    deadline: Floats
    uplink_backhaul: Floats
    downlink_backhaul: Floats
    cloudlet_capacity: Floats
    cloud_capacity: float
    uplink_bandwidth: float
    downlink_bandwidth: float
    uplink_power: Floats | float
    downlink_power: Floats | float
    noise_psd: float
    receive_energy: Floats | float
    switched_capacitance: Floats | float
    present: Flags | None = None
    backhaul_hops: Sequence[Hop] = ()
    clusters: Sequence[Sequence[int]] | None = None
    station_positions: Floats | None = None
    user_positions: Floats | None = None
    priority: Floats | float = 1.0
    max_clock: Floats | float = math.inf
    arrival_rate: Floats | float = 0.0
    latency_price: Floats | float = 0.0
    min_clock: Floats | float = 0.0
    resources: int | None = None
    cells_are_nominal: bool = False
    uplink_fading: Complexes | None = None
    downlink_fading: Complexes | None = None
    power_control: bool = True
    interference: bool = True
    idle_power: Floats | float = 0.0
    sites_are_real: bool = False

    def __post_init__(self) -> None:
        def put(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        for name in ("uplink", "downlink"):
            check_shape(name, shape_of(given := getattr(self, name)) or np.shape(given))
            put(name, checked_channel(name, given))
        check_channels(self.uplink, self.downlink)
        put("present", checked_presence(self.present, self.shape))
        for name in QUANTITIES:
            shape = self.shape if name in PER_USER else self.shape[: name in PER_CELL]
            put(name, checked_array(name, getattr(self, name), shape, self.present))
        put("backhaul_hops", checked_hops(self.backhaul_hops, self.shape[0]))
        put("clusters", checked_clusters(self.clusters, self.shape[0]))
        put("resources", checked_resources(self.resources, self.shape[0]))
        for name, channel in zip(FADING, (self.uplink, self.downlink), strict=True):
            put(name, checked_fading(name, getattr(self, name), channel.shape, self.resources))
        if self.downlink_fading is not None and self.downlink_fading.shape[3] != self.resource_count:
            raise InputError(
                f"downlink_fading: has {self.downlink_fading.shape[3]} resources, "
                f"but uplink_fading has {self.resource_count}"
            )
        for name in SWITCHES:
            if not isinstance(switch := getattr(self, name), bool | np.bool_):
                raise InputError(f"{name}: expected true or false, not {switch!r:.40}")
            put(name, bool(switch))
        self._refuse(
            np.isinf(self.deadline) & (self.latency_price == 0) & self.has_task,
            "deadline: {} has neither a deadline nor a latency_price, so it would take for ever; give it one",
        )
        self._refuse(
            np.greater(self.min_clock, self.max_clock), "min_clock: that of {} is over its max_clock"
        )
        self._refuse(
            np.equal(self.priority, 0) & (np.equal(self.latency_price, 0) | np.isinf(self.max_clock)),
            "priority: is zero for {}, so only its latency counts; give it a latency_price and a max_clock",
        )
        for name, power in (("uplink", self.user_budget[..., None]), ("downlink", self.station_budget)):
            if name == "downlink" and not np.any(self.output_bits):
                continue  # nobody receives
            amplitude = np.abs(getattr(self, name))
            if (fading := getattr(self, f"{name}_fading")) is not None:
                amplitude = amplitude * np.abs(fading).max(3)
            gain = amplitude.max((3, 4)) * self.is_present[..., None]
            if (gain > np.sqrt(10 ** (MAX_SNR_DB / 10) * self.noise_psd / power)).any():
                raise InputError(
                    f"{name}: the SNR at full power is over {MAX_SNR_DB:g} dB. Check {name}_power, which is "
                    "in J/symbol unless it has a unit. Channels must include the path loss; if yours are "
                    "divided by the noise amplitude, set noise_psd to 1"
                )

    def _refuse(self, users: Flags, message: str) -> None:
        if (users := users & self.is_present).any():
            raise InputError(message.format("cell {}, user {}".format(*np.argwhere(users)[0])))

    @property
    def shape(self) -> tuple[int, int]:
        """(cells, users in the fullest cell)."""
        return self.uplink.shape[0], self.uplink.shape[1]

    @property
    def is_present(self) -> Flags:
        """`present` as [cell, user], also where it is None."""
        return np.ones(self.shape, bool) if self.present is None else self.present

    @property
    def user_budget(self) -> Floats:
        """`uplink_power` as [cell, user]."""
        return np.full(self.shape, self.uplink_power)

    @property
    def station_budget(self) -> Floats:
        """`downlink_power` as [cell]."""
        return np.full(self.shape[0], self.downlink_power)

    @property
    def has_task(self) -> Flags:
        return self.cycles + self.input_bits + self.output_bits > 0

    @property
    def resource_count(self) -> int:
        """How many resources each station has under `offload`."""
        fading = self.downlink_fading if self.uplink_fading is None else self.uplink_fading
        return self.resources or (self.shape[1] if fading is None else fading.shape[3])

    @property
    def fades_by_resource(self) -> bool:
        """Whether a link's channel may differ from one resource to another."""
        return self.uplink_fading is not None or self.downlink_fading is not None

    @property
    def local_clock(self) -> Floats:
        """Each user's cheapest cycle/s within its limits, or what its deadline needs if that is more."""
        with np.errstate(
            divide="ignore", invalid="ignore"
        ):  # at a priority of 0, the fastest is the cheapest
            cheapest = np.cbrt(np.divide(self.latency_price, 2 * self.priority * self.switched_capacitance))
        cheapest = np.where(np.greater(self.latency_price, 0), cheapest, 0.0)
        return np.maximum(np.clip(cheapest, self.min_clock, self.max_clock), self.cycles / self.deadline)

    @property
    def local_energy(self) -> Floats:
        """The joules of computing locally: kappa V clock^2, which at the deadline's pace is Eq. (26)."""
        kappa, cycles, clock = self.switched_capacitance, self.cycles, self.local_clock
        at_the_deadline = kappa * cycles**3 / self.deadline**2
        return np.where(clock > cycles / self.deadline, kappa * cycles * clock**2, at_the_deadline)

    @property
    def local_latency(self) -> Floats:
        return duration(self.cycles, self.local_clock)

    @property
    def can_compute_locally(self) -> Flags:
        """Whether a user's own processor is fast enough for its deadline."""
        fast_enough = self.cycles / self.deadline <= self.max_clock * (1 + 1e-12)  # the quotient is rounded
        return fast_enough & (np.greater(self.max_clock, 0) | (self.cycles == 0))

    @property
    def offloading_cap(self) -> Floats:
        """Eq. (27): the most uplink energy at which a user may offload; infinite if it has to offload."""
        return np.where(self.can_compute_locally, self.local_energy, np.inf)

    @property
    def has_prices(self) -> bool:
        return bool(np.count_nonzero(self.latency_price))

    @property
    def has_queues(self) -> bool:
        """Whether any user has an `arrival_rate`."""
        return bool(np.count_nonzero(self.arrival_rate))

    @property
    def cluster_of(self) -> Integers:
        """The number of each cell's cluster."""
        numbers = np.zeros(self.shape[0], int)
        for number, cells in enumerate(self.clusters or ()):
            numbers[list(cells)] = number
        return numbers

    @property
    def cooperates(self) -> Flags:
        """[cell, station]: whether the station serves the cell's users under network MIMO."""
        return self.cluster_of[:, None] == self.cluster_of


# Each of these has a check of its own. Any other field, a new one too, is checked and cached as a quantity.
_STRUCTURE = (
    "uplink",
    "downlink",
    "present",
    "backhaul_hops",
    "clusters",
    "station_positions",
    "user_positions",
    "resources",
    "cells_are_nominal",
    "sites_are_real",
    *FADING,
    *SWITCHES,
)
QUANTITIES = tuple(field.name for field in fields(Scenario) if field.name not in _STRUCTURE)
