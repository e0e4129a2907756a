"""The inside of a job: a script of workflow/scripts/ hands its step to `run`."""

import json
import os
import sys
from collections.abc import Callable
from typing import NoReturn, TypeVar

from mcc_offload.errors import InputError
from mcc_offload.study.receipts import Receipt

Arguments = TypeVar("Arguments")


def run(step: Callable[[Arguments], None], *, tidy_exit: bool = False) -> NoReturn:
    """Call the step with the arguments on standard input.

    Snakemake's `script:` would add a second to each job, and would rerun jobs when a script is touched.
    With `tidy_exit`, Python closes the files that are still open and runs its exit handlers.
    """
    order = json.load(sys.stdin)
    try:
        step(order["arguments"])
    except InputError as error:
        sys.stdout.flush()
        sys.exit(f"error: {error}")
    if order["receipt"]:
        Receipt(*order["receipt"]).write()
    if tidy_exit:
        sys.exit(0)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)  # tearing down Numba's modules would take longer than many a job
