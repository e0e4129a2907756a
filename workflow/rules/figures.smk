# Tables and figures. Each figure's name is a target.

from functools import partial

AGGREGATE = step("aggregate.py", jobs.aggregate)


rule aggregate:
    input:
        solves=AGGREGATE.input("solves"),
        models=AGGREGATE.input("models"),
        channels=AGGREGATE.input("channels"),
        solver=AGGREGATE.input("solver"),
        outdated=AGGREGATE.outdated,
    output:
        table=jobs.table("{figure}"),
        receipt=jobs.receipt("{figure}.parquet"),
    log:
        f"{RESULTS}/logs/aggregate/{{figure}}.log",
    priority: AGGREGATE.priority
    localrule: True
    resources:
        seconds=AGGREGATE.seconds,
    params:
        entries=AGGREGATE.param("entries"),
        references=AGGREGATE.param("references"),
        results=AGGREGATE.param("results"),
        receipt=AGGREGATE.receipt,
    script:
        "../scripts/aggregate.py"


for figure_name, figure in plan.figures.items():
    files = jobs.figure_files(figure_name)
    render = step("render.py", partial(jobs.render, figure_name))

    rule:
        name:
            f"render.{figure_name}"
        input:
            table=jobs.table(figure_name),
            outdated=render.outdated,
        output:
            csv=files.csv,
            pdf=files.pdf,
            png=report(
                files.png, caption="../report/figure.rst", category="Figures", labels={"figure": figure_name}
            ),
            tex=files.tex,
            diagnostics_pdf=files.diagnostics_pdf,
            diagnostics_png=report(
                files.diagnostics_png,
                caption="../report/diagnostics.rst",
                category="Diagnostics",
                labels={"figure": figure_name},
            ),
            receipt=jobs.receipt(files.csv),
        log:
            f"{RESULTS}/logs/render/{figure_name}.log",
        priority: FIRST
        localrule: True
        resources:
            seconds=render.seconds,
        params:
            look=render.param("look"),
            receipt=render.receipt,
            # For the report's captions:
            title=lambda wildcards, title=figure.caption or figure.title or figure_name: as_rst(title),
            draws=figure.draws or plan.study.draws,
            max_outage=f"{figure.max_outage:g}",
        script:
            "../scripts/render.py"

    rule:
        name:
            figure_name
        input:
            jobs.targets(figure_name),
