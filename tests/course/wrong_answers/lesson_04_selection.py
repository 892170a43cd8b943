import numpy as np


def rank_chances(cost):  # takes argsort for the places
    weights = len(cost) - np.argsort(cost)
    return weights / weights.sum()


def truncation_selection(cost, count, rng):  # assumes that the costs are sorted
    return rng.integers(5, size=count)
