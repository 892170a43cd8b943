import numpy as np


def whole_period_crossover(first, second, rng):  # all pairs share their coins
    heads = rng.random(first.shape[2]) < 0.5
    return np.where(heads, first, second), np.where(heads, second, first)


def close_a_centre(genes, rng):  # may draw the same centre twice
    for matrix in genes:
        closed, taker = rng.choice(np.unique(matrix), 2)
        matrix[matrix == closed] = taker
    return genes
