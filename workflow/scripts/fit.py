from mcc_offload.study.rules.script import running
from mcc_offload.study.solve.batches import fit

if __name__ == "__main__":  # the workers of a scheme's process pool import this file again
    with running(snakemake, tidy_exit=True):
        fit(snakemake.params.point, snakemake.params.location, snakemake.params.training)
