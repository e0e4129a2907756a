"""The files of `bench --export`, and the table that `--against` reads back."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.io

from mcc_offload.bench.arrays import Arrays, stacked
from mcc_offload.bench.suite import BEST, Suite
from mcc_offload.errors import InputError, naming
from mcc_offload.io.atomic import replacing
from mcc_offload.io.solution_file import for_matlab
from mcc_offload.io.text import read_text
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.scenario_checks import PER_CELL, PER_USER
from mcc_offload.runner.training import Example


def suite_arrays(suite: Suite) -> Arrays:
    """The networks, and the best that is known on each."""
    best = stacked(map(vars, suite.best))
    return (
        stacked(map(_in_full, suite.scenarios))
        | {"draw": np.array(suite.draws), "best_known": suite.best_known}
        | {"lower_bound": suite.lower_bound, "proved": suite.proved}
        | {BEST + name: array for name, array in best.items()}
    )


def training_arrays(examples: Sequence[Example]) -> Arrays:
    """The networks and their solutions, which are NaN where none was found."""
    objective = np.array([solution.objective for _, solution in examples], float)
    return (
        stacked(_in_full(scenario) for scenario, _ in examples)
        | stacked(vars(solution.allocation) if solution.allocation else {} for _, solution in examples)
        | {"objective": objective}
    )


def _in_full(scenario: Scenario) -> dict[str, Any]:
    """Its fields, each with all of its axes, so that a reader need not broadcast."""
    shapes = dict.fromkeys(PER_USER, scenario.shape) | dict.fromkeys(PER_CELL, scenario.shape[:1])
    spread = {name: np.full(shape, getattr(scenario, name)) for name, shape in shapes.items()}
    return vars(scenario) | spread | {"present": scenario.is_present}


def write_arrays(path: Path, arrays: Arrays) -> None:
    """As MATLAB's format if the name ends in .mat, and else as NumPy's."""
    with naming(path), replacing(path) as partial, partial.open("wb") as file:
        if path.suffix.lower() == ".mat":
            scipy.io.savemat(file, for_matlab(arrays), oned_as="column", do_compression=True)
        else:
            np.savez_compressed(file, **arrays)  # type: ignore[arg-type]


def saved_gaps(path: Path, suite: Suite) -> list[float]:
    """The gap on each of the suite's draws, from a table that `--table` wrote. An outage has NaN."""
    with naming(path):
        text = read_text(path)
        try:
            columns = {"suite": str, "draw": int, "gap": float}
            table = pd.read_csv(io.StringIO(text), usecols=list(columns), dtype=columns)
        except ValueError as error:
            raise InputError(f"is not a table as `bench --table` writes it: {error}") from None
        gaps = table[table["suite"] == suite.name].set_index("draw")["gap"]
        if gaps.index.has_duplicates:
            raise InputError(
                f"has several rows for draw {gaps.index[gaps.index.duplicated()][0]} of {suite.name}"
            )
        if missing := [draw for draw in suite.draws if draw not in gaps.index]:
            raise InputError(
                f"lacks {len(missing)} of the {len(suite.draws)} draws of {suite.name}, such as draw "
                f"{missing[0]}. Was it written with other --suite or --quick options?"
            )
        return gaps[suite.draws].tolist()
