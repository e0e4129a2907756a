"""Where a scheme that was asked to prove its optimum did not, and how far it may be from one."""

from collections.abc import Collection

import numpy as np
import pandas as pd


def is_unproved(draws: pd.DataFrame) -> pd.Series:
    """Which rows of a table have a solution that is not proved to be optimal."""
    return draws["feasible"] & (draws.get("proved") != 1)


def proof_gaps(draws: pd.DataFrame, provers: Collection[str]) -> pd.DataFrame:
    """Count the unproved draws at each point of these schemes, and give their percentages above the bound."""
    own = draws[draws["scheme"].isin(provers) & (draws["effort"] == "best")]
    with np.errstate(divide="ignore"):
        gaps = (100 * (own["objective"] / own["lower_bound"].fillna(0.0) - 1)).where(is_unproved(own))
    points = gaps.groupby([own["panel"], own["scheme"], own["x"]], sort=False, dropna=False)
    return points.agg(
        tried="size", unproved="count", mean_proof_gap="mean", max_proof_gap="max"
    ).reset_index()


def in_words(gaps: pd.DataFrame) -> str:
    """Sum up one scheme's rows of `proof_gaps`, of which some are unproved."""
    # Rounded up, so that the sentence stays true.
    widest = gaps["max_proof_gap"].max()
    digits = 0 if widest >= 10 else 1 if widest >= 1 else 2
    gap = f"up to {np.ceil(widest * 10**digits) / 10**digits:g}% above its lower bound"
    count = f"unproved on {gaps['unproved'].sum()} of {gaps['tried'].sum()} draws"
    return f"{count}, and there {gap if np.isfinite(widest) else 'at times without a lower bound'}"
