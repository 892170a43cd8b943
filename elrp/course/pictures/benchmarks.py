"""Gaps to the reference costs of public instances."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from elrp.views.style import BLUE, GREEN, INK, ORANGE, Figure, canvas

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
