"""Compiling an entry point of the kernel, with a cache whose faults never stop a solve."""

import inspect
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, wraps
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from mcc_offload.fingerprint import code_fingerprint, file_fingerprint, fingerprint
from mcc_offload.progress import showing_progress
from mcc_offload.solvers.jit import FAST_MATH
from mcc_offload.solvers.native import cache_files

Function = TypeVar("Function", bound=Callable[..., object])

_jit = numba.njit(_nrt=False, fastmath=FAST_MATH, error_model="numpy", no_cfunc_wrapper=True, nogil=True)
_expected: dict[Callable[..., object], float] = {}  # the seconds that each entry point takes to compile
_taken: dict[Callable[..., object], float] = {}  # and those that it took in this process


@cache
def _say_once(line: str) -> None:
    print(f"mcc-offload: {line}", file=sys.stderr)


def _say_not_cached(cause: str) -> None:
    _say_once(
        f"the compiled solver cannot be cached ({cause}), so each run compiles it. "
        "Set NUMBA_CACHE_DIR to a folder that you can write to, with 10 MB free."
    )


@contextmanager
def _compiling(function: Callable[..., object], is_cached: bool) -> Iterator[None]:
    """Tell the user how long it takes. The entry points of one folder count as the parts of one solver."""
    folder, began = Path(inspect.getfile(function)).parent, time.monotonic()
    parts = [part for part in _expected if Path(inspect.getfile(part)).parent == folder]
    total, cached = sum(_expected[part] for part in parts), ", and is then cached" * is_cached
    _say_once(f"compiling the solver. This takes about {total:g} s on a fast machine{cached}.")
    done = [part for part in parts if part in _taken and part is not function]
    pace = sum(_taken[part] for part in done) / sum(_expected[part] for part in done) if done else 1.0
    doing = f"Compiling part {len(done) + 1} of {len(parts)}"
    with showing_progress(doing, lambda: f"about {pace * _expected[function]:.0f} s expected", urgent=True):
        yield
    _taken[function] = time.monotonic() - began


class _Compilation(event.Listener):
    """Tells the user, and turns Numba's loop vectoriser off meanwhile: it slows loops as short as ours.

    Numba has only a global switch for that, but it compiles one function at a time.
    """

    vectorised, told = 1, ExitStack()

    def on_start(self, started: event.Event) -> None:
        if (compiled := started.data["dispatcher"]).py_func in _expected:
            self.vectorised, numba.config.LOOP_VECTORIZE = numba.config.LOOP_VECTORIZE, 0
            self.told.enter_context(_compiling(compiled.py_func, bool(compiled.stats.cache_path)))

    def on_end(self, ended: event.Event) -> None:
        if ended.data["dispatcher"].py_func in _expected:
            numba.config.LOOP_VECTORIZE = self.vectorised
            self.told.close()


event.register("numba:compile", _Compilation())


def entry_point(
    home: ModuleType, *, seconds: float = 5, one_signature: bool = False
) -> Callable[[Function], Function]:
    """Compile a function on its first call from Python, and cache it. Like a `kernel`, it may not allocate.

    `home` is the module of the kernel that it calls, and `seconds` is about how long it takes to compile.

    `one_signature` skips Numba's look at the type of each of some 70 arrays, which costs as much as a Newton
    step. Every call must then have the types of the first.
    """

    def compile_function(function: Function) -> Function:
        if numba.config.DISABLE_JIT:
            return function
        _expected[function] = seconds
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
