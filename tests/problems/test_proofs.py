"""Column generation under the effort `best`: its bounds hold wherever it stops, and it finds the optimum."""

import csv
import math
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import cycle, product

import highspy
import numpy as np
import pytest
from checker import faults
from enumeration import least_objective
from support import DATA

from mcc_offload import InputError, Settings, load_scenario, load_suite, make_scenario, solve
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.offload import settling
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.options import seat_of
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.search.offload.proof import closing, prover
from mcc_offload.search.offload.proof.bound import Bound
from mcc_offload.search.offload.proof.candidates import Candidates
from mcc_offload.search.offload.proof.groups import parted
from mcc_offload.search.offload.proof.sets import Found, blocks_of
from mcc_offload.search.offload.proof.work import Work
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.solver import Solver

with (DATA / "offload" / "best_known.csv").open() as file:
    KNOWN = {row["scenario"]: float(row["best_known"]) for row in csv.DictReader(file)}
KINDS = (
    "plain",
    "alike",
    "zero gains",
    "slow servers",
    "wide costs",
    "full power",
    "no interference",
    "cloud",
    "must offload",
    "deadlines",
    "results",
)


def case(name):
    return load_scenario(DATA / "offload" / f"{name}.yaml")


def network(kind, seed, users=4, stations=3, resources=2):
    """Links that disturb each other much. Odd seeds have fading by resource."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    gain = 10 ** random.uniform(-12.5, -9.5, (users, stations, resources)[: 2 + seed % 2])
    bits, cycles = random.uniform(1e6, 6e6, users), random.uniform(5e8, 2e9, users)
    size, has_gain = 10 ** np.linspace(-3, 3, users), random.random(gain.shape) < 0.6
    has_gain[np.arange(users), np.arange(users) % stations] = True
    changes = {
        "alike": {"gain": gain[np.arange(users) % 2], "input_bits": 3e6, "cycles": 1e9},
        "zero gains": {"gain": gain * has_gain},
        "slow servers": {"cloudlet_capacity": 1.5e9},
        "wide costs": {"input_bits": bits * size, "cycles": cycles * size},
        "full power": {"power_control": False, "idle_power": 0.3},
        "no interference": {"interference": False, "cloudlet_capacity": 3e9},
        "cloud": {"cloudlet_capacity": 3e9, "cloud_capacity": 2e10, "backhaul": 2e7},
        "must offload": {"max_clock": np.where(np.arange(users) < 3, 0, 1e9)},
        "deadlines": {"deadline": cycles / 1e9, "cloudlet_capacity": 4e9, "latency_price": 0.1},
        "results": {"output_bits": bits / 3, "receive_energy": "0.1 W"},
    }.get(kind, {})
    keys = {
        "channels": {
            "gain": changes.pop("gain", gain),
            "axes": ["all_users", "station", "resource"][: gain.ndim],
        },
        "resources": resources,
        "bandwidth": 1e7,
        "noise_psd": "-100 dBm",
        "uplink_power": "20 dBm",
        "downlink_power": "30 dBm",
        "receive_energy": 0,
        "cloudlet_capacity": 2e10,
        "cloud_capacity": 0,
        "input_bits": bits,
        "output_bits": 0,
        "cycles": cycles,
        "deadline": "none",
        "latency_price": 1.25,
        "switched_capacitance": 5e-27,
        "max_clock": 1e9,
    }
    return make_scenario(**keys | changes)


@cache
def enumerated(kind, seed):
    scenario = network(kind, seed, stations=2 if kind in ("cloud", "deadlines", "results") else 3)
    return scenario, least_objective(scenario)


@pytest.fixture
def bounds(monkeypatch):
    """Leave the work to column generation, and collect its bounds before the best price can cap them."""
    given, take = [], Tree.take_bound
    monkeypatch.setattr(settling, "_SHORT_SEARCH", 0)
    monkeypatch.setattr(settling, "_FEWEST_FOR_A_USER", 0)
    monkeypatch.setattr(settling, "_NODES_BETWEEN_NOTES", 1)
    monkeypatch.setattr("mcc_offload.methods.annealing.searched", Pricer.everybody_local)
    monkeypatch.setattr(Tree, "take_bound", lambda tree, bound: (given.append(bound), take(tree, bound)))
    return given


def best(scenario, fixed=None, **settings):
    return solve(scenario, "offload", "best", settings=Settings(**settings), fixed=fixed)


@pytest.mark.parametrize(("kind", "seed"), [*product(KINDS[:5], range(2)), *zip(KINDS[5:], cycle((0, 1)))])
def test_the_optimum_is_that_of_an_enumeration_and_no_bound_is_above_it(kind, seed, bounds):
    scenario, least = enumerated(kind, seed)
    for nodes in (30, 100, 300):
        assert (best(scenario, max_nodes=nodes).lower_bound or 0) <= least
    found = best(scenario, proof_gap=0)
    assert found.objective == pytest.approx(least, rel=1e-5)
    assert (found.status, found.measures["proved"], faults(scenario, found)) == ("converged", 1, [])
    assert least * (1 - 1e-4) <= max(bounds) <= least * (1 + 1e-6)


@pytest.mark.parametrize("kind", ["plain", "alike", "slow servers"])
@pytest.mark.parametrize(
    "limits",
    [{"_NARROWEST": 1, "_MOST_KEPT": 3}, {"_FIRST_GROUP": 1, "FEW_STATIONS": 0}, {"_MOST_LISTED": 2}],
    ids=["narrow", "grouped", "few listed"],
)
def test_bounds_hold_under_the_limits_that_a_large_network_meets(kind, limits, bounds, monkeypatch):
    for name, value in limits.items():
        monkeypatch.setattr(prover, name, value)
    for scenario, least in (enumerated(kind, seed) for seed in range(2)):
        bounds.clear()
        assert best(scenario).objective == pytest.approx(least, rel=1e-4)
        assert max(bounds) <= least * (1 + 1e-6)


@pytest.mark.parametrize("fault", ["fails", "misleads"])
def test_the_bound_does_not_rest_on_the_linear_program(fault, bounds, monkeypatch):
    solved, random = closing.Model.solve_linear, np.random.default_rng(0)

    def wrong(model):
        cost, amounts, duals = solved(model)
        return None if fault == "fails" else (2 * cost, amounts, duals + random.normal(0, 0.1, len(duals)))

    monkeypatch.setattr(closing.Model, "solve_linear", wrong)
    scenario, least = enumerated("plain", 0)
    best(scenario, max_nodes=2000)
    assert max(bounds) <= least * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("held", ["station", "uplink_resource", "offloads"])
def test_fixed_choices_give_what_the_tree_alone_finds(held, seed, bounds, monkeypatch):
    scenario = network("plain", seed, users=6)
    users = np.arange(6).reshape(scenario.shape)
    fixed = {held: {"station": users % 3, "uplink_resource": users % 2, "offloads": users > 0}[held]}
    found = best(scenario, fixed)
    monkeypatch.setattr(settling, "_SHORT_SEARCH", 10**9)
    least = best(scenario, fixed).objective
    assert found.objective == pytest.approx(least, rel=1e-4)
    assert least * (1 - 1e-4) <= max(bounds) <= least * (1 + 1e-6)


def test_sets_that_whole_links_leave_mixed_are_made_whole():
    """Each of three stations has two users. Halves of the four even sets seat all, but no two of them do."""
    scenario = replace(network("plain", 0, users=6), cloudlet_capacity=1e30, switched_capacitance=5e-25)
    tables = Pricer(Variant(scenario, Objective()), Solver()).tables
    candidates = Candidates(tables, tables.local.min())
    which = np.array(list(product(range(2), repeat=3)))
    links = np.flatnonzero(candidates.user // 2 == candidates.station).reshape(3, 2)
    listed = Found(links[np.arange(3), which], -0.01 * (which.sum(1) % 2), -0.05)
    bound = Bound(0.0, np.zeros(candidates.takes.shape[1]), [], np.zeros(1), True)
    with ThreadPoolExecutor(1) as worker:
        blocks, work = blocks_of(candidates, [np.arange(3)]), Work(0, 1e6, lambda _: None)
        mixed, *others = closing.Closing(
            candidates, blocks, bound, [listed], 0.05, 1e-6, worker, work
        ).results()
    assert mixed == (pytest.approx(0, abs=1e-5), None)
    whole = [(least, choice) for least, choice in others if choice is not None]
    assert [least for least, _ in whole] == pytest.approx(
        [0.01] * 4, abs=1e-5
    )  # each even set with an odd one
    assert all(sorted(seat_of(choice)) == list(range(6)) for _, choice in whole)
    assert len({choice.tobytes() for _, choice in whole}) == 4


@pytest.mark.parametrize("name", ["no-interference", "slow-servers", "thirty-five-fading"])
def test_best_proves_the_recorded_optima_and_prints_nothing(name, capfd):
    found = best(case(name))
    assert (found.status, found.measures["proved"], capfd.readouterr().out) == ("converged", 1, "")
    assert found.lower_bound <= KNOWN[name] == pytest.approx(found.objective, rel=1e-4)
    assert found.trace[-1] == found.objective
    assert (np.diff(found.trace) <= 0).all()


def test_groups_bound_many_stations():
    found = best(case("nineteen-stations"), max_nodes=10_000)
    assert (found.status, found.measures["proved"]) == ("iteration_limit", 0)
    assert 0.8 < found.lower_bound / KNOWN["nineteen-stations"] < 1


def test_groups_follow_the_coupling():
    cluster = np.random.default_rng(0).permutation(12) % 3
    coupling = np.where(cluster[:, None] == cluster, 1.0, 0.1) * (1 - np.eye(12))
    assert sorted(cluster[group].tolist() for group in parted(coupling, 3)) == [[0] * 4, [1] * 4, [2] * 4]


def test_a_wider_proof_gap_stops_sooner_and_claims_no_proof():
    scenario = case("slow-servers")
    rough, again, fine = (best(scenario, proof_gap=gap) for gap in (0.02, 0.02, 1e-4))
    assert rough.to_dict() == again.to_dict()
    assert (rough.status, rough.measures["proved"]) == ("converged", 0)
    assert rough.lower_bound >= 0.98 * rough.objective
    assert "proof_gap" in rough.message
    assert rough.measures["nodes"] < fine.measures["nodes"]


def test_a_choice_that_is_merely_unrefuted_is_no_local_optimum_of_beams(monkeypatch):
    priced = Pricer.price_and_bound
    monkeypatch.setattr(Pricer, "price_and_bound", lambda *given, **keys: (priced(*given, **keys)[0], 0.0))
    found = best(network("results", 0, stations=1))
    assert (found.status, found.measures["proved"]) == ("converged", 0)
    assert "could not rule out" in found.message


def test_the_progress_line_shows_the_best_cost_and_a_rising_bound(monkeypatch):
    notes = []
    monkeypatch.setattr(Tally, "note", property(lambda _: "", lambda _, note: notes.append(note)))
    found = best(case("alike-tasks"))
    costs, shown = np.array([re.findall(r"(\S+) J", note) for note in notes if note], float).T
    assert (np.diff(shown) >= 0).all() and shown[0] < shown[-1]
    assert (costs[-1], shown[-1]) == pytest.approx((found.objective, found.lower_bound), rel=1e-5)


@pytest.mark.parametrize("gap", [-0.1, 1, math.nan])
def test_a_proof_gap_is_a_fraction(gap):
    with pytest.raises(InputError, match="proof_gap: must be"):
        Settings(proof_gap=gap)


def test_ctrl_c_inside_highs_returns_the_bound_so_far(monkeypatch):
    run, threads = highspy.Highs.run, threading.active_count()

    def interrupted(highs):
        if highs.getLp().integrality_:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        found = best(case("thirty-five-fading"))
    finally:
        signal.signal(signal.SIGINT, before)
    assert (found.status, found.message[:11]) == ("iteration_limit", "Interrupted")
    assert 0.98 < found.lower_bound / KNOWN["thirty-five-fading"] < 1
    assert threading.active_count() == threads


def test_a_user_may_still_give_highs_more_threads():
    best(case("alike-tasks"))
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 2)
    highs.addVariable(0, 1)
    try:
        assert highs.run() == highspy.HighsStatus.kOk
    finally:
        highs.resetGlobalScheduler(True)


@pytest.mark.parametrize("name", ["offload-dense-v1", "offload-large-v1"])
def test_column_generation_confirms_the_trees_frozen_optima(name, bounds):
    suite = load_suite(name)
    for scenario, least in zip(suite.scenarios[:2], suite.best_known, strict=False):
        bounds.clear()
        assert best(scenario).objective == pytest.approx(least, rel=1e-4)
        assert least * (1 - 1e-4) <= max(bounds) <= least * (1 + 1e-6)
