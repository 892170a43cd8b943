"""Pictures of crossover and mutation, and of what they do to many runs."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from elrp.course.pictures.encoding import plot_loads, plot_matrix
from elrp.instance import Array, Instance
from elrp.views.style import BLUE, GREY, INK, SKY, Figure, plain, subplots, thousands

FIRST, SECOND = "#F0E442", "#707070"  # the parents' colours, which no centre has


def plot_family(instance: Instance, first: Array, second: Array, mask: Array) -> Figure:
    """Two parents and their children, coloured by parent. Child 1 has `first` where `mask`.

    Cells whose centre is overloaded in that period are marked with a cross.
    """
    figure, axes = subplots(1, 4, (9, 4.4))
    everywhere = np.ones_like(mask)
    family = {"Parent 1": everywhere, "Parent 2": ~everywhere, "Child 1": mask, "Child 2": ~mask}
    for ax, (name, from_first) in zip(axes, family.items()):
        genes: Array = np.where(from_first, first, second)
        colours = np.where(from_first, FIRST, SECOND)
        plot_matrix(genes, ax, colours, title=name)
        load = ((genes[:, None] == genes) * instance.demand).sum(axis=1)  # of each cell's centre
        rows, columns = np.nonzero(load > instance.second.capacity[genes])
        inks = np.where(from_first[rows, columns], INK, "white")
        ax.scatter(columns + 1.3, rows + 1, marker="x", c=inks.tolist(), s=30)
    for ax in axes[1:]:
        ax.set_ylabel("")
    return figure


def plot_repair(instance: Instance, genes: Array, moves: Array) -> Figure:
    """The loads before repair and after each move. The moves must all be in one period."""
    figure, axes = subplots(1, len(moves) + 1, (3.1 * (len(moves) + 1), 3.8), sharey=True)
    genes, titles = genes.copy(), ["Before"]
    plot_loads(instance, genes, moves[0, 1] + 1, axes[0])
    limits = axes[0].get_ylim()
    for ax, (_, period, customer, source, target) in zip(axes[1:], moves):
        genes[customer, period] = target
        plot_loads(instance, genes, period + 1, ax)
        titles.append(f"Customer {customer + 1}: centre {source + 1} → {target + 1}")
    for ax, title in zip(axes, titles):
        ax.set(title=title, ylim=limits)
        ax.set_xticks(ax.get_xticks(), range(1, len(instance.centres) + 1))  # R1 is a rule here
        ax.label_outer()
    return figure


def plot_mutants(original: Array, mutants: Mapping[str, Array]) -> Figure:
    """A matrix and its mutants by name, with the cells that changed outlined."""
    figure, axes = subplots(1, len(mutants) + 1, (2.25 * (len(mutants) + 1), 4.2))
    for ax, (name, genes) in zip(axes, {"Original": original, **mutants}.items()):
        plot_matrix(genes, ax, outlined=genes != original, title=plain(name))
    for ax in axes[1:]:
        ax.set_ylabel("")
    return figure


def plot_fates(fates: pd.DataFrame, title: str = "") -> Figure:
    """For each row of `fates`, its percentages `feasible` and `kept`."""
    figure, ax = subplots(size=(8, 1.4 + 0.65 * len(fates)))
    rows = np.arange(len(fates))
    for shift, column, colour in ((-0.2, "feasible", SKY), (0.2, "kept", INK)):
        bars = ax.barh(rows + shift, fates[column], 0.4, color=colour, label=column)
        ax.bar_label(bars, fmt="%.0f%%", padding=3)
    ax.set_yticks(rows, map(plain, fates.index))
    ax.set(xlabel="% of mutations tried", xlim=(0, 110), ylim=(len(rows) - 0.5, -0.5), title=title)
    ax.set_xticks([0, 50, 100])
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def plot_histories(histories: Sequence[pd.DataFrame]) -> Figure:
    """The best cost, the mean cost and the diversity of several runs, and their averages."""
    figure, axes = subplots(1, 3, (9, 3.6))
    labels = {"best": "best cost", "mean": "mean cost", "diversity": "diversity"}
    for ax, (column, label) in zip(axes, labels.items()):
        curves = np.column_stack([history[column] for history in histories])
        thin = ax.plot(curves, color=GREY, lw=0.7, alpha=0.6)
        thick = ax.plot(curves.mean(axis=1), color=BLUE, lw=3)
        ax.set(xlabel="generation", title=label)
        thousands(ax.yaxis)
    axes[1].sharey(axes[0])
    axes[1].tick_params(labelleft=False)
    axes[0].autoscale()
    figure.legend([thin[0], thick[0]], ["one seed", "average"], loc="outside lower center", ncols=2)
    return figure


def plot_luck(costs: Array, found: float) -> Figure:
    """The costs of many decodings of one matrix, and the cost that a search reported for it."""
    figure, ax = subplots(size=(8, 3.8))
    ax.hist(costs, bins=30, color=SKY, label="decoded again")
    ax.axvline(found, color=INK, linestyle="--", label="reported by the run")
    ax.set(xlabel="cost of the same matrix", ylabel="decodings")
    thousands(ax.xaxis)
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def plot_changes(changes: Array) -> Figure:
    """How much dearer each child is than the parent whose place it would take, in per cent."""
    figure, ax = subplots(size=(9, 3.4))
    edges = np.arange(2 * np.floor(changes.min() / 2), changes.max() + 2, 2)  # zero is an edge
    sides = [changes[changes < 0], changes[changes >= 0]]
    labels = ["enters under both strategies", 'enters only under "always"']
    ax.hist(sides, edges.tolist(), stacked=True, color=[BLUE, GREY], label=labels)
    ax.set(xlabel="extra cost of a child over its parent (%)", ylabel="children")
    figure.legend(loc="outside upper right", ncols=2)
    return figure
