"""What chapters 8 to 10 of the thesis claim, each as a comparison that our runs can test."""

import time
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from elrp import thesis
from elrp.course.replication.runs import first_fingerprint, seed_of, study_instance
from elrp.course.replication.verdicts import (
    NEGATIVE,
    NEGLIGIBLE,
    NOT_NEGATIVE,
    NOT_ZERO,
    POSITIVE,
    Estimate,
    Part,
    judge,
    over_instances,
    pooled,
)
from elrp.factorial.analysis import Fit, anova
from elrp.factorial.design import THESIS_FACTORS
from elrp.factorial.runner import run_all
from elrp.ga import Settings, evolve
from elrp.instance import Array

FACTORS = list(THESIS_FACTORS)
SIGNS = pd.DataFrame(product((-1, 1), repeat=len(FACTORS)), columns=FACTORS)
INTERACTIONS = ["*".join(term) for size in (2, 3, 4) for term in combinations(FACTORS, size)]
# In per cent of the mean: about half the smallest effect that the thesis reports as real.
MARGINS = {"FO": 0.5, "TCO": 1.0}
PERIODS = "Doubling the periods adds more time than doubling the customers"


class Contrast(NamedTuple):
    """A weighted sum of the settings' means, and what a claim expects of it."""

    name: str
    expects: str
    weights: Array


class Claim(NamedTuple):
    """A claim about all instances, or about those of one `size`."""

    section: str
    words: str
    contrasts: list[Contrast]
    size: str | None = None


def effect_weights(term: str) -> Array:
    """The mean where the term is high, less the mean where it is low."""
    return SIGNS[term.split("*")].prod(axis=1).to_numpy() / (len(SIGNS) / 2)


def _effects(expects: str, *terms: str) -> list[Contrast]:
    return [Contrast(term, expects, effect_weights(term)) for term in terms]


def _population_leads(expects: str) -> list[Contrast]:
    """TP's effect outweighs each other factor's, whichever sign that has."""
    return _effects(expects, "TP") + [
        Contrast(f"TP {word} {other}", expects, effect_weights("TP") + sign * effect_weights(other))
        for other in FACTORS[1:]
        for word, sign in (("less", -1), ("plus", 1))
    ]


def _none_better(factors: list[str], level: int) -> list[Contrast]:
    def mean_at(levels: tuple[int, ...]) -> Array:
        chosen = np.all(SIGNS[factors].to_numpy() == levels, axis=1)
        return chosen / chosen.sum()

    advised, contrasts = (level,) * len(factors), []
    for rival in product((-1, 1), repeat=len(factors)):
        if changed := [name for name, own in zip(factors, rival) if own != level]:
            name = f"{' and '.join(changed)} {'low' if level == 1 else 'high'} instead"
            contrasts.append(Contrast(name, NOT_NEGATIVE, mean_at(rival) - mean_at(advised)))
    return contrasts


# fmt: off
CLAIMS = {
    "FO": [
        Claim("9, 10", "A larger population (TP) lowers the cost", _effects(NEGATIVE, "TP")),
        Claim("9, 10", "More generations (NG) lower the cost", _effects(NEGATIVE, "NG")),
        Claim("9, 10", "A higher crossover rate (TC) lowers the cost", _effects(NEGATIVE, "TC")),
        Claim("9.2", "The mutation rate (TM) has no significant effect on cost",
              _effects(NEGLIGIBLE, "TM")),
        Claim("9.2", "On robust, TP has the largest effect on cost",
              _population_leads(NEGATIVE), "robust"),
        Claim("9.1", "On small, TP*NG and NG*TM affect the cost",
              _effects(NOT_ZERO, "TP*NG", "NG*TM"), "small"),
        Claim("9.2", "On robust, no interaction affects the cost",
              _effects(NEGLIGIBLE, *INTERACTIONS), "robust"),
        Claim("10", "No setting is cheaper than high TP, NG and TC",
              _none_better(["TP", "NG", "TC"], 1)),
    ],
    "TCO": [
        Claim("9, 10", "A larger population (TP) takes longer", _effects(POSITIVE, "TP")),
        Claim("9, 10", "More generations (NG) take longer", _effects(POSITIVE, "NG")),
        Claim("9", "TP*NG affects the time", _effects(NOT_ZERO, "TP*NG")),
        Claim("9.1", "On small, NG*TM affects the time", _effects(NOT_ZERO, "NG*TM"), "small"),
        Claim("9", "The crossover rate (TC) has no significant effect on time",
              _effects(NEGLIGIBLE, "TC")),
        Claim("9.2", "The mutation rate (TM) has no significant effect on time",
              _effects(NEGLIGIBLE, "TM")),
        Claim("9.2", "TP has the largest effect on time", _population_leads(POSITIVE)),
        Claim("10", "No setting is faster than low TP and NG", _none_better(["TP", "NG"], -1)),
    ],
}
# fmt: on


def published_fits(response: str = "FO") -> dict[str, Fit]:
    """The analyses of Tables 12 and 15, by the size of their instance."""
    tables = {"small": thesis.table(12), "robust": thesis.table(15)}
    return {size: anova(runs, response, FACTORS) for size, runs in tables.items()}


