"""A long solve and its user: a line of progress on the terminal, and Ctrl-C."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS, _REFRESH_SECONDS = 2.0, 0.5
_terminal = threading.Lock()  # of solves in several threads, one reports


@contextmanager
def showing_progress(doing: str, done: Callable[[], str]) -> Iterator[None]:
    """Only on a terminal, and only once the work has lasted a while. The line is erased at the end."""
    if not (sys.stderr and sys.stderr.isatty() and _terminal.acquire(blocking=False)):
        yield
        return
    finished, began = threading.Event(), time.monotonic()

    def report() -> None:
        line = ""
        while not finished.wait(_REFRESH_SECONDS if line else _QUIET_SECONDS):
            line = f"{doing}: {done()}, {time.monotonic() - began:.0f} s".ljust(len(line))
            print(line, end="\r", file=sys.stderr, flush=True)
        if line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)

    reporter = threading.Thread(target=report, daemon=True)
    try:
        reporter.start()
        yield
    finally:
        finished.set()
        reporter.join()
        _terminal.release()


class Abort(KeyboardInterrupt):
    """Ctrl-C during many solves. A search answers a plain one with its best result so far, but not this."""


@contextmanager
def aborting_on_interrupt() -> Iterator[None]:
    """Let Ctrl-C stop a whole study or benchmark, so that no search that was cut short is counted."""

    def abort(*_: object) -> None:
        raise Abort

    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not (is_ours and threading.current_thread() is threading.main_thread()):
        yield
        return
    signal.signal(signal.SIGINT, abort)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
