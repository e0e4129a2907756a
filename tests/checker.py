"""The model of Secs. II and IV-VI again, in loops, with no code of the package."""

import numpy as np
from seats_checker import seat_faults

TOLERANCE = 1e-6


def _rate(paths, covariances, own, noise):
    heard = [
        path @ covariance @ path.conj().T / noise for path, covariance in zip(paths, covariances, strict=True)
    ]
    interference = np.eye(len(heard[0])) + sum(heard[:own] + heard[own + 1 :])
    return np.log2(1 + np.linalg.eigvals(np.linalg.solve(interference, heard[own])).real).sum()


def _time(work, speed):
    return 0.0 if work == 0 else work / speed if speed > 0 else np.inf


def _of(value, user):
    return value[user] if np.ndim(value) else value


def _cluster(net, cell):
    return next(list(cells) for cells in net.clusters or [range(net.shape[0])] if cell in cells)


def _peers(resource, at, cells):
    """The cell and the user of all who have the same resource as this user."""
    users = [at[1] if resource is None else list(resource[m]).index(resource[at]) for m in range(cells)]
    return np.arange(cells), np.array(users)


def recompute(net, allocation):
    """The energy by part, each user's energy by part, and each user's latency."""
    cells, users = net.shape
    together = allocation.downlink_backhaul_share.ndim == 3
    spent = {part: np.zeros(net.shape) for part in ("uplink", "downlink", "local")}
    before, last = np.zeros((2, cells, users))
    for at in np.ndindex(cells, users):
        n = at[0]
        sent, returned, cycles, u = (
            net.input_bits[at],
            net.output_bits[at],
            net.cycles[at],
            allocation.cloud_fraction[at],
        )
        if not allocation.offloads[at]:
            spent["local"][at] = _of(net.switched_capacitance, at) * cycles**3 / net.deadline[at] ** 2
            continue
        peers = _peers(allocation.uplink_resource, at, cells)
        up = _rate(net.uplink[peers][:, n], allocation.uplink_covariance[peers], n, net.noise_psd)
        peers = _peers(allocation.downlink_resource, at, cells)
        paths = [np.hstack(net.downlink[at])] * cells if together else net.downlink[at]
        down = _rate(paths, allocation.downlink_covariance[peers], n, net.noise_psd)
        serving = _cluster(net, n) if together else [n]
        share = allocation.downlink_backhaul_share[at]
        back = np.min((share[serving] if together else share) * net.downlink_backhaul[serving])
        spent["uplink"][at] = _time(sent * np.trace(allocation.uplink_covariance[at]).real, up)
        spent["downlink"][at] = _time(returned * _of(net.receive_energy, at), down)
        stages = [
            _time(sent, net.uplink_bandwidth * up),
            _time(u * sent, allocation.uplink_backhaul_share[at] * net.uplink_backhaul[n]),
            _time(u * cycles, allocation.cloud_share[at] * net.cloud_capacity),
            _time((1 - u) * cycles, allocation.cloudlet_share[at] * net.cloudlet_capacity[n]),
            _time(u * returned, back),
        ]
        for number, hop in enumerate(net.backhaul_hops):
            if n in hop.cells:
                stages.append(_time(u * sent, allocation.uplink_hop_share[number][at] * hop.uplink))
            if set(serving) & set(hop.cells):
                stages.append(_time(u * returned, allocation.downlink_hop_share[number][at] * hop.downlink))
        last[at] = _time(returned, net.downlink_bandwidth * down)
        before[at] = sum(stages)
        if arrivals := _of(net.arrival_rate, at):
            slowest = max(*stages, last[at])
            before[at] += _time(arrivals * slowest**2, 2 * (1 - arrivals * slowest))
    energy = {part: joules.sum() for part, joules in spent.items()}
    return energy, spent, (before.max() * allocation.offloads if together else before) + last


