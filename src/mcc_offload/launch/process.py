"""Running Snakemake behind one progress bar. All that it says goes to a log."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from mcc_offload.launch.bar import Bar, Event
from mcc_offload.launch.failures import causes
from mcc_offload.launch.slurm import cancel_jobs
from mcc_offload.launch.stopping import noting_signals, stop_with_descendants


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
                if event := self.record(line):
                    self._note(event)
                elif self.started:  # from a job; the plan's warnings before that have been shown already
                    self.bar.say(line.rstrip())

    def record(self, line: str) -> Event | None:
        """Add a line to the log, and return its event if it is one."""
        event = _event_in(line)
        self.said.append(text := event["text"] if event else line.rstrip())
        with suppress(OSError), self._log.open("a", encoding="utf-8") as log:
            print(text, file=log)
        return event

    def _note(self, event: Event) -> None:
        self.bar.follow(event)
        if event.get("event") == "workflow_started":
            self.started = True
        elif event.get("event") == "job_error":
            self.failed[event["jobid"]] = event
        elif event.get("event") == "job_finished":
            self.failed.pop(event["job_id"], None)  # a further try succeeded


def run_snakemake(arguments: list[str], log: Path, folder: Path, variables: dict[str, str]) -> Ending:
    """Run Snakemake until it ends or a signal comes. Jobs' paths start at `folder`.

    Standard output, which holds dry runs and listings, passes through.
    """
    log.parent.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-P", "-m", "snakemake", *arguments, "--logger", "mcc-offload"]
    run, environment = Run(log), os.environ | variables | _cache_folder(folder)
    lines = SimpleQueue[str | None]()  # None ends them
    with noting_signals(lambda: lines.put(None)) as signals:
        process = subprocess.Popen(command, stderr=subprocess.PIPE, errors="replace", env=environment)
        threading.Thread(target=_read, args=(process, lines), daemon=True).start()
        try:
            run.follow(iter(lines.get, None))
        finally:
            if process.returncode is None:
                stop_with_descendants(process.pid)
            while not lines.empty():
                if (line := lines.get()) and line.strip():
                    run.record(line)
            if process.poll() != 0:
                cancel_jobs(run.said)
    if signals:
        return Ending(
            128 + signals[0], False, "Interrupted. Running again goes on from the finished jobs.", True
        )
    if process.returncode:
        texts = causes(run.failed.values(), "\n".join(run.said), folder)
        texts.append(f"The run failed. Finished jobs are kept; the full log is {log}.")
        return Ending(process.returncode, False, "\n".join(texts))
    return Ending(0, run.started, "Everything is up to date." * (run.started and not run.bar.work))


def _read(process: subprocess.Popen[str], lines: SimpleQueue[str | None]) -> None:
    """Queue what a process writes to standard error, and then None once it has ended."""
    assert process.stderr
    with process.stderr:
        for line in process.stderr:
            lines.put(line)
    process.wait()
    lines.put(None)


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
