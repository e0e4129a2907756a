"""Who offloads, and where: the model, the search, the proof and the baselines."""

import csv
import json
import signal
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from checker import faults
from enumeration import least_objective
from offload_networks import faded, network
from scipy.optimize import minimize, minimize_scalar
from support import DATA, small

import mcc_offload
from mcc_offload import InputError, Settings, evaluate, price_choices, solve
from mcc_offload.bench.answer_arrays import answers_in
from mcc_offload.errors import aborting_on_interrupt
from mcc_offload.formulation.objectives import Objective
from mcc_offload.problems.catalogue import PROBLEMS
from mcc_offload.problems.judge import judged, rules_of
from mcc_offload.search.offload import moves
from mcc_offload.search.offload.branching import Tree

with (DATA / "choices" / "best_known.csv").open() as file:
    KNOWN = {row["scenario"]: row for row in csv.DictReader(file)}
BASELINES = ("strongest-station", "greedy", "exchange", "random", "all-offload")


def case(name):
    return mcc_offload.load_scenario(DATA / "choices" / f"{name}.yaml")


def choices_of(solution):
    found = solution.allocation
    return found.station, found.uplink_resource, found.cloud_fraction


@pytest.mark.parametrize("name", ["deadlines", "edge-or-cloud", "two-antennas"])
def test_the_model_prices_ipopts_solutions_as_it_did(name):
    stored = json.loads((DATA / "choices" / f"{name}.json").read_text())
    fields = {
        key: np.array(value["real"]) + 1j * np.array(value["imag"]) if isinstance(value, dict) else value
        for key, value in stored["allocation"].items()
    }
    verdict = judged(case(name), mcc_offload.Allocation(**fields), Objective(), rules_of(PROBLEMS["offload"]))
    assert verdict.objective == pytest.approx(stored["objective"], rel=1e-9)


@pytest.mark.parametrize("name", KNOWN)
def test_the_default_reaches_the_best_known_and_the_baselines_are_no_weaker_than_recorded(name):
    scenario, row = case(name), KNOWN[name]
    found = {scheme: solve(scenario, scheme) for scheme in ("offload", *BASELINES, "local")}
    assert found["offload"].objective <= 1.003 * float(row["best_known"])
    for scheme, solution in found.items():
        assert faults(scenario, solution) == []
        assert solution.objective >= found["offload"].objective * (1 - 1e-6)
        assert scheme == "local" or solution.lower_bound <= float(row["best_known"])
    assert found["exchange"].objective <= found["greedy"].objective * (1 + 1e-6)
    assert found["strongest-station"].objective <= float(row["strongest"] or "inf") * (1 + 1e-5)


@pytest.mark.parametrize("name", [name for name, row in KNOWN.items() if row["proved"] == "True"])
def test_best_proves_the_recorded_optima(name):
    found = solve(case(name), "offload", "best")
    assert (found.status, found.measures["proved"]) == ("converged", 1)
    assert found.objective == pytest.approx(float(KNOWN[name]["best_known"]), rel=2e-6)
    assert found.lower_bound == pytest.approx(found.objective, rel=1e-4)


def check_against_enumeration(scenario, monkeypatch):
    least = least_objective(scenario)
    for scheme in ("offload", *BASELINES):
        found = solve(scenario, scheme)
        assert found.status != "infeasible" or least == np.inf
        assert not found.feasible or (found.lower_bound <= least and faults(scenario, found) == [])
        assert not found.feasible or found.trace == sorted([*found.trace[:-1], found.objective], reverse=True)
    # Without the annealing, which would hand it the answer.
    monkeypatch.setattr("mcc_offload.methods.annealing.searched", lambda pricer: pricer.everybody_local())
    found = solve(scenario, "offload", "best")
    if least == np.inf:
        assert found.status == "infeasible"
        return
    assert found.objective == pytest.approx(least, rel=2e-6)
    assert found.lower_bound <= least
    assert found.measures["proved"]
    assert faults(scenario, found) == []


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2, 3))])
@pytest.mark.parametrize(("deadlines", "cloud", "results"), list(product((False, True), repeat=3)))
def test_best_equals_enumeration(seed, deadlines, cloud, results, monkeypatch):
    shape, keys = [
        ((2, 2), {"present": [[1, 1], [1, 0]]}),
        ((3, 2), {"resources": 1, "present": [[1, 1], [1, 0], [0, 1]]}),
        ((2, 2), {"resources": 2, "present": [[0, 1], [1, 1]], "max_clock": 1e9, "min_clock": 8e8}),
        ((3, 1), {"resources": 2, "backhaul_hops": [{"cells": [0, 1], "uplink": 5e7, "downlink": 2e7}]}),
    ][seed]
    number = 8 * seed + 4 * deadlines + 2 * cloud + results
    scenario = network(number, shape, deadlines=deadlines, cloud=cloud, results=results, **keys)
    check_against_enumeration(scenario, monkeypatch)


