"""Score every built-in method on every suite, and write benchmarks/scores.csv and its pictures."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import typer

from benchmarks.score_plots import plot_overview, plot_scores
from mcc_offload import load_suite
from mcc_offload.bench.command import TRAINING_DRAWS
from mcc_offload.bench.entrants import entrant, solved_training
from mcc_offload.bench.names import SUITES, SUITES_OF
from mcc_offload.bench.scores import run_all, score_of, timed_table
from mcc_offload.bench.suite import Suite
from mcc_offload.io.atomic import write_csv
from mcc_offload.plots import style
from mcc_offload.problems.joint import JOINT
from mcc_offload.schemes import BUILT_IN, LEARNERS, METHODS

TABLE = Path(__file__).with_name("scores.csv")
MORE_TRAINING = {"small-v1": 8000}  # where a draw is cheap
PRINTED_RULE = "Algorithm 1, printed rule"  # only a note gives this row: 1 mJ fits few suites' energies
# The paper's algorithm, and the relative change of the energy at which it stops.
PUBLISHED = {"Algorithm 1": 1e-4, "Algorithm 1, run longer": 1e-6, PRINTED_RULE: 0.0}


def schemes(problem: str) -> dict[str, tuple[str, dict[str, Any]]]:
    """Each row's name, with its scheme and options."""
    methods = [name for name in BUILT_IN if name in METHODS and problem in METHODS[name].solves]
    if problem != "joint":
        return {name: (name, {}) for name in (problem, *methods, "local")}
    others = (*reversed(JOINT.restrictions), *methods, *LEARNERS)
    published = {
        name: ("joint", {"effort": "paper", "relative_accuracy": accuracy})
        for name, accuracy in PUBLISHED.items()
    }
    return {"joint": ("joint", {})} | published | {name: (name, {}) for name in others}


def compared_scores() -> pd.DataFrame:
    """The committed scores that the tables and pictures show."""
    scores = pd.read_csv(TABLE)
    return scores[scores["scheme"] != PRINTED_RULE]


def printed_rule_note() -> str:
    gaps = pd.read_csv(TABLE).set_index(["scheme", "suite"]).loc[PRINTED_RULE, "gap"]
    return (
        "Its printed rule stops on a change of 1 mJ, whatever the energies are. The gap then runs from\n"
        f"{gaps.min():.2g}% on `{gaps.idxmin()}` to {gaps.max():.2g}% on `{gaps.idxmax()}`."
    )


def rows(suite: Suite, only: list[str] | None) -> Iterator[dict[str, Any]]:
    count = MORE_TRAINING.get(suite.name, TRAINING_DRAWS)
    examples = cache(lambda: solved_training(suite, count))
    entrants = {
        name: entrant(scheme, suite, options, examples)
        for name, (scheme, options) in schemes(suite.problem).items()
        if not only or name in (*only, suite.problem)
    }
    judged = run_all(entrants, suite)
    for name, runs in judged.items():
        score = score_of(timed_table(suite, name, runs, judged[suite.problem]), {})._asdict()
        del score["options"], score["solver_chose"]
        yield score | {"training_draws": count * (name in LEARNERS)}


def scores_table(problem: str) -> str:
    """The committed scores on a problem's suites, as Markdown."""

    def cell(row: pd.Series) -> str:
        if pd.isna(row["gap"]):
            return "100% outage"
        gap = round(row["gap"], 2 if row["gap"] < 10 else 0) + 0.0
        outage = f", {row['outage']:g}% outage" * bool(row["outage"])
        time = float(f"{row['seconds'] / row['joint_seconds']:.2g}")
        return f"{gap:,g}%{outage} ({time:g}x)"

    scores = compared_scores()
    scores = scores[scores["suite"].isin(SUITES_OF[problem])]
    names = scores["scheme"].map(lambda name: name if name in PUBLISHED else f"`{name}`")
    cells = scores.assign(Scheme=names, cell=scores.apply(cell, axis=1))
    table = cells.pivot(index="Scheme", columns="suite", values="cell")
    table = table.loc[names.unique(), scores["suite"].unique()]
    ours = scores[scores["scheme"] == problem]
    table.loc[f"Time of `{problem}`"] = [f"{1e3 * seconds:,.0f} ms" for seconds in ours["seconds"]]
    return table.to_markdown(disable_numparse=True)


def main(suite: list[str] | None = None, scheme: list[str] | None = None) -> None:
    """With --suite or --scheme, only those rows are measured again."""
    order = [
        (name, row) for problem, names in SUITES_OF.items() for name in names for row in schemes(problem)
    ]
    for one in map(load_suite, suite or SUITES):
        print(measured := pd.DataFrame(rows(one, scheme)), flush=True)
        table = pd.concat([measured, pd.read_csv(TABLE)]).drop_duplicates(["suite", "scheme"])
        table = table.set_index(["suite", "scheme"])
        write_csv(TABLE, table.loc[[key for key in order if key in table.index]].reset_index())
    scores = compared_scores()
    style.save_figure(plot_scores(scores), TABLE.with_suffix(".png"), for_print=True)
    style.save_figure(plot_overview(scores), TABLE.with_name("gap_and_time.png"), for_print=True)


if __name__ == "__main__":
    typer.run(main)
