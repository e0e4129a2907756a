"""Compiling an entry point of the kernel, with a cache whose faults never stop a solve."""

import inspect
import sys
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from mcc_offload.fingerprint import code_fingerprint, file_fingerprint, fingerprint
from mcc_offload.solvers.jit import FAST_MATH
from mcc_offload.solvers.native import cache_files

Function = TypeVar("Function", bound=Callable[..., object])

_jit = numba.njit(fastmath=FAST_MATH, error_model="numpy", no_cfunc_wrapper=True, nogil=True)
_entry_points: set[Callable[..., object]] = set()


@cache
def _say_once(line: str) -> None:
    print(f"mcc-offload: {line}", file=sys.stderr)


def _say_not_cached(cause: str) -> None:
    _say_once(
        f"the compiled solver cannot be cached ({cause}), so each run compiles it. "
        "Set NUMBA_CACHE_DIR to a folder that you can write to, with 10 MB free."
    )


class _Compilation(event.Listener):
    """Tells the user, and turns Numba's loop vectoriser off meanwhile: it slows loops as short as ours.

    Numba has only a global switch for that, but it compiles one function at a time.
    """

    vectorised = 1

    def on_start(self, started: event.Event) -> None:
        compiled = started.data["dispatcher"]
        if compiled.py_func in _entry_points:
            self.vectorised, numba.config.LOOP_VECTORIZE = numba.config.LOOP_VECTORIZE, 0
            cached = ", and is then cached" if compiled.stats.cache_path else ""
            _say_once(f"compiling the solver. This takes about a minute{cached}.")

    def on_end(self, ended: event.Event) -> None:
        if ended.data["dispatcher"].py_func in _entry_points:
            numba.config.LOOP_VECTORIZE = self.vectorised


event.register("numba:compile", _Compilation())


def entry_point(home: ModuleType, *, one_signature: bool = False) -> Callable[[Function], Function]:
    """`home` is the module of the kernel that the function calls.

    `one_signature` skips Numba's look at the type of each of some 70 arrays, which costs as much as a Newton
    step. Every call must then have the types of the first.
    """

    def compile_function(function: Function) -> Function:
        if numba.config.DISABLE_JIT:
            return function
        _entry_points.add(function)
        function.__qualname__ = _cache_name(function, home)
        compiled = _dispatcher(function)
        machine_code: list[Callable[..., object]] = []  # looking it up would hash all its types each time

        @wraps(compiled, updated=())
        def call(*arguments: object) -> object:
            if machine_code:
                return machine_code[0](*arguments)
            result = _call_and_seal(compiled, arguments)
            if one_signature:
                machine_code.extend(version.entry_point for version in compiled.overloads.values())
            return result

        return cast(Function, call)

    return compile_function


def _cache_name(function: Callable[..., object], home: ModuleType) -> str:
    """Numba names its files after the function, so this gives each build files of its own.

    Numba watches only the function's own file. It also numbers the builds in an index without a lock, and
    writes the index first. So builds that shared an index could be handed each other's machine code.
    """
    sources = [
        code_fingerprint(str(home.__file__)),
        code_fingerprint(__file__),
        file_fingerprint(Path(inspect.getfile(function))),
    ]
    return f"{function.__name__}_{fingerprint([sources, numba.__version__, cache_files.processor()])}"


def _dispatcher(function: Callable[..., object]) -> Any:
    compiled = _jit(function)
    try:
        compiled.enable_caching()
        cache_files.discard_damaged(Path(compiled.stats.cache_path), function.__qualname__)
    except RuntimeError:
        _say_not_cached("neither the package's folder nor your home can be written to")
    except OSError as error:
        _say_not_cached(f"{compiled.stats.cache_path}: {error.strerror}")
        return _jit(function)
    return compiled


def _call_and_seal(compiled: Any, arguments: tuple[object, ...]) -> object:
    known = len(compiled.overloads)
    try:
        return compiled(*arguments)
    except OSError as error:
        # The kernel touches no file, so saving it failed. Numba keeps it in memory, and has not run it yet.
        _say_not_cached(f"{compiled.stats.cache_path}: {error.strerror}")
        return compiled(*arguments)
    finally:
        if len(compiled.overloads) > known and compiled.stats.cache_misses and compiled.stats.cache_path:
            cache_files.seal(Path(compiled.stats.cache_path), compiled.py_func.__qualname__)
