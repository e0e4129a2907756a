"""`run_study`: the workflow from Python."""

import inspect
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mcc_offload.errors import InputError, require_workflow_extra
from mcc_offload.io.text import as_plain_data
from mcc_offload.launch.build import SnakemakeArguments, build
from mcc_offload.launch.report import report_trouble
from mcc_offload.pipeline import plan_jobs
from mcc_offload.results import Results
from mcc_offload.study.user.source import being_imported


def run_study(
    study: str | os.PathLike[str] | Mapping[str, Any],
    cores: int | None = None,
    *,
    targets: Iterable[str] = (),
    paper: bool = False,
) -> Results:
    """Build the figures of a study, as `mcc-offload run` does, and return its results.

    `study` is a file, or a mapping with the same keys, whose paths start at the working folder. It uses all
    cores unless `cores` is given, and builds all figures unless `targets` names some. With `paper`, the study
    is merged over the paper's config. Needs the `workflow` extra.

    Bad input raises `InputError`. A job that fails raises `RuntimeError`, with the cause.
    """
    require_workflow_extra("Running a study", "snakemake", "pyarrow")
    if file := being_imported.get():
        raise InputError(
            f"{file} calls run_study when it is imported, and a job must import it for its scheme. "
            'Put the call under `if __name__ == "__main__":`'
        )
    if not isinstance(study, str | os.PathLike | Mapping):
        raise InputError(f"study: expected a file or a mapping, not {study!r:.60}")
    keys = as_plain_data(study, _by_name) if isinstance(study, Mapping) else {"study": os.fspath(study)}
    jobs = plan_jobs(arguments={"paper": paper} | keys, origin="the study")
    names = [targets] if isinstance(targets, str) else list(targets)
    ending = build(jobs, SnakemakeArguments(names, names), "all" if cores is None else str(cores))
    if ending.interrupted:
        raise KeyboardInterrupt
    if ending.status:
        raise RuntimeError(ending.message)
    report_trouble(jobs, names)
    return Results(Path(jobs.results).absolute())


def _by_name(value: Any) -> Any:
    """A function or a class as MODULE:NAME, or as FILE.py:NAME where its module's name would mislead."""
    if not (inspect.isfunction(value) or inspect.isclass(value)):
        return value
    module, file = value.__module__, getattr(inspect.getmodule(value), "__file__", None) or ""
    if not os.path.isfile(file) or not value.__qualname__.isidentifier():
        raise InputError(
            f"the study: jobs run in other processes, which cannot import {value.__qualname__}. "
            f'Put it in a file (in Jupyter: %%writefile mine.py), and write "mine.py:{value.__name__}"'
        )
    by_file = module == "__main__" or os.path.exists(f"{module}.py")
    return f"{os.path.relpath(file) if by_file else module}:{value.__name__}"
