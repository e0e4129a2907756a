"""A scheme by its name, as a function from a draw to the judge's verdict under P.1."""

from collections.abc import Callable
from copy import deepcopy
from pathlib import Path

from mcc_offload.api import problem_behind, solve
from mcc_offload.bench.suite import Suite
from mcc_offload.clock import processor_seconds
from mcc_offload.errors import InputError, suggestion
from mcc_offload.formulation.objectives import Objective
from mcc_offload.learning import LEARNERS, require_learning_extra
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.joint import JOINT
from mcc_offload.problems.judge import rules_of
from mcc_offload.schemes import BUILT_IN
from mcc_offload.solvers.solver import Solver
from mcc_offload.study.config.keys import checked_function
from mcc_offload.study.user.run import Function, Judged, OwnScheme, verdict_on
from mcc_offload.study.user.source import locate, source_of

Entrant = Callable[[Scenario, int], Judged]
_RULES = rules_of(JOINT)


def entrant(name: str, suite: Suite, training_draws: int) -> Entrant:
    """A class with `fit` is trained on the suite's own kind of network first."""
    if name in BUILT_IN:
        return _built_in(name)
    if name in LEARNERS:
        require_learning_extra(name)
    elif ":" not in name:
        known = suggestion(name, (*BUILT_IN, *LEARNERS))
        raise InputError(f"'{name}' is neither FILE.py:NAME nor a built-in scheme; {known}")
    try:
        reference = checked_function(LEARNERS.get(name, name))
    except ValueError as error:
        raise InputError(str(error)) from None
    location = locate(reference, Path(), [])
    keys = Function(
        name=reference.rpartition(":")[2],
        source=source_of(location),
        options={},
        seed=0,
        problem="joint",
        rules=_RULES._asdict(),
    )
    if (own := OwnScheme(keys, location)).learns:
        own.fit(deepcopy(suite.examples(training_draws)))
    return lambda scenario, draw: own.run(scenario, draw, Objective(), Solver())


def _built_in(name: str) -> Entrant:
    if problem_behind(name).needs_weight:
        raise InputError(f"{name} ignores deadlines, but the suites pose P.1, which has them")

    def run(scenario: Scenario, draw: int) -> Judged:
        start = processor_seconds()
        found = solve(scenario, name, energy="total")
        seconds = processor_seconds() - start
        return Judged(*verdict_on(found, scenario, name, Objective(), Solver(), _RULES), {}, seconds)

    return run
