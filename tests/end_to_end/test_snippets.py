"""Every command and snippet of the docs, page by page and in order, as a reader would try them.

A snippet whose first line is a comment with a file's name is saved under that name. Runs of the paper's
workflow take minutes, so they are planned and not run; test_paper_run.py runs the quick one.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from project import Project
from snakemake.cli import get_argument_parser
from support import ROOT
from typer.testing import CliRunner

import mcc_offload
from mcc_offload.cli import app
from mcc_offload.pipeline import plan_jobs

pytestmark = pytest.mark.slow
_BLOCK = r"^```(\w+)\n(.*?)^```"
_COMMAND_IN_A_TABLE = r"^\| `((?:snakemake|make) [^`]*)`"
_TARGET_IN_A_TABLE = r"^\| `snakemake --cores 2 ?(\w[\w-]*)?`"
_ONLY_TO_READ = ("math", "mermaid", "text", "pycon")  # tests/test_docs.py runs the last, from the docstrings


def with_targets_joined(text):
    """One dry run plans all of a table's commands that differ only in their target."""
    targets = [target or "all" for target in re.findall(_TARGET_IN_A_TABLE, text, re.MULTILINE)]
    joined = f"\n| `snakemake --cores 2 {' '.join(targets)}`" * bool(targets)
    return re.sub(_TARGET_IN_A_TABLE, "", text, flags=re.MULTILINE) + joined


def snippets(text):
    found = re.findall(f"{_BLOCK}|{_COMMAND_IN_A_TABLE}", with_targets_joined(text), re.DOTALL | re.MULTILINE)
    return [
        (language or "sh", text or cell) for language, text, cell in found if language not in _ONLY_TO_READ
    ]


PAGES = {
    str(page.relative_to(ROOT)): page.read_text()
    for page in (ROOT / "README.md", ROOT / "config" / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
    # The snippets of files.md need other tools' files, which tests/io/test_users_scenarios.py writes.
    if snippets(page.read_text()) and page.name != "files.md"
}
# Each recipe must work alone.
PAGES |= {
    f"recipe: {text.splitlines()[0]}": text for text in PAGES.pop("docs/guides/recipes.md").split("\n## ")[1:]
}


def succeeds(*words, cwd=None):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(words, cwd=cwd, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.returncode == 0, f"{words}\n{done.stdout}{done.stderr}"


def run_command(line, clone):
    program, *words = shlex.split(line, comments=True)
    if program == "mcc-offload" and words[0] == "run":
        succeeds(program, *words, "--cores", "2")
    elif program == "mcc-offload" and words[0] != "paper":
        done = CliRunner().invoke(app, words)
        assert done.exit_code == 0, f"{line}\n{done.output}"
    elif program == "snakemake" and "--report" in words:  # test_paper_run.py makes one, after a whole run
        assert get_argument_parser().parse_args(words).report
    elif program in ("mcc-offload", "snakemake", "make"):
        succeeds(program, *words, "--dry-run", cwd=clone)
    elif program == "pip":  # test_installed.py installs the package
        extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
        assert set(re.search(r"\[([\w,]+)\]", line)[1].split(",")) <= set(extras)
    elif program == "conda":
        environment = yaml.safe_load((ROOT / "environment.yml").read_text())
        assert words in (["env", "create", "-f", "environment.yml"], ["activate", environment["name"]])
    elif program == "jupyter":
        assert (clone / words[-1]).is_dir()
        succeeds(program, words[0], "--version")
    else:
        assert line in ("python3 -m venv .venv", "source .venv/bin/activate"), f"no test for: {line}"


def check_yaml(path):
    if "figures" in yaml.safe_load(path.read_text()):
        assert plan_jobs([path], {"paper": False}).default_targets()
    else:
        scenario = mcc_offload.load_scenario(path)
        assert mcc_offload.solve(scenario, "offload" if scenario.resources else "joint", "converged").feasible


def import_as_a_module(text, clone):
    Path("mcc-offload").symlink_to(clone)
    Path("Snakefile").write_text(text)
    run_command("mcc-offload init --study study.yaml", clone)
    succeeds("snakemake", "--cores", "1", "--dry-run", "offload_all")


def typeset(text):
    if shutil.which("pdflatex"):
        Path("page.tex").write_text(
            rf"\documentclass{{article}}\usepackage{{graphicx}}\begin{{document}}{text}\end{{document}}"
        )
        succeeds("pdflatex", "-halt-on-error", "page")
    assert all(Path(name).exists() for name in re.findall(r"figures/[\w.]+", text))


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = Project(tmp_path_factory.mktemp("clone")).folder
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    shutil.copytree(ROOT / "examples", folder / "examples")
    with (folder / "config" / "config.yaml").open("a") as config:
        config.write("build: [fig4, fig5, fig7]\n")  # planning all the figures takes several times as long
    return folder


@pytest.mark.parametrize("page", PAGES)
def test_the_page_works_as_written(page, clone, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    if "import torch" in PAGES[page]:
        pytest.importorskip("torch")
    names = {}
    for language, text in snippets(PAGES[page]):
        named = re.match(r"# ([\w-]+\.\w+)\n", text)
        path = Path(named[1] if named else "snippet")
        path.write_text(text)
        if language == "sh":
            for line in text.splitlines():
                run_command(line, clone)
        elif language == "python":
            exec(text, names)
        elif language == "yaml":
            check_yaml(path.replace("snippet.yaml") if not named else path)
        elif language == "matlab":
            if not shutil.which("octave"):
                pytest.skip("needs Octave")
            succeeds("octave", "--no-gui", "--quiet", path)
        elif language == "csv":
            assert named, "a table is tested by the snippets that read it"
        elif language == "snakemake":
            import_as_a_module(text, clone)
        else:
            assert language == "latex", f"no test for a snippet in {language}"
            typeset(text)
