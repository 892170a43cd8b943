"""Maps of a network and its trips."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from elrp.errors import InputError
from elrp.instance import Array, Instance
from elrp.plan import Plan, to_routings
from elrp.views.labels import DOT, MARK, Labels
from elrp.views.style import GREY, INK, Figure, canvas, centre_colour, plain, subplots

MOST_LABELLED = 15  # with more of a kind than this, only open sites are labelled


class Layout(NamedTuple):
    """Where to draw each place, as [place, (across, up)], and what the axes mean."""

    depots: Array
    centres: Array
    customers: Array
    labels: tuple[str, str]
    aspect: float


def layout(instance: Instance) -> Layout:
    """The places' coordinates; without any, positions whose distances resemble the costs."""
    places = [*instance.depots, *instance.centres, *instance.customers]
    aspect, labels = 1.0, ("x", "y")
    if all(place.x is not None for place in places):
        points = np.array([(place.x, place.y) for place in places], dtype=float)
    elif all(place.lat is not None for place in places):
        points = np.array([(place.lon, place.lat) for place in places], dtype=float)
        aspect = 1 / max(np.cos(np.radians(points[:, 1].mean())), 0.1)
        labels = ("longitude", "latitude")
    else:
        points, labels = _from_costs(instance), ("layout from costs, not a map", "")
    ends = np.cumsum([len(instance.depots), len(instance.centres)])
    depots, centres, customers = np.split(points, ends)
    return Layout(depots, centres, customers, labels, aspect)


def plot_network(
    instance: Instance,
    plan: Plan | None = None,
    period: int = 1,
    ax: Axes | None = None,
    legend: bool = True,
) -> Figure:
    """The sites and customers, and with a plan, both echelons' trips in a period (from 1)."""
    if not 1 <= period <= instance.periods:
        raise InputError(f"period must be from 1 to {instance.periods}, not {period}")
    figure, ax = canvas(ax, (7, 5.8))
    if plan is None:
        draw(ax, instance, range(len(instance.depots)), range(len(instance.centres)))
        ax.set_title(f"{plain(instance.name)}: customers and candidate sites")
    else:
        first, second = to_routings(instance, plan)
        truck_arcs = _arcs(first.trips[period - 1], len(instance.depots))
        van_arcs = _arcs(second.trips[period - 1], len(instance.centres))
        draw(ax, instance, first.vehicles, second.vehicles, truck_arcs, van_arcs)
        label = instance.labels[period - 1]
        ax.set_title(f"Period {label}" if label.isdigit() else plain(label))
    if legend:
        add_legend(figure, trips=plan is not None)
    return figure


