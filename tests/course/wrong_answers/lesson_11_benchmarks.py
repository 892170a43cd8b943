import numpy as np


def wins_ties_losses(costs, references):
    # Takes the rounding of a reference for a win or a loss.
    return (costs < references).sum(), (costs == references).sum(), (costs > references).sum()


def mean_best_of_two(costs):
    return np.minimum.outer(costs, costs).mean()  # also pairs each run with itself
