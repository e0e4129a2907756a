from pathlib import Path

from mcc_offload.study.checks.backends import audit
from mcc_offload.study.rules.script import running

with running(snakemake):
    audit(snakemake.params.samples, Path(snakemake.output.csv))
