# The paper's claims under each reading, and their sensitivity to the values that it omits.

TASK_DRAWS = step("task_draws.py", jobs.task_draws)
CLAIMS = step("claims.py", jobs.claims)
VERDICTS = jobs.verdict_files
FINDINGS = Path(VERDICTS["findings"])
for key, caption, what in (
    ("summary_png", "summary", "summary"),
    ("claims_csv", "claims", "table"),
    ("claims_png", "overview", "overview"),
    ("readings_csv", "readings", "table by reading"),
    ("tasks_png", "task_draws", "task draws"),
):
    VERDICTS[key] = report(
        VERDICTS[key], caption=f"../report/{caption}.rst", category="Verdicts", labels={"what": what}
    )


# The report opens on the verdicts, once there are any.
report: str(FINDINGS.resolve()) if FINDINGS.exists() else "../report/workflow.rst"


rule task_draws:
    """Solves a figure's claims on many draws of the tasks."""
    input:
        channels=TASK_DRAWS.input("channels"),
        solver=TASK_DRAWS.input("solver"),
    output:
        table=jobs.task_table("{name}"),
    log:
        f"{RESULTS}/logs/task_draws/{{name}}.log",
    priority: lambda wildcards: 1 - 1 / TASK_DRAWS.seconds(wildcards)  # after the figures, the longest first
    resources:
        seconds=TASK_DRAWS.seconds,
        runtime=TASK_DRAWS.runtime,
    params:
        sampling=TASK_DRAWS.param("sampling"),
        channels=TASK_DRAWS.param("channels"),
    script:
        "../scripts/task_draws.py"


rule claims:
    input:
        tables=CLAIMS.input("tables"),
        outdated=CLAIMS.outdated,
    output:
        **VERDICTS,
        receipt=jobs.receipt("claims.csv"),
    log:
        f"{RESULTS}/logs/claims.log",
    priority: FIRST
    localrule: True
    resources:
        seconds=CLAIMS.seconds,
    params:
        claims=CLAIMS.param("claims"),
        changes=CLAIMS.param("changes"),
        sources=CLAIMS.param("sources"),
        unstated=CLAIMS.param("unstated"),
        watermark=CLAIMS.param("watermark"),
        results=lambda wildcards, output: RESULTS,
        receipt=CLAIMS.receipt,
    script:
        "../scripts/claims.py"


# `unstated` maps the claims over the power budget, which the paper omits, and `sensitivity` varies other values.
# Each has a table in the results, and a picture of it.
for exploration in ("unstated", "sensitivity"):
    table, picture = jobs.exploration_file(exploration), jobs.picture_files(exploration)
    aggregate = step("aggregate.py", partial(jobs.exploration_table, exploration))
    render = step("exploration.py", partial(jobs.exploration, exploration))

    rule:
        name:
            f"{exploration}_table"
        input:
            solves=aggregate.input("solves"),
            channels=aggregate.input("channels"),
            solver=aggregate.input("solver"),
            outdated=aggregate.outdated,
        output:
            table=table,
            receipt=jobs.receipt(table),
        log:
            f"{RESULTS}/logs/aggregate/{exploration}.log",
        localrule: True
        resources:
            seconds=aggregate.seconds,
        params:
            entries=aggregate.param("entries"),
            references=aggregate.param("references"),
            results=aggregate.param("results"),
            receipt=aggregate.receipt,
        script:
            "../scripts/aggregate.py"

    rule:
        name:
            f"render_{exploration}"
        input:
            table=table,
            outdated=render.outdated,
        output:
            csv=picture[0],
            pdf=picture[1],
            png=report(
                picture[2],
                caption=f"../report/{exploration}.rst",
                category="Verdicts",
                labels={"what": exploration},
            ),
            receipt=jobs.receipt(picture[0]),
        log:
            f"{RESULTS}/logs/render/{exploration}.log",
        localrule: True
        resources:
            seconds=render.seconds,
        params:
            name=render.param("name"),
            claims=render.param("claims"),
            watermark=render.param("watermark"),
            receipt=render.receipt,
        script:
            "../scripts/exploration.py"

    rule:
        name:
            exploration
        input:
            jobs.with_receipt(table),
            jobs.with_receipt(*picture),
