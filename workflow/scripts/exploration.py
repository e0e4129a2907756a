from pathlib import Path

from mcc_offload.paper.figures.render import render_sensitivity, render_unstated
from mcc_offload.study.rules.script import running

with running(snakemake):
    render = render_unstated if snakemake.params.name == "unstated" else render_sensitivity
    render(snakemake.params.claims, Path(snakemake.input.table), snakemake.output, snakemake.params.watermark)
