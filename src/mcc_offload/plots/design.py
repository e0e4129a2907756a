"""What a config says about the look of a figure."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from mcc_offload.io.fonts import fallback_for
from mcc_offload.plots.style import Look, looks
from mcc_offload.schemes import BUILT_IN, LEARNERS
from mcc_offload.study.config.axes import ITERATION, SWEEP, Axis
from mcc_offload.study.config.keys import WIDTHS
from mcc_offload.study.config.measures import COMPARISONS, Mark, family_of, objective_units
from mcc_offload.study.plan.figure_spec import measure_axis, usual_looks

_ENERGIES = {
    "total": "total energy",
    "uplink": "uplink energy",
    "uplink and local": "uplink and local energy",
    "unlike": "unlike energies",
}
_IN_THE_UNIT_OF_THE_MEASURE = ("mean", "low", "high", "median", "value")


class Design(NamedTuple):
    labels: dict[str, str | None]  # by scheme, in order
    panels: list[str]
    show: list[str]
    main: list[str]
    omit: list[str]
    marks: list[Mark]
    axes: dict[str, Axis]  # by what they show
    title: str = ""
    caption: str = ""
    width: float = WIDTHS["column"]  # inches
    overlay: bool = False
    bands: bool = True
    max_outage: float = 10.0  # percent
    energy: str = ""  # the kind that the schemes count, as a key of _ENERGIES
    tolerance: str = ""  # such as "3%", if limits may be exceeded
    objective_is_energy: bool = False
    unlike: str = ""  # the terms in which the schemes differ, such as "deadline, priority"
    saved: str = ""  # what a saving is of, if that is not the plain energy
    own: Sequence[str] | None = None  # the schemes that are the user's functions
    usual: dict[str, list[str]] | None = None  # the looks of the built-in ones
    provers: Sequence[str] = ()  # the schemes that prove their optimum at the effort `best`
    notes: Sequence[str] = ()  # what a reader must know, which stands above the legend
    watermark: str | None = None
    by_user: Sequence[str] | None = None  # the schemes whose cloud fractions are plotted for each user

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Design":
        axes = {role: Axis(**axis) for role, axis in data["axes"].items()}
        return cls(**data)._replace(marks=[Mark(*mark) for mark in data["marks"]], axes=axes)

    @classmethod
    def usual_for(cls, draws: pd.DataFrame) -> "Design":
        """All that a table itself tells."""
        objective = measure_axis("objective", min(objective_units(draws["problem"])))
        axes = {SWEEP: Axis("Swept value", "SI units"), ITERATION: Axis("Iteration"), "objective": objective}
        schemes, panels = dict.fromkeys(draws["scheme"].unique()), draws["panel"].unique().tolist()
        axes["energy"] = measure_axis("energy")
        return cls(schemes, panels, show=["energy"], main=["energy"], omit=[], marks=[], axes=axes)

    @property
    def looks(self) -> dict[str, Look]:
        if self.usual is None:
            return looks_by_name(self.labels, self.own or ())
        return looks(self.labels, self.own or (), self.usual)

    @property
    def main_looks(self) -> dict[str, Look]:
        return {name: look for name, look in self.looks.items() if name not in self.omit}

    @property
    def fonts(self) -> list[str]:
        """Those that its texts need besides ours."""
        texts = [self.title, self.caption, *self.panels, *filter(None, self.labels.values())]
        return fallback_for("".join(texts + [axis.title for axis in self.axes.values()])).families

    def axis_of(self, measure: str) -> Axis:
        return self.axes[family_of(measure)]

    def label_of(self, measure: str, name: str = "") -> str:
        """`name` replaces the measure's usual one. Whatever makes the comparison uneven is always said."""
        axis, notes = self.axis_of(measure), [f"with {self.tolerance} tolerance"] * bool(self.tolerance)
        if measure == "energy" or (measure == "objective" and self.objective_is_energy):
            name = _ENERGIES.get(self.energy, "energy").capitalize()
        elif measure != family_of(measure):
            name = f"{axis.name}, user {int(measure.rpartition('_')[2]) + 1}"
        label = axis.title if axis.named_by_user or not name else axis._replace(name=name).title
        counts_energy = measure in ("energy", *COMPARISONS, "attempt_energy", "user_energy")
        if self.energy == "unlike" and counts_energy and _ENERGIES["unlike"] not in label.lower():
            notes.insert(0, _ENERGIES["unlike"])
        return ", ".join((label, *notes)) + f"; schemes differ in {self.unlike}" * bool(self.unlike)

    def reading_of(self, measure: str, curves: pd.DataFrame) -> tuple[str, str]:
        """The axis label of a measure, and the column of its rows that tells one curve from another."""
        if measure not in COMPARISONS:
            return self.label_of(measure), "scheme"
        savings = curves[curves["measure"] == measure]
        varies, fixed, word = (
            ("scheme", "reference", "over")
            if savings["reference"].nunique() == 1
            else ("reference", "scheme", "of")
        )
        kind = f" in {self.saved or _ENERGIES[self.energy]}" if self.saved or self.energy else ""
        kind = " or its bound" * (measure == "excess_over_bound") + kind
        name = "Saving" if measure == "saving" else "Excess"
        return self.label_of(
            measure,
            f"{name} {word} “{self.looks[savings[fixed].iloc[0]].label}”{kind}",
        ), varies


def looks_by_name(labels: Mapping[str, str | None], own: Sequence[str] = ()) -> dict[str, Look]:
    """The looks of schemes that no plan describes, so that a built-in one is known only by its name."""
    built_in = {name: (name, None) for name in labels if name in (*BUILT_IN, *LEARNERS)}
    return looks(labels, own, usual_looks(built_in))


def per_user(measure: str, curves: pd.DataFrame) -> list[str]:
    """The names under which the curves hold a measure: one for each user, or its own."""
    if measure != "cloud_fraction":
        return [measure]
    return [name for name in curves["measure"].unique() if family_of(name) == measure] or [f"{measure}_0"]


def in_shown_units(curves: pd.DataFrame, design: Design) -> tuple[pd.DataFrame, Design]:
    """Settles the axes' prefixes, and converts the curves and the marks from SI units."""
    axes, families, curves = dict(design.axes), curves["measure"].map(family_of), curves.copy()
    columns = curves.columns.intersection(_IN_THE_UNIT_OF_THE_MEASURE)
    for measure in axes.keys() & set(families):
        rows = curves[families == measure]
        axes[measure] = axes[measure].fitted_to(rows.get("value", rows["mean"]))
        curves.loc[rows.index, columns] = axes[measure].shown(rows[columns])
    unchanged = Axis("")
    swept = axes.get(SWEEP, unchanged)
    marks = [
        mark._replace(
            x=swept.shown(mark.x), value=axes.get(family_of(mark.measure), unchanged).shown(mark.value)
        )
        for mark in design.marks
    ]
    return curves.assign(x=swept.shown(curves["x"])), design._replace(axes=axes, marks=marks)
