"""The confidence interval of a mean over seeds, by which the lessons compare two methods."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from elrp.errors import InputError
from elrp.language import tr


class Interval(NamedTuple):
    """A mean and its confidence interval."""

    mean: float
    low: float
    high: float


def mean_interval(values: Any, confidence: float = 0.95) -> Interval:
    """Student's t interval. To compare two methods, pass their differences seed by seed."""
    sample = np.asarray(values, dtype=float)
    if sample.size < 2:
        raise InputError(
            tr("an interval needs at least two values, not {count}", count=sample.size)
        )
    mean = float(sample.mean())
    error = sample.std(ddof=1) / np.sqrt(sample.size)
    margin = float(stdtrit(sample.size - 1, (1 + confidence) / 2) * error)
    return Interval(mean, mean - margin, mean + margin)
