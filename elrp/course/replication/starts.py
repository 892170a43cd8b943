"""§10's claims for the hybrid initial population, tested against starts without it."""

import time
from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from elrp.course.replication.runs import first_fingerprint, seed_of, study_instance
from elrp.course.replication.statements import MARGINS
from elrp.course.replication.verdicts import NEGATIVE, Part, judge, over_instances
from elrp.factorial.runner import run_all
from elrp.ga import Settings, evolve

MIXES = {"hybrid": (0.3, 0.3), "random only": (0.0, 0.0), "no random": (0.5, 0.5)}
GENERATIONS, GIVE_UP = 25, 50
CLAIMS = [  # the words, what is measured, and the start that the hybrid is compared with
    ("The hybrid start gives a cheaper plan than a random one", "cost", "random only"),
    ("The hybrid start needs its random individuals", "cost", "no random"),
    ("The hybrid start reaches a given cost in less time", "seconds", "random only"),
]
SUPPOSED = {"cost": -2.0, "seconds": -20.0}  # for the power: the thesis gives no figure


def run_starts(instances: int, replicates: int, seed: int, **where: Any) -> pd.DataFrame:
    """Each mix on small instances: the `cost` after 25 generations, and the way to a `target`.

    The target is the mean of two pilot runs, one hybrid and one random. A run that has not
    `reached` it in 50 generations counts with the `generations` and `seconds` that it used.
    """
    keys = list(product(range(1, instances + 1), range(1, replicates + 1)))
    tasks = {f"{n}-{r}": partial(_run_mixes, n, r, seed) for n, r in keys}
    measures = ["cost", "reached", "generations", "seconds"]
    columns = ["instance", "replicate", "target", *(f"{m}, {x}" for x in MIXES for m in measures)]
    study = {"design": "starts", "seed": int(seed), "instance": first_fingerprint(seed)}
    wide = run_all(tasks, columns, study, **where)
    runs = [
        wide[columns[:3]].assign(start=mix, **{m: wide[f"{m}, {mix}"] for m in measures})
        for mix in MIXES
    ]
    return pd.concat(runs).sort_values(columns[:2], kind="stable", ignore_index=True)


def judge_starts(runs: pd.DataFrame, alpha: float = 0.05) -> pd.DataFrame:
    """The three claims over instances, each as the hybrid's change from the other, in per cent."""
    rows = []
    for words, measure, other in CLAIMS:
        means = runs.pivot_table(measure, "instance", "start")
        estimate = over_instances(100 * (means["hybrid"] - means[other]) / means[other].mean())
        part = Part(f"{measure}, against {other}", NEGATIVE, estimate, SUPPOSED[measure])
        margin = MARGINS["FO" if measure == "cost" else "TCO"]
        rows.append({"section": "10", "claim": words} | judge([part], margin, alpha / len(CLAIMS)))
    return pd.DataFrame(rows)


@lru_cache(64)
def _target(number: int, seed: int) -> float:
    pilots = [_run(number, mix, "pilot", np.inf, seed)[0] for mix in ("hybrid", "random only")]
    return float(np.mean(pilots))


def _run_mixes(number: int, replicate: int, seed: int) -> list[Any]:
    target = _target(number, seed)
    made = [value for mix in MIXES for value in _run(number, mix, replicate, target, seed)]
    return [number, replicate, target, *made]


def _run(number: int, mix: str, replicate: int | str, target: float, seed: int) -> list[Any]:
    savings, nearest = MIXES[mix]
    settings = Settings(generations=GIVE_UP, savings_share=savings, nearest_share=nearest)
    instance = study_instance("small", number, seed)
    rng = np.random.default_rng(seed_of("mix", number, mix, replicate, seed))
    costs, seconds, started = [], [], time.perf_counter()  # a CPU clock may be too coarse for this
    for _, record in evolve(instance, settings, rng):
        costs.append(record["best"])
        seconds.append(time.perf_counter() - started)
        if len(costs) > GENERATIONS and costs[-1] <= target:
            break
    at = next((n for n, cost in enumerate(costs) if cost <= target), GIVE_UP)
    return [costs[GENERATIONS], costs[-1] <= target, at, round(seconds[at], 5)]
