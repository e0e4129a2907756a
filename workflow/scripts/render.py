from pathlib import Path

from mcc_offload.plots.render import render
from mcc_offload.study.rules.script import running

with running(snakemake):
    render(Path(snakemake.input.table), snakemake.params.look, snakemake.output)
