"""The checks of lesson 4."""

import numpy as np

from elrp.course.checking import Attempt, brief
from elrp.instance import Array

DRAWS = 4000


def _costs(size: int, rng: np.random.Generator) -> Array:
    """Different costs, in no order."""
    return rng.choice(np.arange(100.0, 1000.0), size, replace=False)


def check_rank_chances(attempt: Attempt, rng: np.random.Generator) -> None:
    for size in (4, 5, 6, 9, 25):
        cost = _costs(size, rng)
        weights = (cost[:, None] <= cost).sum(axis=1)
        chances = np.asarray(attempt(cost), dtype=float)
        attempt.expect(
            chances.shape == cost.shape and np.isclose(chances.sum(), 1),
            f"returned {brief(chances)}, which is not {size} chances that add up to 1",
            "Give each individual a weight, and divide by the sum of the weights.",
        )
        hint = (
            "The cheapest has weight n, wherever it stands. `np.argsort` says who is in each "
            "place, which is not the place of each individual."
        )
        attempt.expect_equal(chances, weights / weights.sum(), hint)


def check_truncation_selection(attempt: Attempt, rng: np.random.Generator) -> None:
    for size in (8, 12, 25):
        cost = _costs(size, rng)
        chosen = np.asarray(attempt(cost, DRAWS, rng))
        is_positions = chosen.shape == (DRAWS,) and np.isin(chosen, range(size)).all()
        attempt.expect(
            is_positions and chosen.dtype.kind in "iu",
            f"did not return {DRAWS} integers from 0 to {size - 1}",
            "Return `count` positions in `cost`, not the costs. A position may be repeated.",
        )
        cheapest = np.argsort(cost)[:5]
        attempt.expect(
            np.isin(chosen, cheapest).all(),
            f"chose individuals other than the five cheapest, {brief(cheapest)}",
            "The costs come in no order. `np.argsort(cost)` lists positions, cheapest first.",
        )
        shares = np.bincount(chosen, minlength=size)[cheapest] / DRAWS
        attempt.expect(
            np.abs(shares - 0.2).max() < 0.045,  # seven standard errors
            f"chose the five cheapest in the shares {brief(shares)}",
            "Each of the five should have one chance in five, at every draw.",
        )
