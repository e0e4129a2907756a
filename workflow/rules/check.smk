# Independent checks of the results.


rule audit:
    """Fails if CVXPY and the native backend disagree on a sample of the figure's subproblems."""
    input:
        audit_inputs,
    output:
        f"{RESULTS}/checks/{{figure}}.audit.csv",
    log:
        f"{RESULTS}/logs/audit/{{figure}}.log",
    conda:
        ENVIRONMENT
    params:
        job=as_json(lambda wildcards: {"samples": jobs.audit_samples(wildcards.figure)}),
        code=source_fingerprint("experiments/audit.py"),
    shell:
        "step experiments.audit.audit {output:q} <<< {params.job:q} &> {log:q}"


rule check_scheduler:
    """The scheduler against exhaustive search, draw by draw."""
    input:
        jobs.table("{figure}"),
    output:
        f"{RESULTS}/checks/{{figure}}.scheduler.csv",
    log:
        f"{RESULTS}/logs/check_scheduler/{{figure}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=as_json(
            lambda wildcards: {
                "table": jobs.table(wildcards.figure),
                **jobs.scheduler_pair(wildcards.figure),
            }
        ),
        code=source_fingerprint("experiments/scheduler_check.py"),
    shell:
        "step experiments.scheduler_check.check_scheduler {output:q} <<< {params.job:q} &> {log:q}"
