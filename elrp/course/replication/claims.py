"""What chapters 8 to 10 of the thesis claim, each as a comparison that runs can test.

The claims are about the four factors (§9), doubling an instance (Table 10), and the hybrid initial
population (§10). The thesis has no runs for the last, so those are made here.
"""

import time
from functools import cache, lru_cache
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from elrp import thesis
from elrp.course.replication.runs import FACTORS, run_each, seed_of, study_instance
from elrp.course.replication.verdicts import (
    ALPHA,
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
from elrp.ga import Settings, evolve
from elrp.instance import Array
from elrp.language import tr_noop

SIGNS = pd.DataFrame(product((-1, 1), repeat=len(FACTORS)), columns=FACTORS)
INTERACTIONS = ["*".join(term) for size in (2, 3, 4) for term in combinations(FACTORS, size)]
# In per cent of the mean: about half the smallest effect that the thesis reports as real.
MARGINS = {"FO": 0.5, "TCO": 1.0}
DOUBLING_CLAIM = tr_noop("Doubling the periods adds more time than doubling the customers")
START_CLAIMS = [  # the words, what is measured, and the start that the hybrid is compared with
    (tr_noop("The hybrid start gives a cheaper plan than a random one"), "cost", "random only"),
    (tr_noop("The hybrid start needs its random individuals"), "cost", "no random"),
    (tr_noop("The hybrid start reaches a given cost in less time"), "seconds", "random only"),
]
START_MEASURES = {
    ("cost", "random only"): tr_noop("cost, against random only"),
    ("cost", "no random"): tr_noop("cost, against no random"),
    ("seconds", "random only"): tr_noop("seconds, against random only"),
}
START_EFFECTS = {"cost": -2.0, "seconds": -20.0}  # supposed, for the power: the thesis gives none
MIXES = {"hybrid": (0.3, 0.3), "random only": (0.0, 0.0), "no random": (0.5, 0.5)}
GENERATIONS = 25  # after which the costs of two starts are compared
MOST_GENERATIONS = 50
RIVALS = {  # of the advised settings, by the levels of TP, NG and TC, or of TP and NG
    (-1, -1, -1): tr_noop("TP, NG and TC low instead"),
    (-1, -1, 1): tr_noop("TP and NG low instead"),
    (-1, 1, -1): tr_noop("TP and TC low instead"),
    (-1, 1, 1): tr_noop("TP low instead"),
    (1, -1, -1): tr_noop("NG and TC low instead"),
    (1, -1, 1): tr_noop("NG low instead"),
    (1, 1, -1): tr_noop("TC low instead"),
    (-1, 1): tr_noop("NG high instead"),
    (1, -1): tr_noop("TP high instead"),
    (1, 1): tr_noop("TP and NG high instead"),
}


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
        Contrast(f"TP {mark} {other}", expects, effect_weights("TP") + sign * effect_weights(other))
        for other in FACTORS[1:]
        for mark, sign in (("−", -1), ("+", 1))
    ]


def _none_better(factors: list[str], level: int) -> list[Contrast]:
    """No other setting of these factors gives a lower response than all of them at `level`."""

    def mean_at(levels: tuple[int, ...]) -> Array:
        chosen = np.all(SIGNS[factors].to_numpy() == levels, axis=1)
        return chosen / chosen.sum()

    advised = (level,) * len(factors)
    contrasts = []
    for rival in product((-1, 1), repeat=len(factors)):
        if rival != advised:
            weights = mean_at(rival) - mean_at(advised)
            contrasts.append(Contrast(RIVALS[rival], NOT_NEGATIVE, weights))
    return contrasts


