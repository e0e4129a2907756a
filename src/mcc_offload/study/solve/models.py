"""Handing a trained scheme from the job that fits it to the jobs that run it.

Only the object is stored, but `fit` may have left its training in a global variable or on the class. So the
object's answers on a few training draws are stored too. A job that does not get them again fits it anew.
"""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np

from mcc_offload.errors import InputError
from mcc_offload.io.atomic import replacing, write_text
from mcc_offload.runner.loaded_files import EditedDuringRun
from mcc_offload.runner.own import OwnScheme
from mcc_offload.runner.source import Location
from mcc_offload.runner.training import Example
from mcc_offload.study.solve.records import Point, objective_and_solver

Examples = Callable[[], Iterator[Example]]  # each call gives fresh ones, since `fit` may change them
_TEST_DRAWS = 3


def untrained_scheme(point: Point, location: Location) -> OwnScheme:
    return OwnScheme(point["function"], location, *objective_and_solver(point))


def fit_and_store(point: Point, location: Location, examples: Examples) -> None:
    scheme, path = untrained_scheme(point, location), Path(location["model"])
    untrained = scheme.pickled()
    _fit(scheme, examples)
    trained = scheme.pickled()
    answers = None if trained in (None, untrained) else _answers(scheme, examples)
    write_text(_answers_file(path), json.dumps(answers))
    with replacing(path) as partial:
        partial.write_bytes(trained or b"")


def trained_scheme(point: Point, location: Location, examples: Examples) -> OwnScheme:
    """The scheme as `fit` left it."""
    path = Path(location["model"])
    if (expected := json.loads(_answers_file(path).read_text())) is not None:
        scheme = untrained_scheme(point, location)
        with _logging_failure():
            scheme.restore(path)
            if np.allclose(_answers(scheme, examples), expected, rtol=1e-6, atol=0, equal_nan=True):
                scheme.restore(path)  # without the traces of those draws
                return scheme
    scheme = untrained_scheme(point, location)
    print(
        f"note: {scheme.title} is trained again for each batch, since pickle does not bring back the trained "
        "object. To spare that, keep all that fit learns in attributes of self, and no lambda among them.",
        file=sys.__stderr__,
        flush=True,
    )
    _fit(scheme, examples)
    return scheme


def _fit(scheme: OwnScheme, examples: Examples) -> None:
    given = list(examples())
    print(f"{sum(one.solution.feasible for one in given)} of {len(given)} training draws have a solution")
    scheme.fit(given)


def _answers(scheme: OwnScheme, examples: Examples) -> list[float]:
    """What the scheme's answers to the first training draws cost; negative if they are refused."""
    costs = [np.nan] * _TEST_DRAWS
    for draw, (scenario, _) in enumerate(islice(examples(), _TEST_DRAWS)):
        with _logging_failure():  # it stops the run if a judged draw meets it too
            costs[draw] = scheme.run(scenario, draw).cost
    return costs


@contextmanager
def _logging_failure() -> Iterator[None]:
    """Go on after a failure of the user's code."""
    try:
        yield
    except EditedDuringRun:
        raise
    except InputError as error:
        print(f"While checking the stored model: {error}".replace("\n", "\n  "))


def _answers_file(model: Path) -> Path:
    return model.with_suffix(".answers.json")
