"""`mcc-offload init`."""

import re
import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from mcc_offload.cli.exits import exit_on_bad_input
from mcc_offload.errors import InputError, naming

_PAPER = {
    "direct_loss": "140 dB",
    "cross_loss": "150 dB",
    "uplink_power": "0.01 J",
    "downlink_power": "0.01 J",
    "receive_energy": "1e-5 J",
}


def init(
    path: Annotated[
        Path | None, typer.Argument(help="The file to create; scenario.yaml or study.yaml.")
    ] = None,
    study: Annotated[bool, typer.Option("--study", help="Write a study for `run`, not a scenario.")] = False,
    paper: Annotated[
        bool, typer.Option("--paper", help="Use the paper's powers and losses, as a study always does.")
    ] = False,
    offload: Annotated[
        bool,
        typer.Option(
            "--offload", help="For the problem offload. Without a PATH or --study, write both files."
        ),
    ] = False,
) -> None:
    """Write a commented scenario, or study, to start from."""
    if offload and paper:
        raise typer.BadParameter("--paper cannot go with --offload, which is not one of the paper's problems")
    kinds = ["study"] if study else ["scenario", "study"] if offload and not path else ["scenario"]
    paths = {kind: path or Path(f"{kind}.yaml") for kind in kinds}
    with exit_on_bad_input():
        for taken in filter(Path.exists, paths.values()):
            raise InputError(f"{taken}: File exists")
        for kind, target in paths.items():
            name = f"offload-{kind}.yaml" if offload else f"{kind}.yaml"
            template = files("mcc_offload.cli").joinpath("templates", name).read_text(encoding="utf-8")
            for key, value in _PAPER.items() if paper and not study else ():
                template = re.sub(rf"(?m)^( *{key}: )\S+ \w+", rf"\g<1>{value}", template)
            with naming(target), target.open("x", encoding="utf-8") as file:
                file.write(template)
            command = "run {}" if kind == "study" else "solve {} --problem offload" if offload else "solve {}"
            print(f"Wrote {target}. Next: mcc-offload {command.format(shlex.quote(str(target)))}")
