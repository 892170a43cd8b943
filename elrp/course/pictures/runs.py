"""Pictures of whole runs of the genetic algorithm: one as it evolves, and many compared.

`interval_table` and `in_words` state in numbers and in words what `plot_samples` shows.
"""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from elrp.display import amount
from elrp.factorial.intervals import mean_interval
from elrp.ga.population import Population
from elrp.instance import Instance
from elrp.language import localised, tr, tr_noop
from elrp.plan import Plan
from elrp.views.network import plot_network
from elrp.views.style import BLUE, GREY, INK, PALETTE, Figure, canvas, plain, subplots, thousands


def plot_generation(
    instance: Instance, run: Sequence[Population], generation: int, period: int = 1
) -> tuple[Figure, str]:
    """One frame of a run: everyone's cost up to this generation, its best plan, and a caption."""
    costs = np.array([population.cost for population in run])  # [generation, individual]
    so_far = costs[: generation + 1]
    best = so_far.min(axis=1)
    figure, (curves, network) = subplots(1, 2, (9, 4.8), width_ratios=(4, 5))
    when = np.arange(len(so_far)).repeat(costs.shape[1])
    curves.plot(when, so_far.ravel(), ".", color=GREY, markersize=5)
    curves.plot(best, color=BLUE, lw=3, ds="steps-post", marker="o", markevery=[generation])
    # The limits are the whole run's, so that nothing jumps between frames.
    curves.update_datalim([(0, costs.min()), (len(run) - 1, costs.max())])
    curves.autoscale_view()
    _label_costs(curves, tr("cost"), tr("Each individual, and the best"))
    plan = run[generation].plan(instance)
    title = tr("The best plan, in period {period}", period=period)
    _plot_map(instance, plan, period, network, title)

    saving = best[-2] - best[-1] if generation else 0
    if not generation:
        news = tr_noop("Generation {number}: the best plan costs {cost}.")
    elif saving > 0:
        news = tr_noop("Generation {number}: the best plan costs {cost}, which saves {saving}.")
    else:
        news = tr_noop("Generation {number}: the best plan costs {cost}, which saves nothing.")
    caption = tr(news, number=generation, cost=amount(best[-1]), saving=amount(saving))
    sites = tr_noop("Open centres: {centres}. Open depots: {depots}.")
    return figure, caption + " " + tr(sites, centres=len(plan.vans), depots=len(plan.trucks))


def plot_runs(
    instance: Instance, runs: Mapping[int, Population], shown: int, generation: int, period: int
) -> Figure:
    """The best cost of several numbered runs, and one generation's best plan in the run `shown`.

    A run is given as the cheapest individual of each of its generations.
    """
    figure, (curves, network) = subplots(1, 2, (9, 3.8), width_ratios=(4, 5))
    for number, best in runs.items():
        colour = PALETTE[(number - 1) % len(PALETTE)]
        width = 4 if number == shown else 1.5
        label = tr("run {number}", number=number)
        curves.plot(best.cost, c=colour, lw=width, ds="steps-post", label=label)
    curves.plot(generation, runs[shown].cost[generation], "o", color=INK, markersize=9)
    _label_costs(curves, tr("best cost"), plain(instance.name))
    curves.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1, borderaxespad=0)
    plan = runs[shown].plan(instance, generation)
    message = tr_noop("Generation {generation}, period {period}: {cost} in all")
    title = tr(message, generation=generation, period=period, cost=amount(plan.cost))
    _plot_map(instance, plan, period, network, title)
    return figure


def _label_costs(ax: Axes, label: str, title: str) -> None:
    ax.set(xlabel=tr("generation"), ylabel=label, title=title)
    ax.xaxis.set_major_locator(MaxNLocator(3, integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_locator(MaxNLocator(4))
    thousands(ax.yaxis)


def _plot_map(instance: Instance, plan: Plan, period: int, ax: Axes, title: str) -> None:
    plot_network(instance, plan, period, ax, legend=False)
    ax.set_title(title)
    ax.set_axis_off()  # coordinates say nothing here, and ticks are slow to draw


# Many runs compared


def plot_strategies(histories: Mapping[str, Sequence[pd.DataFrame]]) -> Figure:
    """The best cost, the mean cost and the diversity, averaged over each strategy's runs."""
    figure, axes = history_axes()
    for column, ax in axes.items():
        for (name, runs), line in zip(histories.items(), cycle(("-", "--"))):
            ax.plot(np.mean([run[column] for run in runs], axis=0), line, lw=3, label=plain(name))
    figure.legend(handles=axes["best"].lines, loc="outside lower center", ncols=len(histories))
    return figure


def history_axes() -> tuple[Figure, dict[str, Axes]]:
    """A figure with empty axes for three columns of a run's history. The costs share a scale."""
    figure, (best, mean, diversity) = subplots(1, 3, (9, 3.6))
    titles = {best: tr("best cost"), mean: tr("mean cost"), diversity: tr("diversity")}
    for ax, title in titles.items():
        ax.set(xlabel=tr("generation"), title=title)
        thousands(ax.yaxis)
    mean.sharey(best)
    mean.tick_params(labelleft=False)
    return figure, {"best": best, "mean": mean, "diversity": diversity}


def interval_table(samples: Mapping[str, Any]) -> pd.DataFrame:
    """Each sample's mean and 95% interval, to one decimal.

    Lessons index its columns, so they are `mean`, `low` and `high` in every language.
    """
    rows = [mean_interval(values) for values in samples.values()]
    return pd.DataFrame(rows, index=list(samples)).round(1)


def in_words(extra: Mapping[str, Any]) -> str:
    """What each sample of extra costs, in per cent, lets us say. One line for each."""
    lines = []
    for name, values in extra.items():
        mean, low, high = mean_interval(values)
        finding = tr("these runs cannot tell")
        if low > 0 or high < 0:
            finding = tr("dearer") if low > 0 else tr("cheaper")
        interval = tr("95% interval {low:+.1f} to {high:+.1f}", low=low, high=high)
        lines.append(f"{name}: {finding} ({localised(mean):+.1f}%; {interval})")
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
