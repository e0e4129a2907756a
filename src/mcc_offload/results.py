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
    """The stored results of a study, from its figures down to single draws. Needs the `workflow` extra.

    Args:
        folder: The folder that the study's `results_dir` names.

    Attributes:
        figures: The names of the figures that have a table.
    """

    def __init__(self, folder: str | os.PathLike[str] = "results") -> None:
        self.folder = Path(folder)

    @property
    def figures(self) -> list[str]:
        """The names of the figures that have a table."""
        return sorted(path.stem for path in (self.folder / "tables").glob("[!.]*.parquet"))

    def table(self, figure: str) -> pd.DataFrame:
        """Read the numbers behind a figure.

        Args:
            figure: One of `figures`.

        Returns:
            A pandas table with one row for each panel, scheme, swept value and draw. Energies are in J, and
            times in s. docs/reference/tables.md explains the columns.

        Raises:
            InputError: That figure has not been built.
        """
        if figure not in self.figures:
            near = f" ({suggestion(figure, self.figures)})" if self.figures else ""
            raise InputError(
                f"{self.folder}: has no table '{figure}'{near}. `mcc-offload run` or `paper` builds it."
            )
        return read_table(self._table_file(figure))

    def draw(self, row: pd.Series) -> tuple[Scenario, Solution]:
        """Look up the network and the whole solution of one draw.

        Args:
            row: A row of a `table`, such as `table.iloc[0]`.

        Returns:
            The `Scenario` and its `Solution`.
        """
        batch, networks = open_batch(self.folder, row["batch"])
        return networks[row["draw"]], Solution.from_dict(batch.records[row["draw"]]["solution"])

    def plot(self, figure: str) -> "Figure":
        """Draw a figure anew from its table, so that you can change it.

        Args:
            figure: One of `figures`.

        Returns:
            A Matplotlib figure.
        """
        from mcc_offload.plots.render import redraw  # slow to import, and tables do not need it

        return redraw(self.table(figure), self._table_file(figure))

    def arrays(self, figure: str, scheme: str) -> dict[str, NDArray[Any]]:
        """Stack one scheme's networks and allocations, for instance to train on them.

        Args:
            figure: One of `figures`.
            scheme: A value in the table's column `scheme`.

        Returns:
            Each array of `Scenario` and `Allocation` by name and in its unit, and also `x` (the swept value),
            `objective` and `feasible`. The first axis runs over the scheme's rows of the table. Where a row
            has no solution, its allocation is NaN, False or -1.
        """
        table = self.table(figure)
        with naming(self._table_file(figure)):
            if scheme not in (schemes := table["scheme"].unique().tolist()):
                raise InputError(f"has no scheme '{scheme}'; {suggestion(scheme, schemes)}")
        return stacked_arrays(self.folder, table[table["scheme"] == scheme])

    def _table_file(self, figure: str) -> Path:
        return self.folder / "tables" / f"{figure}.parquet"
