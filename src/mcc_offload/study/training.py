"""Fitting a user's class to solved draws. None of them is ever judged."""

from pathlib import Path
from typing import NamedTuple

from mcc_offload.errors import InputError
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.study.solve.batches import read_batch, scenarios
from mcc_offload.study.user.run import Function, OwnScheme
from mcc_offload.study.user.source import Location

FIRST_TRAINING_DRAW = 1_000_000  # above any that a figure can judge


class Example(NamedTuple):
    scenario: Scenario
    solution: Solution


def training_range(count: int, judged: int, available: float) -> range:
    """Of a file's draws, the last ones train."""
    if available == float("inf"):
        return range(FIRST_TRAINING_DRAW, FIRST_TRAINING_DRAW + count)
    if judged + count > available:
        raise InputError(
            f"training_draws: {count} of them and {judged} others to judge need {judged + count} draws, "
            f"but the channel file holds {available:.0f}"
        )
    return range(int(available) - count, int(available))


def fit(function: Function, location: Location, batches: list[tuple[str, str]], output: str) -> None:
    """Each of `batches` is a file of solutions and that of their channels."""
    scheme, examples = OwnScheme(function, location), []
    for batch, channels in batches:
        point, records = read_batch(Path(batch))
        for draw, scenario in scenarios(point, Path(channels)):
            examples.append(Example(scenario, Solution.from_dict(records[draw]["solution"])))
    print(
        f"{sum(one.solution.feasible for one in examples)} of {len(examples)} training draws have a solution"
    )
    scheme.fit(examples)
    scheme.save(Path(output))
