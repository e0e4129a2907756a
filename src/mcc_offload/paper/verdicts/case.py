"""A claim's view of the results: of a figure's table, or of a table of task draws."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from mcc_offload.arrays import Floats
from mcc_offload.estimates import estimate, saving
from mcc_offload.model.scenario import Scenario
from mcc_offload.paper.plan.keys import Claim
from mcc_offload.paper.verdicts.judgement import Measured, Range, Spread, Undecidable
from mcc_offload.study.tables.arrays import open_batch

MOST_DRAWS = 0.9  # the draws that are left after more outage are the easy ones


@dataclass(frozen=True)
class Case:
    """A claim and its table. Arguments that are left out are the claim's own."""

    claim: Claim
    table: pd.DataFrame
    results: Path = Path()
    others: tuple["Case", ...] = ()
    means_only: bool = False  # asks what the verdict would be if the estimates were exact

    @property
    def over_tasks(self) -> bool:
        return "task" in self.table

    @property
    def panels(self) -> list[str]:
        return list(self._solves["panel"].unique())

    @property
    def margin(self) -> float:
        """By how much a claim without a number must hold."""
        return self.claim.limit[0] if self.claim.limit else 0.0

    def near(self, published: float) -> Range:
        return published - self.margin, published + self.margin

    def grid(self, panel: str | None = None) -> list[float]:
        rows = self._present(self._in(panel), "panel")
        return sorted(self._present(rows[rows["scheme"] == self.claim.scheme], "scheme")["x"].unique())

    def rows(
        self, scheme: str | None = None, x: float | None = None, panel: str | None = None
    ) -> pd.DataFrame:
        """One scheme at one point, indexed by draw."""
        scheme, x, rows = scheme or self.claim.scheme, self.claim.at if x is None else x, self._in(panel)
        rows = rows[(rows["scheme"] == scheme) & (True if x is None else np.isclose(rows["x"], x, 1e-9, 0))]
        rows = self._present(rows, f"point for {scheme}" + ("" if x is None else f" at {x:g}"))
        return rows.set_index(["task", "draw"] if self.over_tasks else "draw")

    def feasible_rows(self, scheme: str | None = None, x: float | None = None) -> pd.DataFrame:
        rows = self.rows(scheme, x)
        name = rows["scheme"].iloc[0]
        if (rows["status"] == "infeasible").all():
            raise self._infeasible(f"{name} provably misses the deadline on every draw.", rows.iloc[0])
        if not rows["feasible"].any():
            failed = (rows["status"] == "solver_failure").any()
            raise Undecidable(
                "not evaluated" if failed else "not reproduced",
                f"The solver {'failed' if failed else 'found no solution'} for {name}, which proves nothing.",
            )
        return rows[rows["feasible"]]

    def energies(self, x: float | None = None, scheme: str | None = None) -> tuple[pd.Series, pd.Series]:
        """Of a scheme and of the claim's reference."""
        return self.rows(scheme, x)["energy"], self.rows(self.claim.reference, x)["energy"]

    def measure(self, statistic: Callable[..., Floats], *columns: pd.Series) -> Measured:
        """Over the channel draws that have a value in every column; for each task draw, if there are many."""
        if not self.over_tasks:
            found = estimate(statistic, *columns)
            return found._replace(low=found.value, high=found.value) if self.means_only else found
        tasks = pd.concat(columns, axis=1).dropna().groupby("task")
        values = {task: statistic(*draws.to_numpy(float).T, axis=-1) for task, draws in tasks}
        return Spread(pd.Series(values, dtype=float))

    def saving(self, x: float | None = None, scheme: str | None = None) -> Measured:
        return self.measure(saving, *self.energies(x, scheme))

    def comparable_grid(self) -> list[float]:
        """The swept values at which the scheme and the reference both have a solution on 90% of the draws."""
        return [
            x
            for x in self.grid()
            if pd.concat(self.energies(x), axis=1).notna().all(axis=1).mean() >= MOST_DRAWS
        ]

    def networks(self, panel: str | None = None) -> dict[int, Scenario]:
        """By draw, at the claim's point."""
        batches = self.rows(panel=panel)["batch"].unique()
        return {
            draw: network for name in batches for draw, network in open_batch(self.results, name)[1].items()
        }

    @cached_property
    def _solves(self) -> pd.DataFrame:
        if not self.over_tasks:
            return self.table
        kept, rejected = (self.table[self.table["role"] == role] for role in ("kept", "rejected"))
        if len(kept) or rejected.empty:
            return kept
        proved = rejected[rejected["status"] == "infeasible"]
        if len(proved) == len(rejected):
            names = " or ".join(proved["scheme"].unique())
            summary = f"On each of the {len(proved)} task draws tried, {names} provably misses the deadline."
            raise self._infeasible(summary, proved.iloc[0])
        raise Undecidable(
            "undecided",
            f"None of the {len(rejected)} task draws tried fits what the paper says of its own, "
            f"but only {len(proved)} of them are proved infeasible.",
        )

    def _infeasible(self, summary: str, first: pd.Series) -> Undecidable:
        proof = f"On the first: {first['message']}"
        if self.over_tasks:
            smallest = self.table[self.table["role"] == "smallest"]
            if first["role"] == "kept":
                smallest = smallest[(smallest["scheme"] == first["scheme"]) & (smallest["x"] == first["x"])]
            else:  # a condition has no swept value
                smallest = smallest[smallest["panel"].isna()]
            for row in smallest.head(1).itertuples():
                proof = (
                    f"Even with the smallest tasks that the paper allows, {row.scheme} fails: {row.message}"
                )
        return Undecidable("infeasible as stated", f"{summary} {proof}")

    def _in(self, panel: str | None) -> pd.DataFrame:
        return self._solves[self._solves["panel"] == (panel or self.claim.panel or "")]

    def _present(self, rows: pd.DataFrame, what: str) -> pd.DataFrame:
        if rows.empty:
            raise Undecidable("not evaluated", f"The config gives {self.claim.figure} no such {what}.")
        return rows
