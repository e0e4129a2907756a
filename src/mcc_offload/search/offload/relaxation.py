"""Quick costs of choices, which never exceed the true ones.

Pools have a closed form, and the links of a resource are a small problem of their own, once each deadline is
turned into a least rate and each station may spend its whole power on every link.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mcc_offload.arrays import Flags, Floats, Integers, duration
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import ACCEPTED_EXCESS
from mcc_offload.model.resources import faded
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.scenario_checks import TASK
from mcc_offload.model.seats import Seating
from mcc_offload.model.water_filling import filled_to, floors_of, water_filling
from mcc_offload.model.wired import wired_stages
from mcc_offload.search.offload.options import LOCAL
from mcc_offload.search.offload.tables import Tables

_MOVES_AT_ONCE = 20_000  # between two of which Ctrl-C is noticed
_PENALTY = 100.0  # times a user's usual cost, for a rate that is e times too low


class Relaxation:
    """The compiled costs of a network's choices. It remembers each resource's solved links."""

    def __init__(
        self, variant: Variant, allowed: Flags, caution: float | None = None, reward: float = 0
    ) -> None:
        from mcc_offload.search.offload import entry, kernel  # Numba is slow to load

        self.tables = tables_of(variant, allowed, caution, reward)
        resources = variant.scenario.resource_count
        self._memory, self._entry, self._kernel = kernel.memory_for(self.tables, resources), entry, kernel

    def costs(self, choices: Integers, enough: float = math.inf, *, as_bounds: bool = False) -> Floats:
        """The cost of each row. One that reaches `enough` may be understated, but not below that."""
        out, side = np.empty(len(choices)), self._kernel.BOUND if as_bounds else self._kernel.REACHED
        self._entry.costs(
            self.tables, self._memory, np.ascontiguousarray(choices, np.int64), side, float(enough), out
        )
        return out

    def savings(self, choice: Integers, users: Integers) -> Floats:
        """[user, seat]: an upper bound on what each of these undecided users saves on a free seat."""
        out = np.empty((len(users), self.tables.stations, min(self.tables.resources, len(users))))
        self._entry.savings(self.tables, self._memory, choice, users, out)
        return out.reshape(len(users), -1)

    def settled(self, choices: Integers) -> Floats:
        """[bound | exact cost, row] under deadlines, as `deadlines.py` finds them."""
        rows, out = np.zeros((self._entry.deadlines.ROWS, choices.shape[1])), np.empty((len(choices), 2))
        self._entry.settle(self.tables, self._memory, np.ascontiguousarray(choices, np.int64), rows, out)
        return out.T

    def annealed(
        self, start: Integers, heats: Iterable[float], moves: int, random: np.random.Generator, *, held: bool
    ) -> Iterator[tuple[Integers, Integers]]:
        """Try this many moves at each temperature, and yield the last choice and the best one.

        With `held`, a move keeps the other links' powers, and the last choice stands for the best.
        """
        entry, tables, resources = self._entry, self.tables, len(self._memory.seated)
        walk = entry.annealer.walk_from(start, resources * tables.stations)
        memory: Any = entry.held_powers.nobody_seated(tables, resources) if held else self._memory
        for heat in heats:
            for done in range(0, moves, _MOVES_AT_ONCE):
                randoms = random.random(
                    (min(moves - done, _MOVES_AT_ONCE), entry.annealer.RANDOMS_FOR_A_MOVE)
                )
                (entry.anneal_held if held else entry.anneal)(
                    tables, memory, walk, heat * tables.stake, randoms
                )
            yield walk.choice.copy(), (walk.choice if held else walk.best).copy()


def tables_of(variant: Variant, allowed: Flags, caution: float | None = None, reward: float = 0) -> Tables:
    """Tables whose costs bound the true ones from below. `allowed` is [user, station, place].

    With a `caution` from 0 to 1 they estimate them instead, and the strongest beams of arrays interfere. At
    0, each link and pool may take all of a user's spare time, as in the bound. At 1 they divide it, and a
    station divides its power, so that a choice that fits the tables should meet its deadlines.

    With a `reward`, each user who computes locally pays that many times the network's usual cost on top.
    """
    scenario, objective = variant.scenario, variant.objective

    def of_users(values: Any) -> Any:
        return np.full(scenario.shape, values)[scenario.is_present]

    price, deadline = of_users(scenario.latency_price), of_users(scenario.deadline) * (1 + ACCEPTED_EXCESS)
    nats = np.log(2) * np.array([of_users(scenario.input_bits), of_users(scenario.output_bits)])[..., None]
    symbols = np.array([scenario.uplink_bandwidth, scenario.downlink_bandwidth])[:, None, None]
    sending = of_users(objective.energy_price(scenario, "uplink") * scenario.uplink_power)
    receiving = of_users(objective.energy_price(scenario, "downlink") * scenario.receive_energy)
    modes, leak = _modes(scenario, 1 + (caution or 0) * (min(scenario.resource_count, len(price)) - 1))
    each_site = np.ones(modes.shape[:3])
    energy = each_site * nats * np.array([sending, 0 * sending])[..., None]
    time = each_site * nats * (price[:, None] / symbols + np.array([0 * receiving, receiving])[..., None])

    # An option is ruled out if it misses the deadline even alone. Otherwise some time is to spare.
    capacity = np.log1p(water_filling(floors_of(modes), 1.0) * modes).sum(-1)
    radio, (seconds, pool) = duration(nats / symbols, capacity), _wired(scenario)
    resource, station = np.divmod(np.arange(modes.shape[2]), scenario.shape[0])  # of each site
    allowed, seconds, pool = allowed[:, station], seconds[:, station], pool[station]
    held = of_users(variant.fixed.get("uplink_resource", variant.fixed.get("downlink_resource", -1)))
    if scenario.fades_by_resource:
        allowed &= ((held[:, None] == resource) | (held[:, None] < 0))[..., None]
    wired, radio = seconds.sum(-1), radio[..., None]
    allowed = allowed & (wired + radio.sum(0) < deadline[:, None, None])
    wired, radio = np.where(allowed, wired, 0.0), np.where(allowed, radio, 0.0)
    seconds, spare = (
        np.where(allowed[..., None], seconds, 0.0),
        deadline[:, None, None] - wired - radio.sum(0),
    )
    roots = np.sqrt(radio).sum(0) + np.sqrt(seconds).sum(-1)

    def most_time(least: Floats) -> Floats:
        """For each of a stack of links or pools, [..., user, site, place]."""
        return least + spare * (1 - (caution or 0) * (1 - duration(np.sqrt(least), roots))).clip(1e-300)

    least_rate = duration((nats / symbols)[..., None], most_time(radio))
    alone, power = _alone(modes[..., None, :], energy[..., None], time[..., None], least_rate)
    if not scenario.power_control:
        alone[0], power[0] = duration(energy + time, capacity)[0, ..., None], 1.0
    both_alone = np.where(allowed, alone.sum(0), np.inf)

    gain, interferes = modes[..., 0] * (nats > 0), np.array(single_antennas(scenario))
    if caution is not None:  # One stream stands for all of a link's, and carries fewer bits in proportion.
        part, interferes = np.minimum(duration(np.log1p(gain), capacity), 1), np.ones(2, bool)
        energy, time, least_rate = energy * part, time * part, least_rate * part[..., None]
    idling = of_users(objective.energy_price(scenario, "local") * scenario.idle_power)
    root = np.sqrt((price + idling)[:, None, None, None] * seconds)
    at_edge = np.where(allowed[..., 0], root[:, :, 0].sum(-1), np.inf)
    lightest = at_edge.reshape(-1, scenario.shape[0]).min(0)[station]  # of any user of that cloudlet
    by_itself = both_alone + (root**2).sum(-1)

    # A finite cost for those who must offload and do not lets a search move towards seating them.
    may_stay = of_users(scenario.can_compute_locally) & ~_held_to_offload(variant)
    with np.errstate(invalid="ignore"):  # a user who cannot compute locally may take for ever
        local = of_users(
            scenario.priority * scenario.local_energy + scenario.latency_price * scenario.local_latency
        )
    local = np.where(np.isfinite(local), local, 0.0)
    cheapest = np.where(allowed.any((1, 2)), by_itself.min((1, 2)), 0.0)
    usual, dearest = np.maximum(local, cheapest), np.where(allowed, by_itself, 0.0).max((1, 2))
    fine = reward * float(usual.sum())
    stuck = 10 * (2 * len(local) + 1) * float(np.maximum(local + fine, dearest).sum()) or 1.0
    codes = np.random.default_rng(0).integers(1, 2**62, (*allowed.shape, 2))
    codes[np.isinf(deadline), :, 1] = codes[np.isinf(deadline), :, 0]  # the place then changes no link
    stakes = np.where(may_stay & (not reward), local - cheapest, cheapest)
    stakes = stakes[allowed.any((1, 2)) & (stakes > 0)]
    are_alike = held.max() < 0 and not scenario.fades_by_resource
    tables = Tables(
        stations=scenario.shape[0],
        sites=len(station),
        local=np.where(may_stay, local + fine, stuck),
        stuck=stuck,
        stake=float(np.median(stakes)) if len(stakes) else 0.0,
        held_resource=held,
        resources=min(scenario.resource_count, len(local)) if are_alike else scenario.resource_count,
        ranked=np.argsort(by_itself.min(-1), kind="stable"),
        both_alone=both_alone,
        by_itself=by_itself,
        interferes=interferes & scenario.interference,
        full_power=not scenario.power_control,
        alone=alone,
        power_alone=power,
        least_rate=least_rate,
        energy=energy,
        time=time,
        gain=gain,
        leak=leak,
        penalty=_PENALTY * np.maximum(usual, fine),
        pool=pool,
        root=root,
        load=duration(seconds, np.moveaxis(most_time(np.moveaxis(seconds, -1, 0)), 0, -1)),
        per_neighbour=2 * root[:, :, 0].sum(-1) * np.where(np.isfinite(lightest), lightest, 0.0),
        codes=codes,
        deadline=of_users(scenario.deadline),
        price=price,
        most_per_second=price + idling + sending * scenario.uplink_bandwidth,
        airtime=(nats / symbols)[0, :, 0],
        seconds=seconds,
    )
    return Tables._make(np.ascontiguousarray(one) if np.ndim(one) else one for one in tables)


def allowed_options(variant: Variant) -> Flags:
    """[user, station, place]: what the fixed fields leave open."""
    scenario, fixed = variant.scenario, variant.fixed
    allowed = np.ones((*scenario.shape, scenario.shape[0], 2), bool)
    if "offloads" in fixed:
        allowed &= fixed["offloads"][..., None, None]
    if "station" in fixed:
        allowed &= (fixed["station"][..., None] == np.arange(scenario.shape[0]))[..., None]
    if "cloud_fraction" in fixed:
        allowed &= (fixed["cloud_fraction"].round()[..., None] == np.arange(2))[:, :, None]
    return allowed[scenario.is_present]


def single_antennas(scenario: Scenario) -> tuple[bool, bool]:
    """Whether the uplink, and the downlink, have one antenna at each end or else carry nothing."""
    return (
        scenario.uplink.shape[3:] == (1, 1) or not scenario.input_bits.any(),
        scenario.downlink.shape[3:] == (1, 1) or not scenario.output_bits.any(),
    )


def _held_to_offload(variant: Variant) -> Flags:
    fixed, scenario = variant.fixed, variant.scenario
    return np.full(scenario.shape, fixed.get("offloads", fixed.get("station", LOCAL) >= 0))[
        scenario.is_present
    ]


def _modes(scenario: Scenario, sharers: float) -> tuple[Floats, Floats]:
    """The SNR of each eigenmode at full power, [direction, user, site, mode], and the SNR of a leak.

    A downlink's full power is its station's, divided by `sharers`.
    """
    budgets = scenario.user_budget[scenario.is_present][:, None], scenario.station_budget / sharers
    count = max(min(channel.shape[3:]) for channel in (scenario.uplink, scenario.downlink))
    modes, leaks = [], []
    resources = range(scenario.resource_count if scenario.fades_by_resource else 1)
    for direction, budget in zip(("uplink", "downlink"), budgets, strict=True):
        amplitude = np.sqrt(budget / scenario.noise_psd)[..., None, None]
        on_each = (faded(scenario, direction, np.full(scenario.shape, one)) for one in resources)
        channel = np.concatenate([one[scenario.is_present] * amplitude for one in on_each], 1)
        gains = np.linalg.svd(channel, compute_uv=False) ** 2
        modes.append(np.pad(gains, [(0, 0), (0, 0), (0, count - gains.shape[-1])]))
        leaks.append((np.abs(channel) ** 2).mean((2, 3)))
    return np.array(modes), np.array(leaks)


def _wired(scenario: Scenario) -> tuple[Floats, Integers]:
    """Seconds with each pool to itself, [user, station, place, stage], and the pools, [station, stage]."""
    stations, present = scenario.shape[0], scenario.is_present
    one_user = np.arange(present.size).reshape(present.shape) == np.flatnonzero(present)[0]
    zeros, ones = np.zeros(present.shape, int), np.ones((stations, 1))
    unit = Seating(one_user, zeros, zeros).network(scenario)
    unit = replace(
        unit, priority=1.0, present=None, uplink=0 * unit.uplink, downlink=0 * unit.downlink, deadline=ones
    )
    unit = replace(unit, **dict.fromkeys(TASK, ones))  # type: ignore[arg-type]
    work = {"uplink": scenario.input_bits, "downlink": scenario.output_bits}
    stages = wired_stages(unit, ones, ones)
    seconds = np.zeros((present.sum(), stations, 2, len(stages)))
    for number, stage in enumerate(stages):
        amount = work.get(stage.name.partition("_")[0], scenario.cycles)[present][:, None]
        seconds[..., int(stage.name != "cloudlet"), number] = (
            np.where(amount > 0, stage.seconds.T, 0.0) * amount
        )
    pools = np.hstack([stage.pool + number * (stations + 1) for number, stage in enumerate(stages)])
    return seconds, np.unique(pools, return_inverse=True)[1].reshape(pools.shape)


def _alone(modes: Floats, energy: Floats, time: Floats, least_rate: Floats) -> tuple[Floats, Floats]:
    """A link's least cost without interference, rounded down, and its power. The cost has one minimum."""
    floors, noise = floors_of(modes), 1 / np.maximum(modes[..., 0], 1e-200)

    def at_level(level: Floats) -> tuple[Floats, Floats]:
        powers = filled_to(floors, level)
        return powers.sum(-1), np.log1p(powers * modes).sum(-1)

    high = np.broadcast_to(water_filling(floors, 1.0)[..., 0], least_rate.shape)
    low = 1e-30 * high
    for _ in range(40):
        middle = np.sqrt(low * high)
        power, rate = at_level(middle)
        is_enough = (energy * rate * (middle + noise) > energy * power + time) & (rate >= least_rate)
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    power, rate = at_level(high)
    return duration(energy * at_level(low)[0] + time, rate), np.minimum(power, 1.0)
