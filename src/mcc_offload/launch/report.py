"""The last words of a run: which draws went wrong, and where the figures are."""

import sys
from collections.abc import Collection
from pathlib import Path

from mcc_offload.study.rules.jobs import Jobs
from mcc_offload.study.tables.proofs import in_words, proof_gaps
from mcc_offload.study.tables.tables import read_table


def report_trouble(jobs: Jobs, targets: Collection[str]) -> None:
    """A built-in scheme that cannot meet a deadline is a result, which the figure shows, and gets no note."""
    for figure in jobs.figures_in(targets):
        table = read_table(jobs.table(figure))
        own = [scheme.name for scheme in jobs.plan.figures[figure].schemes if scheme.function]
        noted = (table["scheme"].isin(own) & ~table["feasible"]) | (table["status"] == "solver_failure")
        for (scheme, status), rows in table[noted].groupby(["scheme", "status"], sort=False):
            print(
                f"{figure}: {scheme}: {status} in {len(rows)} of {(table['scheme'] == scheme).sum()} solves. "
                f"The first: {rows['message'].iloc[0]}",
                file=sys.stderr,
            )
        for scheme in table.loc[table["depends_on_history"], "scheme"].unique():
            print(
                f"warning: {figure}: {scheme}: a draw gave another result, or failed, when solved again. "
                "The scheme keeps state between draws, or has an unseeded generator, so it may not repeat.",
                file=sys.stderr,
            )
        unsaid = [one.name for one in jobs.plan.figures[figure].schemes if one.training_draws is None]
        for scheme in table.loc[table["untrained"] & table["scheme"].isin(unsaid), "scheme"].unique():
            print(
                f"warning: {figure}: {scheme}: has a method fit that never ran, so it was judged untrained. "
                "Give it training_draws, or training_draws: 0 if it needs no training.",
                file=sys.stderr,
            )
        provers = [one.name for one in jobs.plan.figures[figure].schemes if one.can_prove]
        for scheme, gaps in proof_gaps(table, provers).groupby("scheme", sort=False):
            if gaps["unproved"].any():
                print(
                    f"warning: {figure}: {scheme} is {in_words(gaps)}. "
                    "A higher `solver: {max_nodes: ...}` may prove more.",
                    file=sys.stderr,
                )
        for scheme in own if jobs.plan.figures[figure].kind == "convergence" else ():
            if table.loc[table["scheme"] == scheme, "trace"].map(len).max() == 1:
                print(
                    f"{figure}: {scheme}: is drawn flat at its objective. To show its rounds, return a "
                    "mapping with their objectives under `trace`.",
                    file=sys.stderr,
                )
        if "coarse_stop" in table:
            coarse = table.dropna(subset="coarse_stop")
            print(f"warning: {figure}: in {len(coarse)} solves. {coarse['message'].iloc[0]}", file=sys.stderr)


def list_pictures(jobs: Jobs, targets: Collection[str], folder: Path) -> None:
    if pictures := jobs.pictures(targets):
        print(
            "Figures, each with a .png, a .csv and a .tex beside it, and more detail in diagnostics/:",
            *(folder / path for path in pictures),
            sep="\n  ",
        )
