"""Ending a run that was interrupted, within seconds, whatever Snakemake and its jobs are doing.

Killing them loses no finished work, since a file appears only once it is whole.
"""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_HEAD_START = 1.0  # s. A terminal's Ctrl-C reaches all of them, and a second would break off their tidying.
_GRACE = 3.0  # s


@contextmanager
def noting_signals(wake: Callable[[], None]) -> Iterator[list[int]]:
    """List the signals that ask this process to end, and call `wake` at each."""
    received: list[int] = []

    def note(number: int, _: object) -> None:
        received.append(number)
        wake()

    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    handled = [signal.SIGINT, signal.SIGTERM, *[signal.SIGHUP] * (not under_nohup)]
    is_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, note) for number in handled if is_main}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def stop_with_descendants(pid: int) -> None:
    """Interrupt a process and all that it started, and kill those that do not end by themselves.

    Snakemake never gets SIGTERM: at best it would wait for its jobs, and its handler can deadlock.
    """
    import psutil  # of the workflow extra, which is checked only when a run starts

    known = []  # a job is remembered, since it may outlive its parent
    with suppress(psutil.Error):
        known.append(psutil.Process(pid))

    def living() -> list[psutil.Process]:
        found: list[psutil.Process] = []
        for process in known:
            with suppress(psutil.Error):  # it has ended
                if process not in found and process.is_running() and process.status() != "zombie":
                    found += [process, *process.children(recursive=True)]
        known[:] = dict.fromkeys(found)
        return known

    def send(number: int) -> None:
        for process in living():
            with suppress(psutil.Error):
                process.send_signal(number)

    def wait(seconds: float) -> None:
        end = time.monotonic() + seconds
        while living() and time.monotonic() < end:
            time.sleep(0.1)

    wait(_HEAD_START)
    send(signal.SIGINT)
    wait(_GRACE)
    send(signal.SIGSTOP)  # so that none starts another meanwhile
    send(signal.SIGKILL)
    wait(_GRACE)
