from mcc_offload.study.rules.apart import each_in_a_child
from mcc_offload.study.rules.script import running
from mcc_offload.study.solve.batches import solve_batch

if __name__ == "__main__":  # the workers of a scheme's process pool import this file again
    with running(snakemake, tidy_exit=True):
        for batch in each_in_a_child(snakemake.params.batches, snakemake.params.logs, snakemake.params.again):
            solve_batch(batch)
