"""Pictures of selection: who is chosen, and how fast the best takes over."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from elrp.instance import Array
from elrp.views.style import BLUE, GREY, INK, SKY, Figure, canvas, plain, subplots, thousands

LINES = ("-", "--", ":", "-.", ".-")  # so that colour is not all that tells curves apart


def plot_parents(cost: Array, chosen: Array) -> Figure:
    """Each individual's cost, cheapest first, with a dot above it for each time it was `chosen`."""
    figure, ax = subplots(size=(9, 4))
    order = np.argsort(cost, kind="stable")
    times, places = np.bincount(chosen, minlength=len(cost))[order], np.arange(1, len(cost) + 1)
    ax.bar(places, cost[order], color=np.where(times > 0, SKY, GREY).tolist())
    for layer in range(1, times.max() + 1):
        above = cost[order] + 0.07 * layer * cost.max()
        ax.scatter(places[times >= layer], above[times >= layer], color=BLUE)
    ax.set(xlabel="place (1 is the cheapest)", ylabel="cost", xticks=[1, *places[4::5]])
    ax.set_title("One dot for each time that a plan was chosen")
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= 1.1 * cost.max()])
    thousands(ax.yaxis)
    return figure


def plot_curves(curves: Mapping[str, Array], label: str, ax: Axes | None = None) -> Figure:
    """Named curves of a share over the generations."""
    figure, ax = canvas(ax, (9, 3.8))
    for (name, curve), line in zip(curves.items(), cycle(LINES)):
        ax.plot(curve, line, label=plain(name))
    ax.set(xlabel="generation", ylabel=label, ylim=(0, 1.02))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def plot_pressure(chances: Array, takeover: Array, usual: Array) -> Figure:
    """A selection's chances, cheapest first, and its takeover beside the `usual` one."""
    figure, (left, right) = subplots(1, 2, (9, 4.2))
    size = len(chances)
    left.stairs(chances, np.arange(size + 1) + 0.5, fill=True, color=SKY)
    left.axhline(1 / size, color=INK, linestyle="--", linewidth=1)
    top = max(0.2, np.ceil(10 * chances.max()) / 10)
    left.set(xlabel="place (1 is the cheapest)", xticks=[1, size], ylabel="chance to be parent 1")
    left.set(yticks=[0, top], ylim=(0, top), title=f"Pressure {size * chances[0]:.2f}")
    right.plot(takeover, color=BLUE, lw=3, label="this tournament")
    right.plot(usual, "--", color=INK, label="the thesis's")
    right.set(xlabel="generation", ylabel="share of copies of the best", title="Takeover")
    right.set(xticks=range(0, len(usual), 10), yticks=[0, 0.5, 1], ylim=(0, 1.02))
    right.legend(loc="lower right")
    return figure
