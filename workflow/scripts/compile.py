from mcc_offload.study.rules.script import running
from mcc_offload.study.user.timing import compile_solver

with running(snakemake):
    compile_solver()
