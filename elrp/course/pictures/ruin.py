"""Ruin and recreate at one centre: its trips, and their cost as the annealing goes on."""

from collections.abc import Collection, Sequence

import numpy as np
from matplotlib.collections import LineCollection

from elrp.instance import Instance
from elrp.views.network import layout
from elrp.views.style import BLUE, INK, PALETTE, Figure, subplots, thousands

SETTLING = 20  # steps left out: the start is far dearer than all that follows


def plot_trips(
    instance: Instance,
    home: str,
    trips: Sequence[Sequence[str]],
    moved: Collection[str],
    title: str,
) -> Figure:
    """The trips from one centre, each in its own colour, with a ring round each `moved` stop."""
    at = layout(instance)
    ids = [place.id for place in (*instance.centres, *instance.customers)]
    point = dict(zip(ids, np.vstack([at.centres, at.customers])))
    figure, ax = subplots(size=(8, 4.8))
    tours = [np.array([point[stop] for stop in (home, *trip, home)]) for trip in trips if trip]
    ax.add_collection(LineCollection(tours, colors=PALETTE, linewidths=2))
    ax.plot(*point[home], "^", color=INK, markerfacecolor="white", markersize=14, label="centre")
    stops = np.array([point[stop] for trip in (*trips, moved) for stop in trip])
    ax.plot(*stops.T, "o", color=INK, markersize=6, label="customer")
    rings = np.array([point[stop] for stop in moved]).reshape(-1, 2)
    ax.plot(*rings.T, "o", color=INK, markerfacecolor="none", markersize=15, label="being moved")
    ax.set(title=title, xticks=[], yticks=[], aspect=at.aspect, adjustable="datalim")
    ax.margins(0.08)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def plot_annealing(seen: Sequence[float], reference: float) -> Figure:
    """The travel at each step of an annealing, against that of the memetic search's trips."""
    figure, ax = subplots(size=(9, 4))
    ax.plot(range(SETTLING, len(seen)), seen[SETTLING:], color=BLUE, lw=1.2, label="our annealing")
    ax.axhline(reference, color=INK, linestyle="--", label="the memetic search's trips")
    ax.set(xlabel="step", ylabel="van travel")
    ax.set_title(f"Best {min(seen):,.0f}, last {seen[-1]:,.0f}, memetic search {reference:,.0f}")
    ax.locator_params(nbins=5)
    thousands(ax.yaxis)
    figure.legend(loc="outside lower center", ncols=2)
    return figure
