"""Checks for the lesson on benchmarks."""

from itertools import combinations

import numpy as np

from elrp.course.checking import Attempt


def check_wins_ties_losses(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(4):
        wins, ties, losses = (1 + rng.permutation(3)).tolist()
        sides = np.repeat([-1, 0, 1], [wins, ties, losses])
        references = rng.integers(50_000, 900_000, len(sides)) / 100
        rounding = rng.choice([-0.004, -0.002, 0.002, 0.004], len(sides))
        differences = sides * rng.choice([0.02, 0.3, 12], len(sides)) + rounding
        order = rng.permutation(len(sides))
        result = attempt((references + differences)[order], references[order])
        hint = "A cost within 0.005 of its reference is a tie, and then neither a win nor a loss."
        if np.array_equal(result, [losses, ties, wins]):
            hint = "A win is a cost below its reference, and comes first."
        attempt.expect_equal(result, [wins, ties, losses], hint)


def check_mean_best_of_two(attempt: Attempt, rng: np.random.Generator) -> None:
    for size in (3, 4, 6, 2):
        costs = 100 + rng.permutation(60)[:size]
        if size == 6:
            costs[0] = costs[-1]  # two runs may cost the same
        attempt.expect_equal(
            attempt(costs),
            np.mean([min(pair) for pair in combinations(costs, 2)]),
            "Take every pair of two different runs, even if they cost the same, and pair no run "
            "with itself. Then average the lower cost of each pair.",
        )
