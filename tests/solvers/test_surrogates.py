"""The conditions that the paper's convergence proof needs, on random points."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import small

from mcc_offload.formulation import starts
from mcc_offload.formulation.delivery import COOPERATING_STATIONS
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.formulation.objectives import EnergyAndLongestLatency, Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.methods.scheduler import slack_program
from mcc_offload.solvers.functions import Exact
from mcc_offload.solvers.solver import Solver
from mcc_offload.solvers.surrogates import Surrogate, ratio_bound

VARIANTS = {
    "P.1": {},
    "P.2": {"objective": EnergyAndLongestLatency(weight=30.0)},
    "P.4": {"caps_energy": True},
    "P.6": {"placement": None},
    "P.8": {"delivery": COOPERATING_STATIONS},
}
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(params=[(name, seed) for name in VARIANTS for seed in range(2)], ids=str)
def case(request):
    """A program, and a function that draws points of it."""
    name, seed = request.param
    scenario = small(seed, cells=3 - seed, antennas=(2, 2 + seed), switched_capacitance=1e-28)
    instance, random = (
        ProgramInstance(Variant(scenario, **{"objective": Objective()} | VARIANTS[name])),
        np.random.default_rng(seed),
    )
    solver = Solver()
    program = slack_program(instance, solver.settings) if name == "P.4" else instance.program

    def draw():
        x = starts.guess(instance, solver.prepare(instance.program), random)
        return np.append(x, random.uniform(0.1, 1, program.size - len(x)))

    return program, draw


def slope(function, x, direction):
    return (function(x + 1e-6 * direction) - function(x - 1e-6 * direction)) / 2e-6


def test_b5_surrogates_are_tight(case):
    program, draw = case
    x = draw()
    assert Surrogate(program, x, 1e-3).values(x) == pytest.approx(
        Exact(program, x).values(), rel=1e-9, abs=1e-9
    )


def test_a2_and_b2_surrogates_have_the_exact_gradients(case):
    program, draw = case
    x, direction = draw(), draw() - draw()
    exact = slope(lambda point: Exact(program, point).values(), x, direction)
    assert slope(Surrogate(program, x, 1e-3).values, x, direction) == pytest.approx(exact, rel=1e-5, abs=1e-6)


def test_the_analytic_gradient_matches_finite_differences(case):
    program, draw = case
    x, direction, weight = draw(), draw() - draw(), np.linspace(1, 2, program.rows)
    expected = weight @ slope(lambda point: Exact(program, point).values(), x, direction)
    assert Exact(program, x).gradient(weight) @ direction == pytest.approx(expected, rel=1e-5)


def test_b4_constraints_and_the_norm_are_bounded_above(case):
    """This covers (23), (32) and (37) as rows, and (30) as the objective of P.4."""
    program, draw = case
    anchor, first = draw(), 0 if program.smoothing else 1
    surrogate, finite_gaps = Surrogate(program, anchor, 0.0), []
    for distance in (0.003, 0.03, 0.3, 1):
        x = anchor + distance * (draw() - anchor)
        with np.errstate(invalid="ignore"):
            gap = (surrogate.values(x) - Exact(program, x).values())[first:]
        assert gap.min() >= -1e-9
        finite_gaps += [gap[np.isfinite(gap)].max()]
    assert max(finite_gaps) > 1e-6


def test_a1_and_b1_surrogates_are_convex(case):
    program, draw = case
    anchor = draw()
    values = Surrogate(program, anchor, 1e-3).values
    a, b = (anchor + 0.005 * (draw() - anchor) for _ in range(2))
    assert np.isfinite(values(a) + values(b)).all()
    assert (values((a + b) / 2) <= (values(a) + values(b)) / 2 + 1e-10).all()


def test_the_kernel_evaluates_the_exact_program(case):
    program, draw = case
    x = draw()
    assert Solver().prepare(program).values(x) == pytest.approx(
        Exact(program, x).values(), rel=1e-9, abs=1e-9
    )


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(0, 1), st.floats(1e-5, 1), st.floats(0, 1), st.floats(1e-5, 1))
def test_the_ratio_bound_is_tight_and_valid_up_to_the_ends(top, bottom, top_anchor, bottom_anchor):
    assert ratio_bound(top, bottom, top_anchor, bottom_anchor) >= top / bottom * (1 - 1e-9) - 1e-9
    assert ratio_bound(top, bottom, top, bottom) == pytest.approx(top / bottom, rel=1e-9, abs=1e-9)
