"""Lower bounds: under every feasible objective, and tight where the problem is convex."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import DATA, best_known, reference, small, water_filling
from typer.testing import CliRunner

from mcc_offload import solve
from mcc_offload.cli import app
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.starts import guess
from mcc_offload.formulation.variant import Variant
from mcc_offload.solvers.duality import dual_bound
from mcc_offload.solvers.solver import Solver
from mcc_offload.study.tables.curves import sweep_curves


@pytest.mark.parametrize("effort", ["paper", "converged", "search"])
@pytest.mark.parametrize("row", best_known(), ids=lambda row: f"{row['scenario']}-{row['problem']}")
def test_the_bound_is_under_the_best_known_objective(row, effort):
    weight = float(row["weight"]) if row["weight"] else None
    found = solve(reference(row["scenario"]), row["problem"], effort, weight=weight)
    assert 0 <= found.lower_bound <= float(row["best_known"]) * (1 + 1e-5)


@pytest.mark.parametrize("backend", ["native", "cvxpy"])
@pytest.mark.parametrize("name", ["one-user", "single-antenna"])
def test_a_convex_problem_is_certified(name, backend):
    found = solve(reference(name), backend=backend)
    assert 0.999 * found.objective <= found.lower_bound <= found.objective


@pytest.mark.parametrize(
    "problem", ["joint", "equal", "weighted", "edge", "placements", "exhaustive", "schedule", "network-mimo"]
)
def test_one_cell_is_certified(problem):
    found = solve(small(cells=1, users=3), problem, weight=10.0 if problem == "weighted" else None)
    assert 0.999 * found.objective <= found.lower_bound <= found.objective


def test_one_users_bound_is_the_energy_of_water_filling():
    scenario = small(cells=1, users=1, output_bits=0, input_bits=1e6, cycles=1e9, deadline=0.04)
    rate = 1e6 / (scenario.uplink_bandwidth * (0.04 - 1e6 / 1e8 - 1e9 / 1e11))
    power, _ = water_filling(scenario.uplink[0, 0, 0], scenario.noise_psd, rate=rate)
    assert solve(scenario).lower_bound == pytest.approx(1e6 * power / rate, rel=1e-4)


@pytest.mark.parametrize("name", ["two-by-two", "single-antenna"])
def test_any_multipliers_and_any_point_give_a_valid_bound(name):
    scenario, solver, random = reference(name), Solver(), np.random.default_rng(0)
    instance, best = ProgramInstance(Variant(scenario, Objective())), solve(scenario).objective
    backend = solver.prepare(instance.program)
    start = solver.find_feasible(backend, guess(instance, backend)).x
    run = backend.descend(start)
    for spread in np.repeat([0.0, 0.05, 1.0], 10):
        multipliers = run.multipliers * np.exp(spread * random.standard_normal(len(run.multipliers)))
        multipliers[0], x = 1.0, start + random.random() ** 0.1 * (run.x - start)
        objective = backend.values(x)[0]
        bound = dual_bound(instance.program, x, multipliers, objective, 0, backend.least_costs, pairs=True)
        assert bound <= best


def test_interference_tightens_the_bound():
    scenario = reference("fifteen-users")
    own = np.eye(3)[:, None, :, None, None]
    quiet = replace(scenario, uplink=scenario.uplink * own, downlink=scenario.downlink * own)
    assert solve(scenario).lower_bound > 1.05 * solve(quiet).objective


def test_a_baseline_and_an_infeasible_problem_have_no_bound():
    assert solve(small(), "isotropic").lower_bound is None
    assert solve(reference("as-printed")).lower_bound is None


def test_the_summary_gives_the_gap():
    shown = CliRunner().invoke(app, ["solve", str(DATA / "one-user.yaml")]).output
    assert "at most 0.01% above the optimum" in shown


def test_a_saving_comes_with_the_most_that_any_solver_could_save():
    common = {"panel": "", "x": 1.0, "draw": range(3), "feasible": True, "status": "converged"}
    table = pd.concat(
        pd.DataFrame(common | {"scheme": name, "energy": energy, "objective": energy, "lower_bound": bound})
        for name, energy, bound in (("joint", 9.0, [6.0, 6.0, np.nan]), ("equal", 10.0, 7.0))
    )
    means = sweep_curves(table, ["saving"], [("joint", "equal")]).set_index("measure")["mean"]
    assert means.to_dict() == pytest.approx({"saving": 10, "most_saving": 60})
