"""Running Snakemake behind one progress bar. All that it says goes to a log."""

import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from mcc_offload.launch.bar import Bar, Event
from mcc_offload.launch.failures import causes


class Ending(NamedTuple):
    status: int
    built: bool  # the targets exist now; not so after a dry run or a listing
    message: str = ""
    interrupted: bool = False


class Run:
    """Follows the events of our logger plugin, and whatever else reaches Snakemake's standard error."""

    def __init__(self, log: Path) -> None:
        self.bar, self.started, self._log = Bar(), False, log
        self.failed: dict[int, Event] = {}  # by job
        self.said: list[str] = []

    def follow(self, lines: Iterable[str]) -> None:
        with self.bar.shown():
            for line in filter(str.strip, lines):
                event = _event_in(line)
                self.said.append(text := event["text"] if event else line.rstrip())
                with suppress(OSError), self._log.open("a", encoding="utf-8") as log:
                    print(text, file=log)
                if event:
                    self._note(event)
                elif self.started:  # from a job; the plan's warnings before that have been shown already
                    self.bar.say(text)

    def _note(self, event: Event) -> None:
        self.bar.follow(event)
        if event.get("event") == "workflow_started":
            self.started = True
        elif event.get("event") == "job_error":
            self.failed[event["jobid"]] = event
        elif event.get("event") == "job_finished":
            self.failed.pop(event["job_id"], None)  # a further try succeeded


def run_snakemake(arguments: list[str], log: Path, folder: Path, variables: dict[str, str]) -> Ending:
    """Standard output, which holds dry runs and listings, passes through. Jobs' paths start at `folder`."""
    log.parent.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-P", "-m", "snakemake", *arguments, "--logger", "mcc-offload"]
    run, environment = Run(log), os.environ | variables | _cache_folder(folder)
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace", env=environment)
    with _passing_signals_to(process) as signals, process:
        run.follow(process.stderr or ())
    if signals:
        return Ending(
            128 + signals[0], False, "Interrupted. Running again goes on from the finished jobs.", True
        )
    if process.returncode:
        lines = causes(run.failed.values(), "\n".join(run.said), folder)
        lines.append(f"The run failed. Finished jobs are kept; the full log is {log}.")
        return Ending(process.returncode, False, "\n".join(lines))
    return Ending(0, run.started, "Everything is up to date." * (run.started and not run.bar.work))


def _event_in(line: str) -> Event | None:
    with suppress(ValueError, TypeError, KeyError):
        return json.loads(line)["snakemake"]
    return None


def _cache_folder(folder: Path) -> dict[str, str]:
    """Snakemake stops if it cannot write to the user's cache, as in a container without a home."""
    cache = Path(os.getenv("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "snakemake")
    with suppress(OSError):
        cache.mkdir(parents=True, exist_ok=True)
    if os.access(cache, os.W_OK):
        return {}
    other = (folder / ".snakemake" / "cache").absolute()
    print(f"warning: {cache} cannot be written, so {other} is used; or set XDG_CACHE_HOME.", file=sys.stderr)
    return {"XDG_CACHE_HOME": str(other)}


@contextmanager
def _passing_signals_to(process: subprocess.Popen[str]) -> Iterator[list[int]]:
    """Stop the run at a signal, and wait until Snakemake has cleaned up.

    A terminal's Ctrl-C reaches Snakemake and its jobs by itself, but an editor may interrupt only us.
    A second SIGINT would break off its cleaning up, so it gets a SIGTERM, and then starts no more jobs.
    """
    received: list[int] = []
    handled = (signal.SIGINT, signal.SIGTERM) * (threading.current_thread() is threading.main_thread())

    def note(number: int, _: object) -> None:
        received.append(number)
        process.terminate()
        if number == signal.SIGINT and process.returncode is None:
            _interrupt_jobs(process.pid)

    before = {number: signal.signal(number, note) for number in handled}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _interrupt_jobs(snakemake: int) -> None:
    import psutil  # of the workflow extra, which is checked only when a run starts

    with suppress(psutil.Error):
        for job in psutil.Process(snakemake).children(recursive=True):
            with suppress(psutil.Error):  # it may have ended meanwhile
                job.send_signal(signal.SIGINT)
