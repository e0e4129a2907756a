"""Measuring the time that a scheme takes, and how often it calls the solver."""

import os
import threading
import time
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, Self, TypeVar

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_solver_calls, _counting = 0, threading.Lock()
_this_thread = threading.local()


def processor_seconds() -> float:
    """Of all threads of this process, and of its child processes that have ended."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def solver_call(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Mark a function whose calls a `Stopwatch` counts. Calls within such a call are not counted."""

    @wraps(function)
    def counted(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        global _solver_calls
        was_inside = getattr(_this_thread, "in_solver", False)
        with _counting:
            _solver_calls += not was_inside
        _this_thread.in_solver = True
        try:
            return function(*arguments, **keywords)
        finally:
            _this_thread.in_solver = was_inside

    return counted


class Stopwatch:
    """Adds up what its `with` blocks take."""

    def __init__(self) -> None:
        self.seconds = 0.0  # of the processor
        self.wall_seconds = 0.0
        self.solve_calls = 0  # in this process

    def __enter__(self) -> Self:
        self._start = _solver_calls, time.perf_counter(), processor_seconds()
        return self

    def __exit__(self, *_: object) -> None:
        calls, wall, processor = self._start
        self.seconds += processor_seconds() - processor
        self.wall_seconds += time.perf_counter() - wall
        self.solve_calls += _solver_calls - calls
