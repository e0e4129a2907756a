from pathlib import Path

from mcc_offload.paper.verdicts.task_draws import write_task_draws
from mcc_offload.study.rules.script import running

with running(snakemake):
    write_task_draws(snakemake.params.sampling, snakemake.params.channels, Path(snakemake.output.table))
