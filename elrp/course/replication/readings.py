"""How much of the thesis's result depends on how its text is read."""

import numpy as np
import pandas as pd

from elrp.course.replication.runs import KEYS, OPEN_READINGS
from elrp.course.replication.statements import (
    CLAIMS,
    FACTORS,
    MARGINS,
    effect_weights,
    published_fits,
    setting_means,
    within_study,
)
from elrp.course.replication.verdicts import CONTRADICTED, HELD, Part, judge, over_instances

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
