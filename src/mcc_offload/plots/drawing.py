"""From a figure's table to its numbers, its two pictures and its LaTeX."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mcc_offload.errors import InputError, suggestion
from mcc_offload.plots import style
from mcc_offload.plots.bars import plot_bars
from mcc_offload.plots.cdf import plot_cdf
from mcc_offload.plots.design import Design, in_shown_units
from mcc_offload.plots.diagnostics import diagnose_convergence, diagnose_sweep, marks_on
from mcc_offload.plots.latex import curves_table
from mcc_offload.plots.publication import plot_convergence, plot_sweep, plot_tradeoff
from mcc_offload.plots.sheet import marked
from mcc_offload.schemes import BUILT_IN, LEARNERS
from mcc_offload.study.config.axes import SWEEP, Axis
from mcc_offload.study.config.measures import COMPARISONS, MEASURES, Mark, traded_latency
from mcc_offload.study.tables.curves import convergence_curves, distributions, sweep_curves
from mcc_offload.study.tables.proofs import in_words, proof_gaps

_TABULATED_ITERATIONS = (0, 1, 2, 5, 10, 15)
_PLOTS = {
    "sweep": plot_sweep,
    "convergence": plot_convergence,
    "tradeoff": plot_tradeoff,
    "bars": plot_bars,
    "cdf": plot_cdf,
}
_OF_A_DESCENT = {
    "excess": Axis("Above the draw's lowest", "%"),
    "stopped": Axis("Runs that have stopped", "%"),
}


class Drawing:
    """`numbers` are in SI units, and `curves` are the same in the units of the design's axes."""

    def __init__(
        self, draws: pd.DataFrame, design: Design, kind: str, pairs: Sequence[Sequence[str]]
    ) -> None:
        if "counted_energy" in draws:  # the first release did not store it
            design = design._replace(energy=_counted_energy(draws))
        if "unlike_terms" in draws:
            design = design._replace(unlike=draws["unlike_terms"].iloc[0])
        if design.own is None and "problem" in draws:  # an earlier release's design does not say
            functions = draws.loc[~draws["problem"].isin(BUILT_IN), "scheme"]
            design = design._replace(own=sorted(set(functions) - LEARNERS.keys()))
        if kind == "convergence":
            design, self.numbers = _of_a_descent(design, draws), convergence_curves(draws)
        elif kind == "tradeoff":
            design = design._replace(show=["energy", traded_latency(design.show)])
            self.numbers = sweep_curves(draws, design.show)
        else:
            _require_measures(design.show, draws)
            self.numbers = sweep_curves(draws, design.show, pairs)
        if kind == "cdf":
            self.numbers = distributions(draws, self.numbers)
        self.kind = kind
        self.curves, self.design = in_shown_units(self.numbers, design)
        if design.provers and len(gaps := proof_gaps(draws, design.provers)):
            self.numbers = _with_proof_gaps(self.numbers, gaps, by_x=kind != "convergence")
            self.design = self.design._replace(notes=[*design.notes, *_notes_on_proofs(gaps, self.design)])
        if design.marks:
            self.numbers = _with_published(self.numbers, marks_on(self.numbers, design.marks))

    def main(self) -> Figure:
        with style.print_theme(self.design.fonts):
            return marked(_PLOTS[self.kind](self.curves, self.design), self.design.watermark)

    def diagnostics(self) -> Figure:
        design = self.design._replace(bands=True, omit=[], main=self.design.show, width=style.PAGE_WIDTH)
        with style.theme(design.fonts):
            if self.kind in ("bars", "cdf"):
                plot, design = _PLOTS[self.kind], design._replace(title=design.caption)
            else:
                plot = diagnose_convergence if self.kind == "convergence" else diagnose_sweep
            return marked(plot(self.curves, design), design.watermark)

    def latex(self) -> str:
        rows = self.curves.drop_duplicates(["panel", "scheme", "reference", "x", "measure"])
        if self.kind == "convergence":
            rows = rows[rows["x"].isin([*_TABULATED_ITERATIONS, rows["x"].max()])]
        return curves_table(rows, self.design)


def _counted_energy(draws: pd.DataFrame) -> str:
    kind, *others = draws["counted_energy"].unique()
    if others:
        return "unlike"
    return "uplink and local" if kind == "uplink" and (draws["local_energy"] > 0).any() else kind


def _with_published(numbers: pd.DataFrame, marks: Sequence[Mark]) -> pd.DataFrame:
    """Add the column `published`, which has a value in the rows for which the paper gives one."""
    published = pd.Series(np.nan, numbers.index)
    for mark in marks:
        is_on_curve = (numbers[list(Mark._fields[:4])] == list(mark[:4])).all(axis=1)
        published[is_on_curve & np.isclose(numbers["x"], mark.x, rtol=1e-9, atol=0)] = mark.value
    return numbers.assign(published=published)


def _with_proof_gaps(numbers: pd.DataFrame, gaps: pd.DataFrame, *, by_x: bool) -> pd.DataFrame:
    """Add the unproved draws of each row's scheme, or else those of its reference."""
    place = ["panel", "scheme", *["x"] * by_x]
    prover = numbers["scheme"].where(numbers["scheme"].isin(gaps["scheme"]), numbers["reference"])
    found = numbers.assign(scheme=prover)[place].merge(gaps, how="left", on=place)
    return numbers.join(found[["unproved", "mean_proof_gap", "max_proof_gap"]].astype({"unproved": "Int64"}))


def _notes_on_proofs(gaps: pd.DataFrame, design: Design) -> Iterator[str]:
    swept = design.axes.get(SWEEP)
    for scheme, own in gaps.groupby("scheme", sort=False):
        if len(values := np.unique(own.loc[own["unproved"] > 0, "x"])):
            note = f"“{design.looks[str(scheme)].label}” is {in_words(own)}."
            if swept and len(values) < own["x"].nunique():
                listed = ", ".join(f"{value:g}" for value in swept.shown(values))
                note += f" Those draws are at {f'{listed} {swept.unit}'.rstrip()}."
            if "excess_over_bound" in design.main:
                note += " On them, the excess is over that bound."
            yield note


def _require_measures(show: Sequence[str], draws: pd.DataFrame) -> None:
    numeric = draws.select_dtypes(float).columns.difference(["x"])
    for measure in show:
        if measure not in (numeric if measure not in MEASURES else [*draws, *COMPARISONS]):
            raise InputError(
                f"show: no scheme reported '{measure}'; {suggestion(measure, sorted({*MEASURES, *numeric}))}"
            )


def _of_a_descent(design: Design, draws: pd.DataFrame) -> Design:
    """The objective has a plainer name if it is just the energy."""
    is_energy = np.allclose(draws["objective"], draws["energy"], rtol=1e-9, atol=0, equal_nan=True)
    axes = {role: axis for role, axis in design.axes.items() if role != SWEEP} | _OF_A_DESCENT
    return design._replace(show=["objective", "stopped"], axes=axes, objective_is_energy=is_energy)
