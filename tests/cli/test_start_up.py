"""Help and errors in the arguments come at once, without the libraries that take seconds to load."""

import json
import subprocess
import sys

from typer.main import get_command

from mcc_offload.cli import app

# One process runs all the commands, and reports after each one which of those libraries it has loaded.
PROGRAM = """
import json, sys
from typer.testing import CliRunner
from mcc_offload.cli import app

for command in sys.argv[1:]:
    status = CliRunner().invoke(app, command).exit_code
    print(json.dumps([command, status, sorted({"scipy", "numba", "pandas"} & set(sys.modules))]))
"""
SUBCOMMANDS = list(get_command(app).commands)
GOOD = ["--help", "--version", "init", "init --study", *(f"{name} --help" for name in SUBCOMMANDS)]
BAD = [
    "slove",
    # These two hand unknown options to Snakemake's parser, whose Slurm plugin loads pandas.
    *(f"{name} --nonsense" for name in SUBCOMMANDS if name not in ("run", "paper")),
    "run",
    "solve missing.yaml",
    "solve scenario.yaml --problem jiont",
    "solve scenario.yaml --method wmse",
    "solve scenario.yaml --effort most",
    "solve scenario.yaml --backend cvx",
    "solve scenario.yaml --energy all",
    "solve scenario.yaml --weight heavy",
    "solve scenario.yaml --problem weighted",
    "solve scenario.yaml --save solution.txt",
    "check missing.yaml",
    "bench joint --json --latex",
    "bench jiont",
    "bench joint --suite smal",
    "run missing.yaml",
    "run study.yaml --cores many",
    "paper --account ours",
]


def test_help_and_bad_arguments_load_no_slow_library(tmp_path):
    solves = "solve scenario.yaml"  # shows that the program would notice them
    done = subprocess.check_output(
        [sys.executable, "-c", PROGRAM, *GOOD, *BAD, solves], cwd=tmp_path, text=True
    )
    *quick, (_, status, loaded) = map(json.loads, done.splitlines())
    assert quick == [[command, 0, []] for command in GOOD] + [[command, 2, []] for command in BAD]
    assert status == 0 and "numba" in loaded
