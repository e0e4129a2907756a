from pathlib import Path

from mcc_offload.paper.figures.render import render_unstated
from mcc_offload.study.rules.script import running

with running(snakemake):
    render_unstated(snakemake.params.unstated, Path(snakemake.input.table), snakemake.output)
