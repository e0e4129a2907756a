"""What a config says about the look of a figure."""

from typing import NamedTuple

import pandas as pd

from mcc_offload.plots.labels import ENERGIES, measure_label
from mcc_offload.plots.style import Look, looks
from mcc_offload.study.marks import Mark


class Design(NamedTuple):
    title: str
    caption: str
    width: float  # inches
    labels: dict[str, str | None]  # by scheme, in order
    panels: list[str]
    show: list[str]
    main: list[str]
    omit: list[str]
    overlay: bool
    max_outage: float  # percent
    quantity: str
    unit: str
    marks: list[Mark]
    energy: str = ""  # the kind that the schemes count, as a key of ENERGIES
    tolerance: str = ""  # such as "3%", if limits may be exceeded

    @property
    def looks(self) -> dict[str, Look]:
        return looks(self.labels)

    @property
    def main_looks(self) -> dict[str, Look]:
        return {name: look for name, look in self.looks.items() if name not in self.omit}

    def label_of(self, measure: str) -> str:
        return measure_label(measure, self.energy) + self._leniency

    @property
    def _leniency(self) -> str:
        return f", with {self.tolerance} tolerance" if self.tolerance else ""

    def reading_of(self, measure: str, curves: pd.DataFrame) -> tuple[str, str]:
        """The axis label of a measure, and the column of its rows that tells one curve from another."""
        if measure != "saving":
            return self.label_of(measure), "scheme"
        savings = curves[curves["measure"] == measure]
        varies, fixed, word = (
            ("scheme", "reference", "over")
            if savings["reference"].nunique() == 1
            else ("reference", "scheme", "of")
        )
        kind = f" in {ENERGIES[self.energy]}" if self.energy else ""
        return f"Saving {word} “{self.looks[savings[fixed].iloc[0]].label}”{kind} (%){self._leniency}", varies


def per_user(measure: str, curves: pd.DataFrame) -> list[str]:
    """The names under which the curves hold a measure: one for each user, or its own."""
    names = [name for name in curves["measure"].unique() if name.startswith(f"{measure}_")]
    return names or [measure.replace("cloud_fraction", "cloud_fraction_0")]
