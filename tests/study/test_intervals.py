"""How often a 95% interval holds the true value. `pytest -s` prints the shares."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mcc_offload.estimates import estimate, mean_difference, saving

TRIALS = 1000
# Skewed laws of mean 1.
LAWS = {
    "lognormal": lambda random, size: random.lognormal(-(0.75**2) / 2, 0.75, size),
    "exponential": lambda random, size: random.exponential(1, size),
}


def coverage(statistic, truth, *columns):
    found = [estimate(statistic, *map(pd.Series, trial)) for trial in zip(*columns, strict=True)]
    share = np.mean([one.low <= truth <= one.high for one in found])
    print(f"{statistic.__name__}, {found[0].draws} draws: {share:.1%}")
    return share


@pytest.mark.parametrize("draws", [2, 4, 20])
@pytest.mark.parametrize("law", LAWS)
def test_intervals_cover_the_mean_and_the_saving_of_skewed_energies(law, draws):
    random = np.random.default_rng(0)
    reference = LAWS[law](random, (TRIALS, draws))
    energy = 0.7 * reference * random.lognormal(-(0.3**2) / 2, 0.3, reference.shape)
    assert 0.87 <= coverage(np.mean, 1, reference) <= 0.98
    assert 0.87 <= coverage(saving, 30, energy, reference) <= 0.98


def test_a_paired_difference_has_the_interval_of_the_paired_t_test():
    first, second = np.random.default_rng(0).standard_normal((2, 5))
    found = estimate(mean_difference, pd.Series(first), pd.Series(second))
    assert (found.low, found.high) == pytest.approx(stats.ttest_rel(first, second).confidence_interval())


def test_intervals_keep_to_the_sign_of_the_measure():
    assert estimate(np.mean, pd.Series([0.01, 0.02, 5.0])).low > 0  # fits a logarithmic axis
    assert estimate(np.mean, pd.Series([0.0, 0.0, 1.0])).low == 0
    assert estimate(np.mean, pd.Series([-0.1, 0.0, 1.0])).low < -0.1
    assert estimate(saving, pd.Series([0.01, 0.02, 0.9]), pd.Series([1.0, 1.1, 1.0])).high < 100
    assert estimate(saving, pd.Series([0.0, 0.0, 0.9]), pd.Series([1.0, 1.1, 1.0])).high == 100


def test_a_saving_has_the_same_interval_either_way_round():
    first, second = pd.Series([1.0, 2.0, 4.0]), pd.Series([1.5, 2.2, 7.0])
    there, back = estimate(saving, first, second), estimate(saving, second, first)
    assert (1 - there.low / 100) * (1 - back.high / 100) == pytest.approx(1)


def test_the_median_of_tied_counts_has_an_interval():
    found = estimate(np.median, pd.Series([1, 2, 3, 5, 5, 5, 8, 9, 9]))  # leaving one out never moves it
    assert found.low < 5 < found.high
