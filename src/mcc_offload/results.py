"""A workflow's cached results, from figures and tables down to single draws."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import NDArray

from mcc_offload.errors import InputError, naming, suggestion
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.study.tables.arrays import open_batch, stacked_arrays
from mcc_offload.study.tables.tables import read_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results:
    """The cached results of a study, in the folder that `results_dir` names. Needs the `workflow` extra."""

    def __init__(self, folder: str | os.PathLike[str] = "results") -> None:
        self.folder = Path(folder)

    @property
    def figures(self) -> list[str]:
        """The names that have a table."""
        return sorted(path.stem for path in (self.folder / "tables").glob("[!.]*.parquet"))

    def table(self, figure: str) -> pd.DataFrame:
        """One row for each panel, scheme, swept value and draw."""
        if figure not in self.figures:
            near = f" ({suggestion(figure, self.figures)})" if self.figures else ""
            raise InputError(
                f"{self.folder}: has no table '{figure}'{near}. `mcc-offload run` or `paper` builds it."
            )
        return read_table(self._table_file(figure))

    def draw(self, row: pd.Series) -> tuple[Scenario, Solution]:
        """The network and the whole solution behind one row of a table."""
        batch, networks = open_batch(self.folder, row["batch"])
        return networks[row["draw"]], Solution.from_dict(batch.records[row["draw"]]["solution"])

    def plot(self, figure: str) -> "Figure":
        """The main figure, drawn anew as a Matplotlib figure."""
        from mcc_offload.plots.render import redraw  # slow to import, and tables do not need it

        return redraw(self.table(figure), self._table_file(figure))

    def arrays(self, figure: str, scheme: str) -> dict[str, NDArray[Any]]:
        """Each array of `Scenario` and `Allocation`, and `x`, `objective` and `feasible`.

        The first axis runs over the scheme's rows of the table. Where a row has no solution, its
        allocation is NaN, False or -1.
        """
        table = self.table(figure)
        with naming(self._table_file(figure)):
            if scheme not in (schemes := table["scheme"].unique().tolist()):
                raise InputError(f"has no scheme '{scheme}'; {suggestion(scheme, schemes)}")
        return stacked_arrays(self.folder, table[table["scheme"] == scheme])

    def _table_file(self, figure: str) -> Path:
        return self.folder / "tables" / f"{figure}.parquet"
