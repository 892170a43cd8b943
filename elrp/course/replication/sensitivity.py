"""How much of the result depends on how the thesis is read, and how much on chance."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from elrp.check import CostSplit, cost_split
from elrp.course.replication import claims
from elrp.course.replication.runs import FACTORS, OPEN_READINGS, run_each, seed_of, study_instance
from elrp.course.replication.verdicts import ALPHA, CONTRADICTED, HELD, Part, judge, over_instances
from elrp.ga import Settings, evolve
from elrp.ga.initial import initial_population, mix
from elrp.language import tr_noop

CHOICES = list(OPEN_READINGS)
MAIN_CLAIMS = dict(zip(FACTORS, claims.CLAIMS["FO"]))  # on each factor's own effect
STARTS = 5  # initial populations on each instance
REPEATS = 3  # runs from each initial population
TERMS = list(CostSplit._fields[:6])
ENDS = [tr_noop("low"), tr_noop("high")]  # the columns of an interval


def effects_by_reading(runs: pd.DataFrame) -> pd.DataFrame:
    """Each factor's effect on cost under each reading, over instances, with its verdict.

    The chance of any wrong verdict in the table is below `ALPHA`.
    """
    readings = runs.groupby(CHOICES)
    rows = []
    for reading, own in readings:
        means = claims.setting_means(own).to_numpy()
        choices = dict(zip(CHOICES, reading))
        for factor, claim in MAIN_CLAIMS.items():
            _, expects, weights = claim.contrasts[0]
            theirs = claims.within_study(claims.published_fits()["small"], weights).value
            supposed = 0 if factor == "TM" else theirs
            part = Part(factor, expects, over_instances(means @ weights), supposed)
            judged = judge([part], claims.MARGINS["FO"], ALPHA / (len(readings) * len(FACTORS)))
            rows.append({"factor": factor, **choices, **judged, "thesis": theirs})
    return pd.DataFrame(rows).drop(columns="measure")


def conclusions(effects: pd.DataFrame) -> pd.DataFrame:
    """For each factor: whether the thesis's claim holds under every reading, some, or none."""
    rows = []
    for factor, claim in MAIN_CLAIMS.items():
        own = effects[effects["factor"] == factor]
        held = (own["verdict"] == HELD).sum()
        against = (own["verdict"] == CONTRADICTED).sum()
        if held == len(own):
            words = tr_noop("holds under every reading")
        elif held:
            words = tr_noop("holds under some")
        elif against == len(own):
            words = tr_noop("contradicted under every reading")
        elif against:
            words = tr_noop("contradicted under some")
        else:
            words = tr_noop("cannot be told")
        counts = [held, against, len(own) - held - against]
        rows.append([claim.words, words, *counts, own["estimate"].min(), own["estimate"].max()])
    columns = [tr_noop("claim"), tr_noop("conclusion"), HELD, CONTRADICTED, "inconclusive"]
    columns += [tr_noop("least effect"), tr_noop("greatest effect")]
    return pd.DataFrame(rows, columns=columns)


def sway_of_choices(runs: pd.DataFrame) -> pd.DataFrame:
    """By how many points each factor's effect moves when one choice is read the other way."""
    means = {key: claims.setting_means(own).to_numpy() for key, own in runs.groupby(CHOICES)}
    rows = []
    for position, (choice, (default, other)) in enumerate(OPEN_READINGS.items()):
        before = np.mean([means[key] for key in means if key[position] == default], axis=0)
        after = np.mean([means[key] for key in means if key[position] == other], axis=0)
        for factor in FACTORS:
            change = over_instances((after - before) @ claims.effect_weights(factor))
            low, high = change.interval(ALPHA / (len(CHOICES) * len(FACTORS)))
            rows.append([f"{choice} = {other}", factor, change.value, low, high])
    columns = [tr_noop("choice"), tr_noop("factor"), tr_noop("change"), *ENDS]
    return pd.DataFrame(rows, columns=columns)


def errors_by_reading(runs: pd.DataFrame) -> pd.DataFrame:
    """The scatter between replicates under each reading, in per cent of the cost."""
    instance = ["size", "instance", *CHOICES]
    share = 100 * runs["FO"] / runs.groupby(instance)["FO"].transform("mean")
    variance = runs.assign(share=share).groupby(instance + FACTORS)["share"].var()
    errors = np.sqrt(variance.groupby(instance).mean()).groupby(CHOICES)
    columns = {tr_noop("error"): "mean", tr_noop("least"): "min", tr_noop("greatest"): "max"}
    return errors.agg(**columns).reset_index()


def run_from_shared_starts(instances: int, seed: int, **where: Any) -> pd.DataFrame:
    """Default runs on small instances, several from each initial population, with their costs."""
    keys = product(range(1, instances + 1), range(STARTS), range(REPEATS))
    columns = ["instance", "start", "repeat", "initial", "final", *TERMS]
    runs = run_each(_run_from_start, keys, columns, "scatter", seed, **where)
    return runs[columns].sort_values(columns[:3], ignore_index=True)


def sources(runs: pd.DataFrame) -> pd.DataFrame:
    """Shares of the final cost's variance in per cent, with 95% intervals over instances.

    The first two add up to 100, and so do the cost terms, each by its covariance with the total.
    """
    parts = pd.DataFrame([_variances(own) for _, own in runs.groupby("instance")])
    rows = []
    for kind, name in parts:
        part = parts[kind, name]
        whole = parts[[key for key in parts if key[0] == kind]].sum(axis=1)
        # A ratio of sums: with so few starts, a mean of each instance's ratio would be biased.
        share = part.sum() / whole.sum()
        linearised = share + (part - share * whole) / whole.mean()
        rows.append([kind, name, 100 * share, *over_instances(100 * linearised).interval(0.05)])
    return pd.DataFrame(rows, columns=[tr_noop("by"), tr_noop("source"), tr_noop("share"), *ENDS])


def _variances(runs: pd.DataFrame) -> dict[tuple[str, str], float]:
    """The variance of one instance's cost over its mean, split by step and by cost term."""
    scaled = runs[["final", *TERMS]] / runs["final"].mean()
    by_start = scaled["final"].groupby(runs["start"])
    later = by_start.var().mean()
    initial = by_start.mean().var() - later / REPEATS  # a start's mean holds some later luck too
    covariances = scaled.cov()["final"]
    return {
        (tr_noop("step"), tr_noop("the initial population")): initial,
        (tr_noop("step"), tr_noop("the generations after it")): later,
        **{(tr_noop("cost term"), term.replace("_", " ")): covariances[term] for term in TERMS},
    }


def _run_from_start(key: tuple[int, int, int], seed: int) -> list[Any]:
    number, start, _ = key
    instance = study_instance("small", number, seed)
    first_rng = np.random.default_rng(seed_of("start", number, start, seed))
    first = initial_population(instance, mix(Settings().population), first_rng)
    rng = np.random.default_rng(seed_of("repeat", *key, seed))
    last, _ = list(evolve(instance, Settings(), rng, first))[-1]
    split = cost_split(instance, last.plan(instance))
    return [*key, float(first.cost.min()), split.total, *split[: len(TERMS)]]
