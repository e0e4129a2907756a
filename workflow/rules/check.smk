# Independent checks of the results, and the record of the run.

AUDIT = step("workflow/scripts/audit.py", jobs.audit, forks=True)
CHECK_SCHEDULER = step("workflow/scripts/check_scheduler.py", jobs.check_scheduler)
CHECK_SEARCH = step("workflow/scripts/check_search.py", jobs.check_search)
PROVENANCE = step("workflow/scripts/provenance.py", lambda: jobs.provenance(current_commit()))


rule audit:
    """Fails if CVXPY and the native backend disagree on a sample of the figure's subproblems."""
    input:
        AUDIT.inputs,
    output:
        jobs.check("{figure}", "audit"),
    log:
        f"{RESULTS}/logs/audit/{{figure}}.log",
    params:
        command=AUDIT.command,
    shell:
        "{params.command} &> {log:q}"


rule check_scheduler:
    """The scheduler against exhaustive search, draw by draw."""
    input:
        CHECK_SCHEDULER.inputs,
    output:
        jobs.check("{figure}", "scheduler"),
    log:
        f"{RESULTS}/logs/check_scheduler/{{figure}}.log",
    localrule: True
    params:
        command=CHECK_SCHEDULER.command,
    shell:
        "{params.command} &> {log:q}"


rule check_search:
    """Fails if a far longer search moves one of the figure's savings."""
    input:
        CHECK_SEARCH.inputs,
    output:
        jobs.check("{figure}", "search"),
    log:
        f"{RESULTS}/logs/check_search/{{figure}}.log",
    params:
        command=CHECK_SEARCH.command,
    shell:
        "{params.command} &> {log:q}"


rule check_searches:
    input:
        jobs.search_checks(),


rule provenance:
    input:
        PROVENANCE.inputs,
    output:
        report(f"{RESULTS}/provenance.json", caption="../report/provenance.rst", category="Provenance"),
    log:
        f"{RESULTS}/logs/provenance.log",
    localrule: True
    params:
        command=PROVENANCE.command,
    shell:
        "{params.command} &> {log:q}"
