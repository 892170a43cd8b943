"""Charts of a plan's cost split, and of a search's convergence."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from elrp.check import CostSplit
from elrp.display import amount
from elrp.language import tr
from elrp.result import Result, term_names
from elrp.views.style import BLUE, ORANGE, Figure, canvas, plain, thousands


def plot_convergence(result: Result, ax: Axes | None = None) -> Figure:
    """The best cost at each step of the search, with the population's spread if it has one."""
    figure, ax = canvas(ax)
    history = result.history
    step = history.iloc[:, 0]
    if "mean" in history:
        best, worst = history["best"], history["worst"]
        ax.fill_between(step, best, worst, color=BLUE, alpha=0.15, lw=0, label=tr("best to worst"))
        ax.plot(step, history["mean"], "--", color=ORANGE, label=tr("mean"))
    ax.step(step, history["best"], where="post", color=BLUE, label=tr("best"))
    units = {"generation": tr("generation"), "iteration": tr("iteration"), "seconds": tr("seconds")}
    ax.set(
        xlabel=units.get(step.name, step.name), ylabel=tr("cost"), title=plain(result.instance.name)
    )
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    thousands(ax.yaxis)
    ax.legend(loc="upper right")
    return figure


def plot_cost_split(split: CostSplit | Mapping[str, CostSplit], ax: Axes | None = None) -> Figure:
    """One bar for each term of the cost. Give several splits by name to compare them."""
    splits = {"": split} if isinstance(split, CostSplit) else split
    table = np.array(list(splits.values()))  # [plan, term]
    # The thesis's six terms always show, and the trip costs only where there are any.
    terms = [term for term in range(table.shape[1]) if term < 6 or table[:, term].any()]
    figure, ax = canvas(ax, (8, 1.6 + len(terms) * (0.1 + 0.27 * len(splits))))
    height = 0.8 / len(splits)
    decimals = 0 if table.max() >= 1000 else 2
    for number, (name, costs) in enumerate(zip(splits, table[:, terms])):
        rows = np.arange(len(terms)) - 0.4 + (number + 0.5) * height
        bars = ax.barh(rows, costs, height, label=plain(name))
        ax.bar_label(bars, [amount(round(cost, decimals)) for cost in costs], padding=3)
    ax.set_yticks(range(len(terms)), [term_names()[term] for term in terms])
    ax.set(xlabel=tr("cost"), xlim=(0, 1.22 * table.max() or 1), ylim=(len(terms) - 0.5, -0.5))
    ax.xaxis.set_major_locator(MaxNLocator(4))
    thousands(ax.xaxis)
    if len(splits) > 1:
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=len(splits))
    return figure
