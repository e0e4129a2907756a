"""The draws that a scheme learns from. None of them is ever judged."""

from typing import NamedTuple

from mcc_offload.errors import InputError
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution

FIRST_TRAINING_DRAW = 1_000_000  # above any that a figure can judge


class Example(NamedTuple):
    """A solved draw."""

    scenario: Scenario
    solution: Solution


def training_range(count: int, judged: int, available: float) -> range:
    """The numbers of the training draws. Of a file's draws, they are the last."""
    if available == float("inf"):
        return range(FIRST_TRAINING_DRAW, FIRST_TRAINING_DRAW + count)
    if judged + count > available:
        raise InputError(
            f"training_draws: {count} of them and {judged} others to judge need {judged + count} draws, "
            f"but the channel file holds {available:.0f}"
        )
    return range(int(available) - count, int(available))
