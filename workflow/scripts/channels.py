from mcc_offload.study.rules.script import running
from mcc_offload.study.solve.channels import write_channels

with running(snakemake):
    write_channels(snakemake.params.source, snakemake.wildcards.draws, snakemake.output.npz)
    print(f"Draws {snakemake.wildcards.draws} of {snakemake.params.source}")
