from pathlib import Path

from mcc_offload.study.rules.script import running
from mcc_offload.study.solve.batches import solve_batch

with running(snakemake):
    for batch in snakemake.params.batches:
        if snakemake.params.again or not Path(batch["output"]).exists():
            solve_batch(batch)
