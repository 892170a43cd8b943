"""Which step of the algorithm, and which term of the cost, makes one run differ from the next."""

from collections import deque
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from elrp.check import CostSplit, cost_split
from elrp.course.replication.runs import first_fingerprint, seed_of, study_instance
from elrp.course.replication.verdicts import over_instances
from elrp.factorial.runner import run_all
from elrp.ga import Settings, evolve
from elrp.ga.initial import initial_population, mix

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
