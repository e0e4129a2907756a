from mcc_offload.study.rules.script import running
from mcc_offload.study.tables.tables import aggregate

with running(snakemake):
    aggregate(snakemake.params.entries, snakemake.params.results, snakemake.output.table)
