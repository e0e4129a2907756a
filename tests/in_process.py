"""The workflow's jobs without Snakemake, which takes seconds to start."""

from collections import Counter
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest import mock

from support import ROOT

import mcc_offload
from mcc_offload import schemes
from mcc_offload.study.rules.bindings import Step
from mcc_offload.study.rules.chunks import chunks_of, training_batches
from mcc_offload.study.solve.batches import fit, solve_batch
from mcc_offload.study.solve.channels import write_channels
from mcc_offload.study.tables.tables import aggregate


def _batches(jobs):
    """Each chunk's points, the schemes of users after what they learn from."""
    chunks = sorted(chunks_of(jobs.plan, jobs.plan.entries), key=lambda chunk: chunk.folder == "schemes")
    batches = [(chunk.folder, point, chunk.draws) for chunk in chunks for point in chunk.points]
    return sorted(batches, key=lambda batch: len(jobs.plan.points.by_name[batch[1]]["rivals"]))


def due(jobs):
    """How many batches, models and channel files are missing, and which receipts do not hold."""
    found = Counter()
    for folder, point, draws in _batches(jobs):
        job = jobs.solve(point, draws).arguments
        found[folder] += not Path(job["output"]).exists()
        found["channels"] += not Path(job["channels"]).exists()
        if training_batches(job["point"]):
            found["fit"] += not Path(job["location"]["model"]).exists()
    for figure in jobs.plan.figures:
        for rule in ("aggregate", "audit", "render"):
            step = Step(jobs, ROOT / f"workflow/scripts/{rule}.py", partial(getattr(jobs, rule), figure))
            found[f"{rule}.{figure}"] += not step.receipt({}).holds()
    return +found


def table(jobs, figure):
    """Solves what is missing."""
    for _, point, draws in _batches(jobs):
        job = jobs.solve(point, draws).arguments
        if not Path(job["channels"]).exists():
            write_channels(**jobs.channels(job["point"]["channels"], draws).arguments)
        if training_batches(job["point"]) and not Path(job["location"]["model"]).exists():
            fit(**jobs.fit(point).arguments)
        if not Path(job["output"]).exists():
            solve_batch(job)
    aggregate(**jobs.aggregate(figure).arguments)
    return mcc_offload.Results(jobs.results).table(figure)


@contextmanager
def edited(old, new, *sources):
    """Hashes see these files of the package as if they had been edited."""
    read, files = Path.read_bytes, [Path(mcc_offload.__file__).parent / source for source in sources]
    assert all(old.encode() in read(file) for file in files)

    def read_edited(path):
        return read(path).replace(old.encode(), new.encode(), 1) if path in files else read(path)

    with (
        mock.patch.object(Path, "read_bytes", read_edited),
        mock.patch.object(schemes, "_code_of", schemes.code_fingerprint),
    ):
        yield
