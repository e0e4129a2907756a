from mcc_offload.study.rules.script import running
from mcc_offload.study.tables.tables import aggregate

with running(snakemake):
    params = snakemake.params
    aggregate(params.entries, params.results, snakemake.output.table, params.references)
