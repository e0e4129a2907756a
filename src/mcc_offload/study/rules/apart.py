"""Giving each point of a user's scheme a process of its own, without starting Python anew for each.

The job loads the solver, but never the user's code, and then forks a copy of itself for each point.
Where a fork is not safe, the copy is a new Python that runs the job's script again.
"""

import gc
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from mcc_offload.runner.timing import load_solver
from mcc_offload.schemes import scheme_of
from mcc_offload.study.rules.script import write_to
from mcc_offload.study.solve.batches import SolveJob

_TURN = "MCC_OFFLOAD_BATCH"  # the variable that tells a new Python which batch is its own


def each_in_a_child(batches: Sequence[SolveJob], logs: Sequence[str], again: bool) -> Iterator[SolveJob]:
    """Yield each unsolved batch in a child process, which must then end. The job itself gets none.

    A child writes to its batch's log. If one fails the others still run, and the job fails at the end.
    """
    if (turn := os.environ.pop(_TURN, None)) is not None:
        write_to(logs[int(turn)])
        yield batches[int(turn)]
        return
    due = [index for index, batch in enumerate(batches) if again or not os.path.exists(batch["output"])]
    failure = ""
    for index in due:
        batch, log = batches[index], Path(logs[index])
        Path(batch["output"]).unlink(missing_ok=True)
        log.unlink(missing_ok=True)
        print(f"Solving {batch['output']}, with the log {log}", flush=True)
        if _may_fork():
            _load_for(batch)
        if not _may_fork():  # loading may have started threads
            environment = os.environ | {_TURN: str(index)}
            status = subprocess.call(sys.orig_argv, env=environment, stderr=sys.__stderr__)
        elif child := os.fork():
            status = _status_of(child)
        else:
            write_to(log)
            yield batch
            return
        if not failure and not os.path.exists(batch["output"]):
            failure = _failure(batch, log, status)
            if index != due[-1]:
                print(f"A point failed (see {log}). The others go on.", file=sys.__stderr__, flush=True)
    print(failure, flush=True)
    os._exit(bool(failure))


def _status_of(child: int) -> int:
    try:
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except KeyboardInterrupt:  # which reaches the child too; waiting for it leaves no orphan
        os.waitpid(child, 0)
        raise


def _may_fork() -> bool:
    """A copy would inherit the locks of other threads, and macOS's own libraries may crash in one."""
    return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1


def _load_for(batch: SolveJob) -> None:
    """Do once what every child would otherwise do for itself."""
    point = batch["point"]
    scheme = scheme_of(point["function"]["problem"])
    load_solver(point["backend"], point["effort"])
    if scheme.problem.seats and point["backend"] == "native":  # it has compiled code of its own
        load_solver("native", "search", scheme.problem.name)
    _ = scheme.code  # a hash of many files, which a child notes if it calls `solve`
    gc.freeze()


def _failure(batch: SolveJob, log: Path, status: int) -> str:
    """Return the log of a child that left no batch, with a cause if it names none."""
    said = log.read_text("utf-8", "replace") if log.exists() else ""
    if "\nerror: " in f"\n{said}":
        return said
    how = f"exited with status {status}" if status >= 0 else f"crashed ({signal.strsignal(-status)})"
    hint = " Was it out of memory?" * (status == -signal.SIGKILL)
    name = batch["point"]["function"]["reference"]
    return f"{said}\nerror: {name} {how} before it had solved its draws.{hint}"
