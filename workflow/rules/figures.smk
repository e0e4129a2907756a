# Tables and figures. Each figure's name is a target.

PLOT_CODE = source_fingerprint(
    "plots", "claims/marks.py", "experiments/curves.py", "experiments/statistics.py"
)


rule aggregate:
    input:
        lambda wildcards: table_inputs(plan.entries[wildcards.figure]),
    output:
        jobs.table("{figure}"),
    log:
        f"{RESULTS}/logs/aggregate/{{figure}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=as_json(lambda wildcards: jobs.aggregate({wildcards.figure: plan.entries[wildcards.figure]})),
        code=source_fingerprint("experiments/tables.py"),
    shell:
        "step experiments.tables.aggregate {output:q} <<< {params.job:q} &> {log:q}"


for figure_name, figure in plan.figures.items():
    numbers, pdf, png = jobs.figure_files(figure_name)

    rule:
        name:
            f"render.{figure_name}"
        input:
            jobs.table(figure_name),
        output:
            numbers,
            pdf,
            report(png, caption="../report/figure.rst", category="Figures", labels={"figure": figure_name}),
        log:
            f"{RESULTS}/logs/render/{figure_name}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=as_json(lambda wildcards, name=figure_name: jobs.render(name)),
            title=lambda wildcards, title=figure.title or figure_name: as_rst(title),
            draws=figure.draws or plan.study.draws,
            code=PLOT_CODE,
        shell:
            "step plots.render.render {output:q} <<< {params.job:q} &> {log:q}"

    rule:
        name:
            figure_name
        input:
            figure_targets(figure_name),
