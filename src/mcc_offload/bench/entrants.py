"""A scheme by its name, as a function from a draw to the judge's verdict under a suite's problem."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import fields
from pathlib import Path
from typing import Any

from mcc_offload.api import objective_of, problem_behind, solve
from mcc_offload.bench.names import SUITES_OF, check_scheme_name
from mcc_offload.bench.suite import Suite
from mcc_offload.clock import Stopwatch
from mcc_offload.errors import InputError, naming
from mcc_offload.io.validation import validate
from mcc_offload.learning import LEARNERS, require_learning_extra
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.judge import rules_of
from mcc_offload.progress import showing_progress
from mcc_offload.runner.own import Function, Judged, OwnScheme, verdict_on
from mcc_offload.runner.source import locate, source_of
from mcc_offload.runner.training import Example
from mcc_offload.schemes import BUILT_IN, check_choice, scheme_of
from mcc_offload.solvers.settings import Settings
from mcc_offload.solvers.solver import Solver
from mcc_offload.study.config.keys import SolverKeys, checked_function

Entrant = Callable[[Scenario, int], Judged]
_OF_SOLVE = ("effort", "backend")


def entrant(
    name: str, suite: Suite, options: Mapping[str, Any], examples: Callable[[], list[Example]]
) -> Entrant:
    """`name` is a built-in scheme's or FILE.py:NAME. A class with `fit` is trained on `examples()` first."""
    check_scheme_name(name)
    if name in BUILT_IN:
        return _built_in(name, suite, options)
    if name in LEARNERS:
        if suite.problem != "joint":
            raise InputError(f"{name} is a scheme for P.1, but {suite.name} poses {suite.problem}")
        require_learning_extra(name)
    try:
        reference = checked_function(LEARNERS.get(name, name))
    except ValueError as error:
        raise InputError(str(error)) from None
    location = locate(reference, Path(), [])
    keys = Function(
        name=reference.rpartition(":")[2],
        source=source_of(location),
        options=dict(options),
        seed=0,
        problem=suite.problem,
        rules=rules_of(problem_behind(suite.problem))._asdict(),
    )
    if (own := OwnScheme(keys, location)).learns:
        copies = deepcopy(examples())
        with showing_progress(f"Training {own.title}", lambda: f"{len(copies)} draws"):
            own.fit(copies)
    objective = objective_of(suite.problem, None, None)
    return lambda scenario, draw: own.run(scenario, draw, objective, Solver())


def solved_training(suite: Suite, count: int) -> list[Example]:
    """The suite's first training draws, each with the solution that the default effort finds."""
    examples: list[Example] = []
    with showing_progress(f"Solving training draws of {suite.name}", lambda: f"{len(examples)} of {count}"):
        for number in range(count):
            (scenario,) = suite.training(1, number)
            examples.append(Example(scenario, solve(scenario, suite.problem)))
    return examples


def _built_in(name: str, suite: Suite, options: Mapping[str, Any]) -> Entrant:
    scheme = scheme_of(name)
    if scheme.problem.needs_weight:
        raise InputError(f"{name} ignores deadlines and needs a weight, which no suite has")
    # A method for several problems, or a name that is also a method's, runs on the suite's problem.
    as_method = name != scheme.problem.name and suite.problem in scheme.method.solves
    if not as_method and scheme.problem.name in SUITES_OF.keys() - {suite.problem}:
        raise InputError(
            f"{name} is a scheme for {scheme.problem.name}, but {suite.name} poses {suite.problem}; "
            f"choose other suites with --problem {scheme.problem.name}"
        )
    arguments = {"problem": suite.problem, "method": name} if as_method else {"problem": name}
    arguments |= _solve_arguments(options)
    objective, rules = objective_of(suite.problem, None, None), rules_of(problem_behind(suite.problem))

    def run(scenario: Scenario, draw: int) -> Judged:
        with naming(name), Stopwatch() as watch:
            found = solve(scenario, energy="total", **arguments)  # type: ignore[arg-type]
        verdict = verdict_on(found, scenario, name, objective, Solver(), rules)
        return Judged(*verdict, {}, watch.seconds, watch.wall_seconds, watch.solve_calls)

    return run


def _solve_arguments(options: Mapping[str, Any]) -> dict[str, Any]:
    """A built-in scheme's options are `effort`, `backend` and the fields of `Settings`."""
    for name in options:
        check_choice("--option", name, (*_OF_SOLVE, *(field.name for field in fields(Settings))))
    with naming("--option"):
        settings = validate(SolverKeys, {key: options[key] for key in options.keys() - _OF_SOLVE})
        return {key: str(options[key]) for key in options.keys() & _OF_SOLVE} | {
            "settings": Settings(**settings.model_dump())
        }
