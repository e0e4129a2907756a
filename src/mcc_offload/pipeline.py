"""Where the Snakefile is, and which jobs a config asks of it. The paper joins the study engine only here."""

import atexit
import os
import pickle
import subprocess
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from mcc_offload.errors import InputError
from mcc_offload.study.config.files import ConfigFiles
from mcc_offload.study.plan.plan import Plan
from mcc_offload.study.rules.jobs import Jobs

_PACKAGE = Path(__file__).parent
# A wheel carries the top of the repository inside the package.
IN_CHECKOUT = not (_PACKAGE / "project").is_dir()
ROOT = _PACKAGE.parents[1] if IN_CHECKOUT else _PACKAGE / "project"
_PAPERS_KEYS = ("claims", "readings", "sensitivity", "unstated")  # each has a file in config/
_FROZEN = "MCC_OFFLOAD_PLAN"


def plan_jobs(
    files: Iterable[Path] = (),
    arguments: dict[str, Any] | None = None,
    origin: str = "--config",
    launched_in: Path = Path(),
    afresh: bool = False,
) -> Jobs:
    """The jobs of these config files and arguments, on top of the paper's config unless `paper` is false.

    With `afresh`, users' schemes are trained and run anew.
    """
    arguments = dict(arguments or {})
    if study := arguments.get("study"):
        arguments["study"] = _study_path(str(study), launched_in)
    config = ConfigFiles(files, arguments, origin)
    if str(config.merged().get("paper")).lower() in ("false", "no", "off", "0"):
        _refuse_papers_keys(config)
        return Jobs(Plan(config, afresh))
    from mcc_offload.paper.plan.jobs import PaperJobs
    from mcc_offload.paper.plan.plan import PaperPlan

    names = ("config", *_PAPERS_KEYS)
    return PaperJobs(PaperPlan(config, [ROOT / "config" / f"{name}.yaml" for name in names], afresh))


def _refuse_papers_keys(config: ConfigFiles) -> None:
    for key in _PAPERS_KEYS:
        if config.merged().get(key):
            raise config.error((key,), "belongs to the paper's study; use `mcc-offload paper --study FILE`")
        config.drop(key)


def _study_path(name: str, launched_in: Path) -> Path:
    """Under `--directory`, a relative study may lie where the command was typed or in that directory."""
    found = {path.resolve(): path for path in (launched_in / name, Path(name)) if path.exists()}
    if len(found) > 1:
        raise InputError(f"study: '{name}' could be {' or '.join(map(str, found))}; give its whole path")
    return next(iter(found.values()), Path(name))


@contextmanager
def frozen(jobs: Jobs, folder: Path = Path()) -> Iterator[dict[str, str]]:
    """The environment that hands a plan to other processes, where no edit of the study reaches it."""
    path = (folder / ".snakemake" / f"mcc-offload-plan-{uuid.uuid4()}.pickle").absolute()
    path.parent.mkdir(exist_ok=True)
    try:
        path.write_bytes(pickle.dumps(jobs))
        yield {_FROZEN: str(path)}
    finally:
        path.unlink(missing_ok=True)


def freeze(jobs: Jobs) -> None:
    """Until this process ends. A job on a cluster reads the Snakefile anew, perhaps hours later."""
    os.environ.update((stack := ExitStack()).enter_context(frozen(jobs)))
    atexit.register(stack.close)


def frozen_jobs() -> Jobs | None:
    path = Path(os.environ.get(_FROZEN, ""))
    return pickle.loads(path.read_bytes()) if path.is_file() else None


def lock(results: Path) -> None:
    """Until this process ends, however it does. Snakemake's own lock files outlive a killed run."""
    import fcntl  # which Windows lacks

    results.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(os.open(results / ".lock", os.O_RDWR | os.O_CREAT, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        sys.exit(f"error: another run is still writing to {results}; wait for it, or stop it.")
    except OSError as error:
        cause = f"{results} cannot be locked ({error.strerror})"
        print(f"warning: {cause}, so start no other run on it until this one ends.", file=sys.stderr)


def current_commit() -> str | None:
    if not (IN_CHECKOUT and (ROOT / ".git").exists()):
        return None
    try:
        command = ["git", "-C", str(ROOT), "describe", "--always", "--abbrev=40", "--exclude=*"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None
