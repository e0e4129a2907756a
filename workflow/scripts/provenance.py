from pathlib import Path

from mcc_offload.study.checks.provenance import write_provenance
from mcc_offload.study.rules.script import running

with running(snakemake):
    params = snakemake.params
    write_provenance(params.tables, params.commit, params.config, Path(snakemake.output.json))
