# The plan, made and validated before any job starts, and what all rules share.

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

from filelock import FileLock, Timeout

ROOT = Path(workflow.basedir)
sys.path.insert(0, str(ROOT / "src"))

from mcc_offload.errors import InputError
from mcc_offload.fingerprint import source_fingerprint
from mcc_offload.study.jobs import Jobs
from mcc_offload.study.layers import Layers, project_files
from mcc_offload.study.plan import Plan

# Snakemake's merged `config` hides duplicate keys and which file a key came from, so the files are read again.
try:
    given = workflow.config_settings
    plan = Plan(Layers([*project_files(ROOT), *map(Path, given.configfiles)], given.config))
except InputError as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(2)

jobs = Jobs(plan)
RESULTS, FIGURES = jobs.results, jobs.figures
ENVIRONMENT = str(ROOT / "environment.yml")
run_lock = FileLock(Path(RESULTS, ".lock"))

# `step FUNCTION OUTPUT...` calls a function of the package with the JSON on its standard input.
step = shlex.join([sys.executable, str(ROOT / "workflow" / "scripts" / "step.py")])
shell.prefix(f'set -euo pipefail; step() {{ {step} "$@"; }}; '.replace("{", "{{").replace("}", "}}"))


wildcard_constraints:
    figure=r"[\w-]+",
    point=r"[\w-]+",
    draws=r"\d+-\d+",


onstart:
    # The system releases this lock when the run dies, which Snakemake's own lock files cannot offer.
    Path(RESULTS).mkdir(parents=True, exist_ok=True)
    try:
        run_lock.acquire(blocking=False)
    except Timeout:
        sys.exit(f"error: another run is still writing to {RESULTS}; wait for it, or stop it.")


def as_json(describe):
    """A rule's `job` parameter, from a function of its wildcards."""
    return lambda wildcards: json.dumps(describe(wildcards))


def figure_targets(name):
    """The table is a target too: figures are committed, and a fresh clone must still compute them."""
    return [jobs.table(name), *jobs.checks(name), *jobs.figure_files(name)]


def solver_ready():
    """Plain text: `ancient` would mark the rule's own object in place, for every job that takes it later."""
    return [str(rules.compile.output[0])] if plan.study.backend == "native" else []


def solve_inputs(wildcards):
    """A point's name is a hash of all that decides its result, so modification times say nothing new."""
    return {
        "channels": ancient(jobs.channel_file(wildcards.point, wildcards.draws)),
        "rivals": [ancient(path) for path in jobs.rival_files(wildcards.point, wildcards.draws)],
        "solver": [ancient(path) for path in solver_ready()],
    }


def solve_job(wildcards):
    return {
        "point": plan.points.by_name[wildcards.point],
        "channels": jobs.channel_file(wildcards.point, wildcards.draws),
        "rivals": jobs.rival_files(wildcards.point, wildcards.draws),
    }


def table_inputs(entries):
    """All that the solves take as `ancient` is a plain input here.

    When such a file is rebuilt, Snakemake checks nothing that lies downstream of it through `ancient` inputs
    alone, and would leave a stale table in place.
    """
    return jobs.files_behind(entries) + solver_ready()


def audit_inputs(wildcards):
    samples = jobs.audit_samples(wildcards.figure).values()
    return [path for group in samples for sample in group for path in sample.values()] + solver_ready()


def current_commit():
    try:
        command = ["git", "-C", ROOT, "describe", "--always", "--abbrev=40", "--exclude=*"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def as_rst(text):
    """Users' text stays text in the report's captions."""
    return re.sub(r"([^\w ]|_)", r"\\\1", text)
