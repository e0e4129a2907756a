"""The inside of a job: each script of workflow/scripts/ does its work within `running`."""

import faulthandler
import gc
import json
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from mcc_offload.errors import InputError, aborting_on_interrupt
from mcc_offload.fingerprint import file_fingerprint, fingerprint
from mcc_offload.io.atomic import write_text

_CODE = "MCC_OFFLOAD_CODE"


class ReportedDict(dict[str, Any]):
    """Snakemake's report prints a job's params inside a <script>, which a user's title could end."""

    def __repr__(self) -> str:
        return super().__repr__().replace("<", r"\x3c")


def pin_code() -> None:
    """Jobs that start later must not file the results of edited code under the names of this plan."""
    os.environ[_CODE] = _code()


def _code() -> str:
    files = sorted(Path(__file__).parents[2].rglob("*.py"))
    return fingerprint(
        [file_fingerprint(file) for file in files if file.parent.name not in ("plots", "cli", "launch")]
    )


@contextmanager
def running(snakemake: Any, *, tidy_exit: bool = False) -> Iterator[None]:
    """Write to the job's log, then write its receipt if it has one, and end the process.

    With `tidy_exit`, Python closes the files that are still open and runs its exit handlers.
    """
    gc.freeze()  # or each collection would walk through all that is imported
    status = 1
    try:
        sys.__stderr__ = os.fdopen(os.dup(2), "w")  # type: ignore[misc]
        write_to(snakemake.log[0])
        if _CODE in os.environ and os.environ[_CODE] != _code():
            raise InputError("the code of mcc-offload changed during the run; run again")
        with aborting_on_interrupt():
            yield
        if receipt := snakemake.params.get("receipt"):
            receipt.write()
        status = 0
    except (InputError, SystemExit) as error:
        print(f"error: {error}")
    except Exception:
        traceback.print_exc()
    if tidy_exit:
        sys.exit(status)
    sys.stdout.flush()
    os._exit(status)  # tearing down Numba's modules would take longer than many a job


def write_to(log: str | Path) -> None:
    """Send all output to a log. Only `sys.__stderr__` still leads to the terminal."""
    Path(log).parent.mkdir(parents=True, exist_ok=True)
    sys.stdout = sys.stderr = open(log, "a", buffering=1, encoding="utf-8", errors="replace")  # noqa: SIM115
    for stream in (1, 2):
        os.dup2(sys.stdout.fileno(), stream)
    faulthandler.enable()


class Receipt(NamedTuple):
    path: str
    job: str  # a hash of the job's arguments and code
    files: list[str]  # the job's outputs, and the inputs whose names do not tell their content

    def write(self) -> None:
        write_text(Path(self.path), self._text())

    def holds(self) -> bool:
        try:
            return Path(self.path).read_bytes() == self._text().encode()
        except OSError:
            return False

    def _text(self) -> str:
        return (
            json.dumps({"job": self.job, "files": [file_fingerprint(Path(file)) for file in self.files]})
            + "\n"
        )
