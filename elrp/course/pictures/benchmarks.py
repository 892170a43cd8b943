"""Gaps to the reference costs of public instances, and what picking the best run does."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from elrp.instance import Array
from elrp.views.style import BLUE, GREEN, GREY, INK, ORANGE, Figure, canvas, subplots, thousands

MARKS = {"contardo": (BLUE, "o"), "prodhon": (ORANGE, "s"), "nguyen": (GREEN, "^")}


def plot_gaps(results: pd.DataFrame, title: str, ax: Axes | None = None) -> Figure:
    """One mark for each instance, by its size. Below the line, our plan is the cheaper."""
    figure, ax = canvas(ax, (9, 4.6))
    ax.axhline(0, color=INK, lw=1)
    for shift, (family, (colour, marker)) in enumerate(MARKS.items(), start=-1):
        rows = results[results["family"] == family]
        if len(rows):
            across = rows["customers"] * 1.04**shift  # so that families do not hide each other
            ax.scatter(across, rows["gap"], 45, colour, marker=marker, alpha=0.7, label=family)
    ax.set(xscale="log", xlabel="customers", ylabel="cost above the reference (%)", title=title)
    sizes = [10, 15, 25, 50, 100, 200]
    ax.set_xticks(sizes, map(str, sizes))
    ax.xaxis.set_minor_locator(NullLocator())
    if len(results):
        ax.legend(loc="lower left")
    return figure


def plot_reported(costs: Array, reported: Array, title: str) -> Figure:
    """How the costs of single runs are spread, and how those that get reported are."""
    figure, ax = subplots(size=(9, 4.2))
    edges = np.histogram_bin_edges(costs, 14)
    for sample, colour, label in ((costs, GREY, "single runs"), (reported, BLUE, "reported")):
        share = 100 * np.histogram(sample, edges)[0] / len(sample)
        ax.stairs(share, edges, fill=True, color=colour, alpha=0.6, label=label)
    ax.set(xlabel="cost", ylabel="share (%)", title=title)
    ax.locator_params(nbins=5)
    thousands(ax.xaxis)
    ax.legend(loc="upper right")
    return figure
