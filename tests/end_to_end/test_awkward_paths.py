"""A study runs wherever Python, the package and the study lie."""

import os
import site
import subprocess
import sysconfig
import venv
from pathlib import Path

import pytest
from project import Project

pytestmark = pytest.mark.slow
STUDY = """paper: false
draws: 1
scenario: {channels: {cells: 1, users: 1}}
figures:
  f: {kind: bars, schemes: [{function: "mine.py:mine"}]}
"""
SCHEME = """import sys


def mine(scenario, solve):
    print("run by", sys.prefix)
    return solve(scenario)
"""
TABLE = "results/tables/f.parquet"


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A clone whose path has a space and both quotes. Its .venv sees the packages of ours."""
    folder = Project(tmp_path_factory.mktemp("clone")).folder
    folder = folder.rename(folder.with_name(f'{folder.name} "2"'))
    venv.create(environment := folder / ".venv", symlinks=True)
    packages = sysconfig.get_path("purelib", "venv", {"base": environment})
    Path(packages, "ours.pth").write_text("\n".join([str(folder / "src"), *site.getsitepackages()]))
    return folder


def build(clone, folder, *arguments):
    (folder / "my study.yaml").write_text(STUDY)
    (folder / "mine.py").write_text(SCHEME)
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [clone / ".venv/bin/python", "-m", *arguments]
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (folder / TABLE).exists()
    (log,) = folder.glob("results/logs/schemes/function-*/0-1.log")
    assert f"run by {clone / '.venv'}" in log.read_text()


def test_our_command_beside_a_folder_named_default(clone, tmp_path):
    (folder := tmp_path / 'Ann\'s "best" study' / "default").mkdir(parents=True)
    build(clone, folder.parent, "mcc_offload", "run", "my study.yaml", "--cores", "1")


def test_snakemake_itself_in_the_clone(clone):
    build(clone, clone, "snakemake", TABLE, "--cores", "1", "--configfile", "my study.yaml")
