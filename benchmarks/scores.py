"""Score every built-in method on every suite, and write benchmarks/scores.csv and its picture.

With names of suites as arguments, only their rows are measured again.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from mcc_offload import load_suite
from mcc_offload.bench.command import TRAINING_DRAWS
from mcc_offload.bench.entrants import entrant, solved_training
from mcc_offload.bench.scores import in_turns, score_of, timed_table
from mcc_offload.bench.suite import SUITES, Suite
from mcc_offload.io.atomic import write_csv
from mcc_offload.learning import LEARNERS
from mcc_offload.problems.joint import JOINT
from mcc_offload.schemes import BUILT_IN, METHODS

TABLE = Path(__file__).with_name("scores.csv")
MORE_TRAINING = {"small-v1": 8000}  # where a draw is cheap
AS_PUBLISHED = "Algorithm 1"


def schemes(problem: str) -> dict[str, tuple[str, dict[str, Any]]]:
    """Each row's name, with its scheme and options."""
    methods = [name for name in BUILT_IN if name in METHODS and problem in METHODS[name].solves]
    if problem != "joint":
        return {name: (name, {}) for name in (problem, *methods, "local")}
    others = (*reversed(JOINT.restrictions), *methods, *LEARNERS)
    return {"joint": ("joint", {}), AS_PUBLISHED: ("joint", {"effort": "paper"})} | {
        name: (name, {}) for name in others
    }


def rows(suite: Suite) -> Iterator[dict[str, Any]]:
    count = MORE_TRAINING.get(suite.name, TRAINING_DRAWS)
    examples = cache(lambda: solved_training(suite, count))
    entrants = {
        name: entrant(scheme, suite, options, examples)
        for name, (scheme, options) in schemes(suite.problem).items()
    }
    judged = in_turns(entrants, suite)
    for name, runs in judged.items():
        score = score_of(timed_table(suite, name, runs, judged[suite.problem]), {})._asdict()
        del score["options"], score["solver_chose"]
        yield score | {"training_draws": count * (name in LEARNERS)}


def main(suites: Annotated[list[str] | None, typer.Argument()] = None) -> None:
    for suite in map(load_suite, suites or SUITES):
        print(measured := pd.DataFrame(rows(suite)), flush=True)
        others = pd.read_csv(TABLE).query("suite != @suite.name")
        table = pd.concat([measured, others])
        write_csv(TABLE, table.sort_values("suite", key=lambda names: names.map(SUITES.index), kind="stable"))


if __name__ == "__main__":
    typer.run(main)
