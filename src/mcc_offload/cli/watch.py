"""Running the command in a child process, so that a user's code cannot end it without a word."""

import faulthandler
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from mcc_offload.errors import InputError

_UNFINISHED = "MCC_OFFLOAD_UNFINISHED"  # names a file, which the child deletes unless it dies


@contextmanager
def watched(command: str, schemes: list[str]) -> Iterator[None]:
    """Run the block, which runs these users' schemes, in a second process that repeats our command line.

    Raises `InputError` if that ends within the block, as by `os._exit`, a crash or Fortran's STOP. A program
    that merely calls the command cannot be repeated, and runs the block itself.
    """
    if unfinished := os.environ.pop(_UNFINISHED, None):
        faulthandler.enable()
    elif schemes and sys.argv[1:2] == [command]:
        raise typer.Exit(_status_of_child(" or ".join(schemes)))
    try:
        yield
    finally:
        if unfinished:
            Path(unfinished).unlink(missing_ok=True)


def _status_of_child(schemes: str) -> int:
    passed_on = []

    def pass_on(number: int, _: object) -> None:
        passed_on.append(number)
        time.sleep(0.5)  # a terminal has sent it to the child too, which then needs no second one
        child.send_signal(number)

    with tempfile.TemporaryDirectory(prefix="mcc-offload-") as folder:
        (unfinished := Path(folder, "unfinished")).touch()
        child = subprocess.Popen(
            [sys.executable, *sys.orig_argv[1:]], env=os.environ | {_UNFINISHED: str(unfinished)}
        )
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, pass_on)
        status = child.wait()
        if unfinished.exists() and not passed_on:
            how = f"status {status}" if status >= 0 else f"the signal {signal.Signals(-status).name}"
            raise InputError(f"{schemes} ended the process with {how}, so there is no score")
    return status if status >= 0 else 128 - status