def faults(net, solution):
    """Every limit that the solution breaks, and every number that it misreports."""
    has_other_model = net.fades_by_resource or not net.interference or np.any(net.min_clock)
    if solution.allocation.station is not None or np.any(net.latency_price) or has_other_model:
        return seat_faults(net, solution)
    allocation, cells = solution.allocation, net.shape[0]
    energy, spent, latency = recompute(net, allocation)
    antenna_power = np.einsum("nijj->nj", allocation.downlink_covariance).real
    together = allocation.downlink_backhaul_share.ndim == 3
    used = {
        "user power": np.einsum("nijj->ni", allocation.uplink_covariance).real / net.uplink_power,
        "station power": (antenna_power.sum(0).reshape(cells, -1) if together else antenna_power).sum(1)
        / net.downlink_power,
        "cloud": allocation.cloud_share.sum(),
        "cloudlet": allocation.cloudlet_share.sum(1),
        "uplink backhaul": allocation.uplink_backhaul_share.sum(1),
        "downlink backhaul": allocation.downlink_backhaul_share.sum((0, 1) if together else 1),
        "cloud fraction": np.abs(2 * allocation.cloud_fraction - 1),
        "deadline": latency / net.deadline * (solution.weight is None and solution.problem != "fastest"),
    }
    if net.backhaul_hops:
        used["hop"] = [
            share.sum() for share in (*allocation.uplink_hop_share, *allocation.downlink_hop_share)
        ]
    found = [name for name, fraction in used.items() if not np.max(fraction) <= 1 + TOLERANCE]
    local = net.switched_capacitance * net.cycles**3 / net.deadline**2
    too_slow = net.cycles / net.deadline > net.max_clock
    if (
        solution.problem in ("schedule", "exhaustive")
        and (spent["uplink"] > local * (1 + TOLERANCE))[~too_slow].any()
    ):
        found.append("offloading costs more than local computing")
    if (too_slow & ~allocation.offloads).any():
        found.append("a processor runs above its max_clock")
    there = np.ones(net.shape, bool) if net.present is None else net.present
    station_power = antenna_power.sum(0).reshape(cells, -1) if together else antenna_power
    if (
        np.einsum("nijj->nij", allocation.uplink_covariance)[~net.uplink.any((2, 3))].any()
        or station_power[~net.downlink[there].any((0, 2))].any()
    ):
        found.append("an antenna that does not exist sends")
    if net.present is not None and any(
        values[:, ~net.present].any() if "hop" in name else values[~net.present].any()
        for name, values in vars(allocation).items()
        if not name.endswith("resource")
    ):
        found.append("an absent user has something")
    for cell, station in np.ndindex(cells, cells) if together else ():
        if station not in _cluster(net, cell) and antenna_power[cell].reshape(cells, -1)[station].any():
            found.append("a station sends outside its cluster")
    for name, values in vars(allocation).items():
        if name.endswith("resource") and any(sorted(row) != list(range(len(row))) for row in values):
            found.append(f"{name} gives two users of a cell one resource")
        if name.endswith("share") and values.min() < 0:
            found.append(f"{name} is negative")
        if name.endswith("covariance") and np.linalg.eigvalsh(values).min() < -1e-9 * np.abs(values).max():
            found.append(f"{name} is not positive semidefinite")
    counted = spent["uplink"] + spent["local"] + spent["downlink"] * (solution.counted_energy == "total")
    objective = (net.priority * counted).sum() + (solution.weight or 0) * latency.max()
    objective = latency.max() if solution.problem == "fastest" else objective
    # A covariance's rounding is heard this loudly, so two exact models can differ by as much.
    snr = np.abs(net.downlink).max() ** 2 * np.max(net.downlink_power) / net.noise_psd
    for name, ours, theirs in [("objective", objective, solution.objective)] + [
        (part, joules, solution.energy[part]) for part, joules in energy.items()
    ]:
        if not np.isclose(ours, theirs, rtol=max(TOLERANCE, 1e-16 * snr), atol=0):
            found.append(f"{name} is {ours}, not {theirs}")
    return found
