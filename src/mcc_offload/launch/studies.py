"""`run_study`: the workflow from Python."""

import inspect
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mcc_offload.errors import InputError, require_workflow_extra
from mcc_offload.io.text import as_plain_data
from mcc_offload.launch.build import SnakemakeArguments, build, check_cores
from mcc_offload.launch.report import report_trouble
from mcc_offload.pipeline import plan_jobs
from mcc_offload.results import Results
from mcc_offload.runner.source import being_imported


def run_study(
    study: str | os.PathLike[str] | Mapping[str, Any],
    cores: int | None = None,
    *,
    targets: Iterable[str] = (),
    paper: bool = False,
) -> Results:
    """Solve a study and build its figures, as `mcc-offload run` does. Needs the `workflow` extra.

    Work that is already in the study's folder of results is not done again.

    Args:
        study: A study's YAML file, or a mapping with the same keys, whose paths start at the working folder.
            config/README.md lists the keys.
        cores: How many processor cores to use; all by default.
        targets: The names of the figures to build; all by default.
        paper: Whether to merge the study over the paper's config, so that it has the paper's figures too.

    Returns:
        The study's `Results`.

    Raises:
        InputError: The study cannot be used.
        RuntimeError: A job failed. The message gives the cause.

    Example:
        >>> import mcc_offload
        >>> sweep = {"quantity": "deadline", "values": ["120 ms", "150 ms"]}
        >>> figure = {"sweep": sweep, "schemes": ["joint", "equal"]}
        >>> results = mcc_offload.run_study({"draws": 3, "figures": {"deadlines": figure}}, cores=1)
        >>> results.table("deadlines").groupby("scheme").size().to_dict()
        {'equal': 6, 'joint': 6}
    """
    require_workflow_extra("Running a study", "snakemake", "pyarrow")
    if file := being_imported.get():
        raise InputError(
            f"{file} calls run_study when it is imported, and a job must import it for its scheme. "
            'Put the call under `if __name__ == "__main__":`'
        )
    if not isinstance(study, str | os.PathLike | Mapping):
        raise InputError(f"study: expected a file or a mapping, not {study!r:.60}")
    check_cores(allowed := "all" if cores is None else str(cores))
    keys = as_plain_data(study, _by_name) if isinstance(study, Mapping) else {"study": os.fspath(study)}
    jobs = plan_jobs(arguments={"paper": paper} | keys, origin="the study")
    names = [targets] if isinstance(targets, str) else list(targets)
    ending = build(jobs, SnakemakeArguments(names, names), allowed)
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
