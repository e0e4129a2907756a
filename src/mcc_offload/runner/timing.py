"""How long a draw takes: what precedes the clock, the threads, and a word to the user while it runs long."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import threadpool_info

from mcc_offload.api import solve
from mcc_offload.model.scenario import Scenario
from mcc_offload.schemes import METHODS
from mcc_offload.solvers.settings import Effort
from mcc_offload.solvers.solver import BackendName

LONG_SECONDS = 60.0


@cache
def load_solver(backend: BackendName, effort: Effort) -> None:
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
    solve(Scenario(*channels, **keys), effort=effort, backend=backend)


def thread_count() -> int:
    """The most threads that a numerical library in this process is set to use."""
    counts = [pool["num_threads"] for pool in threadpool_info()]
    if "jax" in sys.modules:  # its pool is of another kind, and has a thread for each core
        counts.append(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count())
    return max(filter(None, counts), default=1)


@contextmanager
def naming_if_long(scheme: str, draw: int) -> Iterator[None]:
    """Writes to the terminal, past the job's log, each time that the wait has doubled."""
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
