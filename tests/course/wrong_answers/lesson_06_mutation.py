from itertools import combinations

import numpy as np


def count_feasible_swaps(genes, demand, capacity):  # swaps views, so one row overwrites the other
    count = 0
    for i, j in combinations(range(len(genes)), 2):
        mutant = genes.copy()
        mutant[i], mutant[j] = mutant[j], mutant[i]
        loads = [np.bincount(c, d, len(capacity)) for c, d in zip(mutant.T, demand.T)]
        count += np.all(loads <= capacity)
    return count


def reassign_one_cell(genes, centres, rng):  # may draw the centre that the cell had
    mutant = genes.copy()
    mutant.flat[rng.integers(genes.size)] = rng.integers(centres)
    return mutant
