import numpy as np


def last_improvement(best):  # stops at the first generation that saves nothing
    return np.argmax(np.diff(best) == 0)


def next_generation_costs(cost, parents, children, replacement):  # keeps the cheapest of everyone
    if replacement == "always":
        return np.append(cost.min(), children)
    return np.sort(np.append(cost, children))[: len(cost)]