# fmt: off
CLAIMS = {
    "FO": [
        Claim("9, 10", tr_noop("A larger population (TP) lowers the cost"),
              _effects(NEGATIVE, "TP")),
        Claim("9, 10", tr_noop("More generations (NG) lower the cost"), _effects(NEGATIVE, "NG")),
        Claim("9, 10", tr_noop("A higher crossover rate (TC) lowers the cost"),
              _effects(NEGATIVE, "TC")),
        Claim("9.2", tr_noop("The mutation rate (TM) has no significant effect on cost"),
              _effects(NEGLIGIBLE, "TM")),
        Claim("9.2", tr_noop("On robust, TP has the largest effect on cost"),
              _population_leads(NEGATIVE), "robust"),
        Claim("9.1", tr_noop("On small, TP*NG and NG*TM affect the cost"),
              _effects(NOT_ZERO, "TP*NG", "NG*TM"), "small"),
        Claim("9.2", tr_noop("On robust, no interaction affects the cost"),
              _effects(NEGLIGIBLE, *INTERACTIONS), "robust"),
        Claim("10", tr_noop("No setting is cheaper than high TP, NG and TC"),
              _none_better(["TP", "NG", "TC"], 1)),
    ],
    "TCO": [
        Claim("9, 10", tr_noop("A larger population (TP) takes longer"), _effects(POSITIVE, "TP")),
        Claim("9, 10", tr_noop("More generations (NG) take longer"), _effects(POSITIVE, "NG")),
        Claim("9", tr_noop("TP*NG affects the time"), _effects(NOT_ZERO, "TP*NG")),
        Claim("9.1", tr_noop("On small, NG*TM affects the time"),
              _effects(NOT_ZERO, "NG*TM"), "small"),
        Claim("9", tr_noop("The crossover rate (TC) has no significant effect on time"),
              _effects(NEGLIGIBLE, "TC")),
        Claim("9.2", tr_noop("The mutation rate (TM) has no significant effect on time"),
              _effects(NEGLIGIBLE, "TM")),
        Claim("9.2", tr_noop("TP has the largest effect on time"), _population_leads(POSITIVE)),
        Claim("10", tr_noop("No setting is faster than low TP and NG"),
              _none_better(["TP", "NG"], -1)),
    ],
}
# fmt: on


@cache
def published_fits(response: str = "FO") -> dict[str, Fit]:
    """The analyses of Tables 12 and 15, by the size of their instance."""
    tables = {"small": thesis.table(12), "robust": thesis.table(15)}
    return {size: anova(runs, response, FACTORS) for size, runs in tables.items()}


def within_study(fit: Fit, weights: Array) -> Estimate:
    """A contrast on one instance, in per cent of its mean, judged by its replicates."""
    settings = fit.runs.groupby(FACTORS)["observed"]
    scale = 100 / fit.runs["observed"].mean()
    se = fit.s * np.sqrt((weights**2 / settings.size()).sum())
    return Estimate(scale * weights @ settings.mean(), scale * se, fit.table.loc["Error", "df"])


def setting_means(runs: pd.DataFrame, response: str = "FO") -> pd.DataFrame:
    """[(size, instance), setting]: the mean response, in per cent of the instance's mean."""
    means = runs.pivot_table(response, ["size", "instance"], FACTORS)
    return 100 * means.div(means.mean(axis=1), axis=0)


def judge_published(response: str = "FO") -> pd.DataFrame:
    """Whether each claim follows from Tables 12 and 15. This speaks of their two instances only.

    The power of finding an effect is here computed from that same effect, so it is no evidence.
    """
    level = ALPHA / len(CLAIMS[response])
    return pd.DataFrame(
        _row(claim.section, claim.words, parts, response, level)
        for claim, parts in _published_parts(response)
    )


def judge_runs(runs: pd.DataFrame, response: str = "FO", alpha: float = ALPHA) -> pd.DataFrame:
    """Whether each claim holds over the instances of our runs, which share one reading.

    The chance of any wrong verdict in the table is below `alpha`. Power is the chance of "held" if
    an effect is as the thesis measured it, or is zero where it claims none; for a claim of several
    parts, it is at most that.
    """
    means = setting_means(runs, response)
    level = alpha / len(CLAIMS[response])
    rows = []
    for claim, published in _published_parts(response):
        own = means[means.index.isin([claim.size], "size")] if claim.size else means
        if len(own):
            ours = [over_instances(own.to_numpy() @ each.weights) for each in claim.contrasts]
            parts = [part._replace(estimate=estimate) for part, estimate in zip(published, ours)]
            rows.append(_row(claim.section, claim.words, parts, response, level))
    return pd.DataFrame(rows)


@cache
def _published_parts(response: str) -> list[tuple[Claim, list[Part]]]:
    """Each claim, with its parts as Tables 12 and 15 estimate them."""
    fits = published_fits(response)

    def part(size: str | None, name: str, expects: str, weights: Array) -> Part:
        estimate = pooled([within_study(fits[own], weights) for own in ([size] if size else fits)])
        return Part(name, expects, estimate, 0 if expects == NEGLIGIBLE else estimate.value)

    return [(claim, [part(claim.size, *c) for c in claim.contrasts]) for claim in CLAIMS[response]]


