# The plan, made and validated before any job starts, and what all rules share.

import os
import re
import shlex
import sys
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).parents[1]
if (ROOT / "src" / "mcc_offload").is_dir():
    # A clone's code goes before any installed copy, here and in the scripts.
    sys.path.insert(0, str(ROOT / "src"))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, (sys.path[0], os.getenv("PYTHONPATH")))))
if shlex.quote(sys.executable) != sys.executable:
    # Snakemake hands this path to the shell without quotes (snakemake/snakemake#2645), so PATH must find it.
    folder, sys.executable = os.path.split(sys.executable)
    os.environ.update(PATH=os.pathsep.join([folder, *os.get_exec_path()]))

from mcc_offload.errors import InputError
from mcc_offload.launch.build import parse_arguments
from mcc_offload.pipeline import current_commit, freeze, frozen_jobs, lock, plan_jobs
from mcc_offload.study.rules.script import pin_code
from mcc_offload.study.rules.bindings import Step, mark_the_time, set_back_future_dates

try:
    if workflow.modifier.is_main_snakefile():
        # Snakemake's merged `config` hides duplicate keys and which file a key came from, so they are read again.
        given = workflow.config_settings
        # Snakemake has entered --directory by now, but the shell's PWD tells where the command was typed.
        launched_in = Path(os.getenv("PWD", "") if workflow.overwrite_workdir else "")
        if not (jobs := frozen_jobs()):
            # Snakemake tells a Snakefile only later which rules are forced.
            afresh = "snakemake" in sys.argv[0] and parse_arguments(sys.argv[1:]).afresh
            jobs = plan_jobs(map(Path, given.configfiles), given.config, "--config", launched_in, afresh)
    elif workflow.modifier.modify_path("results", "output") != "results":
        raise InputError(
            "the module's prefix: is not supported; set results_dir and figures_dir in its config"
        )
    else:
        jobs = plan_jobs(arguments=config, origin="the module's config")
except InputError as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(2)

plan, RESULTS = jobs.plan, jobs.results
FIRST = len(plan.entries) + 1  # a priority above that of every figure
if workflow.is_main_process:
    mark_the_time()
    jobs.pack_for(workflow.resource_settings.nodes or workflow.resource_settings.cores or 1)


wildcard_constraints:
    figure=r"[\w-]+",
    name=r"[\w-]+",
    draws=r"\d+-\d+",


onstart:
    lock(Path(RESULTS))
    pin_code()
    if not workflow.local_exec:
        freeze(jobs)
    set_back_future_dates(path for job in workflow.dag.needrun_jobs() for path in job.input)
    work = sum(job.resources.get("seconds", 0) for job in workflow.dag.needrun_jobs())
    logger.info(f"Estimated work: {work} seconds of one core.", extra={"work": work})


def step(script, describe):
    return Step(jobs, ROOT / "workflow" / "scripts" / script, describe)


def as_rst(text):
    """Users' text stays text in the report's captions."""
    return re.sub(r"([^\w ]|_)", r"\\\1", text)
