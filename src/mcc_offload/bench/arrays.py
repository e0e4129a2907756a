"""Scenarios and allocations as named arrays with the draws on the first axis, and back."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]


def stacked(draws: Iterable[Mapping[str, Any]]) -> Arrays:
    """One array for each name. Where a draw lacks the name, it has NaN. What no draw has is left out."""
    draws = [
        {name: value for name, value in one.items() if np.size(value) and value is not None} for one in draws
    ]
    shapes = {name: np.shape(value) for one in draws for name, value in one.items()}
    return {
        name: np.array([one.get(name, np.full(shape, np.nan)) for one in draws])
        for name, shape in shapes.items()
    }


def unstacked(arrays: Mapping[str, NDArray[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(arrays, values, strict=True)) for values in zip(*arrays.values(), strict=True)]
