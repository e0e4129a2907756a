"""`offload`, and the problems with a price of latency, again in loops, with no code of the package."""

from collections import defaultdict

import numpy as np

TOLERANCE = 2e-6


def of(net, key, user):
    return np.broadcast_to(getattr(net, key), net.shape)[user]


def local(net, user):
    """Energy and latency at the best clock, from a search over clocks."""
    cycles, kappa, price = (of(net, key, user) for key in ("cycles", "switched_capacitance", "latency_price"))
    if cycles == 0:
        return 0.0, 0.0
    fastest = min(of(net, "max_clock", user), 1e18)
    low, high = min(max(of(net, "min_clock", user), cycles / net.deadline[user], 1e-3), fastest), fastest
    for _ in range(200):
        clock = np.sqrt(low * high)
        low, high = (
            (low, clock) if 2 * of(net, "priority", user) * kappa * clock**3 > price else (clock, high)
        )
    return kappa * cycles * high**2, cycles / high


def channel(net, direction, user, station, resource):
    fading = getattr(net, f"{direction}_fading")
    return getattr(net, direction)[user][station] * (1 if fading is None else fading[user][station, resource])


def _rate(net, covariances, seats, user, direction):
    signal, noise = 0, net.noise_psd * np.eye(getattr(net, direction).shape[3])
    for other, (station, resource) in seats.items():
        if resource != seats[user][1] or (other != user and not net.interference):
            continue
        ends = (other, seats[user][0]) if direction == "uplink" else (user, station)
        path = channel(net, direction, *ends, resource)
        heard = path @ covariances[other] @ path.conj().T
        signal, noise = (heard, noise) if other == user else (signal, noise + heard)
    return np.log1p(np.linalg.eigvals(np.linalg.solve(noise, signal)).real).sum() / np.log(2)


def wired_work(net, user, station, in_cloud):
    """Each stage's pool, the user's work there, and the pool's capacity."""
    sent, returned, cycles = net.input_bits[user], net.output_bits[user], net.cycles[user]
    at_edge, (sent, returned, cycles) = (1 - in_cloud) * cycles, in_cloud * np.array([sent, returned, cycles])
    stages = [
        (("cloudlet", station), at_edge, net.cloudlet_capacity[station]),
        (("cloud", None), cycles, net.cloud_capacity),
        (("uplink_backhaul", station), sent, net.uplink_backhaul[station]),
        (("downlink_backhaul", station), returned, net.downlink_backhaul[station]),
    ]
    for number, hop in enumerate(net.backhaul_hops):
        if station in hop.cells:
            stages += [
                (("uplink_hop", number), sent, hop.uplink),
                (("downlink_hop", number), returned, hop.downlink),
            ]
    return stages


def seat_faults(net, solution):
    """Every limit that the solution breaks, and whether it misreports its objective."""
    allocation, used, objective = solution.allocation, defaultdict(float), 0.0
    users = [tuple(user) for user in np.argwhere(net.is_present)]
    own_cell, in_order = np.indices(net.shape)
    stations = own_cell if allocation.station is None else allocation.station
    resources = {
        direction: in_order if (given := getattr(allocation, f"{direction}_resource")) is None else given
        for direction in ("uplink", "downlink")
    }
    seats = {
        direction: {user: (stations[user], resource[user]) for user in users if allocation.offloads[user]}
        for direction, resource in resources.items()
    }
    count = net.shape[1] if allocation.station is None else net.resource_count
    for user in users:
        if not allocation.offloads[user]:
            energy, latency = local(net, user)
        else:
            (station, resource), energy, latency = seats["uplink"][user], 0.0, 0.0
            used["seat", station, resource] += 1 + (resource >= count) + (station < 0)
            power = np.trace(allocation.uplink_covariance[user]).real
            used["power", user] = power / of(net, "uplink_power", user)
            if not net.power_control and net.input_bits[user]:
                used["full power", user] = 1 / used["power", user]
            used["station", station] += (
                np.trace(allocation.downlink_covariance[user]).real / net.station_budget[station]
            )
            receiving = of(net, "receive_energy", user) * (solution.counted_energy == "total")
            for direction, bits, joules in (
                ("uplink", net.input_bits, power),
                ("downlink", net.output_bits, receiving),
            ):
                if bits[user]:
                    symbols = bits[user] / _rate(
                        net, getattr(allocation, f"{direction}_covariance"), seats[direction], user, direction
                    )
                    energy, latency = (
                        energy + joules * symbols,
                        latency + symbols / getattr(net, f"{direction}_bandwidth"),
                    )
            for (name, number), work, capacity in wired_work(
                net, user, station, allocation.cloud_fraction[user]
            ):
                shares = getattr(allocation, f"{name}_share")
                share = shares[number][user] if name.endswith("hop") else shares[user]
                used[name, number] += share
                seconds = work and work / (share * capacity)
                energy, latency = energy + of(net, "idle_power", user) * seconds, latency + seconds
        used["deadline", user] = latency / net.deadline[user]
        objective += of(net, "priority", user) * energy + of(net, "latency_price", user) * latency
    found = [name for name, fraction in used.items() if not fraction <= 1 + TOLERANCE]
    return found + ["objective"] * (not np.isclose(objective, solution.objective, rtol=TOLERANCE, atol=0))
