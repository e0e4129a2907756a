"""Every verdict word, from made-up tables that give it and from ones that narrowly do not."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from made_up import FADING, over_tasks, rows
from support import ROOT, paper_plan, small

from mcc_offload import solve
from mcc_offload.paper.figures.documents import claims_latex, findings_rst
from mcc_offload.paper.plan import keys as catalogue
from mcc_offload.paper.verdicts import criteria, evidence
from mcc_offload.paper.verdicts.case import Case
from mcc_offload.paper.verdicts.tables import (
    claims_table,
    decide,
    find_all,
    readings_table,
    sensitivity_table,
)
from mcc_offload.pipeline import plan_jobs

STATED = paper_plan().claims
CLAIMS = {name: claim.model_copy(update={"evidence": None}) for name, claim in STATED.items()}
NOISE = np.resize([0.5, 1.5], 40)


def finding(name, *parts):
    return decide(Case(CLAIMS[name], pd.concat(parts)))


def verdict(name, *parts):
    return finding(name, *parts).verdict


def saves(percent, most=None):
    bound = np.nan if most is None else (1 - most / 100) * FADING
    return rows("joint", 0.12, 1 - percent / 100, lower_bound=bound), rows("equal", 0.12)


@pytest.mark.parametrize(
    ("percent", "most", "expected"),
    [
        (57, None, "reproduced"),
        (55, None, "not reproduced"),
        (1.56, None, "not reproduced"),
        (77, None, "not reproduced"),
        (100 - 44 * NOISE, None, "undecided"),
        (100 - 34 * NOISE, None, "reproduced"),
        (2, 55, "ruled out"),
        (2, 57, "not reproduced"),
        (2, 100 - 44 * NOISE, "not reproduced"),
        (2, np.where(FADING > 1.1, 10, np.nan), "not reproduced"),
    ],
)
def test_a_saving_of_66_percent(percent, most, expected):
    assert verdict("saving-equal", *saves(percent, most)) == expected


@pytest.mark.parametrize(
    ("status", "expected"),
    [
        ("infeasible", "infeasible as stated"),
        ("no_feasible_point", "not reproduced"),
        ("solver_failure", "not evaluated"),
    ],
)
def test_only_a_proof_makes_a_claim_infeasible(status, expected):
    assert verdict("saving-equal", rows("joint", 0.12), rows("equal", 0.12, status=status)) == expected


def test_a_point_that_the_grid_lacks_is_not_evaluated():
    assert verdict("saving-equal", rows("joint", 0.2), rows("equal", 0.2)) == "not evaluated"


@pytest.mark.parametrize(
    ("savings", "room", "expected"),
    [
        (np.linspace(0, 95, 60), None, "plausible"),
        (np.linspace(0, 64, 60), None, "not reproduced"),
        (np.linspace(0, 70, 60), None, "undecided"),
        (np.linspace(0, 95, 10), None, "undecided"),
        (np.linspace(58, 64, 60), None, "reproduced"),
        (np.linspace(0, 30, 60), 1, "not reproduced"),  # a bound on some task draws is none on the others
    ],
)
def test_a_saving_among_task_draws(savings, room, expected):
    table = over_tasks(lambda percent: saves(percent, room and percent + room), savings, infeasible=30)
    assert verdict("saving-equal", table) == expected


def test_the_reason_places_the_published_number():
    reason = finding("saving-equal", over_tasks(saves, np.arange(0.5, 100))).reason
    assert "median of 50%" in reason
    assert "above 66 of them and below 34" in reason


@pytest.mark.parametrize(
    ("rejected", "expected"),
    [
        ({"infeasible": 30}, "infeasible as stated"),
        ({"infeasible": 30, "no_feasible_point": 1}, "undecided"),
        ({"infeasible": 30, "solver_failure": 1}, "undecided"),
    ],
)
def test_no_task_draw_fits(rejected, expected):
    assert verdict("saving-equal", over_tasks(saves, [], **rejected)) == expected


@pytest.mark.parametrize(("backhaul", "expected"), [((0, 48), "plausible"), ((60, 0), "not reproduced")])
def test_savings_that_are_each_plausible_need_not_be_so_together(backhaul, expected):
    def parts(step):
        savings = {
            "equal": 40 + 39 * step,
            "equal-cloud": 72 * step,
            "equal-backhaul": np.interp(step, (0, 1), backhaul),
        }
        return rows("joint", 0.12), *(
            rows(name, 0.12, 1 / (1 - part / 100)) for name, part in savings.items()
        )

    table = over_tasks(parts, np.linspace(0, 1, 61))
    alone = [verdict(f"saving-{name}", table) for name in ("equal", "equal-cloud", "equal-backhaul")]
    assert (alone, verdict("savings-together", table)) == (["plausible"] * 3, expected)


@pytest.mark.parametrize(
    ("backhaul", "cloud", "expected"),
    [(1.1, 1.5, "reproduced"), (1.5, 1.1, "not reproduced"), (1.1, 1.102, "not reproduced")],
)
def test_the_order_of_the_schemes_must_exceed_the_solvers_error(backhaul, cloud, expected):
    energies = {"joint": 1, "equal-backhaul": backhaul, "equal-cloud": cloud, "equal": 2}
    assert verdict("scheme-order", *(rows(name, 0.12, one) for name, one in energies.items())) == expected


@pytest.mark.parametrize(
    ("savings", "expected"), [((20, 90), "reproduced"), ((0, 90), "plausible"), ((0, 9), "not reproduced")]
)
def test_a_gain_without_a_number(savings, expected):
    assert verdict("algorithm-gain", over_tasks(saves, np.linspace(*savings, 60))) == expected


@pytest.mark.parametrize(
    ("assumed", "gain", "expected"),
    [(True, 1, "assumed"), (False, 1, "reproduced"), (True, 2, "not reproduced")],
)
def test_what_we_chose_to_hold_is_assumed_only_while_it_holds(monkeypatch, assumed, gain, expected):
    networks = {draw: small(draw, users=8) for draw in range(40)}
    louder = {draw: replace(one, uplink=gain * one.uplink) for draw, one in networks.items()}
    monkeypatch.setattr(Case, "networks", lambda case: louder)
    assert (
        decide(Case(CLAIMS["snr"].model_copy(update={"assumed": assumed}), pd.DataFrame())).verdict
        == expected
    )


@pytest.mark.parametrize(
    ("energy", "bound", "expected"),
    [(1.8, 0.9, "reproduced"), (1.1, 0.9, "ruled out"), (1.1, 0.6, "not reproduced")],
)
def test_an_extra_cost_is_measured_and_bounded_as_one(energy, bound, expected):
    found = finding(
        "cooperation-10M",
        rows("network-mimo", 0.5, energy, panel="10 Mbit/s"),
        rows("joint", 0.5, panel="10 Mbit/s", lower_bound=bound * FADING),
    )
    assert (found.verdict, found.measured[0].value) == (expected, pytest.approx(100 * (energy - 1)))


@pytest.mark.parametrize(("tight", "expected"), [(0.5, "reproduced"), (0.897, "not reproduced")])
def test_a_trend_skips_points_where_a_scheme_is_infeasible(tight, expected):
    equal = [rows("equal", 0.05, status="infeasible"), rows("equal", 0.1), rows("equal", 0.2)]
    joint = [rows("joint", 0.05), rows("joint", 0.1, tight), rows("joint", 0.2, 0.9)]
    assert verdict("saving-trend", *joint, *equal) == expected


@pytest.mark.parametrize(
    ("count", "expected"), [(17, "reproduced"), (11, "not reproduced"), (26, "not reproduced")]
)
def test_iterations(count, expected):
    assert verdict("iterations", rows("joint", np.nan, iterations=count)) == expected


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ((0, 0, 4), ("reproduced", "reproduced", "reproduced")),
        ((1, 0, 3), ("not reproduced", "not reproduced", "not reproduced")),
        ((4, 4, 4), ("not reproduced", "reproduced", "not reproduced")),
    ],
)
def test_selection_counts(counts, expected):
    parts = [
        rows("schedule", x, panel="500 Mbit/s", offloading=count)
        for x, count in zip((0.07, 0.1, 0.21), counts, strict=True)
    ]
    names = "none-offload", "all-offload", "selection-trend"
    assert tuple(verdict(name, *parts) for name in names) == expected


@pytest.mark.parametrize(
    ("gap", "expected"), [(0.2, "reproduced"), (NOISE, "undecided"), (1.2, "not reproduced")]
)
def test_closeness_must_hold_at_every_point(gap, expected):
    parts = [rows("exhaustive", x, offloading=2) for x in (1, 2)]
    parts += [
        rows("schedule", 1, offloading=2),
        rows("schedule", 2, 1 + 0.1 * gap, offloading=2 - 0.25 * gap),
    ]
    assert verdict("selection-count", *parts) == verdict("selection-energy", *parts) == expected


def test_a_miss_of_the_scheduler_is_given_with_its_places_and_the_mean():
    counts = {0.05: 1.4, 0.06: 1.7, 0.07: 2, 0.08: 1.9}
    parts = [rows("exhaustive", x, offloading=2) for x in counts]
    parts += [rows("schedule", x, offloading=count) for x, count in counts.items()]
    reason = decide(Case(STATED["selection-count"], pd.concat(parts))).reason
    assert "at 0.05 s, is 0.6 users" in reason
    assert "also over the limit at 0.06 s (0.3 users)." in reason
    assert "the mean shortfall is 0.25 users" in reason


def from_starts(lasts):
    return [
        rows(name, 3e6, cloud_fraction=[[0.5, 0.7, 1, last]] * 40)
        for name, last in zip(("hybrid", "from-cloud"), lasts, strict=True)
    ]


@pytest.mark.parametrize(
    ("lasts", "fractions", "order"),
    [
        ((0.9, 1), "reproduced", "reproduced"),
        ((0.1, 0.2), "not reproduced", "not reproduced"),
        ((0.2, 0.9), "conditional", "undecided"),
    ],
)
def test_a_claim_that_hangs_on_the_start_is_not_reproduced_outright(lasts, fractions, order):
    assert verdict("cloud-fractions", *from_starts(lasts)) == fractions
    assert verdict("heavy-at-edge", *from_starts(lasts)) == order


def test_the_fractions_that_are_reported_are_those_of_the_most_favourable_start():
    finding = decide(Case(STATED["cloud-fractions"], pd.concat(from_starts((0.2, 0.6)))), explain=False)
    assert finding.measured[-1].value == pytest.approx(0.6)
    assert "The nearest, from-cloud, is up to 0.40 off." in finding.reason


@pytest.mark.parametrize(
    ("algorithm", "placements", "expected"),
    [(0.6, 1.0, "reproduced"), (0.54, 0.54, "not reproduced"), (0.54, 1.0, "undecided")],
)
def test_the_trend_to_the_cloud_must_hold_for_the_papers_algorithm_too(algorithm, placements, expected):
    parts = [rows(name, 3e6, cloud_cycles=0.5) for name in ("placements", "hybrid")]
    parts += [rows("placements", 1e8, cloud_cycles=placements), rows("hybrid", 1e8, cloud_cycles=algorithm)]
    assert verdict("cloud-trend", *parts) == expected


def test_a_bound_on_one_draw_of_random_tasks_rules_nothing_out():
    table = pd.concat([rows("joint", 0.12, 0.99, lower_bound=0.98 * FADING), rows("equal", 0.12)])
    table, claims = (
        table.assign(figure="saving-equal", panel="No change"),
        {"saving-equal": STATED["saving-equal"]},
    )
    assert sensitivity_table(claims, table)["verdict"].item() == "ruled out"
    assert sensitivity_table(claims, table, ["saving-equal"])["verdict"].item() == "not reproduced"
    sampled = plan_jobs().exploration("sensitivity").arguments["claims"]["with_random_tasks"]
    assert "saving-equal" in sampled and "cooperation-10G" not in sampled


@pytest.mark.parametrize(("late", "expected"), [(4, "reproduced"), (3, "not reproduced")])
def test_all_offload_does_not_count_the_failure_of_none_offload_again(late, expected):
    table = pd.concat(
        rows("schedule", x, panel="500 Mbit/s", offloading=n) for x, n in ((0.07, 4), (0.21, late))
    )
    case = Case(CLAIMS["all-offload"], table, others=(Case(CLAIMS["none-offload"], table),))
    assert decide(case).verdict == expected


@pytest.mark.parametrize(("receiving", "expected"), [(0.0, "reproduced"), (0.5, "not reproduced")])
def test_a_number_that_needs_unlike_energies_is_not_reproduced(receiving, expected):
    ours, theirs = (part.assign(local_energy=0.0) for part in saves(66))
    parts = (
        ours.eval("uplink_energy = energy"),
        theirs.assign(uplink_energy=(1 - receiving) * theirs["energy"]),
    )
    assert verdict("saving-equal", *parts) == expected


@pytest.mark.parametrize(("lost", "expected"), [(4, "reproduced"), (5, "undecided")])
def test_a_saving_on_the_easy_draws_is_no_result(lost, expected):
    ours, theirs = saves(66)
    theirs.loc[: lost - 1, ["feasible", "energy", "status"]] = False, np.nan, "infeasible"
    assert verdict("saving-equal", ours, theirs) == expected


def test_ruled_out_carries_its_premises():
    reason = finding("saving-equal", *saves(2, 55)).reason
    assert "With this power budget, and unless equal is solved worse" in reason


def test_rare_tasks_give_a_saving_that_no_sampled_ones_do_so_it_is_not_ruled_out():
    bits = [[7.88e5] * 5, [1e5] * 5, [1e5] * 5]

    def network(draw, deadline=0.12):
        return small(
            draw, cells=3, users=5, input_bits=bits, output_bits=bits, bandwidth=1e8, deadline=deadline
        )

    assert not solve(network(0, 0.1), "equal").feasible  # as the filter on task draws asks
    joint, equal = (
        sum(solve(network(draw), name).objective for draw in (0, 1)) for name in ("joint", "equal-cloud")
    )
    assert 100 * (1 - joint / equal) > 48 - 10
    committed = pd.read_csv(ROOT / "figures" / "readings.csv")
    assert "ruled out" not in set(committed.loc[committed["task_draws_tried"] > 0, "verdict"])


@pytest.mark.parametrize(("energy", "expected"), [(0.8, "reproduced"), (0.998, "not reproduced")])
def test_edge_against_cloud(energy, expected):
    parts = [
        rows(name, x, one)
        for x in (1e6, 1e8)
        for name, one in (("edge", 1), ("hybrid", energy), ("cloud-1e10", 2))
    ]
    parts += [rows("cloud-1e11", 1e6, status="infeasible"), rows("cloud-1e11", 1e8, energy)]
    assert verdict("hybrid-gain", *parts) == verdict("cloud-compensates", *parts) == expected


def test_a_hybrid_that_gains_only_on_plentiful_backhaul_is_not_the_papers():
    parts = [rows(name, x, one) for x in (2.4e6, 1e8) for name, one in (("edge", 1), ("cloud-1e11", 2))]
    assert verdict("hybrid-gain", *parts, rows("hybrid", 2.4e6), rows("hybrid", 1e8, 0.5)) == "not reproduced"


def test_the_overall_verdict_is_the_kindest_and_names_its_readings():
    def table(fibre):
        places = (("10 Mbit/s", 0.5, 1.1), ("10 Gbit/s", 0.08, float(fibre)))
        return pd.concat(
            rows(name, x, energy if name != "joint" else 1, panel=panel)
            for panel, x, energy in places
            for name in ("joint", "network-mimo")
        )

    claims = {name: CLAIMS[name] for name in ("cooperation-10M", "cooperation-10G", "cooperation-trend")}
    claims["cooperation-10M"] = claims["cooperation-10M"].model_copy(update={"statement": "A & {{b}} *c*"})
    fibre = {"a": "1.05", "b": "0.9", "c": "0.43"}
    readings = readings_table(
        claims, find_all(claims, list(fibre), dict.fromkeys(claims, fibre), table, ROOT)
    )
    overall = claims_table(readings)
    assert len(readings) == 9
    assert overall[["verdict", "reading", "measured"]].to_numpy().tolist() == [
        ["not reproduced", "all", "10"],
        ["reproduced", "c", "57"],
        ["reproduced", "b; c", "-10; 10"],
    ]
    assert r"A \& \{\{b\}\}" in claims_latex(overall)
    assert r"A \& \{\{b\}\} \*c\*" in findings_rst(overall, {}, {})


@pytest.mark.parametrize(("tight", "said"), [(0.3, True), (0.9, False)])
def test_a_cause_is_given_only_where_the_data_show_it(tight, said):
    table = pd.concat([*saves(1), rows("joint", 0.1, tight), rows("equal", 0.1)])
    reason = decide(Case(STATED["saving-equal"], table)).reason
    assert ("with 0.1 on its horizontal axis, the saving is 70%" in reason) == said
    assert ("does reach a gap" in reason) == said


def test_the_catalogue_names_real_functions():
    assert all(callable(criteria.BY_NAME[name]) for name in catalogue.TESTS)
    assert all(callable(getattr(evidence, name)) for name in catalogue.EVIDENCE)
