"""Choosing who offloads: what the scheduler and its check have in common, and the check itself."""

from collections.abc import Callable
from itertools import product

import numpy as np

from mcc_offload.arrays import Flags
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.bounds import least_uplink_energy
from mcc_offload.problems.continuous import solve_variant
from mcc_offload.problems.discrete import Choices
from mcc_offload.problems.outcome import Outcome
from mcc_offload.problems.variant import Goal, Variant
from mcc_offload.solvers.solver import Solver


def selected(scenario: Scenario, goal: Goal, users: Flags) -> Variant:
    return Variant(scenario, goal, selection=users, caps_energy=True)


def least_energy(scenario: Scenario) -> Callable[[Flags], float]:
    """A lower bound on the objective of any selection."""
    offloading, local = least_uplink_energy(scenario), scenario.local_energy
    return lambda users: float(np.where(users, offloading, local).sum())


def selections(scenario: Scenario, goal: Goal, solver: Solver) -> Choices:
    return Choices(lambda users: selected(scenario, goal, users), solver, least_energy(scenario))


def solve_local(scenario: Scenario, goal: Goal, solver: Solver) -> Outcome:
    """Everybody computes on their own device."""
    return solve_variant(selected(scenario, goal, np.zeros(scenario.shape, bool)), solver)


def solve_exhaustive(scenario: Scenario, goal: Goal, solver: Solver) -> Outcome:
    """The best of all subsets. One is skipped only if a bound proves it infeasible or no better."""
    count = scenario.deadline.size
    choices, bound = selections(scenario, goal, solver), least_energy(scenario)
    subsets = [np.reshape(flags, scenario.shape) for flags in product((False, True), repeat=count)]
    lowest = choices.outcome(subsets[0]).objective
    for users in sorted(subsets, key=bound):
        if bound(users) >= lowest:
            break
        lowest = min(lowest, choices.outcome(users).objective)
    return choices.finish()
