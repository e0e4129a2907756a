from pathlib import Path

from mcc_offload.paper.figures.render import render_claims
from mcc_offload.study.rules.script import running

with running(snakemake):
    params = snakemake.params
    render_claims(
        params.claims,
        params.changes,
        params.sources,
        params.unstated,
        Path(params.results),
        snakemake.output,
        params.watermark,
    )
