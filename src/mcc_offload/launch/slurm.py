"""A run on Slurm: from its options to Snakemake's, and cancelling its jobs."""

import re
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import yaml

_MEMORY = {"mem", "mem_mb", "mem_mib", "mem_mb_per_cpu"}  # resources, of which a job takes only one
_RUN_NAME = re.compile(r"SLURM run ID: ([\w-]+)")  # as Snakemake's plugin logs the name of all its jobs
_CANCEL_SECONDS = 60  # a busy cluster may take half a minute to answer


class Slurm(NamedTuple):
    account: str | None = None
    partition: str | None = None
    minutes: int | None = None

    def added_to(self, words: list[str], cores: str, profile: Path, rules: Iterable[str]) -> list[str]:
        """Add these options and the profile to Snakemake's command line. The user's own resources prevail."""
        parser = ArgumentParser(add_help=False)  # like Snakemake's, it takes abbreviations
        parser.add_argument("--default-resources", nargs="*", action="extend", default=[])
        parser.add_argument("--set-resources", nargs="*", action="extend", default=[])
        given, _ = parser.parse_known_args(words)
        resources = yaml.safe_load((profile / "config.yaml").read_text())["default-resources"]
        resources |= {"slurm_account": self.account, "slurm_partition": self.partition}
        if any(entry.partition("=")[0] in _MEMORY for entry in given.default_resources):
            resources = {name: value for name, value in resources.items() if name not in _MEMORY}
        # Snakemake keeps only the last of a repeated option or entry.
        defaults = [f"{name}={value!r}" for name, value in resources.items() if value]
        words = [*words, "--default-resources", *defaults, *given.default_resources]
        limits = [f"{rule}:runtime={self.minutes}" for rule in rules if self.minutes]
        if of_rules := limits + given.set_resources:
            words += ["--set-resources", *of_rules]
        # A login node is shared, so "all" leaves it at the profile's few.
        return [*words, "--profile", str(profile), *["--local-cores", cores] * (cores != "all")]


def cancel_jobs(said: Iterable[str]) -> None:
    """Cancel what is left on Slurm of the run whose log has these lines.

    Snakemake misses the jobs that it is just submitting or asking about, and all of them if it is killed.
    """
    if not (name := next(filter(None, map(_RUN_NAME.search, said)), None)):
        return
    command = ["scancel", f"--name={name[1]}"]
    try:
        subprocess.run(command, check=True, timeout=_CANCEL_SECONDS)
    except FileNotFoundError:
        pass  # there is no Slurm here, as the run's own error says
    except (OSError, subprocess.SubprocessError):
        print(f"warning: jobs may still be queued. To cancel them: {' '.join(command)}", file=sys.stderr)
