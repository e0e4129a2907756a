"""`mcc-offload run` and `mcc-offload paper`."""

import sys
from contextlib import chdir
from pathlib import Path
from typing import Annotated, Any

import typer

from mcc_offload.cli.exits import exit_on_bad_input
from mcc_offload.errors import require_workflow_extra
from mcc_offload.launch.slurm import Slurm

Cores = Annotated[str, typer.Option(metavar="N", help="Cores to use.")]
Draws = Annotated[int | None, typer.Option(metavar="N", help="Channel draws, in place of the config's.")]
OnSlurm = Annotated[bool, typer.Option("--slurm", help="Submit the solves to Slurm.")]
Account = Annotated[str | None, typer.Option(metavar="NAME", help="The Slurm account to charge.")]
Partition = Annotated[str | None, typer.Option(metavar="NAME", help="The Slurm partition to use.")]
Time = Annotated[
    int | None,
    typer.Option(metavar="MINUTES", min=1, help="Each Slurm job's limit, in place of our estimate."),
]
Targets = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[TARGET]...", help="Figures to build; all by default. Other options go to Snakemake."
    ),
]


def run(
    study: Annotated[Path, typer.Argument(help="A YAML file; `init --study` writes one.")],
    targets: Targets = None,
    cores: Cores = "all",
    draws: Draws = None,
    slurm: OnSlurm = False,
    account: Account = None,
    partition: Partition = None,
    time: Time = None,
) -> None:
    """Build the figures of a study. Exits with 1 if a job fails, and 2 for bad input."""
    own = {"study": str(study.absolute()), "draws": draws, "paper": False}
    _build(targets or [], cores, _cluster(slurm, account, partition, time), own)


def paper(
    targets: Targets = None,
    cores: Cores = "all",
    quick: Annotated[bool, typer.Option("--quick", help="Few draws and points, in results/quick/.")] = False,
    study: Annotated[Path | None, typer.Option(help="A config to merge over the paper's.")] = None,
    draws: Draws = None,
    slurm: OnSlurm = False,
    account: Account = None,
    partition: Partition = None,
    time: Time = None,
) -> None:
    """Build the paper's figures (fig3 to fig10, tradeoff) and verdicts (claims, sensitivity)."""
    own = {"study": study and str(study.absolute()), "draws": draws}
    _build(targets or [], cores, _cluster(slurm, account, partition, time), own, quick)


def _cluster(slurm: bool, *options: Any) -> Slurm | None:
    if any(options) and not slurm:
        raise typer.BadParameter("--account, --partition and --time need --slurm")
    return Slurm(*options) if slurm else None


def _build(
    words: list[str], cores: str, slurm: Slurm | None, own: dict[str, Any], quick: bool = False
) -> None:
    with exit_on_bad_input():
        require_workflow_extra("Running a study", "snakemake", "pyarrow")
        from mcc_offload.launch.build import build, check_cores, parse_arguments, planned

        check_cores(cores)
        jobs = planned(given := parse_arguments(words), own, quick)
        ending = build(jobs, given, cores, slurm)
    if ending.message:
        print(ending.message, file=sys.stderr if ending.status else sys.stdout)
    if ending.built:
        from mcc_offload.launch.report import list_pictures, report_trouble

        with chdir(given.folder):
            report_trouble(jobs, given.targets)
        list_pictures(jobs, given.targets, given.folder)
    raise typer.Exit(ending.status)
