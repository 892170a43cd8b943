"""Checks for lesson 9a: a verdict on "no effect", and an interval over instances."""

import numpy as np

from elrp.course.checking import Attempt
from elrp.course.replication.verdicts import (
    CONTRADICTED,
    HELD,
    INCONCLUSIVE,
    over_instances,
)

CASES = [  # an interval in units of the margin, its verdict, and why
    ((-0.6, 0.7), HELD, "The whole interval lies inside the margin."),
    ((-3, 2), INCONCLUSIVE, "Covering zero is not enough: this interval allows a large effect."),
    ((0.2, 0.8), HELD, "This effect is real, but surely smaller than the margin."),
    ((1.5, 3), CONTRADICTED, "The whole interval lies beyond the margin, on either side."),
    ((0.4, 2), INCONCLUSIVE, "This effect is real, but may still be smaller than the margin."),
    ((-0.5, 2), INCONCLUSIVE, "Both ends must lie inside the margin for the claim to hold."),
]


def check_no_effect_verdict(attempt: Attempt, rng: np.random.Generator) -> None:
    """Each way in which an interval can lie, on both sides of zero."""
    for ends, wanted, hint in CASES:
        for side in (1, -1):
            margin = round(rng.uniform(0.5, 3), 1)
            low, high = sorted(round(side * end * margin, 2) for end in ends)
            said = attempt(low, high, margin)
            is_right = isinstance(said, str) and said.lower() == wanted
            attempt.expect(is_right, f"returned {said!r}, but should return {wanted!r}", hint)


def check_interval_over_instances(attempt: Attempt, rng: np.random.Generator) -> None:
    """The instances differ far more than the replicates of one do."""
    for instances, replicates in ((3, 4), (6, 3), (8, 10)):
        own = rng.permutation(instances)[:, None] + rng.uniform(-8, 0)
        effects = (own + rng.uniform(-0.2, 0.2, (instances, replicates))).round(2)
        wanted = over_instances(effects.mean(axis=1)).interval(0.05)
        hint = (
            "First take each instance's mean, so that n is the number of instances. Use ddof=1, "
            "and Student's t with n − 1 degrees of freedom, not 1.96."
        )
        attempt.expect_equal(attempt(effects), wanted, hint, tolerance=1e-3)