def within_study(fit: Fit, weights: Array) -> Estimate:
    """A contrast on one instance, in per cent of its mean, judged by its replicates."""
    settings = fit.runs.groupby(FACTORS)["observed"]
    if fit.method == "anova":
        error, df = fit.s, fit.table.loc["Error", "df"]
    else:  # Lenth's standard error is that of an effect, which is half a run's
        error, df = 2 * fit.effects["se"].iloc[0], len(fit.effects) / 3
    scale = 100 / fit.runs["observed"].mean()
    se = error * np.sqrt((weights**2 / settings.size()).sum())
    return Estimate(scale * weights @ settings.mean(), scale * se, df)


def setting_means(runs: pd.DataFrame, response: str = "FO") -> pd.DataFrame:
    """[(size, instance), setting]: the mean response, in per cent of the instance's mean."""
    means = runs.pivot_table(response, ["size", "instance"], FACTORS)
    return 100 * means.div(means.mean(axis=1), axis=0)


def judge_published(response: str = "FO", alpha: float = 0.05) -> pd.DataFrame:
    """Whether each claim follows from Tables 12 and 15. This speaks of their two instances only.

    The power of finding an effect is here computed from that same effect, so it is no evidence.
    """
    return _judge(response, alpha, _from_fits(published_fits(response)))


def judge_runs(runs: pd.DataFrame, response: str = "FO", alpha: float = 0.05) -> pd.DataFrame:
    """Whether each claim holds over the instances of our runs, which share one reading.

    The chance of any wrong verdict in the table is below `alpha`. Power is the chance of "held" if
    an effect is as the thesis measured it, or is zero where it claims none; for a claim of several
    parts, it is at most that.
    """
    means = setting_means(runs, response)

    def estimate(size: str | None, weights: Array) -> Estimate | None:
        chosen = means[means.index.get_level_values("size") == size] if size else means
        return over_instances(chosen.to_numpy() @ weights) if len(chosen) else None

    return _judge(response, alpha, estimate)


def periods_less_customers(runs: pd.DataFrame) -> Estimate:
    """Of one network's runs laid out as Table 10, in per cent of the base case's time."""
    times = runs.groupby("case")["TCO"]
    means, counts = times.mean(), times.size()
    df = counts[2] + counts[3] - 2
    variance = (times.var() * (counts - 1))[[2, 3]].sum() / (df or np.nan)
    se = np.sqrt(variance * (1 / counts[2] + 1 / counts[3]))
    return Estimate(100 * (means[2] - means[3]) / means[1], 100 * se / means[1], df)


def judge_doubling(runs: pd.DataFrame, alpha: float = 0.05) -> pd.DataFrame:
    """Table 10's claim, over the networks of a column `instance`, or else on the one network."""
    if "instance" in runs:
        gaps = [periods_less_customers(own).value for _, own in runs.groupby("instance")]
        estimate = over_instances(gaps)
    else:
        estimate = periods_less_customers(runs)
    supposed = periods_less_customers(thesis.table(10)).value
    part = Part("periods less customers", POSITIVE, estimate, supposed)
    return pd.DataFrame(
        [{"section": "8.1", "claim": PERIODS} | judge([part], MARGINS["TCO"], alpha)]
    )


Estimator = Callable[[str | None, Array], Estimate | None]


def _from_fits(fits: Mapping[str, Fit]) -> Callable[[str | None, Array], Estimate]:
    def estimate(size: str | None, weights: Array) -> Estimate:
        return pooled([within_study(fits[name], weights) for name in ([size] if size else fits)])

    return estimate


def _judge(response: str, alpha: float, estimator: Estimator) -> pd.DataFrame:
    published, claims, rows = _from_fits(published_fits(response)), CLAIMS[response], []
    for claim in claims:
        parts = []
        for name, expects, weights in claim.contrasts:
            if estimate := estimator(claim.size, weights):
                supposed = 0 if expects == NEGLIGIBLE else published(claim.size, weights).value
                parts.append(Part(name, expects, estimate, supposed))
        if parts:
            judged = judge(parts, MARGINS[response], alpha / len(claims))
            rows.append({"section": claim.section, "claim": claim.words} | judged)
    return pd.DataFrame(rows)


MIXES = {"hybrid": (0.3, 0.3), "random only": (0.0, 0.0), "no random": (0.5, 0.5)}
GENERATIONS, GIVE_UP = 25, 50
START_CLAIMS = [  # the words, what is measured, and the start that the hybrid is compared with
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
    for words, measure, other in START_CLAIMS:
        means = runs.pivot_table(measure, "instance", "start")
        estimate = over_instances(100 * (means["hybrid"] - means[other]) / means[other].mean())
        part = Part(f"{measure}, against {other}", NEGATIVE, estimate, SUPPOSED[measure])
        margin = MARGINS["FO" if measure == "cost" else "TCO"]
        rows.append(
            {"section": "10", "claim": words} | judge([part], margin, alpha / len(START_CLAIMS))
        )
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
