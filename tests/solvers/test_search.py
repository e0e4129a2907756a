"""The default effort against best known optima, and the honesty of its status."""

import csv
import io
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import numba
import numpy as np
import pandas as pd
import pytest
from checker import faults
from support import DATA, reference, small

from mcc_offload import Settings, make_scenario, progress, solve
from mcc_offload.api import problem_behind, solve_with
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.schemes import BUILT_IN
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.native import entry, vectors
from mcc_offload.solvers.native.beam_cost import Group, group_cost
from mcc_offload.solvers.prices import LinkPrices
from mcc_offload.solvers.solver import Solver
from mcc_offload.study.checks.search import saving_shifts

HARD = list(csv.DictReader((DATA / "hard" / "best_known.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", HARD, ids=lambda row: row["scenario"])
def test_the_default_finds_the_best_known_optimum_and_bounds_it(row):
    scenario = reference(f"hard/{row['scenario']}")
    found = solve(scenario)
    assert (found.effort, found.status, faults(scenario, found)) == ("search", "converged", [])
    assert found.objective <= 1.015 * float(row["best_known"])
    assert 0.999 * float(row["no_interference"]) <= found.lower_bound <= float(row["best_known"])


def test_more_effort_never_ends_higher():
    scenario = reference("hard/four-tight-2")
    one, search, best = (
        solve(scenario, effort=effort).objective for effort in ("converged", "search", "best")
    )
    assert one > 1.1 * search
    assert search >= best


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("problem", ["joint", "weighted", "network-mimo", "hybrid"])
def test_a_dead_link_is_proved_infeasible_also_after_a_draw_that_was_solved(problem):
    scenario, weight = small(), 1.0 if problem == "weighted" else None
    assert solve(scenario, problem, weight=weight).feasible
    assert solve(replace(scenario, uplink=0 * scenario.uplink), problem, weight=weight).status == "infeasible"


def test_a_longer_search_is_compared_on_the_draws_that_both_schemes_solved():
    runs = {"joint": ([8.0, 8.0, 1.0], [7.0, 7.0, 1.0]), "equal": ([10.0, 10.0, np.nan], [10.0, 10.0, 50.0])}
    objectives = pd.concat(
        pd.DataFrame(
            {"panel": "", "x": 1.0, "scheme": name, "draw": range(3), "found": found, "longer": longer}
        )
        for name, (found, longer) in runs.items()
    )
    row = saving_shifts(objectives, [("joint", "equal")]).iloc[0]
    assert (row["saving"], row["shift"], row["draws"], row["newly_solved"]) == pytest.approx((20, 10, 2, 1))


@pytest.mark.parametrize("draw", range(3))
def test_the_default_hybrid_finds_the_best_placement(draw):
    scenario = small(draw, uplink_backhaul=2e7, downlink_backhaul=2e7)
    assert solve(scenario, "hybrid").objective <= solve(scenario, "placements").objective * (1 + 1e-4)


def test_the_reference_backend_searches_too():
    scenario = reference("hard/narrow-uplink-1")
    assert solve(scenario, backend="cvxpy").objective == pytest.approx(solve(scenario).objective, rel=2e-3)


def test_a_descent_leaves_a_saddle_well_within_its_iterations():
    """The search proposes beams here that lead past a saddle. Too much damping took 1,000 steps there."""
    bits = [[1e6, 1e5]] * 2
    tasks = {"input_bits": bits, "output_bits": bits, "cycles": [[1e9, 1e8]] * 2, "deadline": 0.08}
    scenario = make_scenario(channels={"cells": 2, "users": 2, "draw": 2}, **tasks)
    starts = []
    solver = Solver(tally=Tally(observer=lambda *start: starts.append(start)))
    solve_with(solver, Variant(scenario, Objective("uplink")), "network-mimo")
    runs = [Solver().prepare(program).descend(x, nearby=True) for program, x in starts[2:]]
    assert len(runs) > 1
    assert max(len(run.trace) for run in runs) < 600


@pytest.mark.parametrize(("receive", "transmit"), [(2, 2), (2, 3), (3, 1), (3, 3)])
def test_the_beams_cost_matches_its_definition_and_its_gradient_finite_differences(receive, transmit):
    random, links, streams = np.random.default_rng(0), 3, min(receive, transmit)
    positive = random.uniform(0.5, 2, (5, links))
    prices = LinkPrices(*positive[:3], random.uniform(0.5, 2, (links, transmit)), np.ones(links))
    shapes = [(links, transmit, streams)] * 2 + [(links, receive, streams), (2, receive, receive)]
    room = [np.zeros(shape, complex) for shape in (*shapes, (2, receive, streams))]
    channel = random.standard_normal((links, links, receive, 2 * transmit)).view(complex)
    group = Group(channel, prices, positive[3], 2.0, positive[4], *room)
    point = random.standard_normal(2 * links * transmit * streams)
    gradient, spare = np.zeros((2, len(point) + vectors.LANES))
    beams = positive[4, :, None, None] * point.view(complex).reshape(links, transmit, streams)
    heard = channel @ beams @ (channel @ beams).conj().swapaxes(-1, -2)
    total, powers = np.eye(receive) + heard.sum(1), (np.abs(beams) ** 2).sum(2)
    rate = np.log2(np.linalg.det(total).real / np.linalg.det(total - heard[range(3), range(3)]).real)
    costs = (prices.energy * powers.sum(1) + prices.time * (positive[3] / rate) ** 2 / 3) / rate
    costs += (prices.power * powers).sum(1) - prices.reward * rate + 10 * (powers.sum(1) - 1).clip(0) ** 2
    assert group_cost(group, 1.0, point, gradient) == pytest.approx(costs.sum(), rel=1e-9)
    for index, step in enumerate(1e-6 * np.eye(len(point))):
        change = group_cost(group, 1.0, point + step, spare) - group_cost(group, 1.0, point - step, spare)
        assert gradient[index] == pytest.approx(change / 2e-6, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("backend", ["native", "cvxpy"])
def test_at_115_db_converged_means_stationary(backend):
    scenario = reference("high-snr/scenario")
    found = solve(scenario, effort="converged", backend=backend, settings=Settings(max_iterations=100))
    assert faults(scenario, found) == []
    assert (found.status == "converged") == (found.kkt_residual <= 1e-3)
    assert found.status == "converged" or backend == "cvxpy"
    assert found.objective < 1.02 * solve(scenario).objective


@pytest.mark.parametrize("backend", ["native", "cvxpy"])
def test_threads_give_the_results_of_one_thread(backend):
    def objective(draw):
        return solve(small(draw, users=1), effort="converged", backend=backend).objective

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(objective, range(4))) == [objective(draw) for draw in range(4)]


@pytest.mark.parametrize("effort", ["paper", "search"])
def test_every_call_of_the_kernel_has_the_types_that_it_was_compiled_for(monkeypatch, effort):
    solve(small())
    seen = {"run": set(), "exact_values": set()}
    compiled = {name: set(getattr(entry, name).__wrapped__.signatures) for name in seen}
    for name, types in seen.items():

        def noting(*arguments, types=types, function=getattr(entry, name)):  # noqa: B008
            types.add(tuple(map(numba.typeof, arguments)))
            return function(*arguments)

        monkeypatch.setattr(entry, name, noting)
    for scenario, problem in product((small(), small(cells=1, users=1, antennas=(1, 1))), BUILT_IN):
        weight = 30 if problem == "weighted" else None
        if effort != "paper" or not problem_behind(problem).seats:  # the paper has no algorithm for it
            solve(scenario, problem, effort, weight=weight, settings=Settings(max_iterations=3))
    assert seen == compiled


def test_the_kernel_runs_without_compiling():
    scenario = "m.make_scenario(channels={'cells': 2, 'users': 1})"
    program = f"import mcc_offload as m; print(m.solve({scenario}).objective)"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    ran = subprocess.run([sys.executable, "-W", "error", "-c", program], env=environment, capture_output=True)
    assert float(ran.stdout or "nan") == pytest.approx(solve(small(users=1)).objective, rel=1e-5), ran.stderr


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_long_solve_reports_on_a_terminal_only(monkeypatch, is_terminal):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.0)
    with progress.showing_progress("Solving joint", lambda: "3 descents"):
        while is_terminal and not screen.getvalue():
            time.sleep(0.001)
    assert ("Solving joint: 3 descents" in screen.getvalue()) == is_terminal
