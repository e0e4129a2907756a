"""The kernel's one compiled entry point, cached on disk."""

import sys
from collections.abc import Callable

import numba
from numba.core import event

from mcc_offload.arrays import Floats
from mcc_offload.fingerprint import source_fingerprint
from mcc_offload.solvers.native.interior_point import Request, minimise
from mcc_offload.solvers.native.jit import FAST_MATH
from mcc_offload.solvers.native.layout import Layout
from mcc_offload.solvers.native.values import evaluate, load
from mcc_offload.solvers.native.workspace import Workspace

Minimise = Callable[[Layout, Workspace, Floats, Request, Floats], tuple[int, int]]
Evaluate = Callable[[Layout, Workspace, Floats], bool]


class _CompileNotice(event.Listener):
    shown = False

    def on_start(self, started: event.Event) -> None:
        if not self.shown and started.data["dispatcher"].py_func.__module__ == __name__:
            self.shown = True
            print(
                "mcc-offload: compiling the solver. This happens once and takes under a minute.",
                file=sys.stderr,
            )

    def on_end(self, ended: event.Event) -> None:
        pass


def _compile(sources: str) -> tuple[Minimise, Evaluate]:
    # Numba's cache watches this file alone, but its key includes captured variables: hence `sources`.
    def run(layout: Layout, work: Workspace, x: Floats, request: Request, trace: Floats) -> tuple[int, int]:
        _ = sources
        return minimise(layout, work, x, request, trace)

    def exact_values(layout: Layout, work: Workspace, x: Floats) -> bool:
        _ = sources
        spare = work.scratch.matrices[0]
        return load(layout.links, x, work.trial) and evaluate(layout, work.anchor, False, spare, work.trial)

    jit = numba.njit(cache=True, fastmath=FAST_MATH, error_model="numpy", no_cfunc_wrapper=True)
    return jit(run), jit(exact_values)


event.register("numba:compile", _CompileNotice())
run, exact_values = _compile(source_fingerprint("solvers/native", "solvers/program.py"))
