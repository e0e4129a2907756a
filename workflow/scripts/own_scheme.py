from mcc_offload.study.batches import solve_batch
from mcc_offload.study.runner import run

if __name__ == "__main__":  # the workers of a scheme's process pool import this file again
    run(solve_batch, tidy_exit=True)
