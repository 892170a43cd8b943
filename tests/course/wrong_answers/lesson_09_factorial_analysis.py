"""Plausible wrong answers to lesson 9."""

from scipy import stats


def interaction_effect(runs, first, second):
    means = runs.groupby([first, second])["FO"].mean()
    of_first = means[1] - means[-1]
    return of_first[1] - of_first[-1]  # not halved


def factorial_power(effect, s, replicates):
    df = 16 * (replicates - 1)
    noncentrality = 16 * replicates * effect**2 / s**2  # the 4 is missing
    return stats.ncf.sf(stats.f.isf(0.05, 1, df), 1, df, noncentrality)
