"""The progress of a run, by the estimated work of its jobs."""

import html
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TimeElapsedColumn

Event = dict[str, Any]  # as snakemake_logger_plugin_mcc_offload writes it


class _InNotebook:
    """Draws the bar in Jupyter, where Rich would need ipywidgets."""

    def __init__(self) -> None:
        from IPython.display import display

        self._handle = display({"text/plain": "Planning"}, raw=True, display_id=True)

    def show(self, text: str, share: float) -> None:
        page = f'<progress value="{share:.3f}"></progress> {html.escape(text)}'
        self._handle.update({"text/plain": text, "text/html": page}, raw=True)


class Bar:
    """Shows a run's progress: a bar on a terminal and in Jupyter, and elsewhere a line at each tenth."""

    def __init__(self) -> None:
        console = Console(stderr=True, force_jupyter=False)
        self._notebook = _InNotebook() if Console().is_jupyter else None
        columns = BarColumn(), "{task.description}", TimeElapsedColumn()
        self._display = Progress(*columns, console=console, disable=not sys.stderr.isatty())
        self._task = self._display.add_task("", total=1, visible=False)
        self._running: dict[int, Event] = {}
        self._knows_work = True  # of every job that has finished
        self.work, self._done, self._tenth, self._since = 0, 0, 0, time.monotonic()

    @contextmanager
    def shown(self) -> Iterator[None]:
        with nullcontext() if self._display.disable else self._display:
            yield
        if not self.work:
            self._draw("Nothing was run", 1.0)

    def say(self, line: str) -> None:
        self._display.console.out(line, highlight=False)

    def follow(self, event: Event) -> None:
        if "work" in event:
            self.work, self._since = max(event["work"], 1), time.monotonic()
        elif event.get("event") == "job_info":
            self._running[event["jobid"]] = event
            if event["rule_name"] == "compile":
                self._draw(event["rule_msg"], 0.0)
        elif event.get("event") == "job_finished":
            if job := self._running.pop(event["job_id"], None):
                self._finish(job)
            else:  # Snakemake's Slurm plugin, from 2.6.0 to 2.7.1, does not announce its jobs
                self._knows_work = False
        elif event.get("event") == "progress" and self.work:
            share = self._done / self.work if self._knows_work else event["done"] / event["total"]
            self._show(f"{event['done']} of {event['total']} jobs", share)

    def _finish(self, job: Event) -> None:
        self._done += job["seconds"]
        if job["rule_name"] == "compile":  # which says nothing about the pace of the other jobs
            self._since = time.monotonic()
        for path in map(Path, job["output"]):
            if path.suffix == ".pdf" and path.parent.name != "diagnostics":
                self.say(f"Finished {path}")

    def _show(self, text: str, share: float) -> None:
        if any(job["rule_name"] == "compile" for job in self._running.values()):
            return
        if 0.05 < share < 1:
            seconds = (time.monotonic() - self._since) * (1 - share) / share
            text += f", about {timedelta(seconds=round(seconds))} left"
        self._draw(text, share)
        if self._display.disable and not self._notebook and int(10 * share) > self._tenth:
            self._tenth = int(10 * share)
            self.say(text)

    def _draw(self, text: str, share: float) -> None:
        self._display.update(self._task, description=text, completed=share, visible=True)
        if self._notebook:
            self._notebook.show(text, share)
