"""A frozen suite: its networks, and the best that is known on each.

`NAME.yaml` says how the networks were drawn. `NAME.npz` holds them and their best allocations, and `NAME.csv`
the frozen objectives and bounds.
"""

import csv
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mcc_offload.api import Caller, objective_of, problem_behind
from mcc_offload.arrays import Flags, Floats
from mcc_offload.bench.answer_arrays import answers_in
from mcc_offload.bench.arrays import unstacked
from mcc_offload.bench.names import full_name
from mcc_offload.bench.recipe import SuiteKeys
from mcc_offload.errors import InputError, naming
from mcc_offload.io.text import read_mapping
from mcc_offload.io.validation import validate
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.judge import rules_of
from mcc_offload.runner.answers import completed
from mcc_offload.runner.training import FIRST_TRAINING_DRAW
from mcc_offload.runner.verdict import Judged, verdict_on
from mcc_offload.solvers.solver import Solver
from mcc_offload.study.config.keys import MAX_DRAWS

if TYPE_CHECKING:
    import pandas as pd

DRAWS = 50  # of every suite
BEST = "best_"  # before the names of the best allocations' arrays


@dataclass(frozen=True, eq=False)
class Suite:
    """Networks that are the same for everybody, with the best that is known on each.

    From `scenarios` on, each field has an entry for each scored draw, in the same order.

    Attributes:
        name: With its version.
        about: One line on its networks.
        problem: `joint`, which is P.1, or `offload`.
        scenarios: The networks.
        draws: Their numbers.
        best_known: The least objective known when the suite was frozen, in J. Scores are measured against it.
        best: The `Allocation` that reaches it.
        lower_bound: No allocation has a lower objective, in J.
        proved: Whether `lower_bound` shows that `best_known` is within 0.01% of the optimum.
    """

    name: str
    about: str
    problem: str
    scenarios: list[Scenario]
    draws: list[int]
    best_known: Floats
    best: list[Allocation]
    lower_bound: Floats
    proved: Flags

    def __repr__(self) -> str:
        return f"<Suite {self.name}: {len(self.draws)} draws of {self.about}>"

    def training(self, count: int, start: int = 0) -> list[Scenario]:
        """Draw networks of this suite's kind that are never scored.

        Args:
            count: How many; at most 100,000.
            start: The number of the first. All belong to one seeded sequence, so a later `start` gives fresh
                ones.

        Returns:
            The scenarios, unsolved.
        """
        for key, value in (("count", count), ("start", start)):
            if not isinstance(value, Integral) or value < 0:
                raise InputError(f"{key}: must be a whole number of at least 0, not {value!r:.60}")
        if count > MAX_DRAWS:
            raise InputError(f"count: must be at most {MAX_DRAWS}; take more in parts, with `start`")
        first = FIRST_TRAINING_DRAW + int(start)
        return [recipe_of(self.name).draw(number) for number in range(first, first + count)]

    def score(self, answers: Iterable[Any] | Mapping[str, Any] | str | os.PathLike[str]) -> "pd.DataFrame":
        """Judge an answer for each of `scenarios`.

        Args:
            answers: A list with an answer for each draw: an `Allocation`, a `Solution`, None, or a mapping of
                some fields of `Allocation`, whose other fields the solver optimises. Or else one mapping of
                such arrays with the draws on the first axis, or a .mat or .npz file of them.

        Returns:
            A DataFrame with a row for each draw. `gap` is the percentage by which `objective` is above
            `best_known`. Without a solution both are NaN, and `status` and `message` say why. `solver_chose`
            names the fields that were left to the solver.
        """
        return table_of(self, judged_answers(self, answers))


def load_suite(name: str) -> Suite:
    """Load one of the benchmark's frozen suites, such as `fifteen-v1`; docs/reference/suites.md lists them.

    Args:
        name: The suite. Without its version, it stands for the newest.

    Returns:
        The suite, with its networks and the best that is known on each.
    """
    return first_draws(full_name(name), DRAWS)


def first_draws(name: str, count: int) -> Suite:
    with (file_of(name, "csv")).open() as file:
        rows = list(csv.DictReader(file))[:count]
    with np.load(file_of(name, "npz")) as file:
        arrays = {key: array[:count] for key, array in file.items()}
    best = {key.removeprefix(BEST): arrays.pop(key) for key in list(arrays) if key.startswith(BEST)}
    return Suite(
        name,
        about=recipe_of(name).about,
        problem=recipe_of(name).problem,
        scenarios=[Scenario(**fields) for fields in unstacked(arrays)],
        draws=[int(row["draw"]) for row in rows],
        best_known=np.array([float(row["best_known"]) for row in rows]),
        best=[Allocation(**fields) for fields in unstacked(best)],
        lower_bound=np.array([float(row["lower_bound"]) for row in rows]),
        proved=np.array([row.get("proved") == "True" for row in rows]),
    )


@cache
def recipe_of(name: str) -> SuiteKeys:
    return validate(SuiteKeys, read_mapping(file_of(name, "yaml")))


def judged_answers(suite: Suite, answers: Any) -> list[Judged]:
    if isinstance(answers, Mapping | str | os.PathLike):
        answers = answers_in(answers, suite.scenarios, DRAWS)
    elif not isinstance(answers, Iterable):
        raise InputError(
            f"answers: expected a list with an answer for each draw, not {type(answers).__name__}"
        )
    if len(answers := list(answers)) != len(suite.draws):
        raise InputError(
            f"answers: {suite.name} has {len(suite.draws)} draws, but got {len(answers)} answers"
        )
    problem, objective = problem_behind(suite.problem), objective_of(suite.problem, None, None)
    judged = []
    for draw, scenario, answer in zip(suite.draws, suite.scenarios, answers, strict=True):
        with naming(f"draw {draw}"):
            solver = Solver()
            result, chosen = completed(answer, scenario, Caller(solver, suite.problem))
            verdict = verdict_on(result, scenario, "answers", objective, solver, rules_of(problem))
        judged.append(Judged(*verdict, {}, solve_calls=int(bool(chosen)), solver_chose=chosen))
    return judged


def table_of(suite: Suite, judged: Sequence[Judged]) -> "pd.DataFrame":
    """A row for each draw."""
    import pandas as pd

    objective = np.array([one.solution.objective for one in judged], float)
    return pd.DataFrame(
        {
            "suite": suite.name,
            "draw": suite.draws,
            "objective": objective,
            "best_known": suite.best_known,
            "gap": 100 * (objective / suite.best_known - 1),
            "lower_bound": suite.lower_bound,
            "proved": suite.proved,
            "status": [one.solution.status for one in judged],
            "message": [one.solution.message for one in judged],
            "solver_chose": [" ".join(one.solver_chose) for one in judged],
            "solve_calls": [one.solve_calls for one in judged],
        }
    )


def file_of(name: str, suffix: str) -> Path:
    """A suite's values ("yaml"), its table of best objectives ("csv"), or its arrays ("npz")."""
    return Path(__file__).with_name("suites") / name / f"{name}.{suffix}"
