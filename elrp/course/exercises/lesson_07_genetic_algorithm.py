"""The checks of lesson 7."""

import numpy as np

from elrp.course.checking import Attempt, brief


def check_last_improvement(attempt: Attempt, rng: np.random.Generator) -> None:
    for stalled in (int(rng.integers(2, 6)), 0, 1):
        savings = [*rng.choice([0, 0, 5, 20], size=rng.integers(2, 7)), 0, 10, *[0] * stalled]
        best = 900 - np.cumsum([0, *savings])
        hint = (
            "Find the generation in which the final cost was first reached. Generations count "
            "from 0, and a run may stall and then improve again."
        )
        attempt.expect_equal(attempt(best), len(savings) - stalled, hint)
    flat = np.full(5, rng.integers(100, 900))
    attempt.expect_equal(attempt(flat), 0, "A run that never improves found its best at the start.")


def check_next_generation_costs(attempt: Attempt, rng: np.random.Generator) -> None:
    for size in (5, 5, 7, 7, 9, 25, 25):
        cost = rng.integers(100, 200, size=size)
        parents, children = rng.integers(size, size=size - 1), rng.integers(90, 220, size=size - 1)
        strategies = {
            "always": (children, "The elite stays, and every child enters."),
            "if_better": (
                np.minimum(children, cost[parents]),
                "Each child meets only its own parent, who stays unless the child is cheaper.",
            ),
        }
        for replacement, (places, hint) in strategies.items():
            made = np.asarray(attempt(cost, parents, children, replacement), dtype=float)
            wanted = np.append(cost.min(), places)
            attempt.expect(
                made.shape == cost.shape,
                f"returned {brief(made)}, which is not {size} costs",
                "Return the elite's cost, and one more for each child's place.",
            )
            attempt.expect(
                np.array_equal(np.sort(made), np.sort(wanted)),
                f"returned {brief(made)}, but should return {brief(wanted)}, in any order",
                hint,
            )
