"""Checks for lesson 9b: the sway of one choice, and the error between replicates."""

import numpy as np
import pandas as pd

from elrp.course.checking import Attempt
from elrp.course.replication.runs import EVERY_READING, OPEN_READINGS


def check_sway_of_choice(attempt: Attempt, rng: np.random.Generator) -> None:
    """Synthetic effects under the 16 readings, in random order."""
    for choice, (_, other) in OPEN_READINGS.items():
        curve = pd.DataFrame(EVERY_READING).sample(frac=1, random_state=rng, ignore_index=True)
        taken = curve[choice] == other
        curve["estimate"] = (rng.uniform(-2, -1, len(curve)) + rng.choice([-2, 2]) * taken).round(2)
        wanted = curve["estimate"][taken].mean() - curve["estimate"][~taken].mean()
        hint = "Take the mean of the eight readings that go this way, less that of the other eight."
        attempt.expect_equal(attempt(curve, choice, other), wanted, hint)


def check_replicate_error(attempt: Attempt, rng: np.random.Generator) -> None:
    """The settings differ far more than the replicates of one do."""
    for settings, replicates in ((3, 2), (16, 2), (16, 4)):
        means = 1000 + 200 * rng.permutation(settings)[:, None]
        costs = means + rng.choice(99, (settings, replicates), replace=False)
        wanted = 100 * np.sqrt(costs.var(axis=1, ddof=1).mean()) / costs.mean()
        hint = (
            "Differences between settings are no error. Take each row's variance with ddof=1, "
            "average those, and only then take the root."
        )
        attempt.expect_equal(attempt(costs), wanted, hint, tolerance=1e-3)
