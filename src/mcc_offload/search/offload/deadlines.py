"""The exact cost of a choice with deadlines, compiled, for single antennas and no results to return.

A deadline's multiplier is a further price on that user's latency. At given prices the cost separates as it
does without deadlines, and less each multiplier x deadline it is a lower bound. The prices are raised or
lowered until everybody is in time, and only those who are just in time pay. The bound is then the cost.
"""

import math

from mcc_offload.arrays import Floats, Integers
from mcc_offload.model.allocation import ACCEPTED_EXCESS
from mcc_offload.search.offload import links
from mcc_offload.search.offload.kernel import BOUND, REACHED, Memory, seat_all, site_at
from mcc_offload.search.offload.options import LOCAL, parts_of, place_of
from mcc_offload.search.offload.tables import Tables
from mcc_offload.solvers.jit import inlined, kernel

ROWS = 5  # of the array [row, user] that this works in
_MULTIPLIER, _LATENCY, _LOG_POWER, _LAST_STEP, _LAST_LATENESS = range(ROWS)
_MOST_ROUNDS = 40
_ACCURACY = 2e-7  # relative, of the deadlines and of the cost


@kernel
def settle(tables: Tables, memory: Memory, choice: Integers, rows: Floats, out: Floats) -> None:
    """Write a lower bound and the cost to `out`. The cost is NaN if the prices do not settle."""
    out[BOUND] = out[REACHED] = math.inf
    if seat_all(tables, memory, choice) == math.inf:
        return
    local, most = 0.0, 0.0  # no allocation that is in time costs the seated users more than `most`
    for user in range(len(choice)):
        if choice[user] == LOCAL:
            local += tables.local[user]
            continue
        station, resource, place = parts_of(choice[user], tables.stations)
        site = site_at(tables, station, resource)
        most += tables.deadline[user] * (1 + ACCEPTED_EXCESS) * tables.most_per_second[user]
        rows[_MULTIPLIER, user] = (
            (tables.price[user] == 0) * tables.by_itself[user, site, place] / tables.deadline[user]
        )
        rows[_LOG_POWER, user], rows[_LAST_STEP, user] = (
            math.log(tables.power_alone[0, user, site, place]),
            0.0,
        )
    for _ in range(_MOST_ROUNDS):
        bound, cost = _at_prices(tables, memory, choice, rows)
        unsettled, is_late = 0.0, False
        for user in range(len(choice)):
            if choice[user] != LOCAL and tables.deadline[user] < math.inf:
                paid, ratio = (
                    rows[_MULTIPLIER, user] * tables.deadline[user],
                    rows[_LATENCY, user] / tables.deadline[user],
                )
                bound, cost = bound - paid * (1 + ACCEPTED_EXCESS), cost - paid
                unsettled, is_late = unsettled + paid * abs(ratio - 1), is_late or not ratio <= 1 + _ACCURACY
                _adjust(tables.price[user], rows, user, math.log(max(ratio, 1e-9)))
        if bound > most:
            return
        if not is_late and unsettled <= _ACCURACY * cost:
            out[BOUND], out[REACHED] = local + bound, local + cost
            return
    out[BOUND], out[REACHED] = 0.0, math.nan


@inlined
def _adjust(price: float, rows: Floats, user: int, lateness: float) -> None:
    """Take a secant step on the logarithms of a user's whole price and of its latency over its deadline."""
    step, fall = rows[_LAST_STEP, user], rows[_LAST_LATENESS, user] - lateness
    # A latency falls at most with the root of its price.
    elasticity = min(max(fall / step, 0.1), 0.5) if step else 0.3
    before = price + rows[_MULTIPLIER, user]
    after = max(before * math.exp(min(max(lateness / elasticity, -2.0), 2.0)), price)
    rows[_MULTIPLIER, user], rows[_LAST_STEP, user] = after - price, math.log(after / before)
    rows[_LAST_LATENESS, user] = lateness


@inlined
def _at_prices(tables: Tables, memory: Memory, choice: Integers, rows: Floats) -> tuple[float, float]:
    """Fill in the latencies at these multipliers, and return a bound on the least cost, and that cost."""
    bound, cost, members, problem = 0.0, 0.0, memory.members, memory.links
    memory.sums[:] = 0.0
    for resource in range(len(memory.seated)):
        count = 0
        for station in range(tables.stations):
            user, site = memory.seated[resource, station], site_at(tables, station, resource)
            if user >= 0:
                rows[_LATENCY, user] = 0.0
            if user >= 0 and tables.gain[0, user, site] > 0:
                members[0, count], members[1, count] = user, site
                problem.rows[links.ENERGY, count] = tables.energy[0, user, site]
                problem.rows[links.TIME, count] = (
                    tables.time[0, user, site] + rows[_MULTIPLIER, user] * tables.airtime[user]
                )
                problem.rows[links.GAIN, count] = tables.gain[0, user, site]
                problem.rows[links.LEAST_RATE, count] = tables.least_rate[
                    0, user, site, place_of(choice[user])
                ]
                problem.rows[links.PENALTY, count], problem.rows[links.X, count] = 0.0, rows[_LOG_POWER, user]
                count += 1
        for hearer in range(count):
            for sender in range(count):
                is_heard = tables.interferes[0] and hearer != sender
                problem.leak[hearer, sender] = (
                    is_heard * tables.leak[0, members[0, sender], members[1, hearer]]
                )
        low, high = links.least_cost(problem, count, tables.full_power, math.inf)
        bound, cost = bound + low, cost + high
        for link in range(count):
            user = members[0, link]
            rows[_LOG_POWER, user] = problem.rows[links.X, link]
            rows[_LATENCY, user] = tables.airtime[user] / problem.rows[links.RATE, link]
    for is_summed in range(2):
        for user in range(len(choice)):
            station, resource, place = parts_of(choice[user], tables.stations)
            site = site_at(tables, station, resource)
            for stage in range(tables.pool.shape[1] * (resource >= 0)):
                seconds, pool = tables.seconds[user, site, place, stage], tables.pool[site, stage]
                if seconds > 0:
                    root = math.sqrt(
                        tables.root[user, site, place, stage] ** 2 + rows[_MULTIPLIER, user] * seconds
                    )
                    if is_summed:  # its share is its root over their sum
                        rows[_LATENCY, user] += seconds * memory.sums[0, pool] / root
                    else:
                        memory.sums[0, pool] += root
    for pool in range(memory.sums.shape[1]):
        bound, cost = bound + memory.sums[0, pool] ** 2, cost + memory.sums[0, pool] ** 2
    return bound, cost
