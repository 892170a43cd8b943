"""Plausible wrong answers to lesson 9a."""

from scipy import stats


def no_effect_verdict(low, high, margin):
    return "held" if low < 0 < high else "contradicted"  # no finding is taken for no effect


def interval_over_instances(effects):
    values = effects.ravel()  # every replicate counts as an instance
    return stats.t.interval(0.95, len(values) - 1, values.mean(), stats.sem(values))
