"""The numbers that a figure plots."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mcc_offload.estimates import Estimate, estimate, saving
from mcc_offload.study.config.measures import COMPARISONS, MEASURES, OF_USERS, is_share, needs_a_solution
from mcc_offload.study.tables.proofs import is_unproved
from mcc_offload.study.tables.tables import objective_column

FORMAT_VERSION = 1
_STATUSES_WITHOUT_A_POINT = ("infeasible", "no_feasible_point", "solver_failure")
_MAX_ITERATIONS_SHOWN = 40
_MAX_STEPS = 500  # of a distribution
_PLACE = ["panel", "scheme", "reference", "x", "measure"]


def sweep_curves(
    table: pd.DataFrame, measures: Sequence[str], pairs: Sequence[Sequence[str]] = ()
) -> pd.DataFrame:
    """Each measure over the draws that count for it, and each saving over those where both are feasible."""
    rows = []
    reported = table.groupby("scheme")[[name for name in measures if name not in MEASURES]].count()
    for (panel, x), place in table.groupby(["panel", "x"], sort=False, dropna=False):
        schemes = {name: draws.set_index("draw") for name, draws in place.groupby("scheme", sort=False)}
        for name, draws in schemes.items():
            own = [measure for measure in measures if measure in MEASURES or reported.loc[name, measure]]
            rows += [_row(panel, name, x, *measure, draws) for measure in _columns(draws, own)]
        for name, reference in pairs:
            ours, theirs = _cost(schemes[name], reference), _cost(schemes[reference], reference)
            found, per_draw = estimate(saving, ours, theirs), 100 * (1 - ours / theirs)
            rows.append(
                _row(panel, name, x, "saving", per_draw, schemes[name], found) | {"reference": reference}
            )
            bases = {"excess_objective": theirs}
            if "excess_over_bound" in measures:
                prover = schemes[reference]
                bases["excess_over_bound"] = theirs.mask(
                    is_unproved(prover), prover["lower_bound"].fillna(0.0)
                )
            for measure in (measure for measure in measures if measure in bases):
                less = estimate(saving, ours, base := bases[measure])
                excess = Estimate(-less.value, -less.high, -less.low, less.draws)
                row = _row(panel, name, x, measure, 100 * (ours / base - 1), schemes[name], excess)
                rows.append(row | {"reference": reference})
            if (least := _least_cost(schemes[name], ours)).notna().any():
                most, per_draw = estimate(saving, least, theirs), 100 * (1 - least / theirs)
                row = _row(panel, name, x, "most_saving", per_draw, schemes[name], most)
                rows.append(row | {"reference": reference})
    return pd.DataFrame(rows).sort_values("x", kind="stable", ignore_index=True)


def distributions(table: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """Each row of `curves` once for each step of its distribution: a `value`, and the `share` up to it.

    The share is of all draws, so it ends under 1 if some have no value.
    """
    places = {
        (panel, scheme, str(x)): draws.set_index("draw")
        for (panel, scheme, x), draws in table.groupby(["panel", "scheme", "x"], dropna=False)
    }
    values, shares = [], []
    for panel, scheme, reference, x, measure in curves[_PLACE].itertuples(index=False):
        draws = places[panel, scheme, str(x)]
        if reference:
            theirs = _cost(places[panel, reference, str(x)], reference)
            found = 100 * (1 - _cost(draws, reference) / theirs).dropna()
        else:
            found = _counted(draws, measure).dropna()
        ordered = np.sort(found.explode().to_numpy(float))
        kept = np.linspace(0, len(ordered) - 1, min(len(ordered), _MAX_STEPS)).round().astype(int)
        values.append(np.unique(ordered[kept]))
        shares.append(ordered.searchsorted(values[-1], "right") / len(ordered) * len(found) / len(draws))
    steps = curves.assign(value=values, share=shares)[curves["measure"] != "most_saving"]
    return steps.explode(["value", "share"], ignore_index=True).astype({"value": float, "share": float})


def _cost(draws: pd.DataFrame, reference: str) -> pd.Series:
    """What the draws cost in the reference's objective, which is the energy unless it has a column."""
    return draws.get(objective_column(reference), draws["energy"])


