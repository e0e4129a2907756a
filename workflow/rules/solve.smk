# Channels, and one job for each point and batch of draws.


rule channels:
    output:
        f"{RESULTS}/channels/{{name}}/{{draws}}.npz",
    log:
        f"{RESULTS}/logs/channels/{{name}}/{{draws}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=as_json(lambda wildcards: jobs.channels(wildcards.name, wildcards.draws)),
    shell:
        "step experiments.channels.write_channels {output:q} <<< {params.job:q} &> {log:q}"


rule compile:
    output:
        f"{RESULTS}/compiled",
    log:
        f"{RESULTS}/logs/compile.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        code=source_fingerprint("solvers"),
    message:
        "Compiling the solver if it is not cached yet, which takes about a minute."
    shell:
        "step experiments.warm_up.compile_solver {output:q} <<< {{}} &> {log:q}"


rule solve:
    """The proposed schemes."""
    input:
        unpack(solve_inputs),
    output:
        f"{RESULTS}/solves/{{point}}/{{draws}}.jsonl.gz",
    log:
        f"{RESULTS}/logs/solves/{{point}}/{{draws}}.log",
    conda:
        ENVIRONMENT
    params:
        job=as_json(solve_job),
    shell:
        "step experiments.batches.solve_batch {output:q} <<< {params.job:q} &> {log:q}"


# Equal allocation, edge alone and all-local.
use rule solve as baseline with:
    output:
        f"{RESULTS}/baselines/{{point}}/{{draws}}.jsonl.gz",
    log:
        f"{RESULTS}/logs/baselines/{{point}}/{{draws}}.log",


# Every subset of users, and every binary placement.
use rule solve as exhaustive with:
    output:
        f"{RESULTS}/exhaustive/{{point}}/{{draws}}.jsonl.gz",
    log:
        f"{RESULTS}/logs/exhaustive/{{point}}/{{draws}}.log",
