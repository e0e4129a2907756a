"""Answers that come as arrays with the draws on the first axis, in a mapping or in a file."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mcc_offload.bench.arrays import Arrays, unstacked
from mcc_offload.errors import InputError, naming, suggestion
from mcc_offload.io.containers.formats import opened
from mcc_offload.io.containers.nodes import Cells, Node, Numbers, Other, Shape, Struct
from mcc_offload.model.allocation import INDICES
from mcc_offload.model.allocation_checks import checked_fields, field_shapes
from mcc_offload.model.choice_checks import NotFinite, OutOfDomain, PastTheEnd, numbers_of
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.judge import refusal


def answers_in(
    source: Mapping[str, Any] | str | os.PathLike[str], scenarios: Sequence[Scenario], whole: int
) -> list[object]:
    """An answer for each scenario. A mistake that concerns a whole array is bad input.

    If the scenarios are only the first of a suite's `whole` draws, the arrays may hold those or all.
    """
    if isinstance(source, Mapping):
        arrays = {name: _in_memory(name, value) for name, value in source.items()}
        return _answers(Struct(arrays, arrays.__getitem__), scenarios, whole)
    with naming(source), opened(Path(source), axes_declared=True) as node:
        return _answers(node, scenarios, whole)


def _in_memory(name: str, value: Any) -> Node:
    array = numbers_of(name, value)
    return Numbers(array.shape, lambda: array)


def _answers(node: Node, scenarios: Sequence[Scenario], whole: int) -> list[object]:
    if not (isinstance(node, Struct) and node.names):
        raise InputError("holds no named arrays; name them as the fields of Allocation")
    first = scenarios[0]
    shapes = field_shapes(first, cooperative=False) | dict.fromkeys(INDICES, first.shape)
    arrays: Arrays = {}
    for name in node.names:
        with naming(name):
            if name not in shapes:
                hint = ". Save a struct's fields with `save -struct`" * isinstance(node.field(name), Struct)
                raise InputError(f"is not a field of Allocation; {suggestion(name, shapes)}{hint}")
            arrays[name] = _read(node.field(name), (len(scenarios), *shapes[name]), whole)
    answers = list(unstacked(arrays))
    for answer in answers:
        _check_choices(answer, first)
    return [_unless_nan(answer, first) for answer in answers]


def _check_choices(answer: dict[str, Any], scenario: Scenario) -> None:
    """Refuse choices of a kind that would spoil every draw. Other faults make an outage of theirs alone."""
    choices = {name: answer[name] for name in ("offloads", *INDICES) if name in answer}
    try:
        checked_fields(scenario, choices, cooperative=False, seated=True)
    except PastTheEnd:
        raise
    except (NotFinite, OutOfDomain):
        pass


def _unless_nan(answer: dict[str, Any], scenario: Scenario) -> object:
    """NaN makes an outage, also where the judge would not look, as in a local user's station."""
    for name, array in answer.items():
        if np.isnan(array[scenario.is_present]).any():
            return refusal(NotFinite(f"{name}: holds NaN"))
    return answer


def _read(node: Node, shape: Shape, whole: int) -> Any:
    node = node.flags if isinstance(node, Other) and node.flags else node
    if not isinstance(node, Numbers):
        what = (
            node.what
            if isinstance(node, Other)
            else "a cell array"
            if isinstance(node, Cells)
            else "a struct"
        )
        raise InputError(f"must be an array of numbers, not {what}")
    found = node.shape + (1,) * (len(shape) - len(node.shape)) * node.trimmed
    if found not in (shape, (whole, *shape[1:])):
        if found[1:] == shape[1:]:
            raise InputError(
                f"has {found[0]} draws, but the suite has {shape[0]}. Give NaN for a draw without an answer"
            )
        axes = "[draw, cell, user" + ", antenna, antenna" * (len(shape) == 5) + "]"
        raise InputError(
            f"expected {axes} = {_in_words(shape)}, but got {_in_words(node.shape) or 'one number'}"
        )
    return node.read().reshape(found)[: shape[0]]


def _in_words(shape: Shape) -> str:
    return " x ".join(map(str, shape))
