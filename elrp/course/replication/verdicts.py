"""From estimates to a verdict: held, contradicted or inconclusive.

A claim is one or more parts, each of which expects something of one quantity. The claim is held if
the interval of every part bears it out, and contradicted if the interval of any part rules it out.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

HELD, CONTRADICTED, INCONCLUSIVE = "held", "contradicted", "inconclusive"
NEGATIVE, POSITIVE, NOT_ZERO = "negative", "positive", "not zero"
NEGLIGIBLE, NOT_NEGATIVE = "negligible", "not negative"  # both within the margin


class Estimate(NamedTuple):
    """A value, its standard error, and the degrees of freedom of that."""

    value: float
    se: float
    df: float

    def interval(self, alpha: float) -> tuple[float, float]:
        """Misses the truth with probability `alpha`. Without an error to go by, it is endless."""
        half = stats.t.isf(alpha / 2, self.df) * self.se if self.df > 0 and self.se > 0 else np.inf
        return self.value - half, self.value + half

    @property
    def p(self) -> float:
        """Of the two-sided test against zero."""
        return float(2 * stats.t.sf(abs(self.value) / self.se, self.df)) if self.se > 0 else np.nan


class Part(NamedTuple):
    """What a claim expects of one quantity. `supposed` is the value for which power is stated."""

    name: str
    expects: str
    estimate: Estimate
    supposed: float = 0.0


def over_instances(values: Any) -> Estimate:
    """The mean of one value from each instance. Replicates of one instance count once."""
    sample = np.asarray(values, dtype=float)
    se = sample.std(ddof=1) / np.sqrt(len(sample)) if len(sample) > 1 else np.nan
    return Estimate(float(sample.mean()), float(se), len(sample) - 1)


def pooled(estimates: Sequence[Estimate]) -> Estimate:
    """The mean of independent estimates, with Satterthwaite's degrees of freedom."""
    value, se, df = np.array(estimates).T
    variance = (se**2).sum()
    return Estimate(value.mean(), np.sqrt(variance) / len(se), variance**2 / (se**4 / df).sum())


def verdict(expects: str, low: float, high: float, margin: float) -> str:
    """What an interval says of a claim.

    An effect is held if the interval excludes zero, and else contradicted if it excludes all that
    lies beyond the margin. So a real effect that is smaller than the margin may get either verdict.
    """
    inside = -margin < low and high < margin
    borne_out, ruled_out = {
        NEGATIVE: (high < 0, low > -margin),
        POSITIVE: (low > 0, high < margin),
        NOT_ZERO: (high < 0 or low > 0, inside),
        NEGLIGIBLE: (inside, high < -margin or low > margin),
        NOT_NEGATIVE: (low > -margin, high < -margin),
    }[expects]
    return HELD if borne_out else CONTRADICTED if ruled_out else INCONCLUSIVE


def power(part: Part, alpha: float, margin: float) -> float:
    """The chance that the part would be held, were its supposed value the truth."""
    _, se, df = part.estimate
    if not (df > 0 and se > 0):
        return 0.0

    def clears(distance: float) -> float:  # the chance that an end of the interval stays clear
        shift = np.clip(distance / se, -30, 30)
        return float(np.nan_to_num(stats.nct.sf(stats.t.isf(alpha / 2, df), df, shift)))

    truth = part.supposed
    return {
        NEGATIVE: clears(-truth),
        POSITIVE: clears(truth),
        NOT_ZERO: clears(abs(truth)),
        NEGLIGIBLE: max(clears(margin - truth) + clears(margin + truth) - 1, 0),
        NOT_NEGATIVE: clears(margin + truth),
    }[part.expects]


def judge(parts: Sequence[Part], margin: float, alpha: float = 0.05) -> dict[str, Any]:
    """The verdict on one claim, with the part that decided it. It errs with a chance below `alpha`.

    `power` is that of the weakest part, so for a claim of several parts it is an upper bound.
    `detectable` is the effect that would be told from zero four times in five.
    """
    level = alpha / len(parts)  # Bonferroni's rule
    verdicts = [verdict(p.expects, *p.estimate.interval(level), margin) for p in parts]
    overall = next(word for word in (CONTRADICTED, INCONCLUSIVE, HELD) if word in verdicts)
    deciding = [part for part, word in zip(parts, verdicts) if word == overall]
    part = max(deciding, key=_doubt)
    low, high = part.estimate.interval(level)
    return {
        "verdict": overall,
        "measure": part.name,
        "estimate": part.estimate.value,
        "low": low,
        "high": high,
        "confidence": 1 - level,
        "margin": margin,
        "power": min(power(part, level, margin) for part in parts),
        "detectable": (high - low) / 2 + stats.t.isf(0.2, part.estimate.df) * part.estimate.se,
    }


def _doubt(part: Part) -> float:
    """Larger, the further the estimate is from what is expected."""
    value = part.estimate.value
    return {NEGATIVE: value, NOT_ZERO: -abs(value), NEGLIGIBLE: abs(value)}.get(
        part.expects, -value
    )


def readable(verdicts: pd.DataFrame) -> pd.DataFrame:
    """A table of verdicts for people: the interval and the power in words."""
    evidence = [
        f"{row.measure}: {row.estimate:+.1f}% ({row.low:+.1f} to {row.high:+.1f})"
        for row in verdicts.itertuples()
    ]
    labels = verdicts.loc[:, :"verdict"]
    return labels.assign(evidence=evidence, power=verdicts["power"].map("{:.0%}".format))
