"""Solving subproblems with Clarabel, and checking each answer in the exact program."""

import warnings
from threading import Lock
from typing import Any

import cvxpy as cp
import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.solvers import sca, water_level
from mcc_offload.solvers.backend import Run, Step, Tally
from mcc_offload.solvers.conic.subproblem import Subproblem, shape_key
from mcc_offload.solvers.functions import Exact, rates
from mcc_offload.solvers.program import GAP, TOLERANCE, Program
from mcc_offload.solvers.settings import Settings
from mcc_offload.solvers.surrogates import Surrogate

# (margin inside every row, extra proximal weight, Clarabel options): each attempt is safer than the last.
ATTEMPTS: tuple[tuple[float, float, dict[str, Any]], ...] = (
    (0.0, 0.0, {"iterative_refinement_enable": False}),
    (2e-7, 0.0, {"max_step_fraction": 0.9}),
    (1e-6, 0.0, {"max_step_fraction": 0.8, "equilibrate_enable": False}),
    (1e-5, 1e-2, {"max_step_fraction": 0.7}),
    (0.0, 1.0, {"max_step_fraction": 0.7}),
)
_CACHED_SHAPES = 64
# Of variables x parameters. Compiling for all the parameters' values takes some 450 bytes for each.
_MOST_COMPILED = 5_500_000
_subproblems: dict[tuple[object, ...], Subproblem] = {}
_lock = Lock()  # solves share the cached problems, and CVXPY has global state of its own


def _subproblem_for(program: Program) -> Subproblem:
    key = shape_key(program)
    _subproblems[key] = _subproblems.pop(key) if key in _subproblems else Subproblem(program)
    if len(_subproblems) > _CACHED_SHAPES:
        del _subproblems[next(iter(_subproblems))]
    return _subproblems[key]


def is_compiled_once(program: Program, subproblem: Subproblem) -> bool:
    parameters = sum(parameter.size for parameter in subproblem.problem.parameters())
    return program.size * parameters <= _MOST_COMPILED


class CvxpyBackend:
    def __init__(self, program: Program, settings: Settings, tally: Tally) -> None:
        self.program, self.settings, self._tally = program, settings, tally

    def values(self, x: Floats) -> Floats:
        return Exact(self.program, x).values()

    def step(self, anchor: Floats) -> Step | None:
        self._tally.record(self.program, anchor)
        for margin, extra_proximal, options in ATTEMPTS:
            surrogate = Surrogate(self.program, anchor, self.settings.proximal + extra_proximal)
            with _lock:
                step = self._solve(surrogate, margin, options)
            if step is not None and self.values(step.x)[1:].max() < TOLERANCE / 2:
                return step
        return None

    def descend(self, x: Floats, *, target: float = 0.0, nearby: bool = False, gap: float = GAP) -> Run:
        return sca.accelerated(self, x, target=target, stationarity=max(self.settings.stationarity, gap))

    def rates(self, x: Floats) -> Floats:
        return rates(self.program, x)

    def least_costs(self, gains: Floats, prices: Floats, out: Floats) -> None:
        water_level.least_costs(gains, prices, out)  # as plain Python

    def _solve(self, surrogate: Surrogate, margin: float, options: dict[str, Any]) -> Step | None:
        subproblem = _subproblem_for(self.program)
        subproblem.margin.value = margin
        with warnings.catch_warnings():
            # An inexact answer is judged by the exact program, not by the solver's warning.
            warnings.simplefilter("ignore")
            try:
                subproblem.update(surrogate)
                subproblem.problem.solve(
                    solver=cp.CLARABEL,
                    warm_start=False,
                    ignore_dpp=not is_compiled_once(self.program, subproblem),
                    max_threads=1,
                    **options,
                )
            except (cp.SolverError, ValueError, MemoryError):
                return None
            except BaseException as error:
                # Clarabel can panic on an ill-conditioned cone, and that class cannot be imported.
                if type(error).__name__ != "PanicException":
                    raise
                return None
        if subproblem.problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            return None
        x = subproblem.solution(surrogate)
        return Step(x, np.concatenate([[1.0], subproblem.rows.dual_value * surrogate.objective]))
