"""The optimum of `offload` with single antennas, by trying every choice. It uses no code of the package.

SciPy finds each choice's powers and shares. In their logarithms the problem is convex, so a local optimum is
the global one.
"""

from collections import defaultdict
from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import minimize
from seats_checker import channel, local, of, wired_work


def least_objective(net):
    """Infinite if no choice meets the deadlines."""
    users = [tuple(user) for user in np.argwhere(net.is_present)]
    places = range(1 + (net.cloud_capacity > 0))
    options = [None, *product(range(net.shape[0]), range(net.resource_count), places)]
    at_home = {user: _local_cost(net, user) for user in users}
    has_limits = np.isfinite(net.deadline[net.is_present]).any() or net.output_bits.any()

    @cache
    def uplinks(seats):
        return _least(net, dict(seats), whole=False)

    @cache
    def whole(seats):
        return _least(net, dict(seats), whole=True) if seats else 0.0

    bounded = []
    for choice in product(options, repeat=len(users)):
        seats = {user: option for user, option in zip(users, choice, strict=True) if option}
        if len({option[:2] for option in seats.values()}) < len(seats):
            continue
        taken = list(dict.fromkeys(option[1] for option in seats.values()))
        if taken != list(range(len(taken))) and not net.fades_by_resource:  # only a renumbering of another
            continue
        # Without deadlines and results, each resource's links and each pool are problems of their own.
        links, roots = defaultdict(list), defaultdict(float)
        for user, (station, resource, place) in seats.items():
            links[resource].append((user, (station, resource, 0)))
            for pool, work, capacity in wired_work(net, user, station, place):
                roots[pool] += work and np.sqrt(_waiting_price(net, user) * work / max(capacity, 1e-200))
        home = sum(at_home[user] for user in users if user not in seats)
        bound = sum(uplinks(tuple(one)) for one in links.values()) + sum(root**2 for root in roots.values())
        if has_limits:  # nobody is helped by another
            bound = max(bound, sum(whole((one,)) for one in seats.items()))
        bounded.append((home + bound, home, tuple(seats.items())))
    least = np.inf
    for bound, home, seats in sorted(bounded, key=lambda row: row[0]):
        if bound >= least:
            break
        least = min(least, home + whole(seats) if has_limits else bound)
    return least


def _local_cost(net, user):
    if of(net, "max_clock", user) == 0:
        return np.inf
    energy, latency = local(net, user)
    cost = of(net, "priority", user) * energy + of(net, "latency_price", user) * latency
    return cost if latency <= net.deadline[user] * (1 + 1e-9) else np.inf


def _waiting_price(net, user):
    return of(net, "latency_price", user) + of(net, "priority", user) * of(net, "idle_power", user)


def _least(net, seats, whole):
    """The least cost of these users' uplinks, or of all their stages within their deadlines."""
    users, count = list(seats), len(seats)

    def each(*keys):
        return np.array([[of(net, key, user) for user in users] for key in keys])

    weight, price, idle, deadline = each("priority", "latency_price", "idle_power", "deadline")
    budget, receiving, sent, returned = each("uplink_power", "receive_energy", "input_bits", "output_bits")
    # [direction, hearer, sender]: the SNR at full power
    snr = np.zeros((2, count, count))
    for (i, one), (j, other) in product(enumerate(users), repeat=2):
        if i == j or (net.interference and seats[one][1] == seats[other][1]):
            up = channel(net, "uplink", other, *seats[one][:2])
            down = channel(net, "downlink", one, *seats[other][:2])
            snr[0, i, j] = abs(up.item()) ** 2 * budget[j] * (sent[j] > 0)
            snr[1, i, j] = abs(down.item()) ** 2 * net.station_budget[seats[other][0]] * (returned[j] > 0)
    snr /= net.noise_psd
    bits = np.array([sent, returned * whole])
    if ((snr.diagonal(axis1=1, axis2=2) == 0) & (bits > 0)).any():
        return np.inf
    stages = [
        (number, pool, work / max(capacity, 1e-200))
        for number, user in enumerate(users)
        for pool, work, capacity in wired_work(net, user, seats[user][0], seats[user][2])
        if work and whole
    ]
    owner = np.array([stage[0] for stage in stages], int)
    seconds = np.array([stage[2] for stage in stages])
    pools = [None] * count + [seats[user][0] for user in users] + [stage[1] for stage in stages]
    members = np.array([[one == pool for one in pools] for pool in dict.fromkeys(pools[count:])])

    def cost_and_latency(logarithms):
        power, shares = np.exp(logarithms[: 2 * count]).reshape(2, count), np.exp(logarithms[2 * count :])
        heard = snr * power[:, None]
        signal, noise = heard.diagonal(axis1=1, axis2=2), 1 + (heard * (1 - np.eye(count))).sum(2)
        symbols = bits * np.log(2) / np.maximum(np.log1p(signal / noise), 1e-200)
        waiting = np.bincount(owner, seconds / shares, count)
        latency = symbols[0] / net.uplink_bandwidth + symbols[1] / net.downlink_bandwidth + waiting
        energy = budget * power[0] * symbols[0] + receiving * symbols[1] + idle * waiting
        return (weight * energy + price * latency).sum() + 1e-200, latency

    def room(logarithms):
        in_time = -np.log(cost_and_latency(logarithms)[1] / np.minimum(deadline, 1e100))
        return np.append(in_time[np.isfinite(deadline)], -np.log(members @ np.exp(logarithms)))

    fastest = bits / np.log2(1 + 1e-15 + snr.diagonal(axis1=1, axis2=2))
    least_latency = fastest[0] / net.uplink_bandwidth + fastest[1] / net.downlink_bandwidth
    if whole and (least_latency + np.bincount(owner, seconds, count) > deadline).any():
        return np.inf
    ranges = [(-40 * net.power_control, 0)] * count + [(-40, 0)] * (len(pools) - count)
    found = minimize(
        lambda logarithms: np.log(cost_and_latency(logarithms)[0]),
        np.append(np.zeros(count), np.full(len(pools) - count, -np.log(count))),
        method="SLSQP",
        bounds=ranges,
        constraints=[{"type": "ineq", "fun": room}] * whole,
        options={"ftol": 1e-13, "maxiter": 80},
    )
    return np.exp(found.fun) if not whole or room(found.x).min() > -1e-7 else np.inf
