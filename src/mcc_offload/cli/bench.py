"""`mcc-offload bench`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from mcc_offload.bench.names import check_scheme_name, full_name
from mcc_offload.cli.exits import exit_on_bad_input
from mcc_offload.cli.watch import watched
from mcc_offload.errors import InputError, aborting_on_interrupt, naming

_MOST_TRAINING_DRAWS = 100_000


def bench(
    scheme: Annotated[str | None, typer.Argument(help="A built-in scheme, or FILE.py:NAME.")] = None,
    suite: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Such as fifteen or offload-small; all of the problem's by default."
        ),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Only 5 draws of each suite's 50.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the scores as JSON.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Print the scores as a LaTeX table.")] = False,
    training_draws: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=_MOST_TRAINING_DRAWS,
            help="For a class with `fit`; 1000, or 50 with --quick. With --export, write these instead.",
        ),
    ] = None,
    problem: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Whose suites to use: joint (P.1, the default) or offload."),
    ] = None,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="An option of the scheme; may be repeated.")
    ] = None,
    table: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write a row for each draw.")] = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="SCHEME", help="Compare draw by draw with a scheme, or with a --table."),
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write one suite as a .mat or .npz file.")
    ] = None,
    answers: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Score a .mat or .npz file of answers for one suite.")
    ] = None,
) -> None:
    """Score a scheme, or a file of answers, on frozen networks against the best that is known."""
    if sum(given is not None for given in (scheme, export, answers)) != 1:
        raise typer.BadParameter("give one of a scheme, --export and --answers")
    if as_json and latex:
        raise typer.BadParameter("give only one of --json and --latex")
    if scheme is None and len(suite or ()) != 1:
        raise typer.BadParameter("--export and --answers need exactly one --suite")
    if scheme is None and option:
        raise typer.BadParameter("--option needs a scheme")
    if export and (as_json or latex or table or against):
        raise typer.BadParameter(
            "--export scores nothing, so it takes no --json, --latex, --table or --against"
        )
    own = [name for name in (scheme, against) if name and ":" in name]
    with exit_on_bad_input(), watched("bench", own), aborting_on_interrupt():
        _check_output("--export", export, (".mat", ".npz"))
        _check_output("--table", table, (".csv",))
        if table and against and table.resolve() == Path(against).resolve():
            raise InputError(f"--table would overwrite {against}, which --against compares with")
        options, names = _options(option or []), [full_name(name) for name in suite or ()]
        if scheme:
            check_scheme_name(scheme)

        from mcc_offload.bench import command

        suites = command.chosen_suites(names, problem, quick)
        if export:
            command.export(suites[0], export, training_draws)
            return
        count = training_draws or (command.QUICK_TRAINING_DRAWS if quick else command.TRAINING_DRAWS)
        entry = command.Entry(str(answers or scheme), answers is not None, options, against, count)
        with _prints_to_stderr():
            scored = command.score(entry, suites, table)
    print(command.printed(scored, suites[0].problem, as_json=as_json, latex=latex))


def _check_output(option: str, path: Path | None, suffixes: tuple[str, ...]) -> None:
    if path and path.suffix.lower() not in suffixes:
        raise InputError(f"{option}: {path}: the name must end in {' or '.join(suffixes)}")
    if path and path.is_dir():
        raise InputError(f"{option}: {path}: is a folder")


def _options(assignments: list[str]) -> dict[str, Any]:
    """Each value is read as it would be in a study's file."""
    from mcc_offload.io.text import parsed

    options: dict[str, Any] = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        with naming(f"--option {assignment}"):
            if not (equals and name.isidentifier()):
                raise InputError("expected NAME=VALUE")
            if name in options:
                raise InputError(f"{name} is given twice")
            options[name] = parsed(value)
    return options


@contextmanager
def _prints_to_stderr() -> Iterator[None]:
    """What a scheme prints must not spoil the JSON, even if it comes from a compiled solver."""
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
