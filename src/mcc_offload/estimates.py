"""Estimates over draws, with 95% intervals by Student's t."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from mcc_offload.arrays import Floats

_RESAMPLES = 2000


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    draws: int


def estimate(statistic: Callable[..., Floats], *columns: pd.Series) -> Estimate:
    """The statistic over the draws that have a value in every column, and its 95% interval.

    Columns are indexed by draw, and the statistic reduces its arguments along `axis`. Under two draws
    there is no interval. A statistic of one column, other than `np.mean`, is taken to be a percentile.
    """
    samples = pd.concat(columns, axis=1).dropna().to_numpy(float).T
    draws = samples.shape[1]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        value = float(statistic(*samples, axis=-1)) if draws else np.nan
        if draws < 2 or not np.isfinite(value):
            return Estimate(value, np.nan, np.nan, draws)
        if (samples == samples[:, :1]).all():
            return Estimate(value, value, value, draws)
        if statistic is np.mean:
            low, high = _of_mean(samples[0], value)
        elif statistic is saving and (samples > 0).all():
            low, high = _of_saving(samples[0], samples[1], value)
        elif len(samples) == 1:
            low, high = _of_percentile(statistic, samples[0])
        else:
            margin = _jackknife_margin(statistic, samples)
            low, high = value - margin, value + margin
            if statistic is saving and (samples >= 0).all():
                high = min(high, 100)
    return Estimate(value, float(low), float(high), draws)


def _margin(values: Floats) -> float:
    """Half the width of Student's interval for the mean."""
    return float(stats.t.ppf(0.975, len(values) - 1) * values.std(ddof=1) / np.sqrt(len(values)))


def _of_mean(values: Floats, mean: float) -> tuple[float, float]:
    margin = _margin(values)
    if (values > 0).all():
        # A few skewed draws mostly miss the long tail, so the interval is that of the mean's logarithm.
        factor = np.exp(margin / mean)
        return mean / factor, mean * factor
    return max(mean - margin, 0 if (values >= 0).all() else -np.inf), mean + margin


def _of_saving(energy: Floats, reference: Floats, value: float) -> tuple[float, float]:
    """On the logarithm of the ratio: it stays under 100%, and agrees with the comparison the other way."""
    factor = np.exp(
        _jackknife_margin(
            lambda ours, theirs, axis: np.log(ours.mean(axis) / theirs.mean(axis)),
            np.array([energy, reference]),
        )
    )
    return value - (100 - value) * (factor - 1), value + (100 - value) * (1 - 1 / factor)


def _jackknife_margin(statistic: Callable[..., Floats], samples: Floats) -> float:
    """Student's margin, with the standard error found by leaving out each draw in turn."""
    draws = samples.shape[1]
    without = [statistic(*np.delete(samples, draw, axis=1), axis=-1) for draw in range(draws)]
    return (draws - 1) * _margin(np.array(without))


def _of_percentile(statistic: Callable[..., Floats], values: Floats) -> tuple[float, float]:
    """A seeded bootstrap, because the jackknife does not find a percentile's standard error."""
    found = stats.bootstrap(
        (values,), statistic, n_resamples=_RESAMPLES, batch=500, method="percentile", rng=0
    )
    return found.confidence_interval.low, found.confidence_interval.high


def saving(energy: Floats, reference: Floats, axis: int) -> Floats:
    """Percent of the reference's mean energy; negative if the scheme costs more."""
    return 100 * (1 - energy.mean(axis) / reference.mean(axis))


def mean_difference(first: Floats, second: Floats, axis: int) -> Floats:
    return (first - second).mean(axis)


def saving_difference(*pairs: Floats, axis: int) -> Floats:
    """The saving of the first (energy, reference) pair minus that of the second, in points."""
    return saving(pairs[0], pairs[1], axis) - saving(pairs[2], pairs[3], axis)
