"""The built-in schemes by name. A scheme is a method on a problem.

A method is one file in methods/ or baselines/. The file `my_way.py` gives the method `my-way`, and holds:

- the function `my_way`. It takes `variant` and `solver`, or else `scenario` and any of `solve`, `rng` and
  `weight` like a user's scheme;
- `SOLVES`, the names of its problems. Named alone, it runs on the first;
- optionally `TRAITS`, a `Traits`, which says how studies draw it, estimate its time and file its results;
- optionally `check(variant)`, which refuses what it cannot do, in place of the limit on a program's size;
- optionally `TAKES_RIVALS = True`, if it is to restart from a restricted problem's solution that beats it.

A file of learning/ with `SOLVES` gives a scheme that is trained first. It holds a class, such as `MyWay`.
"""

import inspect
from collections import UserDict
from collections.abc import Callable, Collection
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from mcc_offload.discovery import modules_defining
from mcc_offload.errors import InputError, suggestion, warn
from mcc_offload.fingerprint import code_fingerprint, fingerprint
from mcc_offload.formulation.sizes import check_allocation_size, check_program_size
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.scenario import Scenario
from mcc_offload.problems.catalogue import FILES, PROBLEMS
from mcc_offload.problems.problem import Problem
from mcc_offload.traits import Traits

RUN_EVENT = "mcc_offload.solve"  # an audit event, which tells a study what a user's scheme calls

_code_of = cache(code_fingerprint)


class Method(NamedTuple):
    name: str
    run: Callable[..., Any]
    parameters: Collection[str]
    solves: tuple[str, ...]
    check: Callable[[Variant], None]
    takes_rivals: bool
    file: str
    traits: Traits


class Scheme(NamedTuple):
    name: str
    problem: Problem
    method: Method

    @property
    def rivals(self) -> tuple[str, ...]:
        """The schemes that it must not be worse than, the most restricted first."""
        return self.problem.restrictions if self.method.takes_rivals else ()

    @property
    def traits(self) -> Traits:
        return self.problem.traits if self.method.name == self.problem.method else self.method.traits

    @property
    def code(self) -> str:
        """A hash of its own code: its problem's, its method's, and that of the schemes that it may call."""
        called = {self.problem.name, *self.rivals} - {self.name}
        own = [_code_of(file) for file in (FILES[self.problem.name], self.method.file)]
        return fingerprint([own, [scheme_of(name).code for name in sorted(called)]])

    def check(self, base: Variant) -> None:
        variant = self.problem.posed(base)
        check_allocation_size(variant, self.name)
        self.method.check(variant)
        if self.problem.offloads and not self.problem.seats:
            _warn_of_nominal_cells(base.scenario, self.name)
            if (resources := base.scenario.resource_count) < (users := base.scenario.is_present.sum(1).max()):
                warn(
                    f"resources: {self.name} gives each of a cell's {users} users its own, so it uses more "
                    f"spectrum than the {resources} that are given. `offload` keeps to them"
                )


def _warn_of_nominal_cells(scenario: Scenario, name: str) -> None:
    """For a problem in which a user's cell is its station."""
    if not scenario.cells_are_nominal:
        return
    gain = (abs(scenario.uplink) ** 2).sum((-1, -2))
    if misfiled := ((gain.max(-1) > gain.diagonal(axis1=0, axis2=2).T) & scenario.is_present).sum():
        warn(
            f"problem: {name} holds each user at the station of its cell, but these users were filed into "
            f"cells in their order, and {misfiled} of {scenario.is_present.sum()} hear another station "
            "better. `offload` chooses the stations. To have users in cells, give gains with "
            "`axes: [cell, user, station]`, or draw `channels.users` for each cell"
        )


def _method_in(module: ModuleType) -> Method:
    stem = module.__name__.rpartition(".")[2]
    function = getattr(module, stem)
    return Method(
        stem.replace("_", "-"),
        function,
        tuple(inspect.signature(function).parameters),
        tuple(module.SOLVES),
        getattr(module, "check", check_program_size),
        getattr(module, "TAKES_RIVALS", False),
        str(module.__file__),
        getattr(module, "TRAITS", Traits()),
    )


class _Methods(UserDict[str, Any]):
    """Holds a module's name until its method is first used, since some take long to import."""

    def __getitem__(self, name: str) -> Method:
        if isinstance(module := self.data[name], str):
            self.data[name] = _method_in(import_module(module))
        return self.data[name]


METHODS = _Methods(modules_defining("SOLVES", "methods", "baselines"))
LEARNERS = modules_defining("SOLVES", "learning")
_DEFAULT_METHODS = {problem.method for problem in PROBLEMS.values()}
BUILT_IN = (*PROBLEMS, *(name for name in METHODS if name not in _DEFAULT_METHODS))


def check_choice(key: str, value: str, known: Collection[str]) -> None:
    if value not in known:
        raise InputError(f"{key}: '{value}' is unknown; {suggestion(value, known)}")


def learner_of(name: str) -> tuple[str, str]:
    """A built-in learner's class as MODULE:NAME, and its problem."""
    return f"{LEARNERS[name]}:{name.title().replace('-', '')}", import_module(LEARNERS[name]).SOLVES[0]


def traits_of(name: str, method: str | None = None) -> Traits:
    """The traits of a built-in scheme or learner."""
    if name in LEARNERS:
        return getattr(import_module(LEARNERS[name]), "TRAITS", Traits())
    return scheme_of(name, method).traits


def scheme_of(name: str, method: str | None = None) -> Scheme:
    """Look up a problem, which has a default method, or a method, which has a default problem."""
    if name in LEARNERS:
        raise InputError(f"problem: {name} must be trained first, so it runs only in a study or in `bench`")
    check_choice("problem", name, BUILT_IN)
    problem = PROBLEMS[name if name in PROBLEMS else METHODS[name].solves[0]]
    if method is None:
        return Scheme(name, problem, METHODS[problem.method if name in PROBLEMS else name])
    check_choice("method", method, METHODS)
    if name not in PROBLEMS:
        raise InputError(f"method: {name} is a method itself; name a problem, such as {problem.name}")
    if name not in METHODS[method].solves:
        raise InputError(f"method: {method} does not solve {name}, only {', '.join(METHODS[method].solves)}")
    return Scheme(name, problem, METHODS[method])
