"""Why a claim does not reproduce. Each sentence is written only where this run's numbers bear it out."""

import numpy as np

from mcc_offload.estimates import saving
from mcc_offload.formulation.bounds import floor
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.io.channels.areas import WalfischIkegami
from mcc_offload.paper.verdicts.case import Case
from mcc_offload.paper.verdicts.criteria.savings import extra_cost
from mcc_offload.paper.verdicts.criteria.selection import energy_excess
from mcc_offload.paper.verdicts.judgement import amount, joined
from mcc_offload.plots.labels import rounded
from mcc_offload.study.checks.scheduler import compare

_RELATIVE_STOP = 0.01


def path_loss_slope(case: Case) -> str:
    direct, cross = WalfischIkegami().losses()
    return (
        "In this model the loss grows by 20 + k_d dB for ten times the distance, so with Table II's k_d "
        f"the two distances differ by {cross - direct:.1f} dB, whatever the other parameters are. "
        f"The paper's losses differ by {np.ptp(case.claim.value):g} dB."
    )


def slow_tail(case: Case) -> str:
    rows, stated = case.feasible_rows(), int(case.claim.value[0])
    if rows["iterations"].median() <= stated:
        return ""
    traces = rows["trace"].tolist()
    above = np.median([trace[min(stated, len(trace) - 1)] / trace[-1] - 1 for trace in traces])
    relative = np.median(
        [
            np.argmax(np.append(np.abs(np.diff(trace)), 0) < _RELATIVE_STOP * np.asarray(trace)) + 1
            for trace in traces
        ]
    )
    return (
        f"At iteration {stated}, the median run is {amount(100 * above, '%')} above its final energy of "
        f"{amount(rows['energy'].median(), 'J')}. The stopping rule is in joules, so the count depends "
        f"on the scale of the energy: stopping at a change of {_RELATIVE_STOP:.0%} would take "
        f"{relative:g} iterations."
    )


def room_for_saving(case: Case) -> str:
    return _what_shares_can_change(case) if case.over_tasks else _along_the_grid(case)


def _what_shares_can_change(case: Case) -> str:
    name = case.claim.reference
    mean = case.feasible_rows(name).mean(numeric_only=True)
    receiving = (case.feasible_rows(name).eval("downlink_energy / energy")).median()
    return joined(
        f"Under {name}, the average user spends {rounded(1e3 * mean['backhaul_time'], 2)} ms on the backhaul "
        f"and {rounded(1e3 * mean['cloud_time'], 2)} ms in the cloud.",
        f"In the median solve, receiving takes {receiving:.0%} of the energy, and no share of backhaul or "
        "cloud enters its formula." * bool(receiving > 0.5),
    )


def _along_the_grid(case: Case) -> str:
    costs = case.claim.value[0] < 0
    gaps = {
        x: case.measure(extra_cost if costs else saving, *case.energies(x)).value
        for x in case.comparable_grid()
    }
    reached = [x for x, gap in gaps.items() if gap >= abs(case.claim.value[0]) - case.margin]
    if not reached or (case.claim.at or 0) <= max(reached):
        return ""
    x, rows = max(reached), case.feasible_rows()
    sweeps_the_deadline = "latency" in rows and np.allclose(rows["latency"], rows["x"], rtol=0.01, atol=0)
    place = f"a deadline of {x:g} s" if sweeps_the_deadline else f"{x:g} on its horizontal axis"
    return (
        f"The figure does reach a gap of that size: with {place}, the "
        f"{'extra cost' if costs else 'saving'} is {amount(gaps[x], '%')}."
    )


def local_cost(case: Case) -> str:
    energy, local = (values.mean() for values in case.energies())
    published, users = case.claim.value[0] / 100, case.rows()["offloading"].mean()
    if 1 - energy / local <= published:
        return ""
    return (
        f"On average {rounded(users)} users offload, for {amount(energy, 'J')} against "
        f"{amount(local, 'J')} for computing locally. The published saving would follow if only "
        f"{users * published / (1 - energy / local):.1f} of them did, "
        f"or if kappa were {rounded(local * (1 - published) / energy, 2)} times smaller."
    )


def offloading_is_cheap(case: Case) -> str:
    rows = max((case.rows(panel=panel) for panel in case.panels), key=lambda rows: rows["offloading"].mean())
    local = case.networks(rows["panel"].iloc[0])[0].local_energy.mean()
    each = rows["uplink_energy"].sum() / rows["offloading"].sum()
    return (
        f"Those allocations meet the deadline in the exact model, at {amount(each, 'J')} for each user who "
        f"offloads, against {amount(local, 'J')} for computing locally by Eq. (26)."
    )


def missed_users(case: Case) -> str:
    gaps = energy_excess(case)
    x, _ = max(gaps, key=lambda place: gaps[place].value)
    draws = compare(case.table[case.table["x"] == x], case.claim.scheme or "", case.claim.reference or "")
    if not (short := draws["count_gap"] > 0).any():
        return ""
    return joined(
        f"On {short.sum()} of the {len(draws)} draws at {x:g} s, the scheduler selects fewer users than "
        "exhaustive search does, and each user left out pays for computing locally.",
        f"On the other draws its excess is {draws.loc[~short, 'energy_gap'].mean():.1%}." * (not short.all()),
    )


def flat_in_fractions(case: Case) -> str:
    network, claim = case.networks()[0], case.claim
    if len(claim.value) != network.deadline.size:
        return ""
    published, edge = (
        floor(Variant(network, Objective(), placement=placement), radio=False).ratio * network.deadline.min()
        for placement in (np.reshape(claim.value, network.shape), 0.0)
    )
    return (
        f"With the published fractions the slowest user needs at least {published:.2f} s of the "
        f"{network.deadline.min():g} s for backhaul and computing, against {edge:.2f} s "
        "with every task at the edge."
    )


def room_for_hybrid(case: Case) -> str:
    x = case.grid()[-1]
    which = "The median saving" if case.over_tasks else "The saving"
    return f"{which} at {x / 1e6:g} Mbit/s, the most backhaul tried, is {amount(case.saving(x).value, '%')}."