@pytest.mark.parametrize("seed", range(4))
def test_best_equals_enumeration_of_five_users(seed, monkeypatch):
    keys = {"cloud": seed % 2, "resources": 2 - seed % 2, "present": [[1, 1], [1, 1], [1, 0]]}
    check_against_enumeration(network(seed, (3, 2), **keys), monkeypatch)


OTHER_MODELS = {
    "fading": {},
    "full power": {"power_control": False},
    "no interference": {"interference": False},
    "idle power": {"idle_power": [[0.4, 0], [0.1, 0]]},
    "latency only": {"priority": [[0, 1], [0, 0]], "latency_price": 1},
}
OTHER_MODELS["all"] = {key: value for keys in OTHER_MODELS.values() for key, value in keys.items()}


@pytest.mark.parametrize("model", OTHER_MODELS)
@pytest.mark.parametrize(
    ("deadlines", "results"),
    [
        (False, False),
        (True, False),
        *(pytest.param(one, True, marks=pytest.mark.slow) for one in (False, True)),
    ],
)
def test_best_equals_enumeration_under_other_papers_models(model, deadlines, results, monkeypatch):
    seed = 4 * list(OTHER_MODELS).index(model) + 2 * deadlines + results
    keys = {"present": [[1, 1], [1, 0]], "resources": 1 + seed % 3 // 2} | OTHER_MODELS[model]
    keys |= {"resources": 2} if model in ("fading", "all") else {}
    scenario = network(seed, deadlines=deadlines, cloud=seed % 3 == 1, results=results, **keys)
    check_against_enumeration(faded(scenario) if model in ("fading", "all") else scenario, monkeypatch)


def test_with_arrays_an_optimum_is_proved_only_if_the_bound_meets_it():
    scenario = case("two-antennas")
    found = solve(scenario, "offload", "best")
    assert (found.status, found.measures["proved"]) == ("converged", 0)
    assert found.lower_bound < 0.999 * found.objective
    assert "local optimum" in found.message
    alone = solve(network(0, (1, 2), antennas=2, results=True), "offload", "best")  # nothing interferes
    assert alone.measures["proved"]


def test_one_user_costs_what_a_search_over_its_power_and_clock_finds():
    scenario = network(3, (1, 1), max_clock=1e12)
    bits, cycles, price, priority = (
        getattr(scenario, key).item() for key in ("input_bits", "cycles", "latency_price", "priority")
    )
    gain = abs(scenario.uplink.item()) ** 2 / scenario.noise_psd * scenario.uplink_power

    def offloading(power):
        symbols = bits / np.log2(1 + gain * power)
        return priority * scenario.uplink_power * power * symbols + price * (symbols / 1e7 + cycles / 6e9)

    def local(gigahertz):
        return priority * 1e-27 * cycles * (1e9 * gigahertz) ** 2 + price * cycles / (1e9 * gigahertz)

    least = [
        minimize_scalar(cost, bounds=(1e-6, most), options={"xatol": 1e-10}).fun
        for cost, most in ((offloading, 1), (local, 10))
    ]
    assert price_choices(scenario, [[[0]], [[-1]]], 0) == pytest.approx(least, rel=1e-6)


def test_the_compiled_powers_are_those_of_a_general_optimiser():
    scenario = network(5, (4, 1), cloudlet_capacity=1e30)
    gain = np.abs(scenario.uplink[:, 0, :, 0, 0]) ** 2 * scenario.uplink_power / scenario.noise_psd

    def cost(logarithms):
        heard = gain * np.exp(logarithms)[:, None]
        symbols = scenario.input_bits[:, 0] / np.log2(
            1 + heard.diagonal() / (1 + heard.sum(0) - heard.diagonal())
        )
        sending = scenario.priority[:, 0] * scenario.uplink_power * np.exp(logarithms)
        return (symbols * (sending + scenario.latency_price[:, 0] / 1e7)).sum()

    least = minimize(cost, np.zeros(4), bounds=[(-20, 0)] * 4, tol=1e-14)
    assert least.x.min() < -0.1  # so somebody does turn its power down
    assert price_choices(scenario, np.arange(4)[:, None], 0) == pytest.approx(least.fun, rel=1e-7)


@pytest.mark.parametrize("name", ["twelve-users-0", "deadlines", "two-antennas"])
def test_price_choices_and_fixed_choices_agree(name):
    scenario = case(name)
    found = solve(scenario, "greedy")
    station, resource, in_cloud = choices_of(found)
    resource = (resource + 1) % scenario.resource_count
    fixed = {"station": station, "uplink_resource": resource, "offloads": station >= 0}
    held = solve(scenario, "offload", fixed=fixed | {"cloud_fraction": in_cloud})
    assert price_choices(scenario, station, resource, in_cloud) == pytest.approx(found.objective, rel=1e-6)
    assert held.objective == pytest.approx(found.objective, rel=1e-6)
    assert np.array_equal(held.allocation.station, station)
    assert np.array_equal(held.allocation.uplink_resource, np.where(station >= 0, resource, 0))
    assert solve(scenario, "offload", fixed=fixed).objective <= held.objective * (1 + 1e-6)


def test_a_poor_fixed_choice_is_held_and_a_clash_is_infeasible():
    scenario = network(1, (3, 1), max_clock=1e9)
    farthest = np.array([[1], [2], [0]])
    held = solve(scenario, "offload", fixed={"station": farthest, "uplink_resource": 0})
    assert held.objective == pytest.approx(price_choices(scenario, farthest, 0), rel=1e-6)
    assert held.objective > 5 * solve(scenario, "local").objective
    clash = solve(scenario, "offload", fixed={"station": 1, "uplink_resource": 0})
    assert (clash.status, clash.message) == (
        "infeasible",
        "The fixed choices give resource 0 of station 1 to two users.",
    )
    assert price_choices(scenario, 1, 0) == np.inf


def test_a_part_of_the_choices_can_be_fixed():
    scenario = case("twelve-users-0")
    best = solve(scenario, "offload")
    for name in ("offloads", "station", "uplink_resource"):
        held = solve(scenario, "offload", fixed={name: getattr(best.allocation, name)})
        assert held.objective == pytest.approx(best.objective, rel=1e-6)
    assert not solve(scenario, "offload", fixed={"offloads": False}).allocation.offloads.any()


def test_a_fixed_power_costs_what_shannons_formula_gives():
    scenario = network(3, (2, 1), max_clock=1e12)
    power = scenario.uplink_power / 7
    fixed = {"station": [[1], [-1]], "uplink_resource": 0, "uplink_covariance": [[power]]}
    found = solve(scenario, "offload", fixed=fixed)
    snr = abs(scenario.uplink[0, 0, 1].item()) ** 2 * power / scenario.noise_psd
    symbols = scenario.input_bits[0, 0] / np.log2(1 + snr)
    seconds = symbols / 1e7 + scenario.cycles[0, 0] / 6e9
    sender = scenario.priority[0, 0] * power * symbols + scenario.latency_price[0, 0] * seconds
    local = (scenario.priority * scenario.local_energy + scenario.latency_price * scenario.local_latency)[
        1, 0
    ]
    assert found.objective == pytest.approx(sender + local, rel=1e-6)
    assert local < found.lower_bound <= found.objective
    assert faults(scenario, found) == []


@pytest.mark.parametrize("name", ["uplink_covariance", "downlink_covariance", "cloudlet_share"])
def test_with_all_the_choices_an_amount_can_be_fixed(name):
    scenario = network(7, cloud=True, results=True, antennas=2)
    choices = {"station": [[1, 0], [-1, 1]], "uplink_resource": [[1, 1], [0, 0]]}
    choices["cloud_fraction"] = [[0, 1], [0, 0]]
    free = solve(scenario, "offload", fixed=choices)
    amount = getattr(free.allocation, name)
    same = solve(scenario, "offload", fixed=choices | {name: amount}, start=solve(scenario, "offload"))
    halved = solve(scenario, "offload", fixed=choices | {name: amount / 2})
    assert same.objective == pytest.approx(free.objective, rel=1e-3)
    assert halved.objective > free.objective
    assert getattr(halved.allocation, name) == pytest.approx(amount / 2, rel=1e-9, abs=0)
    assert faults(scenario, halved) == []


@pytest.mark.parametrize(
    ("keys", "fixed", "says"),
    [
        ({}, {"station": 0}, "is also another user's"),
        ({"max_clock": 0}, {"station": [[0], [-1]]}, "User 0 of cell 1 must offload"),
        ({}, {"station": [[0], [1]], "cloudlet_share": 1.5}, "cloudlet"),
    ],
)
def test_fixed_amounts_that_cannot_be_are_infeasible(keys, fixed, says):
    held = {"uplink_resource": 0, "cloudlet_share": 0.4} | fixed
    found = solve(network(0, (2, 1), **keys), "offload", fixed=held)
    assert found.status == "infeasible"
    assert says in found.message


def test_a_fixed_amount_is_idle_if_nobody_offloads():
    scenario = network(0)
    found = solve(scenario, "offload", fixed={"station": -1, "uplink_resource": 0, "cloudlet_share": 0.4})
    assert found.objective == pytest.approx(solve(scenario, "local").objective)
    assert faults(scenario, found) == []


def test_prices_have_the_leading_axes_and_follow_a_change_in_place():
    scenario = network(2)
    station = np.broadcast_to([[0, 0], [1, 1]], (3, 5, 2, 2))
    before = price_choices(scenario, station, [[0, 1], [0, 1]])
    assert before.shape == (3, 5)
    scenario.uplink[...] /= 2
    assert (price_choices(scenario, station, [[0, 1], [0, 1]]) > before).all()


@pytest.mark.parametrize(("problem", "in_cloud"), [("joint", 1), ("edge", 0)])
@pytest.mark.parametrize("antennas", [(1, 1), (2, 2)], ids=str)
def test_held_at_their_own_seats_users_cost_what_they_do_in_the_papers_problems(problem, in_cloud, antennas):
    scenario = small(1, antennas=antennas, deadline=0.6)
    station, resource = np.indices(scenario.shape)
    fixed = {"offloads": True, "station": station, "uplink_resource": resource, "cloud_fraction": in_cloud}
    held = solve(scenario, "offload", fixed=fixed)
    assert held.objective == pytest.approx(solve(scenario, problem, energy="total").objective, rel=1e-5)


@pytest.mark.parametrize(
    ("problem", "backend"),
    [(name, "native") for name in ("joint", "equal", "equal-cloud", "edge", "hybrid", "assign", "local")]
    + [("joint", "cvxpy")],
)
def test_the_papers_problems_count_a_price(problem, backend):
    scenario = network(4, (2, 1 + (backend == "native")), cloud=True, results=True)
    found = solve(scenario, problem, "converged", energy="total", backend=backend)
    assert faults(scenario, found) == []
    if problem != "assign":  # which may give a user unlike resources on its two links
        assert solve(scenario, "offload").objective <= found.objective * (1 + 1e-6)
    if problem in ("joint", "edge"):
        station, resource = np.indices(scenario.shape)
        price = price_choices(scenario, station, resource, problem == "joint")
        assert found.objective == pytest.approx(price, rel=1e-3)


def test_the_limit_of_work_leaves_a_gap_and_repeats():
    scenario = case("twenty-one-users-1")
    first, again, longer = (
        solve(scenario, "offload", "best", settings=Settings(max_nodes=nodes)) for nodes in (300, 300, 3000)
    )
    assert (first.status, first.measures) == ("iteration_limit", {"proved": 0, "nodes": 300})
    assert first.to_dict() == again.to_dict()
    assert first.lower_bound < longer.lower_bound < float(KNOWN["twenty-one-users-1"]["best_known"])


def test_ctrl_c_returns_the_best_so_far_except_in_a_study(monkeypatch):
    opened = Tree._open

    def interrupted(tree, node):
        if tree.nodes == 100:
            signal.raise_signal(signal.SIGINT)
        opened(tree, node)

    monkeypatch.setattr(Tree, "_open", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        found = solve(case("twelve-users-0"), "offload", "best")
        with pytest.raises(KeyboardInterrupt), aborting_on_interrupt():
            solve(case("twelve-users-0"), "offload", "best")
    finally:
        signal.signal(signal.SIGINT, before)
    assert (found.status, found.message[:11]) == ("iteration_limit", "Interrupted")
    assert found.lower_bound < float(KNOWN["twelve-users-0"]["best_known"]) <= found.objective * (1 + 1e-6)


def test_ctrl_c_during_the_annealing_returns_the_best_of_the_finished_runs(monkeypatch):
    scenario, annealed, runs = case("twelve-users-0"), moves._annealed, []

    def interrupted(*arguments):
        if runs:
            raise KeyboardInterrupt
        runs.append(annealed(*arguments))
        return runs[0]

    monkeypatch.setattr(moves, "_annealed", interrupted)
    found = solve(scenario, "offload", "best")
    assert (found.status, found.message[:11], found.measures["nodes"]) == (
        "iteration_limit",
        "Interrupted",
        0,
    )
    assert found.lower_bound < float(KNOWN["twelve-users-0"]["best_known"]) <= found.objective * (1 + 1e-6)
    assert found.objective < 0.9 * solve(scenario, "local").objective
    assert faults(scenario, found) == []


def test_users_who_must_offload_and_do_not_fit():
    crowded = solve(network(0, (1, 3), resources=2, max_clock=0), "offload")
    assert crowded.status == "infeasible"
    assert "3 users must offload" in crowded.message
    hurried = solve(network(0, deadline=0.01), "offload")
    assert hurried.status == "infeasible"
    assert "even alone" in hurried.message
    assert solve(network(0, (1, 3), resources=3, max_clock=0), "offload").allocation.offloads.all()


def test_the_judge_holds_an_allocation_to_its_seats():
    scenario, rules = network(6, cloud=True), rules_of(PROBLEMS["offload"])
    joint = solve(scenario, "joint")
    assert judged(scenario, joint.allocation, Objective(), rules).objective == pytest.approx(joint.objective)
    assert (
        "from 0 to 0" in judged(replace(scenario, resources=1), joint.allocation, Objective(), rules).message
    )
    moved = solve(scenario, "offload", fixed={"station": [[1, 0], [1, 0]]}).allocation
    assert "other stations" in judged(scenario, moved, Objective(), rules_of(PROBLEMS["hybrid"])).message
    for change, says in (
        ({"uplink_resource": 0 * moved.station, "downlink_resource": None}, "also another user's"),
        ({"downlink_resource": 1 - moved.uplink_resource}, "is not its uplink_resource"),
        ({"cloudlet_share": 0.6 + 0 * moved.cloudlet_share}, "cloudlet_capacity by 20%"),
    ):
        assert says in judged(scenario, replace(moved, **change), Objective(), rules).message
    assert evaluate(scenario, moved).residual() == 0


@pytest.mark.parametrize(
    ("keys", "arguments", "says"),
    [
        ({}, {"problem": "schedule"}, "latency_price: schedule cannot"),
        ({}, {"problem": "fastest"}, "latency_price: fastest cannot"),
        ({}, {"problem": "network-mimo"}, "latency_price: network-mimo cannot"),
        ({}, {"problem": "weighted", "weight": 1}, "latency_price: weighted cannot"),
        ({}, {"problem": "isotropic"}, "latency_price: this baseline"),
        ({"arrival_rate": 1}, {"problem": "joint"}, "latency_price: cannot go with arrival_rate"),
        ({"arrival_rate": 1}, {}, "arrival_rate: offload"),
        ({"power_control": False}, {"problem": "joint"}, "power_control: joint has no"),
        ({"power_control": False, "antennas": 2}, {}, "power_control: false needs users with one antenna"),
        ({"idle_power": 0.1}, {"problem": "wmmse"}, "idle_power: joint has no"),
        (
            {"interference": False, "deadline": 1, "latency_price": 0},
            {"problem": "network-mimo"},
            "interference: net",
        ),
        ({}, {"effort": "paper"}, "effort: the paper has no"),
        ({}, {"fixed": {"cloud_share": 0.1}}, "station: is missing, .* cloud_share needs all"),
        ({}, {"fixed": {"cloud_share": 0.1, "station": 0, "uplink_resource": 0}}, "cloud_fraction: is miss"),
        ({}, {"fixed": {"cloud_fraction": 0.5}}, "are split"),
        ({}, {"fixed": {"station": 2}}, "station: .* from 0 to 1, or -1 .* Indices count from 0"),
        ({}, {"problem": "joint", "fixed": {"station": 0}}, "station: under joint"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(keys, arguments, says):
    with pytest.raises(InputError, match=says):
        solve(network(0, cloud=True, **keys), **{"problem": "offload"} | arguments)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ((2, 0), "station: .* is 2, not a whole number from 0 to 1, or -1"),
        ((0.5, 0), "station"),
        ((0, 2), "resource: .* not a whole number from 0 to 1"),
        (([0, 1, 1, 0], 0), r"station: expected the shape \[..., 2, 2\]"),
        ((np.zeros((3, 2, 2)), np.zeros((4, 2, 2))), "leading axes"),
        (("a", 0), "station: must be an array of numbers"),
    ],
)
def test_bad_choices_are_refused(arguments, says):
    with pytest.raises(InputError, match=says):
        price_choices(network(0), *arguments)


def in_three_ways(station, resource):
    """The objective of a choice of a suite's first network, from each place that takes choices."""
    suite = mcc_offload.load_suite("offload-small-v1")
    scenario, fields = suite.scenarios[0], {"station": station, "uplink_resource": resource}
    stacked = {name: array[None] for name, array in fields.items()}
    return (
        lambda: price_choices(scenario, station, resource),
        lambda: solve(scenario, "offload", fixed=fields).objective,
        lambda: solve(scenario, "offload", fixed=answers_in(stacked, [scenario], 50)[0]).objective,
    )


@pytest.mark.parametrize(
    "spelled",
    [
        lambda a: a + 7e-15,
        lambda a: a - 1e-6,
        lambda a: a.astype(object),
        lambda a: a.astype(np.int8),
        lambda a: a + 0j,
    ],
)
def test_choices_are_read_alike_everywhere(spelled):
    best = solve(mcc_offload.load_suite("offload-small-v1").scenarios[0], "offload")
    station, resource, _ = choices_of(best)
    resource = np.where(station < 0, 99, resource)  # which a local user does not take
    for objective in in_three_ways(spelled(station), spelled(resource)):
        assert objective() == pytest.approx(best.objective, rel=1e-6)


@pytest.mark.parametrize("kind", [bool, object])
def test_flags_are_no_stations(kind):
    station = np.zeros(mcc_offload.load_suite("offload-small-v1").scenarios[0].shape, bool)
    for objective in in_three_ways(station.astype(kind), 0 * station):
        with pytest.raises(InputError, match=r"station: holds true and false.*`offloads`"):
            objective()


def test_a_large_network_with_deadlines_does_not_fall_back_on_local_computing():
    """The relaxation alone lets the cloud and a backhaul each take all of a user's spare time."""
    scenario = network(0, (5, 13), deadlines=True, cloud=True, results=True, max_clock=3e9, resources=6)
    found = solve(scenario, "offload")
    assert faults(scenario, found) == []
    assert found.objective < 0.9 * solve(scenario, "local", energy="total").objective


def test_a_start_is_never_lost(monkeypatch):
    scenario = case("twelve-users-1")
    best = solve(scenario, "offload")
    monkeypatch.setattr("mcc_offload.search.offload.moves._MOVES_FOR_A_USER", 0)
    quick = Settings(max_nodes=1)
    assert solve(scenario, "offload", settings=quick).objective > 1.01 * best.objective
    assert solve(scenario, "offload", settings=quick, start=best).objective == pytest.approx(best.objective)
