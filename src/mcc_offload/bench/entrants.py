"""A scheme by its name, ready to run on a suite and to be judged under its problem."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import fields
from pathlib import Path
from typing import Any

from mcc_offload.api import check_solver, objective_of, problem_behind, solve
from mcc_offload.bench.names import SUITES_OF, check_scheme_name
from mcc_offload.bench.suite import Suite
from mcc_offload.errors import InputError, naming
from mcc_offload.formulation.variant import Variant
from mcc_offload.io.validation import validate
from mcc_offload.learning import require_learning_extra
from mcc_offload.problems.judge import rules_of
from mcc_offload.progress import showing_progress
from mcc_offload.runner.built_in import BuiltIn
from mcc_offload.runner.own import OwnScheme, find_function
from mcc_offload.runner.timing import Runnable
from mcc_offload.runner.training import Example
from mcc_offload.schemes import BUILT_IN, LEARNERS, check_choice, learner_of, scheme_of
from mcc_offload.solvers.settings import Settings
from mcc_offload.solvers.solver import Solver
from mcc_offload.study.config.keys import SolverKeys, checked_function

_OF_SOLVE = ("effort", "backend")


def entrant(
    name: str, suite: Suite, options: Mapping[str, Any], examples: Callable[[], list[Example]]
) -> Runnable:
    """Find a built-in scheme, or FILE.py:NAME. A class with `fit` is trained on `examples()` first."""
    check_scheme_name(name)
    if name in BUILT_IN:
        return _built_in(name, suite, options)
    reference, problem = learner_of(name) if name in LEARNERS else (name, suite.problem)
    _require_problem(name, problem, suite)
    if name in LEARNERS:
        require_learning_extra(name)
    try:
        checked_function(reference)
    except ValueError as error:
        raise InputError(str(error)) from None
    rules = rules_of(problem_behind(problem))._asdict()
    found = find_function(reference, Path(), [], options=dict(options), seed=0, problem=problem, rules=rules)
    if (own := OwnScheme(*found, objective_of(problem, None, None), Solver())).learns:
        copies = deepcopy(examples())
        with showing_progress(f"Training {own.title}", lambda: f"{len(copies)} draws"):
            own.fit(copies)
    return own


def solved_training(suite: Suite, count: int) -> list[Example]:
    """The suite's first training draws, each with the solution that the default effort finds."""
    examples: list[Example] = []
    with showing_progress(f"Solving training draws of {suite.name}", lambda: f"{len(examples)} of {count}"):
        for number in range(count):
            (scenario,) = suite.training(1, number)
            examples.append(Example(scenario, solve(scenario, suite.problem)))
    return examples


def _built_in(name: str, suite: Suite, options: Mapping[str, Any]) -> Runnable:
    scheme = scheme_of(name)
    if scheme.problem.needs_weight:
        raise InputError(f"{name} ignores deadlines and needs a weight, which no suite has")
    # A method for several problems, or a name that is also a method's, runs on the suite's problem.
    as_method = name != scheme.problem.name and suite.problem in scheme.method.solves
    _require_problem(name, suite.problem if as_method else scheme.problem.name, suite)
    problem, method = (suite.problem, name) if as_method else (name, None)
    objective, solver = objective_of(problem, None, "total"), _solver(options)
    with naming(name):
        check_solver(solver.effort, solver.backend)
        scheme_of(problem, method).check(Variant(suite.scenarios[0], objective))
    return BuiltIn(problem, method, objective, solver, held_to=suite.problem)


def _require_problem(name: str, problem: str, suite: Suite) -> None:
    if problem in SUITES_OF.keys() - {suite.problem}:
        raise InputError(
            f"{name} is a scheme for {problem}, but {suite.name} poses {suite.problem}; "
            f"choose other suites with --problem {problem}"
        )


def _solver(options: Mapping[str, Any]) -> Solver:
    """A built-in scheme's options are `effort`, `backend` and the fields of `Settings`."""
    for name in options:
        check_choice("--option", name, (*_OF_SOLVE, *(field.name for field in fields(Settings))))
    with naming("--option"):
        settings = validate(SolverKeys, {key: options[key] for key in options.keys() - _OF_SOLVE})
        chosen: dict[str, Any] = {key: str(options[key]) for key in options.keys() & _OF_SOLVE}
        return Solver(**chosen, settings=Settings(**settings.model_dump()))
