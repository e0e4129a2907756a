"""Running schemes on many draws, so that their times count only their own work."""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import threadpool_info

from mcc_offload.api import solve
from mcc_offload.errors import InputError
from mcc_offload.model.scenario import Scenario
from mcc_offload.runner.built_in import BuiltIn
from mcc_offload.runner.loaded_files import EditedDuringRun
from mcc_offload.runner.own import OwnScheme
from mcc_offload.runner.verdict import Judged
from mcc_offload.schemes import METHODS
from mcc_offload.solvers.settings import Effort
from mcc_offload.solvers.solver import BackendName

LONG_SECONDS = 60.0
Runnable = BuiltIn | OwnScheme


def in_turns(
    schemes: Sequence[Runnable], cases: Iterable[tuple[int, Scenario]], tell: Callable[[str], None]
) -> list[dict[int, Judged]]:
    """Run every scheme on each numbered draw in turn, so that a busy machine slows them alike.

    `tell` gets a line for each result.
    """
    judged, first = [dict[int, Judged]() for _ in schemes], None
    for draw, scenario in cases:
        first = first or (draw, scenario)
        for scheme, own in zip(schemes, judged, strict=True):
            load_solver(scheme.solver.backend, scheme.solver.effort)
            with naming_if_long(scheme.title, draw):
                own[draw] = scheme.run(scenario, draw)
            found = own[draw].solution
            tell(f"draw {draw}: {found.status} {found.message or found.objective}")
    for scheme, own in zip(schemes, judged, strict=True):
        if first and scheme.keeps_state and len(own) > 1:
            own[first[0]] = _repeated(scheme, *first, own[first[0]], tell)
    return judged


def _repeated(
    scheme: Runnable, draw: int, scenario: Scenario, first: Judged, tell: Callable[[str], None]
) -> Judged:
    """The first call's answer with the time of one more. A warm-up beforehand could change the answers."""
    try:
        with naming_if_long(scheme.title, draw):
            again = scheme.run(scenario, draw)
    except EditedDuringRun:
        raise
    except InputError as error:
        tell(f"Once more, to see whether the other draws changed its result: {error}")
        return first._replace(depends_on_history=True)
    same = np.isclose(first.cost, again.cost, rtol=1e-6, atol=0, equal_nan=True)
    same &= first.solution.status == again.solution.status
    return first._replace(depends_on_history=not same, seconds=again.seconds, wall_seconds=again.wall_seconds)


@cache
def load_solver(backend: BackendName, effort: Effort, problem: str = "joint") -> None:
    """Solve a tiny network, so that no draw's time includes importing, loading or compiling the solver.

    It is built without `make_scenario`, whose imports would slow down the start of every job.
    """
    list(METHODS.values())  # imports each
    channels = 1e-7 * np.random.default_rng(0).normal(size=(2, 2, 1, 2, 2, 2)).astype(complex)
    keys = dict[str, Any](
        input_bits=1e5,
        output_bits=1e5,
        cycles=1e8,
        deadline=0.1,
        uplink_backhaul=1e8,
        downlink_backhaul=1e8,
        cloudlet_capacity=1e10,
        cloud_capacity=1e11,
        uplink_bandwidth=1e7,
        downlink_bandwidth=1e7,
        uplink_power=0.01,
        downlink_power=0.01,
        noise_psd=1e-20,
        receive_energy=1e-5,
        switched_capacitance=1e-26,
    )
    solve(Scenario(*channels, **keys), problem, effort=effort, backend=backend)


def thread_count() -> int:
    """The most threads that a numerical library in this process is set to use."""
    counts = [pool["num_threads"] for pool in threadpool_info()]
    if "jax" in sys.modules:  # its pool is of another kind, and has a thread for each core
        counts.append(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count())
    return max(filter(None, counts), default=1)


@contextmanager
def naming_if_long(scheme: str, draw: int) -> Iterator[None]:
    """Name a slow draw on the terminal, past the job's log, each time that the wait has doubled."""
    finished = threading.Event()

    def watch() -> None:
        waited, due = 0.0, LONG_SECONDS
        while not finished.wait(due - waited):
            print(f"{scheme} has run for {due:g} s on draw {draw}", file=sys.__stderr__, flush=True)
            waited, due = due, 2 * due

    watchdog = threading.Thread(target=watch, daemon=True)
    watchdog.start()
    try:
        yield
    finally:
        finished.set()
        watchdog.join()


def compile_solver() -> None:
    load_solver("native", "search")
