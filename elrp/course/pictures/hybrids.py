"""Walks over sets of open centres, and a race against the clock."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap

from elrp.instance import Instance
from elrp.views.style import BLUE, INK, ORANGE, Figure, plain, subplots, thousands

Network = frozenset[int]  # the open centres


def plot_estimates(estimates: Sequence[float], costs: Sequence[float]) -> Figure:
    """One dot for each network: what we guess that it costs, and what its decoded plan does."""
    figure, ax = subplots(size=(8, 3.8))
    ax.scatter(estimates, costs, 24, BLUE, alpha=0.7)
    ax.set(xlabel="estimate", ylabel="cost of the decoded plan")
    ax.locator_params(nbins=5)
    thousands(ax.xaxis)
    thousands(ax.yaxis)
    return figure


def plot_walk(
    instance: Instance, walk: Sequence[Network], price: Callable[[Network], float]
) -> Figure:
    """Above, the price at each step, with a star on the lowest. Below, the centres then open."""
    figure, (upper, lower) = subplots(2, 1, (9, 5), sharex=True, height_ratios=(1, 1.2))
    prices = np.array([price(network) for network in walk])
    best = int(prices.argmin())
    upper.plot(prices, color=BLUE, drawstyle="steps-mid")
    upper.plot(best, prices[best], "*", color=ORANGE, markersize=16, markeredgecolor=INK)
    upper.set(ylabel="estimate", title=f"The best: {prices[best]:,.0f}, at step {best}")
    upper.margins(y=0.12)
    upper.locator_params(axis="y", nbins=3)
    thousands(upper.yaxis)

    centres = range(len(instance.centres))
    is_open = [[centre in network for network in walk] for centre in centres]
    colours = ListedColormap(["white", BLUE])
    lower.imshow(is_open, cmap=colours, vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    lower.set_yticks(centres, [plain(centre.id) for centre in instance.centres])
    lower.set(xlabel="step", ylabel="open centres")
    lower.locator_params(axis="x", nbins=5, integer=True)
    return figure


def plot_race(curves: Mapping[str, pd.Series], title: str) -> Figure:
    """Each entrant's best cost so far, indexed by seconds. A dot marks where it stopped."""
    figure, ax = subplots(size=(9, 4.6))
    for name, curve in curves.items():
        ax.step(curve.index, curve, "o-", where="post", markevery=[-1], label=plain(name))
    ax.set(xlabel="seconds", ylabel="best cost so far", title=plain(title), xlim=(0, None))
    ax.locator_params(nbins=5)
    thousands(ax.yaxis)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure
