"""Finding a user's function or class, training it, and running it on one draw."""

import inspect
import io
import pickle
import random
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager, nullcontext
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any, NotRequired, TypedDict, cast

import numpy as np

from mcc_offload.api import Caller, problem_behind
from mcc_offload.clock import Stopwatch
from mcc_offload.errors import InputError, naming
from mcc_offload.formulation.objectives import Objective
from mcc_offload.model.scenario import Scenario
from mcc_offload.model.streams import Stream
from mcc_offload.problems.judge import Rules
from mcc_offload.runner import source
from mcc_offload.runner.answers import completed, parted
from mcc_offload.runner.loaded_files import LoadedFiles
from mcc_offload.runner.source import Location
from mcc_offload.runner.verdict import Judged, verdict_on
from mcc_offload.solution import Solution
from mcc_offload.solvers.backend import Tally
from mcc_offload.solvers.solver import Solver

SUPPLIED = ("rng", "solve", "weight")  # parameters that the study fills in, if the function has them


class Training(TypedDict):
    point: str  # whose solutions it learns from
    draws: list[str]  # its batches


class Function(TypedDict):
    """All that decides a function's result, apart from the network."""

    name: str
    source: str  # a hash
    options: dict[str, Any]
    seed: int
    problem: str  # that it is held to
    rules: dict[str, Any]  # the judge's
    reference: NotRequired[str]  # as the study has it, since files of one content may load unlike others
    if_taken: NotRequired[str]  # a swept option, of which the plan could not tell whether it takes it
    training: NotRequired[Training]


def find_function(reference: str, folder: Path, data: list[str], **keys: Any) -> tuple[Function, Location]:
    """Find FILE.py:NAME or MODULE:NAME without running it. `keys`: its options, seed, problem and rules."""
    location, name = source.locate(reference, folder, data), reference.rpartition(":")[2]
    keys |= {"name": name, "source": source.source_of(location), "reference": reference}
    return cast(Function, keys), location


