"""A line that tells the user how a long solve, or compiling, is getting on."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_QUIET_SECONDS, _REFRESH_SECONDS, _LOG_SECONDS = 2.0, 0.5, 10.0
_reporting = threading.Lock()  # of nested work, and of work in several threads, only the first reports
_urgent: list[Callable[[], str]] = []


@contextmanager
def showing_progress(doing: str, done: Callable[[], str], *, urgent: bool = False) -> Iterator[None]:
    """Keep a line on the terminal up to date once the work has lasted a while, and erase it at the end.

    An `urgent` line takes the place of any other. Without a terminal, it is printed every ten seconds.
    """
    on_terminal = bool(sys.stderr and sys.stderr.isatty())
    finished, began = threading.Event(), time.monotonic()

    def line() -> str:
        return f"{doing}: {done()}, {time.monotonic() - began:.0f} s so far"

    def report() -> None:
        shown = ""
        while not on_terminal and not finished.wait(_LOG_SECONDS):
            print(line(), file=sys.stderr, flush=True)
        while not finished.wait(_REFRESH_SECONDS if shown else _QUIET_SECONDS):
            shown = [line, *_urgent][-1]().ljust(len(shown))
            print(shown, end="\r", file=sys.stderr, flush=True)
        if shown:
            print(" " * len(shown), end="\r", file=sys.stderr, flush=True)

    with ExitStack() as at_the_end:
        if urgent:
            _urgent.append(line)
            at_the_end.callback(_urgent.remove, line)
        if (on_terminal or urgent) and _reporting.acquire(blocking=False):
            at_the_end.callback(_reporting.release)
            (reporter := threading.Thread(target=report, daemon=True)).start()
            at_the_end.callback(reporter.join)
            at_the_end.callback(finished.set)
        yield
