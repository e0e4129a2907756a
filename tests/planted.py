"""Networks that are feasible by construction: the deadlines are set from an allocation that is drawn first.

The allocation is priced here, with no code of the package.
"""

from typing import NamedTuple

import numpy as np

from mcc_offload import Scenario, Settings, price_choices, solve

NOISE, BAND, USER_POWER, STATION_POWER, RECEIVING = 1e-20, 1e7, 1e-8, 1e-7, 1e-8
CLOUD, CLOUDLET, BACKHAUL, KAPPA = 1e12, 2e11, 1e10, 5e-27


class Planted(NamedTuple):
    scenario: Scenario
    station: np.ndarray
    resource: np.ndarray
    in_cloud: np.ndarray
    objective: float  # of the planted allocation, with the energy of receiving


def planted(seed, problem, snr_db=None):
    """Every user offloads. The strongest link has this SNR at full power; by default from 0 to 130 dB."""
    random = np.random.default_rng([seed, 34])

    def spread(low, high, size=None):
        return np.exp(random.uniform(np.log(low), np.log(high), size))

    drawn_snr, spare = random.uniform(0, 130), spread(1e-3, 0.5)
    snr = 10 ** ((drawn_snr if snr_db is None else snr_db) / 10) * (1 - 1e-9)
    shape = cells, users = int(random.integers(1, 4)), int(random.integers(1, 3))
    antennas = 1 + (random.random() < 0.25)
    station, resource = np.indices(shape)
    in_cloud = np.ones(shape, bool)
    if problem == "offload":
        station, resource = np.divmod(random.permutation(cells * users).reshape(shape), users)
        in_cloud = random.random(shape) < random.choice([0, 0.5])
    is_own = station[..., None] == np.arange(cells)
    loss = spread(0.1, 1, is_own.shape) * np.where(is_own, 1, 10 ** -random.uniform(0, 16))

    def channel(power):
        fading = random.standard_normal((*is_own.shape, antennas, antennas, 2)).view(complex)[..., 0]
        amplitude = np.sqrt(loss)[..., None, None] * fading
        return amplitude / np.abs(amplitude).max() * np.sqrt(snr * NOISE / power)

    uplink, downlink = channel(USER_POWER), channel(STATION_POWER)
    sent, cycles = spread(1e5, 5e6, shape), spread(1e6, 1e9, shape)
    returned = spread(1e4, 1e6, shape) * (random.random() < 0.5)
    price = spread(0.1, 2, shape) * (random.random() < 0.5)
    weakest = random.choice([1, 0.1, 1e-6])
    user_power, station_power = (
        USER_POWER * spread(weakest, 1, shape),
        STATION_POWER * spread(weakest, 1, shape),
    )
    weight = spread(0.3, 1, shape)

    def rate(user, path, power):
        heard = {
            other: path(other) @ path(other).conj().T * power[other] / antennas / NOISE
            for other in np.ndindex(shape)
            if resource[other] == resource[user]
        }
        noise = np.eye(antennas) + sum(signal for other, signal in heard.items() if other != user)
        return np.log1p(np.linalg.eigvals(np.linalg.solve(noise, heard[user])).real).sum() / np.log(2)

    latency, energy = np.zeros((2, *shape))
    for user in np.ndindex(shape):
        up = sent[user] / rate(user, lambda other, at=station[user]: uplink[other][at], user_power)
        down = returned[user] / rate(
            user, lambda other, to=user: downlink[to][station[other]], station_power / users
        )
        neighbours = weight[(station == station[user]) & (in_cloud == in_cloud[user])].sum() / weight[user]
        if in_cloud[user]:
            wired = cycles[user] / CLOUD * weight[in_cloud].sum() / weight[user]
            wired += (sent[user] + returned[user]) / BACKHAUL * neighbours
        else:
            wired = cycles[user] / CLOUDLET * neighbours
        latency[user], energy[user] = (up + down) / BAND + wired, up * user_power[user] + down * RECEIVING
    scenario = Scenario(
        uplink, downlink, sent, returned, cycles, latency * (1 + spare), BACKHAUL, BACKHAUL, CLOUDLET, CLOUD,
        BAND, BAND, USER_POWER, STATION_POWER, NOISE, RECEIVING, KAPPA,
        latency_price=price, max_clock=random.choice([0, np.inf]),
    )  # fmt: skip
    return Planted(scenario, station, resource, in_cloud, float((energy + price * latency).sum()))


def planted_faults(seed, problem, snr_db=None):
    """What the solver claims that the planted allocation refutes, or fails to match in a convex problem."""
    case = planted(seed, problem, snr_db)
    scenario, most = case.scenario, case.objective * (1 + 1e-6)
    is_convex = scenario.uplink.shape[-1] == 1
    # With arrays a search takes too long for a test, so the planted choice is held.
    choice = {"station": case.station, "uplink_resource": case.resource, "cloud_fraction": case.in_cloud}
    fixed = None if is_convex or problem != "offload" else choice
    effort = "best" if problem == "offload" and is_convex else "search"
    found = solve(scenario, problem, effort, energy="total", fixed=fixed, settings=Settings(max_nodes=300))
    faults = ["called infeasible"] * (found.status == "infeasible")
    faults += ["a bound above it"] * bool((found.lower_bound or 0) > most)
    if problem == "offload":
        price = price_choices(scenario, case.station, case.resource, case.in_cloud)
    else:
        price = found.objective if found.feasible else np.inf
    return faults + [f"priced at {price}"] * (not price <= (most if is_convex else 1e300))