def _row(section: str, words: str, parts: list[Part], response: str, alpha: float) -> dict:
    return {"section": section, "claim": words} | judge(parts, MARGINS[response], alpha)


def periods_less_customers(runs: pd.DataFrame) -> Estimate:
    """The time of case 2 less that of case 3, in per cent of case 1, from runs like Table 10's."""
    times = runs.groupby("case")["TCO"]
    means = times.mean()
    counts = times.size()
    df = counts[2] + counts[3] - 2
    variance = (times.var() * (counts - 1))[[2, 3]].sum() / (df or np.nan)
    se = np.sqrt(variance * (1 / counts[2] + 1 / counts[3]))
    return Estimate(100 * (means[2] - means[3]) / means[1], 100 * se / means[1], df)


def judge_doubling(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 10's claim, over the networks of a column `instance`, or else on the one network."""
    if "instance" in runs:
        gaps = [periods_less_customers(own).value for _, own in runs.groupby("instance")]
        estimate = over_instances(gaps)
    else:
        estimate = periods_less_customers(runs)
    supposed = periods_less_customers(thesis.table(10)).value
    part = Part(tr_noop("periods less customers"), POSITIVE, estimate, supposed)
    return pd.DataFrame([_row("8.1", DOUBLING_CLAIM, [part], "TCO", ALPHA)])


def run_starts(instances: int, replicates: int, seed: int, **where: Any) -> pd.DataFrame:
    """Each mix on small instances: the `cost` after 25 generations, and the way to a `target`.

    The target is the mean of two pilot runs, one hybrid and one random. A run that has not
    `reached` it in 50 generations counts with the `generations` and `seconds` that it used.
    """
    keys = product(range(1, instances + 1), range(1, replicates + 1))
    measures = ["cost", "reached", "generations", "seconds"]
    columns = ["instance", "replicate", "target", *(f"{m}, {x}" for x in MIXES for m in measures)]
    wide = run_each(_run_mixes, keys, columns, "starts", seed, **where)
    runs = [
        wide[columns[:3]].assign(start=mix, **{m: wide[f"{m}, {mix}"] for m in measures})
        for mix in MIXES
    ]
    return pd.concat(runs).sort_values(columns[:2], kind="stable", ignore_index=True)


def judge_starts(runs: pd.DataFrame) -> pd.DataFrame:
    """The three claims over instances, each as the hybrid's change from the other, in per cent."""
    rows = []
    for words, measure, other in START_CLAIMS:
        means = runs.pivot_table(measure, "instance", "start")
        estimate = over_instances(100 * (means["hybrid"] - means[other]) / means[other].mean())
        part = Part(START_MEASURES[measure, other], NEGATIVE, estimate, START_EFFECTS[measure])
        response = "FO" if measure == "cost" else "TCO"
        rows.append(_row("10", words, [part], response, ALPHA / len(START_CLAIMS)))
    return pd.DataFrame(rows)


@lru_cache(64)
def _target(number: int, seed: int) -> float:
    pilots = [_run_mix(number, mix, "pilot", np.inf, seed)[0] for mix in ("hybrid", "random only")]
    return float(np.mean(pilots))


def _run_mixes(key: tuple[int, int], seed: int) -> list[Any]:
    number, replicate = key
    target = _target(number, seed)
    made = [value for mix in MIXES for value in _run_mix(number, mix, replicate, target, seed)]
    return [number, replicate, target, *made]


def _run_mix(number: int, mix: str, replicate: int | str, target: float, seed: int) -> list[Any]:
    savings, nearest = MIXES[mix]
    settings = Settings(generations=MOST_GENERATIONS, savings_share=savings, nearest_share=nearest)
    instance = study_instance("small", number, seed)
    rng = np.random.default_rng(seed_of("mix", number, mix, replicate, seed))
    costs = []
    seconds = []
    started = time.perf_counter()  # a CPU clock may be too coarse for this
    for _, record in evolve(instance, settings, rng):
        costs.append(record["best"])
        seconds.append(time.perf_counter() - started)
        if len(costs) > GENERATIONS and costs[-1] <= target:
            break
    at = next((n for n, cost in enumerate(costs) if cost <= target), MOST_GENERATIONS)
    return [costs[GENERATIONS], costs[-1] <= target, at, round(seconds[at], 5)]
