"""Results over many seeds, with their means and intervals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from elrp.factorial.intervals import mean_interval
from elrp.views.style import BLUE, GREY, INK, Figure, canvas, plain, thousands


def interval_table(samples: Mapping[str, Any]) -> pd.DataFrame:
    """Each sample's mean and 95% interval, to one decimal."""
    rows = [mean_interval(values) for values in samples.values()]
    return pd.DataFrame(rows, index=list(samples)).round(1)


def in_words(extra: Mapping[str, Any]) -> str:
    """What each sample of extra costs, in per cent, lets us say. One line for each."""
    lines = []
    for name, values in extra.items():
        mean, low, high = mean_interval(values)
        finding = "dearer" if low > 0 else "cheaper" if high < 0 else "these runs cannot tell"
        lines.append(f"{name}: {finding} ({mean:+.1f}%; 95% interval {low:+.1f} to {high:+.1f})")
    return "\n".join(lines)


def plot_samples(samples: Mapping[str, Any], label: str, ax: Axes | None = None) -> Figure:
    """A row of grey dots for each sample, with its mean and 95% interval in blue.

    A line marks zero if the values lie near it, as differences do.
    """
    figure, ax = canvas(ax, (9, 1.4 + 0.55 * len(samples)))
    everything = np.concatenate([np.asarray(values, dtype=float) for values in samples.values()])
    if np.abs(everything).min() <= np.ptp(everything) / 2:
        ax.axvline(0, color=INK, lw=1)
    for row, values in enumerate(samples.values()):
        ax.scatter(values, row + np.linspace(-0.2, 0.2, len(values)), 14, GREY)
        if len(values) > 1:
            mean, low, high = mean_interval(values)
            ax.errorbar(mean, row, xerr=(high - low) / 2, fmt="o", color=BLUE, lw=3, capsize=5)
    ax.set_yticks(range(len(samples)), map(plain, samples))
    ax.set(xlabel=label, ylim=(len(samples) - 0.5, -0.5))
    ax.locator_params(axis="x", nbins=5)
    thousands(ax.xaxis)
    return figure
