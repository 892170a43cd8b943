"""The checks of lesson 6."""

import numpy as np

from elrp.course.checking import Attempt
from elrp.ga.mutation import swap
from elrp.ga.population import loads

DRAWS = 600


def check_reassign_one_cell(attempt: Attempt, rng: np.random.Generator) -> None:
    for centres in (3, 4):
        genes = rng.choice(rng.permutation(centres)[1:], size=(3, 2))  # one centre is closed
        seen = set()
        for _ in range(DRAWS):
            mutant = np.asarray(attempt(genes, centres, rng))
            attempt.expect(
                mutant.shape == genes.shape and set(mutant.flat) <= set(range(centres)),
                f"did not return a matrix of that shape, of centres from 0 to {centres - 1}",
                "Change one cell of a copy, and return the whole copy.",
            )
            changed = np.flatnonzero(mutant != genes)
            attempt.expect(
                len(changed) == 1,
                f"changed {len(changed)} cells",
                "Change exactly one. A centre drawn from all of them may be the one it had.",
            )
            seen.add((changed[0], mutant.flat[changed[0]]))
        possible = genes.size * (centres - 1)
        attempt.expect(
            len(seen) == possible,
            f"made only {len(seen)} of the {possible} possible mutants in {DRAWS} calls",
            "Any cell may get any other centre, even a closed one. Draw with the `rng` given.",
        )


def check_count_feasible_swaps(attempt: Attempt, rng: np.random.Generator) -> None:
    for customers in (4, 5, 6, 7, 8, 9, 10, 11):
        genes = rng.integers(3, size=(customers, 3))
        demand = rng.integers(10, 40, size=genes.shape)
        capacity = loads(genes[None], demand, 3)[0].max(axis=1).astype(int) + rng.integers(
            5, size=3
        )
        one, other = np.triu_indices(customers, 1)
        mutants = swap(genes[None].repeat(len(one), axis=0), one, other)
        fits = (loads(mutants, demand, 3) <= capacity[:, None]).all(axis=(1, 2))
        hint = (
            "Count each pair once, start each swap from a fresh copy, and test every period; a "
            "centre may be exactly full. Beware: `g[i], g[j] = g[j], g[i]` swaps no numpy rows."
        )
        attempt.expect_equal(attempt(genes, demand, capacity), fits.sum(), hint)
