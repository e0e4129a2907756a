# Channels, and one job for each point and batch of draws.

CHANNELS = step("workflow/scripts/channels.py", jobs.channels)
COMPILE = step("workflow/scripts/compile.py", jobs.compile)
SOLVE = step("workflow/scripts/solve.py", jobs.solve, forks=True)
# A user's code gets a fresh interpreter, as it would have by hand.
OWN_SCHEME = step("workflow/scripts/own_scheme.py", jobs.solve)


rule channels:
    output:
        f"{RESULTS}/channels/{{name}}/{{draws}}.npz",
    log:
        f"{RESULTS}/logs/channels/{{name}}/{{draws}}.log",
    localrule: True
    params:
        command=CHANNELS.command,
    shell:
        "{params.command} &> {log:q}"


rule compile:
    output:
        jobs.compiled,
    log:
        f"{RESULTS}/logs/compile.log",
    priority: 1
    params:
        command=COMPILE.command,
    message:
        "Compiling the solver if it is not cached yet, which takes about a minute."
    shell:
        "{params.command} &> {log:q}"


# The proposed schemes; simpler ones; every subset of users and every placement; users' own functions.
for rule_name, folder in (
    ("solve", "solves"),
    ("baseline", "baselines"),
    ("exhaustive", "exhaustive"),
    ("own_scheme", "schemes"),
):

    rule:
        name:
            rule_name
        input:
            SOLVE.inputs,
        output:
            f"{RESULTS}/{folder}/{{point}}/{{draws}}.jsonl.gz",
        log:
            f"{RESULTS}/logs/{folder}/{{point}}/{{draws}}.log",
        params:
            command=(OWN_SCHEME if folder == "schemes" else SOLVE).command,
        shell:
            "{params.command} &> {log:q}"
