"""From the description of a job to the functions that a Snakemake rule takes."""

import json
import math
import time
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from mcc_offload.fingerprint import code_fingerprint, fingerprint
from mcc_offload.study.rules.jobs import Job, Jobs
from mcc_offload.study.rules.script import Receipt, ReportedDict

# Snakemake reruns a job whose outputs exist only by its records in .snakemake/, or for a newer input.
# This file is such an input. A further output that a hash names would not do: nothing asks for it when
# the target is a file.
_NOW = Path(".snakemake", "mcc-offload-planned")
_LEAST_MINUTES, _MARGIN = 15, 10  # on a cluster, whose nodes may be slow and whose first job may compile


def mark_the_time() -> None:
    _NOW.parent.mkdir(exist_ok=True)
    _NOW.write_text(f"{time.time_ns()}\n")  # Snakemake overlooks a newer file whose content it has seen


def set_back_future_dates(inputs: Iterable[str]) -> None:
    """Snakemake deletes an output that is older than an input, as one from a fast clock would be."""
    now = _NOW.stat().st_mtime  # by the file system's clock
    for path in map(Path, set(inputs)):
        if path.exists() and path.stat().st_mtime > now:
            path.touch()


class Step:
    """A rule's script, and the function that describes its job from the rule's wildcards."""

    def __init__(self, jobs: Jobs, script: Path, describe: Callable[..., Job]) -> None:
        self._jobs, self._script, self._describe = jobs, script, cache(describe)

    def input(self, name: str) -> Callable[..., list[str]]:
        def files(wildcards: Any) -> list[str]:
            job = self._describe(**wildcards)
            # Where a hash of all that decides it names the output, modification times say nothing new.
            return [path if job.outputs else ancient(path) for path in job.inputs[name]]

        return files

    def param(self, name: str) -> Callable[..., Any]:
        """Plain data. Snakemake tracks no param that takes `output`, so moving a folder reruns no solve."""

        def value(wildcards: Any, output: Any) -> Any:
            data = json.loads(json.dumps(self._describe(**wildcards).arguments[name]))
            return ReportedDict(data) if isinstance(data, dict) else data

        return value

    def receipt(self, wildcards: Any, output: Any = None) -> Receipt:
        job = self._describe(**wildcards)
        files = [*job.outputs, *job.inputs.get("tables", ())]
        return Receipt(self._jobs.receipt(job.outputs[0]), fingerprint([job.arguments, self._code]), files)

    def outdated(self, wildcards: Any) -> str:
        """An input that is newer than the outputs unless their receipt holds."""
        receipt = self.receipt(wildcards)
        if receipt.holds():
            return ancient(str(_NOW))
        if (path := Path(receipt.path)).exists() and path.stat().st_mtime >= _NOW.stat().st_mtime:
            path.unlink()  # it came from a clock that runs ahead; the targets will miss it
        return str(_NOW)

    def priority(self, wildcards: Any) -> int:
        return self._jobs.priority(self._describe(**wildcards).figures)

    def seconds(self, wildcards: Any) -> int:
        return round(self._describe(**wildcards).seconds)

    def runtime(self, wildcards: Any, attempt: int) -> int:
        """Minutes to ask of a cluster. Each further try gets three times as many."""
        return math.ceil(_LEAST_MINUTES + _MARGIN * self.seconds(wildcards) / 60) * 3 ** (attempt - 1)

    @cached_property
    def _code(self) -> str:
        return code_fingerprint(self._script)
