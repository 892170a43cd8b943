"""How much of the result depends on how the thesis is read, and how much on chance."""

from collections import deque
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from elrp.check import CostSplit, cost_split
from elrp.course.replication.claims import (
    CLAIMS,
    FACTORS,
    MARGINS,
    effect_weights,
    published_fits,
    setting_means,
    within_study,
)
from elrp.course.replication.runs import (
    KEYS,
    OPEN_READINGS,
    first_fingerprint,
    seed_of,
    study_instance,
)
from elrp.course.replication.verdicts import CONTRADICTED, HELD, Part, judge, over_instances
from elrp.factorial.runner import run_all
from elrp.ga import Settings, evolve
from elrp.ga.initial import initial_population, mix

CHOICES = list(OPEN_READINGS)
MAIN_CLAIMS = dict(zip(FACTORS, CLAIMS["FO"]))  # what the thesis says of each factor's own effect


def effects_by_reading(runs: pd.DataFrame, alpha: float = 0.05) -> pd.DataFrame:
    """Each factor's effect on cost under each reading, over instances, with its verdict.

    The chance of any wrong verdict in the table is below `alpha`.
    """
    readings, table_12, rows = runs.groupby(CHOICES), published_fits()["small"], []
    for reading, own in readings:
        means = setting_means(own).to_numpy()
        for factor, claim in MAIN_CLAIMS.items():
            ((_, expects, weights),) = claim.contrasts
            theirs = within_study(table_12, weights).value
            part = Part(factor, expects, over_instances(means @ weights), theirs * (factor != "TM"))
            judged = judge([part], MARGINS["FO"], alpha / (len(readings) * len(FACTORS)))
            rows.append(
                {"factor": factor, **dict(zip(CHOICES, reading)), **judged, "thesis": theirs}
            )
    return pd.DataFrame(rows).drop(columns="measure")


def conclusions(effects: pd.DataFrame) -> pd.DataFrame:
    """For each factor: whether the thesis's claim holds under every reading, some, or none."""
    rows = []
    for factor, claim in MAIN_CLAIMS.items():
        own = effects[effects["factor"] == factor]
        held, against = (int((own["verdict"] == word).sum()) for word in (HELD, CONTRADICTED))
        if held:
            words = "holds under every reading" if held == len(own) else "holds under some"
        elif against:
            words = f"contradicted under {'every reading' if against == len(own) else 'some'}"
        else:
            words = "cannot be told"
        rows.append(
            {"claim": claim.words, "conclusion": words, HELD: held, CONTRADICTED: against}
            | {"inconclusive": len(own) - held - against}
            | {"least effect": own["estimate"].min(), "greatest effect": own["estimate"].max()}
        )
    return pd.DataFrame(rows)


def sway_of_choices(runs: pd.DataFrame, alpha: float = 0.05) -> pd.DataFrame:
    """By how many points each factor's effect moves when one choice is read the other way."""
    rows = []
    for choice, (default, other) in OPEN_READINGS.items():
        before, after = (_mean_over_readings(runs[runs[choice] == way]) for way in (default, other))
        for factor in FACTORS:
            change = over_instances((after - before) @ effect_weights(factor))
            low, high = change.interval(alpha / (len(CHOICES) * len(FACTORS)))
            row = {"choice": f"{choice} = {other}", "factor": factor, "change": change.value}
            rows.append(row | {"low": low, "high": high})
    return pd.DataFrame(rows)


def errors_by_reading(runs: pd.DataFrame) -> pd.DataFrame:
    """The scatter between replicates under each reading, in per cent of the cost."""
    instance = [key for key in KEYS if key != "replicate"]
    share = 100 * runs["FO"] / runs.groupby(instance)["FO"].transform("mean")
    variance = runs.assign(share=share).groupby(instance + FACTORS)["share"].var()
    errors = np.sqrt(variance.groupby(instance).mean()).groupby(CHOICES)
    return errors.agg(error="mean", least="min", greatest="max").reset_index()


def _mean_over_readings(runs: pd.DataFrame) -> np.ndarray:
    return np.mean([setting_means(own).to_numpy() for _, own in runs.groupby(CHOICES)], axis=0)


STARTS, REPEATS = 5, 3
TERMS = list(CostSplit._fields[:6])


def run_from_shared_starts(instances: int, seed: int, **where: Any) -> pd.DataFrame:
    """Default runs on small instances, several from each initial population, with their costs."""
    keys = list(product(range(1, instances + 1), range(STARTS), range(REPEATS)))
    tasks = {"-".join(map(str, key)): partial(_run, *key, seed) for key in keys}
    columns = ["instance", "start", "repeat", "initial", "final", *TERMS]
    study = {"design": "scatter", "seed": int(seed), "instance": first_fingerprint(seed)}
    runs = run_all(tasks, columns, study, **where)
    return runs[columns].sort_values(columns[:3], ignore_index=True)


def sources(runs: pd.DataFrame) -> pd.DataFrame:
    """Shares of the final cost's variance in per cent, with 95% intervals over instances.

    The first two add up to 100, and so do the cost terms, each by its covariance with the total.
    """
    parts = pd.DataFrame([_variances(own) for _, own in runs.groupby("instance")])
    rows = []
    for kind, name in parts:
        part, whole = parts[kind, name], parts[[k for k in parts if k[0] == kind]].sum(axis=1)
        # A ratio of sums: with so few starts, a mean of each instance's ratio would be biased.
        share = part.sum() / whole.sum()
        linearised = share + (part - share * whole) / whole.mean()
        rows.append([kind, name, 100 * share, *over_instances(100 * linearised).interval(0.05)])
    return pd.DataFrame(rows, columns=["by", "source", "share", "low", "high"])


def _variances(runs: pd.DataFrame) -> dict[tuple[str, str], float]:
    """The variance of one instance's cost over its mean, split by step and by cost term."""
    scaled = runs[["final", *TERMS]] / runs["final"].mean()
    by_start = scaled["final"].groupby(runs["start"])
    later = by_start.var().mean()
    initial = by_start.mean().var() - later / REPEATS  # a start's mean holds some later luck too
    steps = {"the initial population": initial, "the generations after it": later}
    terms = scaled.cov()["final"]
    return {("step", name): part for name, part in steps.items()} | {
        ("cost term", term.replace("_", " ")): terms[term] for term in TERMS
    }


def _run(number: int, start: int, repeat: int, seed: int) -> list[Any]:
    instance, settings = study_instance("small", number, seed), Settings()
    first_rng = np.random.default_rng(seed_of("start", number, start, seed))
    first = initial_population(instance, mix(settings.population), first_rng)
    rng = np.random.default_rng(seed_of("repeat", number, start, repeat, seed))
    ((last, _),) = deque(evolve(instance, settings, rng, first), maxlen=1)
    split = cost_split(instance, last.plan(instance))
    return [number, start, repeat, float(first.cost.min()), split.total, *split[: len(TERMS)]]
