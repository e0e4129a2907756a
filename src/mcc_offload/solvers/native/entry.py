"""The kernel's compiled entry points, cached on disk."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from types import ModuleType
from typing import TypeVar, cast

import numba
from numba.core import event

from mcc_offload.arrays import Floats
from mcc_offload.fingerprint import code_fingerprint
from mcc_offload.solvers.native import beam_search, interior_point, values, water_level
from mcc_offload.solvers.native.beam_cost import Group
from mcc_offload.solvers.native.interior_point import Request, minimise
from mcc_offload.solvers.native.jit import FAST_MATH
from mcc_offload.solvers.native.layout import Layout
from mcc_offload.solvers.native.values import evaluate, load
from mcc_offload.solvers.native.workspace import Workspace

Function = TypeVar("Function", bound=Callable[..., object])


class _Compilation(event.Listener):
    """Tells the user, and turns Numba's loop vectoriser off meanwhile: it slows loops as short as ours.

    Numba has only a global switch for that, but it compiles one function at a time.
    """

    shown, vectorised = False, 1

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func.__module__ != __name__:
            return
        self.vectorised, numba.config.LOOP_VECTORIZE = numba.config.LOOP_VECTORIZE, 0
        if not self.shown:
            self.shown = True
            print(
                "mcc-offload: compiling the solver. This takes about a minute, and is then cached.",
                file=sys.stderr,
            )

    def on_end(self, ended: event.Event) -> None:
        if ended.data["dispatcher"].py_func.__module__ == __name__:
            numba.config.LOOP_VECTORIZE = self.vectorised


def _compiled(home: ModuleType) -> Callable[[Function], Function]:
    """`home` is the module of the kernel that the function calls."""

    def compile_function(function: Function) -> Function:
        # Numba watches this file alone, and cannot even read an index that names a module which has moved.
        # It names its files after the function, so each version of the source gets files of its own.
        function.__qualname__ = f"{function.__name__}_{code_fingerprint(str(home.__file__))}"
        compiled = numba.njit(fastmath=FAST_MATH, error_model="numpy", no_cfunc_wrapper=True, nogil=True)(
            function
        )
        if not numba.config.DISABLE_JIT:
            # With no folder to write to, neither the package's nor the user's, each process compiles anew.
            with suppress(RuntimeError):
                compiled.enable_caching()
        return compiled

    return compile_function


def _of_one_signature(compiled: Function) -> Function:
    """Skip Numba's look at the type of each of some 70 arrays, which costs as much as a Newton step.

    So every call must have the types of the first: contiguous arrays, as `arrange` and `allocate` make them.
    """

    @wraps(compiled, updated=())
    def call(*arguments: object) -> object:
        for version in getattr(compiled, "overloads", {}).values():
            return version.entry_point(*arguments)
        return compiled(*arguments)

    return cast(Function, call)


event.register("numba:compile", _Compilation())


@_of_one_signature
@_compiled(interior_point)
def run(
    layout: Layout, work: Workspace, x: Floats, request: Request, trace: Floats
) -> tuple[int, int, float]:
    return minimise(layout, work, x, request, trace)


@_of_one_signature
@_compiled(values)
def exact_values(layout: Layout, work: Workspace, x: Floats) -> bool:
    spare = work.scratch.matrices[0]
    return load(layout.links, x, work.trial) and evaluate(layout, work.anchor, False, spare, work.trial)


@_compiled(beam_search)
def search_group(
    group: Group, unit: float, starts: int, noise: Floats, best: Floats, memory: beam_search.Memory
) -> float:
    return beam_search.search_group(group, unit, starts, noise, best, memory)


@_compiled(water_level)
def least_costs(gains: Floats, prices: Floats, out: Floats) -> None:
    water_level.least_costs(gains, prices, out)