def plot_plan(instance: Instance, plan: Plan, periods: Iterable[int] | None = None) -> Figure:
    """One map for each period, or for those named (from 1)."""
    shown = list(range(1, instance.periods + 1) if periods is None else periods)
    columns = 2 if len(shown) == 4 else min(len(shown), 3)
    rows, side = -(-len(shown) // columns), (7, 4.6, 4)[columns - 1]
    figure, axes = subplots(rows, columns, (side * columns, side * rows + 0.5), squeeze=False)
    for ax, period in zip(axes.flat, shown):
        plot_network(instance, plan, period, ax, legend=False)
    for ax in axes.flat[len(shown) :]:
        ax.remove()
    add_legend(figure)
    return figure


def draw(
    ax: Axes,
    instance: Instance,
    open_depots: Iterable[int],
    open_centres: Iterable[int],
    truck_arcs: Sequence[tuple[int, int, int]] = (),
    van_arcs: Sequence[tuple[int, int, int | None]] = (),
) -> None:
    """Draw any arcs, whether or not they make a plan.

    An arc is (origin, destination, home), its ends being rows of its echelon's cost matrix. A
    van's arc takes the colour of its home, and is grey without one.
    """
    at, centres = layout(instance), len(instance.centres)
    upper, lower = np.vstack([at.depots, at.centres]), np.vstack([at.centres, at.customers])
    colours = [GREY if home is None else centre_colour(home) for _, _, home in van_arcs]
    lines: Any = [lower[[i, j]] for i, j, _ in van_arcs]
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=1.4))
    roads = sorted({tuple(sorted(arc[:2])) for arc in truck_arcs})
    truck_lines: Any = [upper[[i, j]] for i, j in roads]
    ax.add_collection(LineCollection(truck_lines, colors=INK, linewidths=2.2, linestyles="dashed"))

    served = {j - centres: colour for (_, j, _), colour in zip(van_arcs, colours)}
    dots = [served.get(customer, GREY) for customer in range(len(instance.customers))]
    # Customers lie on top, since a site often stands at a hospital.
    ax.scatter(
        at.customers[:, 0],
        at.customers[:, 1],
        s=36,
        c=dots,
        edgecolors="white",
        linewidths=0.6,
        zorder=5,
    )
    labels: list[tuple[str, Array, bool]] = []
    for sites, points, opened, marker in (
        (instance.depots, at.depots, set(open_depots), "s"),
        (instance.centres, at.centres, set(open_centres), "^"),
    ):
        own = [INK if marker == "s" else centre_colour(site) for site in range(len(sites))]
        fill = [own[site] if site in opened else "none" for site in range(len(sites))]
        edge = [INK if site in opened else GREY for site in range(len(sites))]
        size = [190 if site in opened else 130 for site in range(len(sites))]
        x, y = points.T
        ax.scatter(x, y, s=size, c=fill, edgecolors=edge, marker=marker, zorder=4)
        for site, point in enumerate(points):
            if site in opened or len(instance.customers) <= MOST_LABELLED:
                labels.append((sites[site].id, point, site in opened))
    if len(instance.customers) <= MOST_LABELLED:
        labels += [
            (place.id, point, False) for place, point in zip(instance.customers, at.customers)
        ]
    marks = [MARK] * len(upper) + [DOT] * len(at.customers)
    Labels(ax, labels, np.vstack([upper, at.customers]), truck_lines, marks)
    ax.set(xlabel=at.labels[0], ylabel=at.labels[1], aspect=at.aspect, adjustable="datalim")
    ax.margins(0.09)
    if at.labels[0] == "longitude":  # its labels are long
        ax.locator_params(axis="x", nbins=5)
    if not at.labels[1]:
        ax.set(xticks=[], yticks=[])


def add_legend(figure: Any, trips: bool = True) -> None:
    """Explain the symbols once, below the figure."""
    marks: dict[str, Any] = {
        "depot": {"marker": "s", "color": INK},
        "centre": {"marker": "^", "color": centre_colour(0)},
        "customer": {"marker": "o", "color": GREY, "markersize": 6},
    }
    if trips:
        marks["closed site"] = {"marker": "^", "color": GREY, "markerfacecolor": "none"}
        marks["truck trip"] = {"linestyle": "--", "color": INK}
        marks["van trip"] = {"linestyle": "-", "color": centre_colour(0), "linewidth": 1.4}
    handles = [Line2D([], [], **{"linestyle": "", "markersize": 9} | m) for m in marks.values()]
    columns = 6 if figure.get_figwidth() >= 9 else 3
    figure.legend(
        handles,
        list(marks),
        loc="outside lower center",
        ncols=columns,
        columnspacing=1,
        handletextpad=0.3,
    )


def _arcs(trips: Iterable[tuple[int, Sequence[int]]], sites: int) -> list[tuple[int, int, int]]:
    paths = ((home, [home, *(sites + stop for stop in stops), home]) for home, stops in trips)
    return [(i, j, home) for home, path in paths for i, j in pairwise(path)]


def _from_costs(instance: Instance) -> Array:
    """Classical multidimensional scaling of all places, on the scale of the vans' costs."""
    depots, centres = len(instance.depots), len(instance.centres)
    van_costs, truck_costs = (
        np.where(np.isinf(costs), costs[np.isfinite(costs)].max(initial=0), costs)  # closed roads
        for costs in (instance.van_costs, instance.truck_costs)
    )
    reach, supply = van_costs[:centres, centres:], truck_costs[:depots, depots:]
    scale = np.median(reach) / (np.median(supply) or 1) or 1
    size = depots + len(instance.van_costs)
    distance = np.zeros((size, size))
    distance[depots:, depots:] = van_costs
    distance[: depots + centres, : depots + centres] = scale * truck_costs
    # No cost joins a depot to a customer, so take the way through the best centre.
    through = np.array([(scale * row[:, None] + reach).min(axis=0) for row in supply])
    distance[:depots, depots + centres :] = through
    distance[depots + centres :, :depots] = through.T
    squared = np.minimum((distance + distance.T) / 2, 4 * np.median(distance) or 1) ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, [-1, -2]] * np.sqrt(np.abs(values[[-1, -2]]))
    return points * np.where(points[0] > 0, -1, 1)  # an eigenvector's sign is arbitrary
