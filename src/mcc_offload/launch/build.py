"""From the options of a run to its plan and to Snakemake's command line."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any, NamedTuple

from mcc_offload.errors import InputError, naming
from mcc_offload.launch.process import Ending, run_snakemake
from mcc_offload.launch.slurm import Slurm
from mcc_offload.pipeline import ROOT, frozen, plan_jobs
from mcc_offload.study.rules.jobs import Jobs


class SnakemakeArguments(NamedTuple):
    """What goes on to Snakemake, and what matters to us among it."""

    all: Sequence[str]
    targets: Sequence[str]
    files: Sequence[str] = ()
    values: Mapping[str, Any] = {}  # of --config
    folder: Path = Path()
    afresh: bool = False  # users' schemes are forced to run again


def parse_arguments(words: list[str]) -> SnakemakeArguments:
    if not any(word.startswith("-") for word in words):
        return SnakemakeArguments(words, words)
    from snakemake.cli import get_argument_parser, parse_config  # slow to import

    given = get_argument_parser().parse_args(words)
    try:
        values = parse_config(given.config)
    except ValueError as error:
        raise InputError(f"--config: {error}") from None
    afresh = given.forceall or not {"own_scheme", "fit_scheme"}.isdisjoint(given.forcerun or ())
    return SnakemakeArguments(
        words, given.targets, given.configfile or (), values, Path(given.directory or ""), afresh
    )


def planned(words: SnakemakeArguments, own: dict[str, Any], quick: bool = False) -> Jobs:
    """Plan the jobs of a command line. `own` is what our options add to `--config`."""
    own = {key: value for key, value in own.items() if value is not None}
    if twice := own.keys() & words.values.keys():
        raise InputError(f"--config: {' and '.join(twice)} is set by another option too")
    files = [ROOT / "config" / "quick.yaml"] * quick + [Path(file).absolute() for file in words.files]
    with naming(words.folder):
        words.folder.mkdir(parents=True, exist_ok=True)
    launched_in = Path.cwd()
    with chdir(words.folder):
        return plan_jobs(files, {**words.values, **own}, launched_in=launched_in, afresh=words.afresh)


def check_cores(cores: str) -> None:
    if not (cores == "all" or (cores.isdecimal() and int(cores) > 0)):
        raise InputError(f"--cores: expected a whole number above zero or 'all', not '{cores}'")


def build(jobs: Jobs, words: SnakemakeArguments, cores: str, slurm: Slurm | None = None) -> Ending:
    if sys.platform == "win32":
        raise InputError("studies do not run on Windows itself; use WSL, its Linux. `solve` works here.")
    with chdir(words.folder):
        jobs.check_targets(words.targets)
    # Left to itself, Snakemake would take any folder named "default" for the profile.
    profile = ROOT / "profiles" / "default"
    command = ["--workflow-profile", str(profile), *words.all, "--snakefile", str(ROOT / "Snakefile")]
    if slurm:
        command = slurm.added_to(command, cores, ROOT / "profiles" / "slurm", jobs.plan.rules)
    else:
        command = ["--cores", cores, *command]  # first, so that Snakemake's own -c overrides it
    log = words.folder / jobs.results / "logs" / "run.log"
    with naming(log), frozen(jobs, words.folder) as environment:
        return run_snakemake(command, log, words.folder, environment)
