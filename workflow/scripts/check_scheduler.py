from pathlib import Path

from mcc_offload.study.checks.scheduler import check_scheduler
from mcc_offload.study.rules.script import running

with running(snakemake):
    scheduler, exhaustive = snakemake.params.schemes
    check_scheduler(Path(snakemake.input.table), scheduler, exhaustive, Path(snakemake.output.csv))
