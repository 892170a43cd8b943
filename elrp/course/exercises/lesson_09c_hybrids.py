"""Checks for the lesson on annealing and tabu search."""

import numpy as np

from elrp.course.checking import Attempt


def check_temperature_for_chance(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(5):
        rise, chance = int(rng.integers(500, 9000)), int(rng.integers(5, 30)) / 100
        result, wanted = attempt(rise, chance), -rise / np.log(chance)
        hint = "Solve exp(−rise / T) = chance for T. Take the natural logarithm of both sides."
        if isinstance(result, float) and result < 0:
            hint = "The logarithm of a chance is negative, but a temperature is positive."
        attempt.expect_equal(result, wanted, hint)


def check_first_revisit(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(4):
        a, b, c, d, e = (frozenset({int(centre)}) for centre in rng.permutation(10)[:5])
        lead = [e][: rng.integers(2)]
        cases = [
            ([a, b, a, b], 2, "Return the step of the second visit, counting from 0."),
            ([a, b, c, d, b, a], 4, "A cycle can be long: remember every network seen so far."),
            ([a, b, c, d], 4, "If no network comes twice, return the length of the walk."),
        ]
        for walk, step, hint in cases:
            attempt.expect_equal(attempt(lead + walk), len(lead) + step, hint)