def _least_cost(draws: pd.DataFrame, cost: pd.Series) -> pd.Series:
    """A bound on the objective is one on this cost only if the two are the same. No bound counts as 0."""
    bound, objective = (draws.get(name, np.nan * draws["energy"]) for name in ("lower_bound", "objective"))
    applies = np.isclose(objective, cost, rtol=1e-9, atol=0) & bound.notna().any()
    return bound.fillna(0.0).where(applies)


def convergence_curves(table: pd.DataFrame) -> pd.DataFrame:
    """At each iteration: the objective, its excess over the draw's lowest, and the share of stopped runs.

    A run that has stopped stays at its objective.
    """
    rows = []
    table = table.assign(rounds=(table["trace"].map(len) - 1).clip(lower=0))
    longest = int(table["rounds"].max())
    # Every early iteration, then a thinning grid.
    shown = np.unique(
        [*range(min(longest, 20)), *np.geomspace(1, max(longest, 1), _MAX_ITERATIONS_SHOWN).round()]
    )
    table = table.assign(lowest=table.groupby(["panel", "draw"])["objective"].transform("min"))
    for (panel, name), draws in table.groupby(["panel", "scheme"], sort=False):
        feasible = draws[draws["feasible"]]
        for iteration in shown.astype(int):
            runs = zip(feasible["trace"], feasible["objective"], strict=True)
            values = [trace[iteration] if iteration < len(trace) - 1 else last for trace, last in runs]
            objective = pd.Series(values, feasible.index, float)
            measures = {
                "objective": objective,
                "excess": 100 * (objective / feasible["lowest"] - 1),
                "stopped": 100.0 * ((feasible["rounds"] <= iteration) & (feasible["status"] == "converged")),
            }
            rows += [_row(panel, name, iteration, *measure, draws) for measure in measures.items()]
    curves = pd.DataFrame(rows)
    return curves.assign(
        high=curves["high"].mask(curves["measure"] == "stopped", curves["high"].clip(upper=100))
    )


def _counted(draws: pd.DataFrame, measure: str) -> pd.Series:
    return draws[measure].where(draws["feasible"]) if needs_a_solution(measure) else draws[measure]


def _columns(draws: pd.DataFrame, measures: Sequence[str]) -> Iterator[tuple[str, pd.Series]]:
    for measure in measures:
        if measure == "cloud_fraction":
            fractions = draws[measure].dropna()
            for user, values in pd.DataFrame(fractions.tolist()).items():
                yield f"cloud_fraction_{user}", values
        elif measure in OF_USERS:
            yield measure, _counted(draws, measure).map(np.mean, na_action="ignore").astype(float)
        elif measure not in COMPARISONS:
            yield measure, _counted(draws, measure)
    if not draws["feasible"].any() and not set(measures) - {"cloud_fraction", *COMPARISONS}:
        yield "energy", draws["energy"]  # so that the point's statuses are on record


def _row(
    panel: str,
    scheme: str,
    x: float,
    measure: str,
    values: pd.Series,
    draws: pd.DataFrame,
    found: Estimate | None = None,
) -> dict[str, Any]:
    """The estimate is the mean of `values`, unless it is given."""
    found, failed = found or estimate(np.mean, values), draws.loc[~draws["feasible"], "status"]
    return {
        "format_version": FORMAT_VERSION,
        "panel": panel,
        "scheme": scheme,
        "reference": "",
        "x": x,
        "measure": measure,
        "mean": found.value,
        "low": found.low,
        "high": np.minimum(found.high, 1.0) if is_share(measure) else found.high,
        "median": values.median() if values.count() else np.nan,
        "averaged": values.count(),
        "draws": len(draws),
        "feasible": len(draws) - len(failed),
        **{status: int((failed == status).sum()) for status in _STATUSES_WITHOUT_A_POINT},
    }
