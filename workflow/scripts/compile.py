from mcc_offload.runner.timing import compile_solver
from mcc_offload.study.rules.script import running

with running(snakemake):
    compile_solver()
