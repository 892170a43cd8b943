"""The checks of lesson 7a."""

from typing import Any

import numpy as np

from elrp.course.checking import Attempt
from elrp.instance import Array


def _genes(attempt: Attempt, returned: Any, shape: tuple[int, ...], hint: str) -> Array:
    genes = np.asarray(returned)
    problem = f"returned shape {genes.shape}, where {shape} is wanted"
    attempt.expect(genes.shape == shape, problem, hint)
    problem = f"returned values of type {genes.dtype}"
    attempt.expect(genes.dtype.kind in "iu", problem, "A cell is a centre, and so an integer.")
    return genes


def check_whole_period_crossover(attempt: Attempt, rng: np.random.Generator) -> None:
    for periods in (3, 4):
        first = rng.integers(6, size=(400, 5, periods))
        second = (first + rng.integers(1, 6, size=first.shape)) % 6  # unlike in every cell
        hint = "Return two arrays, each [pair, customer, period], as in `return one, other`."
        one, other = _genes(attempt, attempt(first, second, rng), (2, *first.shape), hint)
        from_first = (one == first).all(axis=1)  # [pair, period]
        attempt.expect(
            (from_first | (one == second).all(axis=1)).all(),
            "made a child with a period that does not come whole from one parent",
            "Toss one coin for all customers of a period: coins of shape (pairs, 1, periods).",
        )
        attempt.expect(
            (one + other == first + second).all(),
            "made a second child that does not hold what the first one left",
            "Use the same coins for both children, with the parents the other way round.",
        )
        attempt.expect(
            len(np.unique(from_first, axis=0)) >= 2**periods - 2,  # copies may be left out
            "shared out the periods in too few ways",
            "Every period of every pair needs a coin of its own.",
        )


def check_close_a_centre(attempt: Attempt, rng: np.random.Generator) -> None:
    used = rng.choice(10, 3, replace=False)
    matrix = rng.permutation(used.repeat(4)).reshape(4, 3)
    genes = np.array([matrix] * 300 + [np.full_like(matrix, used[0])])
    hint = "Return a mutant for each individual: [individual, customer, period]."
    *mutants, alone = _genes(attempt, attempt(genes, rng), genes.shape, hint)
    moves = set()
    for mutant in mutants:
        changed = mutant != matrix
        closed, taker = set(matrix[changed]), set(mutant[changed])
        attempt.expect(
            len(closed) == 1 and closed.isdisjoint(mutant.flat),
            "made a mutant in which not exactly one centre has closed",
            "Draw two different open centres, and empty the first in every period.",
        )
        attempt.expect(
            len(taker) == 1 and taker <= set(used),
            "did not give all those customers to one centre that was open",
            "`np.unique(matrix)` lists an individual's open centres.",
        )
        moves.add((*closed, *taker))
    attempt.expect(
        len(moves) == 6,
        f"made only {len(moves)} of the 6 possible mutants of 300 equal individuals",
        "Draw both centres at random, afresh for each individual.",
    )
    attempt.expect(
        (alone == used[0]).all(),
        "changed an individual that has only one open centre",
        "It has no other centre to take the customers, so leave it as it is.",
    )