class OwnScheme:
    """A user's scheme, loaded and ready to run."""

    keeps_state = True  # or at least it may

    def __init__(self, keys: Function, location: Location, objective: Objective, solver: Solver) -> None:
        self._objective, self.solver = objective, solver
        self._keys, self.title = keys, f"{Path(location['file']).name}:{keys['name']}"
        if source.source_of(location) != keys["source"]:
            raise InputError(
                f"{self.title}, or a file under its `files`, was edited during the run; run again"
            )
        self._notes = LoadedFiles(location) if "notes" in location else None
        self._folder, self._options = Path.cwd(), keys["options"]
        self._arguments, self.untrained = [location["file"]], False
        _seed_global_generators(keys["seed"], Stream.IMPORT)
        with self._running("could not be imported"):
            self._module = module = source.load(location)
            self._function: Any = getattr(module, keys["name"])
            self._default_problem = _default_problem(keys["problem"], tuple(getattr(module, "SOLVES", ())))
            if "if_taken" in keys and not _takes(self._function, keys["if_taken"]):
                self._options = {key: item for key, item in self._options.items() if key != keys["if_taken"]}
        if isinstance(self._function, type):
            _seed_global_generators(keys["seed"], Stream.IMPORT)  # the import may have loaded PyTorch
            with self._running("could not be built with its options"):
                self._function, self._options = self._function(**deepcopy(self._options)), {}
        try:
            signature = inspect.signature(self._function)
            self._supplied = [name for name in SUPPLIED if name in signature.parameters]
            signature.bind(None, **dict.fromkeys(self._supplied) | self._options)
        except TypeError as error:
            raise InputError(
                f"{self.title} cannot be called with a scenario and its options: {error}"
            ) from None
        self.untrained = self.learns

    @property
    def learns(self) -> bool:
        return callable(getattr(self._function, "fit", None))

    def fit(self, examples: Sequence[tuple[Scenario, Solution]]) -> None:
        if not self.learns:
            raise InputError(f"training_draws: {self.title} is not a class with a method fit(examples)")
        _seed_global_generators(self._keys["seed"], Stream.FITTING)
        self.untrained = False
        with self._running("failed in fit"):
            self._function.fit(examples)

    def pickled(self) -> bytes | None:
        """The object as it is now, if it can be pickled. Once it is trained, its libraries are noted."""
        pickler = _NamingPickler(content := io.BytesIO())
        with self._running("could not be stored"):
            try:
                pickler.dump(self._function)
                stored = content.getvalue()
            except Exception as error:  # whatever an object's own methods raise
                print(f"{self.title} cannot be pickled: {error}")
                stored = None
        if self._notes and not self.untrained:
            self._notes.note_libraries(pickler.modules | set(map(_module_of, vars(self._module).values())))
        return stored

    def restore(self, path: Path) -> None:
        content, self.untrained = path.read_bytes(), False
        with self._running(f"could not be restored from {path}"):
            self._function = pickle.loads(content)

    def run(self, scenario: Scenario, draw: int) -> Judged:
        objective, solver = self._objective, replace(self.solver, tally=Tally())
        supplied = {
            "rng": np.random.default_rng([self._keys["seed"], Stream.SCHEME, draw]),
            "solve": Caller(solver, self._default_problem, objective).solve,
            "weight": objective.weight,
        }
        # Copies, so that a function that changes its arguments changes neither its judge nor later draws.
        arguments = {name: supplied[name] for name in self._supplied} | deepcopy(self._options)
        _seed_global_generators(self._keys["seed"], Stream.GLOBAL, draw)
        network = deepcopy(scenario)
        with self._running(f"failed on draw {draw}"), Stopwatch() as watch:
            returned = self._function(network, **arguments)
        with naming(f"{self.title}, draw {draw}"):
            with watch:
                answer, measures, trace = parted(returned)
                held_to = Caller(solver, self._keys["problem"], objective)
                result, chosen = completed(answer, scenario, held_to)
            rules = Rules(**self._keys["rules"])
            solution, miss = verdict_on(result, scenario, self._keys["name"], objective, solver, rules, trace)
        return Judged(solution, miss, measures, watch.seconds, watch.wall_seconds, watch.solve_calls, chosen)

    @contextmanager
    def _running(self, failure: str) -> Iterator[None]:
        """Run the user's code, note what it loads, and report its errors.

        It has a working folder and a command line of its own, as if it had been started without arguments.
        """
        failure += ", and has a method fit but no training_draws" * self.untrained
        ours, sys.argv = sys.argv, self._arguments
        try:
            with (
                self._notes.noting() if self._notes else nullcontext(),
                chdir(self._folder),
                _showing_traceback(f"{self.title} {failure}"),
            ):
                yield
                self._folder = Path.cwd()
        finally:
            self._arguments, sys.argv = sys.argv, ours


class _NamingPickler(pickle.Pickler):
    """Collects the names of the modules that define what it pickles."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules = set[str]()

    def reducer_override(self, value: object) -> Any:
        self.modules.add(_module_of(value))
        return NotImplemented


def _module_of(value: object) -> str:
    if inspect.ismodule(value):
        return value.__name__
    return str((value if inspect.isclass(value) or inspect.isfunction(value) else type(value)).__module__)


def _default_problem(held_to: str, declared: tuple[str, ...]) -> str:
    """The problem that a scheme's `solve` runs if none is named. `declared` is its file's SOLVES."""
    if held_to in declared or not problem_behind(held_to).admits_joint:
        return held_to
    return declared[0] if declared else "joint"


@contextmanager
def _showing_traceback(what: str) -> Iterator[None]:
    """Turn an exception into an error with the frames from the user's code on."""
    try:
        yield
    except (Exception, SystemExit) as error:
        report = traceback.TracebackException.from_exception(error)
        while report.stack and _is_ours(report.stack[0].filename):
            del report.stack[0]
        raise InputError(f"{what}:\n{''.join(report.format()).rstrip()}") from None


def _is_ours(file: str) -> bool:
    return Path(file).parent == Path(__file__).parent or "importlib" in file or "contextlib" in file


def _takes(function: Any, option: str) -> bool:
    parameters = inspect.signature(function).parameters
    return option in parameters or any(one.kind is one.VAR_KEYWORD for one in parameters.values())


def _seed_global_generators(*key: int) -> None:
    """Seed Python, NumPy and PyTorch, so that a draw does not depend on the draws before it."""
    seed = int(np.random.SeedSequence(key).generate_state(1)[0])
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    if torch := sys.modules.get("torch"):
        torch.manual_seed(seed)
