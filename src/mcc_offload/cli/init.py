"""`mcc-offload init`."""

import re
import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from mcc_offload.cli.exits import exit_on_bad_input
from mcc_offload.errors import naming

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
) -> None:
    """Write a commented scenario, or study, to start from."""
    kind, command = ("study", "run") if study else ("scenario", "solve")
    path = path or Path(f"{kind}.yaml")
    template = files("mcc_offload.cli").joinpath("templates", f"{kind}.yaml").read_text(encoding="utf-8")
    for key, value in _PAPER.items() if paper and not study else ():
        template = re.sub(rf"(?m)^( *{key}: )\S+ \w+", rf"\g<1>{value}", template)
    with exit_on_bad_input(), naming(path), path.open("x", encoding="utf-8") as file:
        file.write(template)
    print(f"Wrote {path}. Next: mcc-offload {command} {shlex.quote(str(path))}")
