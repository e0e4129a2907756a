from dataclasses import replace

import numpy as np
import pytest
from checker import faults
from support import reference, small

import mcc_offload
from benchmarks.ipopt import Ipopt
from benchmarks.networks import feasible_start, network
from benchmarks.plain_cvxpy import plain_step
from mcc_offload import Settings
from mcc_offload.formulation import allocations
from mcc_offload.formulation.delivery import COOPERATING_STATIONS, OWN_STATION
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.problems.catalogue import PROBLEMS
from mcc_offload.solvers import sca
from mcc_offload.solvers.conic.backend import CvxpyBackend, is_compiled_once
from mcc_offload.solvers.conic.subproblem import Subproblem
from mcc_offload.solvers.native import entry
from mcc_offload.solvers.native.backend import NativeBackend
from mcc_offload.solvers.native.interior_point import BAD_START
from mcc_offload.solvers.solver import Solver
from mcc_offload.study.checks.backends import check_stationary, compare_backends

BACKENDS = ("native", "cvxpy")


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_known_trace_and_that_every_iterate_is_feasible(backend):
    scenario = reference("fifteen-users")
    instance, _, start = feasible_start(scenario)
    identity = np.broadcast_to(np.eye(2, dtype=complex), start.uplink_covariance.shape)
    prepared = Solver("paper", backend, Settings(proximal=0, step_decay=0)).prepare(instance.program)
    x = allocations.from_allocation(
        instance,
        prepared,
        replace(start, uplink_covariance=1.5e-5 * identity, downlink_covariance=1e-3 * identity),
    )
    energies = []
    for _ in range(5):
        evaluation = mcc_offload.evaluate(scenario, allocations.to_allocation(instance, x))
        assert evaluation.residual() < 1e-6
        energies.append(sum(evaluation.energy))
        x = sca.published(prepared, x, max_iterations=1).x
    assert energies == pytest.approx([89.076, 45.74, 31.28, 23.72, 19.75], rel=1e-3)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_step_equals_the_plain_complex_formulation(backend):
    # At 40 dB the plain form is too badly scaled for its solver to reach this accuracy.
    channels = {"cells": 2, "users": 2, "direct_loss": 160, "cross_loss": 165}
    scenario = mcc_offload.make_scenario(channels=channels, deadline=[[0.08, 0.15], [0.12, 0.07]])
    instance, x, start = feasible_start(scenario)
    step = Solver("paper", backend, Settings(proximal=0)).prepare(instance.program).step(x)
    ours, plain = (
        sum(mcc_offload.evaluate(scenario, found).energy)
        for found in (allocations.to_allocation(instance, step.x), plain_step(scenario, start))
    )
    assert ours == pytest.approx(plain, rel=1e-3)


def test_converged_reaches_the_optimum_that_ipopt_does():
    scenario = network(2, 2, 0)
    start = feasible_start(scenario)[2]
    expected = sum(mcc_offload.evaluate(scenario, Ipopt(scenario, start).solve(scenario, start)).energy)
    assert mcc_offload.solve(scenario).objective == pytest.approx(expected, rel=1e-5)
    assert mcc_offload.solve(scenario, backend="cvxpy").objective == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("antennas", [(1, 1), (2, 2)], ids=str)
@pytest.mark.parametrize(
    "problem", [*(name for name in PROBLEMS if name not in ("local", "offload")), "placements", "exhaustive"]
)
def test_published_iterates_agree(problem, antennas):
    scenario = small(
        1, users=1 + (problem != "placements"), antennas=antennas, deadline=0.25, switched_capacitance=1e-23
    )
    options = {
        "weight": 30 if problem == "weighted" else None,
        "settings": Settings(accuracy=1e-9, max_iterations=10),
    }
    native, conic = (
        mcc_offload.solve(scenario, problem, "paper", backend=name, **options) for name in BACKENDS
    )
    shared = min(len(native.trace), len(conic.trace))
    assert shared > 3
    assert native.fallbacks == 0
    assert native.trace[:shared] == pytest.approx(conic.trace[:shared], rel=1e-3)


@pytest.mark.parametrize("antennas", [(1, 1), (2, 4), (3, 3)], ids=str)
def test_other_antenna_counts(antennas):
    scenario = small(users=1, antennas=antennas, deadline=0.15)
    native, conic = (mcc_offload.solve(scenario, effort="paper", backend=name) for name in BACKENDS)
    assert native.objective == pytest.approx(conic.objective, rel=2e-3)
    converged = mcc_offload.solve(scenario)
    assert converged.kkt_residual < 1e-5
    assert faults(scenario, native) + faults(scenario, conic) + faults(scenario, converged) == []


def test_the_kernel_hands_over_to_cvxpy_and_counts_it(monkeypatch):
    expected = mcc_offload.solve(small(), effort="paper")
    monkeypatch.setattr(entry, "run", lambda *arguments: (BAD_START, 0, np.nan))
    solution = mcc_offload.solve(small(), effort="paper")
    assert solution.fallbacks == solution.solves > 0
    assert solution.objective == pytest.approx(expected.objective, rel=2e-3)


def test_a_panic_of_clarabel_is_a_failed_attempt(monkeypatch):
    def panic(*arguments, **options):
        raise type("PanicException", (BaseException,), {})

    monkeypatch.setattr("cvxpy.Problem.solve", panic)
    assert mcc_offload.solve(small(), effort="paper", backend="cvxpy").status == "solver_failure"


def test_a_failed_attempt_is_retried(monkeypatch):
    attempt = CvxpyBackend._solve
    monkeypatch.setattr(
        CvxpyBackend,
        "_solve",
        lambda self, surrogate, margin, options: (
            attempt(self, surrogate, margin, options) if margin else None
        ),
    )
    assert mcc_offload.solve(small(), effort="paper", backend="cvxpy").status == "converged"


@pytest.mark.parametrize("effort", ["paper", "converged"])
def test_a_breakdown_keeps_the_last_feasible_iterate(monkeypatch, effort):
    step, working = CvxpyBackend.step, iter(range(3))
    monkeypatch.setattr(
        CvxpyBackend, "step", lambda self, x: None if next(working, None) is None else step(self, x)
    )
    solution = mcc_offload.solve(small(), effort=effort, backend="cvxpy")
    assert solution.status == "solver_failure"
    assert solution.objective < solution.trace[0]
    assert faults(small(), solution) == []


def test_a_breakdown_is_not_called_infeasible(monkeypatch):
    monkeypatch.setattr(CvxpyBackend, "step", lambda self, x: None)
    assert mcc_offload.solve(reference("tight-deadline"), backend="cvxpy").status == "solver_failure"


def test_the_audit_passes_the_kernel_and_fails_a_wrong_one(monkeypatch):
    instance, x, _ = feasible_start(small())
    arguments = instance.program, x, Settings()
    assert compare_backends(*arguments)["agrees"]
    assert not check_stationary(*arguments)["agrees"]
    step = NativeBackend.step
    monkeypatch.setattr(
        NativeBackend, "step", lambda self, x: (found := step(self, x))._replace(x=0.95 * found.x + 0.05 * x)
    )
    assert not compare_backends(*arguments)["agrees"]


@pytest.mark.parametrize(("delivery", "once"), [(OWN_STATION, True), (COOPERATING_STATIONS, False)])
def test_few_users_with_large_covariances_are_compiled_step_by_step(delivery, once):
    """Compiled once, the cooperative problem takes 8 GB, although it has under 600 variables."""
    program = ProgramInstance(Variant(small(cells=4), Objective(), delivery=delivery)).program
    assert is_compiled_once(program, Subproblem(program)) == once
