"""What `mcc-offload bench` does once its arguments are checked."""

import json
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mcc_offload.bench.entrants import entrant, solved_training
from mcc_offload.bench.files import saved_gaps, suite_arrays, training_arrays, write_arrays
from mcc_offload.bench.names import SUITES_OF, full_name
from mcc_offload.bench.scorecard import Scored, as_latex, as_text
from mcc_offload.bench.scores import RECORD_GAP, compared, run_all, score_of, timed_table
from mcc_offload.bench.suite import DRAWS, Suite, first_draws, judged_answers, table_of
from mcc_offload.errors import InputError, naming
from mcc_offload.fingerprint import fingerprint
from mcc_offload.io.atomic import write_csv
from mcc_offload.io.solution_file import save_solution
from mcc_offload.runner.verdict import Judged
from mcc_offload.schemes import check_choice

TRAINING_DRAWS, QUICK_TRAINING_DRAWS, QUICK_DRAWS = 1000, 50, 5


class Entry(NamedTuple):
    """What is scored."""

    name: str  # of a scheme, or of a file of answers
    is_file: bool
    options: dict[str, Any]
    against: str | None  # a scheme, or a table
    training_draws: int


def chosen_suites(names: Sequence[str], problem: str | None, quick: bool) -> list[Suite]:
    check_choice("--problem", problem or "joint", SUITES_OF)
    names = list(dict.fromkeys(map(full_name, names or SUITES_OF[problem or "joint"])))
    suites = [first_draws(name, QUICK_DRAWS if quick else DRAWS) for name in names]
    for suite in suites:
        if suite.problem != (wanted := problem or suites[0].problem):
            raise InputError(f"--suite: {suite.name} poses {suite.problem}, but this run is for {wanted}")
    return suites


def export(suite: Suite, path: Path, training_draws: int | None) -> None:
    count = training_draws or len(suite.draws)
    arrays = training_arrays(solved_training(suite, count)) if training_draws else suite_arrays(suite)
    write_arrays(path, arrays)
    print(f"{path}: {count} {'solved training' if training_draws else 'scored'} draws of {suite.name}")


def score(entry: Entry, suites: Sequence[Suite], table_file: Path | None) -> list[Scored]:
    """Score on each suite, tell of outages and records, and write the table of all draws."""
    is_table = entry.against and entry.against.lower().endswith(".csv")
    saved = {one.name: saved_gaps(Path(str(entry.against)), one) for one in suites if is_table}
    scored, tables = list[Scored](), []
    for suite in suites:
        table, gaps = _run(entry, suite, None if is_table else entry.against)
        comparison = compared(table, entry.against, saved.get(suite.name, gaps)) if entry.against else None
        scored.append((score_of(table, entry.options), comparison))
        tables.append(table)
        if table_file:  # after each suite, so that an interruption keeps what is done
            with naming(table_file):
                write_csv(table_file, pd.concat(tables))
    return scored


def printed(scored: Sequence[Scored], problem: str, *, as_json: bool, latex: bool) -> str:
    if as_json:
        rows = [
            score._asdict() | (comparison._asdict() if comparison else {}) for score, comparison in scored
        ]
        return json.dumps(rows, indent=2, default=str)
    return as_latex(scored, problem) if latex else as_text(scored, problem)


def _run(entry: Entry, suite: Suite, rival: str | None) -> tuple[pd.DataFrame, list[float]]:
    """The entry's table, and the gaps of the scheme `rival`."""
    ready = partial(
        entrant, suite=suite, examples=cache(lambda: solved_training(suite, entry.training_draws))
    )
    # With options, a scheme is another entrant than the one of its name.
    own = f"{entry.name} with its options" if entry.options else entry.name
    answers = judged_answers(suite, entry.name) if entry.is_file else None
    entrants = {} if answers else {own: ready(entry.name, options=entry.options)}
    for name in filter(None, (rival, None if answers else suite.problem)):
        entrants[name] = entrants.get(name) or ready(name, options={})
    judged = run_all(entrants, suite) if entrants else {}
    found = answers or judged[own]
    table = timed_table(suite, entry.name, found, None if answers else judged[suite.problem])
    _tell(table, found)
    return table, table_of(suite, judged[rival])["gap"].tolist() if rival else []


def _tell(table: pd.DataFrame, judged: Sequence[Judged]) -> None:
    failures = table[table["gap"].isna()]
    for row in failures[:1].itertuples():
        print(
            f"{row.suite}: no solution in {len(failures)} of {len(table)} draws. "
            f"Draw {row.draw}: {row.message}"
        )
    for row in table[table["gap"] < RECORD_GAP].itertuples():
        path = Path("bench-records", f"{row.suite}-{row.draw}-{fingerprint(row.objective)}.json")
        save_solution(judged[row.Index].solution, path)
        print(
            f"{row.suite}: draw {row.draw}: {row.objective:.6g} J beats the best known, "
            f"{row.best_known:.6g} J. The allocation is in {path}."
        )
