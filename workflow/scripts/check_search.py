from pathlib import Path

from mcc_offload.study.checks.search import check_search
from mcc_offload.study.rules.script import running

with running(snakemake):
    params = snakemake.params
    check_search(params.batches, params.draws, params.pairs, Path(snakemake.output.csv))
