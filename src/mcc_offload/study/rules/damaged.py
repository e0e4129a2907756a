"""Finding cached files that a broken copy or a failing disk has damaged, so that a run makes them again.

Tables and figures need no such check, since their receipts hold their hashes.
"""

import gzip
import json
import os
import pickletools
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from mcc_offload.errors import warn
from mcc_offload.study.solve.batches import SUFFIX
from mcc_offload.study.solve.records import draws_of


def set_aside_damaged(results: Path) -> None:
    """Rename each damaged file to NAME.damaged. Only files that changed since the last call are read."""
    stamp = results / ".checked"
    if not os.access(results, os.W_OK):
        return
    with suppress(OSError):  # a full disk, say, which the run will report
        since = stamp.stat().st_ctime_ns if stamp.exists() else 0
        for pattern, is_whole in _CHECKS.items():
            for path in results.glob(pattern):
                if path.stat().st_ctime_ns >= since and not _passes(is_whole, path):
                    warn(f"{path} is damaged, so it will be made again")
                    path.replace(f"{path}.damaged")
                    # Snakemake makes a missing file only for a job that must run.
                    for receipt in results.glob("receipts/*.json"):
                        receipt.unlink()
        stamp.touch()


def _passes(is_whole: Callable[[Path], bool], path: Path) -> bool:
    try:
        return is_whole(path)
    except (PermissionError, ImportError, MemoryError):
        return True  # which says nothing about the file
    except Exception:  # each format fails in many ways
        return False


def _batch_is_whole(path: Path) -> bool:
    return gzip.decompress(path.read_bytes()).count(b"\n") > len(draws_of(path))


def _channels_are_whole(path: Path) -> bool:
    with zipfile.ZipFile(path) as file:
        return file.testzip() is None


def _model_is_whole(path: Path) -> bool:
    """Check a model and its stored answers without running it. One that pickle refused is an empty file."""
    for answers in path.parent.glob("model.answers.json"):
        json.loads(answers.read_bytes())
    content = path.read_bytes()
    return not content or all(True for _ in pickletools.genops(content))


def _table_is_whole(path: Path) -> bool:
    import pandas as pd  # slow to import

    return not pd.read_parquet(path).columns.empty


_CHECKS = {
    f"*/*/[0-9]*-*[0-9]{SUFFIX}": _batch_is_whole,
    "channels/*/[0-9]*-*[0-9].npz": _channels_are_whole,
    "schemes/*/model.pickle": _model_is_whole,
    "task_draws/[!.]*.parquet": _table_is_whole,
}
