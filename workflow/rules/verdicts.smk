# The paper's claims, their sensitivity to our readings, and the record of the run.

VERDICT_CODE = [PLOT_CODE, source_fingerprint("claims", "experiments/scheduler_check.py")]


rule claims:
    input:
        [jobs.table(claim.figure) for claim in plan.claims.values()],
    output:
        report(
            f"{FIGURES}/claims.csv",
            caption="../report/claims.rst",
            category="Verdicts",
            labels={"what": "table"},
        ),
        f"{FIGURES}/claims.pdf",
        report(
            f"{FIGURES}/claims.png",
            caption="../report/overview.rst",
            category="Verdicts",
            labels={"what": "overview"},
        ),
    log:
        f"{RESULTS}/logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=as_json(lambda wildcards: {"claims": jobs.claims(), "results": RESULTS}),
        code=VERDICT_CODE,
    shell:
        "step plots.verdicts.render_claims {output:q} <<< {params.job:q} &> {log:q}"


use rule aggregate as sensitivity_table with:
    input:
        lambda wildcards: table_inputs(sum(plan.sensitivity.values(), [])),
    output:
        f"{RESULTS}/sensitivity.parquet",
    log:
        f"{RESULTS}/logs/aggregate/sensitivity.log",
    params:
        job=as_json(lambda wildcards: jobs.aggregate(plan.sensitivity)),
        code=source_fingerprint("experiments/tables.py"),


rule render_sensitivity:
    input:
        rules.sensitivity_table.output,
    output:
        f"{FIGURES}/sensitivity.csv",
        f"{FIGURES}/sensitivity.pdf",
        report(
            f"{FIGURES}/sensitivity.png",
            caption="../report/sensitivity.rst",
            category="Verdicts",
            labels={"what": "sensitivity"},
        ),
    log:
        f"{RESULTS}/logs/render/sensitivity.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=as_json(lambda wildcards: {"claims": jobs.claims(), "table": rules.sensitivity_table.output[0]}),
        code=VERDICT_CODE,
    shell:
        "step plots.verdicts.render_sensitivity {output:q} <<< {params.job:q} &> {log:q}"


rule sensitivity:
    """Exploration, outside the default target."""
    input:
        rules.sensitivity_table.output,
        rules.render_sensitivity.output,


rule provenance:
    input:
        [jobs.table(name) for name in plan.figures],
    output:
        report(f"{RESULTS}/provenance.json", caption="../report/provenance.rst", category="Provenance"),
    log:
        f"{RESULTS}/logs/provenance.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=as_json(
            lambda wildcards: {
                "tables": {name: jobs.table(name) for name in plan.figures},
                "commit": current_commit(),
                "config": plan.study.model_dump(),
            }
        ),
    shell:
        "step experiments.provenance.write_provenance {output:q} <<< {params.job:q} &> {log:q}"
