"""Checks for lesson 9: an interaction, and the power of a factorial."""

from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

from elrp.course.checking import Attempt
from elrp.factorial.design import THESIS_FACTORS


def check_interaction_effect(attempt: Attempt, rng: np.random.Generator) -> None:
    """Synthetic runs in random order, with an interaction that is far from zero."""
    factors = list(THESIS_FACTORS)
    for replicates in (1, 2, 3):
        signs = rng.permutation(list(product((-1, 1), repeat=len(factors))) * replicates)
        runs = pd.DataFrame(signs, columns=factors)
        first, second = rng.choice(factors, 2, replace=False).tolist()
        both = runs[first] * runs[second]
        runs["FO"] = rng.integers(900, 1000, len(runs)) + rng.choice([-200, 200]) * both
        hint = (
            f"Take the effect of {first} with {second} high, subtract its effect with {second} "
            "low, and halve the difference."
        )
        attempt.expect_equal(attempt(runs, first, second), 2 * (both * runs["FO"]).mean(), hint)


def check_factorial_power(attempt: Attempt, rng: np.random.Generator) -> None:
    """Effects for which the power is well short of 1, so that a slip shows."""
    for replicates in (2, 3, int(rng.integers(4, 12))):
        s = round(rng.uniform(2, 6), 1)
        effect = round(s * rng.uniform(0.7, 1.2) / replicates**0.5, 2)
        df, noncentrality = 16 * (replicates - 1), 4 * replicates * (effect / s) ** 2
        wanted = stats.ncf.sf(stats.f.isf(0.05, 1, df), 1, df, noncentrality)
        hint = (
            "F has 1 and 16(r − 1) degrees of freedom. Find its 5% threshold with `stats.f.isf`, "
            "then the chance above that with `stats.ncf.sf`. Mind the 4 in the noncentrality."
        )
        attempt.expect_equal(attempt(effect, s, replicates), wanted, hint, tolerance=0.02)
