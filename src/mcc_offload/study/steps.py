"""From a job's description to the inputs and the command of a Snakemake rule."""

import json
import os
import shlex
import sys
import time
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from mcc_offload.fingerprint import code_fingerprint, fingerprint
from mcc_offload.study import launcher
from mcc_offload.study.jobs import Job
from mcc_offload.study.receipts import Receipt

# Newer than any output. A job whose receipt does not hold takes it as an input, and is therefore rerun.
_NOW = Path(".snakemake", "mcc-offload-planned")
_LAUNCHED_IN = "MCC_OFFLOAD_LAUNCHED_IN"


def mark_the_time() -> None:
    _NOW.parent.mkdir(exist_ok=True)
    _NOW.write_text(f"{time.time_ns()}\n")  # Snakemake overlooks a newer file whose content it has seen


def drop_default_rate_limit(scheduler: Any) -> None:
    """With a limit, each finished job leaves a timer that wakes Snakemake's scheduler every second for good.

    That costs minutes of CPU time in a long run, and no option turns it off. A local run needs no limit.
    """
    limiter = getattr(scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        scheduler.job_rate_limiter = None


def launch_folder(is_main_process: bool) -> Path:
    """Where `snakemake` was typed. It enters `--directory` before it reads a Snakefile, and does not tell."""
    if is_main_process:
        callers = (frame.f_locals.get("self") for frame, _ in traceback.walk_stack(None))
        left = (getattr(getattr(caller, "_workdir_handler", None), "olddir", None) for caller in callers)
        os.environ[_LAUNCHED_IN] = str(next(filter(None, left), Path.cwd()))  # for the jobs on a cluster
    return Path(os.environ.get(_LAUNCHED_IN, ""))


class Step:
    """A script, and the function that describes its job from a rule's wildcards."""

    def __init__(
        self,
        script: Path,
        describe: Callable[..., Job],
        results: str,
        source: Path | None,
        forks: bool = False,
    ) -> None:
        """`source` is the folder of a checkout's package, which goes before any installed one.

        With `forks`, the script runs in the fork server if there is one.
        """
        self._python = [sys.executable, *(["-S", "-P", launcher.__file__] if forks else ["-P"])]
        self._script, self._describe, self._results, self._source = script, describe, results, source
        self._code: str | None = None

    def inputs(self, wildcards: Any) -> list[str]:
        job = self._describe(**wildcards)
        if (receipt := self._receipt(job)) is None:
            # The output's name is a hash of all that decides it, so modification times say nothing new.
            return [ancient(path) for path in job.inputs]
        if receipt.holds():
            return [*job.inputs, *job.tables, ancient(str(_NOW))]
        _predate(job.outputs)
        return [*job.inputs, *job.tables, str(_NOW)]

    def command(self, wildcards: Any, output: Any) -> str:
        """Taking `output` keeps Snakemake from tracking this, so moving a folder reruns no solve."""
        job = self._describe(**wildcards)
        order = json.dumps({"arguments": job.arguments, "receipt": self._receipt(job)})
        order = order.replace(
            "<", r"\u003c"
        )  # the report holds this inside a <script>, which a title could end
        path = (
            f"PYTHONPATH={shlex.quote(str(self._source))}${{PYTHONPATH:+:$PYTHONPATH}} "
            if self._source
            else ""
        )
        return f"{path}{shlex.join([*self._python, str(self._script)])} <<< {shlex.quote(order)}"

    def _receipt(self, job: Job) -> Receipt | None:
        if not job.outputs:
            return None
        self._code = self._code or code_fingerprint(self._script)
        path = f"{self._results}/receipts/{Path(job.outputs[0]).name}.json"
        return Receipt(path, fingerprint([job.arguments, self._code]), [*job.outputs, *job.tables])


def _predate(outputs: Sequence[str]) -> None:
    """Files from a machine whose clock runs ahead would still look newer."""
    now = _NOW.stat().st_mtime
    if outputs and all(os.path.exists(path) and os.path.getmtime(path) >= now for path in outputs):
        os.utime(outputs[0], (now - 2, now - 2))
