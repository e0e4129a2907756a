"""Choosing who shares a resource."""

import json
from dataclasses import replace

import pytest
from checker import faults
from support import DATA, reference, small

from mcc_offload import InputError, Solution, evaluate, load_solution, save_solution, solve
from mcc_offload.methods import matching

IN_ORDER = {f"{link}_resource": [[0, 1], [0, 1]] for link in ("uplink", "downlink")}


def test_the_usual_resources_change_nothing():
    assert solve(small(), fixed=IN_ORDER).objective == pytest.approx(solve(small()).objective, rel=1e-9)


def test_a_stored_assignment_is_priced_on_its_resources(tmp_path):
    stored = json.loads((DATA / "extensions" / "assign-two-cells.solution.json").read_text())
    scenario = reference("extensions/assign-two-cells")
    save_solution(found := solve(scenario, "assign"), tmp_path / "solution.json")
    assert evaluate(scenario, load_solution(tmp_path / "solution.json").allocation).residual() < 1e-6
    theirs = Solution.from_dict(found.to_dict() | {"allocation": stored["allocation"]}).allocation
    assert sum(evaluate(scenario, theirs).energy) == pytest.approx(9.10392, rel=1e-4)
    assert evaluate(scenario, replace(theirs, uplink_resource=None, downlink_resource=None)).residual() > 1e-3


def test_matching_comes_close_to_trying_every_assignment(monkeypatch):
    networks = [small(draw, users=3, deadline=0.09) for draw in range(4)]
    joint, best = (sum(solve(net, name).objective for net in networks) for name in ("joint", "assignments"))
    monkeypatch.setattr(matching, "_MOST_ENUMERATED", 0)
    assert sum(solve(net, "assign").objective for net in networks) - best < 0.25 * (joint - best)


@pytest.mark.parametrize(
    ("keys", "arguments"),
    [
        ({}, {}),
        ({}, {"effort": "paper"}),
        ({"users": [3, 2, 1]}, {}),
        ({"antennas": ([[1, 2, 2]] * 3, [2, 4, 1]), "priority": [[9, 1, 1]] * 3, "arrival_rate": 2}, {}),
        ({}, {"fixed": {"uplink_resource": [[2, 1, 0], [0, 1, 2], [0, 1, 2]]}}),
    ],
)
def test_it_is_never_worse_than_joint(keys, arguments):
    scenario = small(**{"cells": 3, "users": 3, "deadline": 0.2} | keys)
    found = solve(scenario, "assign", **arguments)
    assert faults(scenario, found) == []
    assert found.lower_bound <= found.objective <= solve(scenario, **arguments).objective


def test_an_absent_users_resource_is_free_for_the_others():
    found = solve(small(present=[[True, False]] * 2), "assign").allocation
    assert found.uplink_resource[0, 0] != found.uplink_resource[1, 0]
    assert found.downlink_resource[0, 0] != found.downlink_resource[1, 0]


def test_a_start_keeps_its_resources_as_a_candidate():
    scenario = small(cells=3, users=3, deadline=0.15)
    first = solve(scenario, "assign", "best")
    assert solve(scenario, "assign", "converged", start=first).objective <= first.objective * (1 + 1e-9)


def test_other_resources_meet_a_deadline_that_the_usual_ones_miss():
    scenario = small(cells=3, users=3, backhaul=1e9, cloud_capacity=1e12)
    tight = replace(scenario, deadline=0.997 * solve(scenario, "fastest").objective)
    assert solve(tight).status == "no_feasible_point"
    assert faults(tight, solve(tight, "assign")) == []


def test_too_many_assignments_are_refused():
    with pytest.raises(InputError, match="use assign"):
        solve(small(cells=3, users=5), "assignments")
