"""Statistical assertions. Each fails a correct engine once in 100,000 seeds."""

import numpy as np
from scipy import stats

LEVEL = 1e-5


def assert_share(happened, probability):
    """Of independent trials."""
    happened = np.asarray(happened, bool)
    assert len(happened) >= 100, f"only {len(happened)} trials"
    test = stats.binomtest(int(happened.sum()), len(happened), probability)
    assert test.pvalue > LEVEL, f"{test.statistic:.4f} of {test.n}, not {probability:.4f}"


def assert_mean(sample, expected):
    """Of independent values."""
    assert len(sample) >= 10, f"only {len(sample)} values"
    test = stats.ttest_1samp(sample, expected)
    assert test.pvalue > LEVEL, f"{np.mean(sample):.4f} ± {stats.sem(sample):.4f}, not {expected}"


def assert_count(count, expected):
    """Of a Poisson process."""
    assert expected >= 50, f"only {expected} events are expected"
    low, high = stats.poisson.interval(1 - LEVEL, expected)
    assert low <= count <= high, f"{count}, not {expected:.1f}"


def assert_law(sample, law):
    assert len(sample) >= 100, f"only {len(sample)} values"
    assert stats.kstest(sample, law.cdf).pvalue > LEVEL
