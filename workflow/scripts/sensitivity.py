from pathlib import Path

from mcc_offload.paper.figures.render import render_sensitivity
from mcc_offload.study.rules.script import running

with running(snakemake):
    render_sensitivity(snakemake.params.claims, Path(snakemake.input.table), snakemake.output)
