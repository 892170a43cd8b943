import numpy as np


def temperature_for_chance(rise, chance):
    return rise / np.log(chance)  # loses the minus sign


def first_revisit(walk):
    returns = (step for step in range(2, len(walk)) if walk[step] == walk[step - 2])
    return next(returns, len(walk))  # sees only cycles of two steps
