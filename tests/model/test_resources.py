"""Allocations whose users are not on the paper's resources."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from checker import faults, recompute
from scipy.io import loadmat
from support import assert_same, small

import mcc_offload
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.descent import improve
from mcc_offload.solvers.solver import Solver

UP, DOWN = np.array([[0, 1, 2], [1, 2, 0], [2, 1, 0]]), np.array([[2, 0, 1], [0, 2, 1], [0, 1, 2]])
MOVED = {"uplink_resource": UP, "downlink_resource": DOWN}


def network(**keys):
    return small(cells=3, users=3, antennas=(2, 3), deadline=0.3, **keys)


@pytest.mark.parametrize("problem", ["joint", "network-mimo"])
@pytest.mark.parametrize("present", [None, [[1, 0, 1], [1, 1, 1], [0, 0, 1]]])
def test_an_allocation_is_priced_on_its_resources(problem, present):
    scenario = network(present=present)
    solution = mcc_offload.solve(scenario, problem, "paper")
    moved = replace(solution.allocation, **MOVED)
    at, (energy, _, latency) = mcc_offload.evaluate(scenario, moved), recompute(scenario, moved)
    assert at.energy._asdict() == pytest.approx(energy, rel=1e-9)
    assert at.latency["total"] == pytest.approx(latency, rel=1e-9)
    assert at.latency["total"] != pytest.approx(solution.latency["total"], rel=1e-3)


def test_the_identity_assignment_changes_nothing():
    solution = mcc_offload.solve(network(), effort="paper")
    same = replace(solution.allocation, **dict.fromkeys(MOVED, [[0, 1, 2]] * 3))
    assert mcc_offload.evaluate(network(), same).energy._asdict() == solution.energy


def test_an_absent_user_needs_no_resource():
    scenario = network(present=[[1, 0, 1], [1, 1, 1], [0, 0, 1]])
    allocation = mcc_offload.solve(scenario, effort="paper").allocation
    energies = [
        mcc_offload.evaluate(scenario, replace(allocation, uplink_resource=resource)).energy
        for resource in (UP, np.where(scenario.present, UP, 0), np.where(scenario.present, UP, np.nan))
    ]
    assert energies[0] == energies[1] == energies[2]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([0, 0, 1], "cell 0, user 0 is also another user's"),
        ([1, 2, 3], "user 2 is 3, not a whole number from 0 to 2"),
        ([0, 1.5, 2], "user 1 is 1.5, not a whole number"),
        ([0, -1, 2], "user 1 is -1, not a whole number"),
        ([0, 1], "expected shape"),
    ],
)
def test_a_row_must_be_a_permutation(row, cause):
    with pytest.raises(mcc_offload.InputError, match=f"downlink_resource: .*{cause}"):
        mcc_offload.solve(network(), fixed={"downlink_resource": [row] * 3})


def test_resources_are_saved_in_every_format(tmp_path):
    solution = mcc_offload.solve(network(), effort="paper")
    solution = replace(solution, allocation=replace(solution.allocation, **MOVED))
    for suffix in ("json", "mat", "csv"):
        mcc_offload.save_solution(solution, tmp_path / f"moved.{suffix}")
    assert_same(solution.allocation, mcc_offload.load_solution(tmp_path / "moved.json").allocation)
    assert np.array_equal(
        loadmat(tmp_path / "moved.mat", simplify_cells=True)["allocation"]["uplink_resource"], UP
    )
    with (tmp_path / "moved.csv").open() as file:
        assert [int(row["downlink_resource"]) for row in csv.DictReader(file)] == DOWN.ravel().tolist()


@pytest.mark.parametrize("problem", ["joint", "hybrid", "schedule", "network-mimo", "isotropic"])
def test_fixed_resources_equal_the_network_with_its_users_reordered(problem):
    """With one assignment for both links, moving the users' data is the same problem."""
    scenario = network(present=[[1, 0, 1], [1, 1, 0], [0, 0, 1]], uplink_power=[[1e-2, 2e-2, 3e-2]] * 3)
    order = np.arange(3)[:, None], np.argsort(UP)
    names = ("uplink", "downlink", "input_bits", "output_bits", "cycles", "present", "uplink_power")
    reordered = replace(scenario, **{name: getattr(scenario, name)[order] for name in names})
    moved = mcc_offload.solve(scenario, problem, fixed=dict.fromkeys(MOVED, UP))
    assert faults(scenario, moved) == []
    assert moved.objective == pytest.approx(mcc_offload.solve(reordered, problem).objective, rel=1e-4)


@pytest.mark.parametrize("backend", ["native", "cvxpy"])
def test_the_links_are_solved_on_resources_of_their_own(backend):
    scenario = small(deadline=1, antennas=(1, 1))
    fixed = {"uplink_resource": [[0, 1], [1, 0]], "downlink_resource": [[1, 0], [1, 0]]}
    found = mcc_offload.solve(scenario, fixed=fixed, backend=backend)
    assert faults(scenario, found) == []
    assert found.allocation.uplink_resource.tolist() == fixed["uplink_resource"]
    assert 0.998 * found.objective < found.lower_bound <= found.objective


def test_solving_on_the_identity_assignment_changes_nothing():
    same = mcc_offload.solve(network(), fixed=dict.fromkeys(MOVED, [[0, 1, 2]] * 3))
    assert same.objective == pytest.approx(mcc_offload.solve(network()).objective, rel=1e-12)


def test_improving_an_allocation_keeps_its_resources():
    rough = mcc_offload.solve(network(), "equal", fixed=MOVED)
    better = improve(Variant(network(), Objective()), Solver(), rough.allocation)
    assert better.objective < rough.objective
    assert np.array_equal(better.allocation.downlink_resource, DOWN)
