"""Plausible wrong answers to the exercises in lessons 8 to 9c: the experiments."""

import numpy as np
from scipy import stats

# 08_experiments


def rebuild_table_4(trips, customers):
    column = [0] * customers
    for centre, own in trips.items():
        for customer in own[0]:  # only the first trip
            column[customer - 1] = centre
    return column


def share_from_nearest(reach, served_by):
    return np.mean(reach.argmin(axis=0) == served_by)  # idle centres count too


# 09_factorial_analysis


def interaction_effect(runs, first, second):
    means = runs.groupby([first, second])["FO"].mean()
    of_first = means[1] - means[-1]
    return of_first[1] - of_first[-1]  # not halved


def factorial_power(effect, s, replicates):
    df = 16 * (replicates - 1)
    noncentrality = 16 * replicates * effect**2 / s**2  # the 4 is missing
    return stats.ncf.sf(stats.f.isf(0.05, 1, df), 1, df, noncentrality)


# 09a_verdicts


def no_effect_verdict(low, high, margin):
    return "held" if low < 0 < high else "contradicted"  # no finding is taken for no effect


def interval_over_instances(effects):
    values = effects.ravel()  # every replicate counts as an instance
    return stats.t.interval(0.95, len(values) - 1, values.mean(), stats.sem(values))


# 09b_readings


def sway_of_choice(curve, choice, way):
    taken = curve[curve[choice] == way]
    return taken["estimate"].mean() - curve["estimate"].mean()  # against all, not the others


def replicate_error(costs):
    return 100 * costs.std(ddof=1) / costs.mean()  # the settings' effects count as error


# 09c_hybrids


def temperature_for_chance(rise, chance):
    return rise / np.log(chance)  # loses the minus sign


def first_revisit(walk):
    returns = (step for step in range(2, len(walk)) if walk[step] == walk[step - 2])
    return next(returns, len(walk))  # sees only cycles of two steps
