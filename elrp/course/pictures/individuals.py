"""Pictures of individuals: their matrices, loads and trips, and how the first ones are built."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from elrp.course.pictures.runs import plot_samples
from elrp.course.widgets import Film, choice
from elrp.display import amount
from elrp.errors import InputError, require_choice
from elrp.ga.assignment import METHODS, Assignment, assign
from elrp.instance import ROUNDING, Array, Instance
from elrp.views.style import (
    GREY,
    INK,
    RED,
    SKY,
    Figure,
    canvas,
    centre_colour,
    ink_on,
    plain,
    subplots,
)

POINTS = 12  # 16 pixels
DIGIT_HEIGHT = 0.73 * POINTS


def letter(
    ax: Axes, x: Any, y: Any, labels: Iterable[object], colours: Any = INK, lift: float = 0
) -> None:
    """Centre each one-line label on its (x, y), and then `lift` it by so many points."""
    shapes = PathCollection(
        [outline_of(str(label), lift) for label in labels],
        offsets=np.column_stack(np.broadcast_arrays(x, y)),
        offset_transform=ax.transData,
        transform=Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans,
        facecolors=colours,
        linewidths=0,
        snap=False,  # or a digit made of straight lines would lose its shape
        clip_on=False,
        in_layout=False,
        zorder=4,
    )
    ax.add_collection(shapes, autolim=False)


@lru_cache(maxsize=2000)
def outline_of(label: str, lift: float) -> Path:
    """The label as a shape, in points."""
    outline = TextPath((0, 0), label, prop=FontProperties(size=POINTS))
    across = np.asarray(outline.vertices)[outline.codes != Path.CLOSEPOLY, 0]
    middle = (across.min() + across.max()) / 2
    return outline.transformed(Affine2D().translate(-middle, lift - DIGIT_HEIGHT / 2))


EMPTY = "#EEEEEE"
MARGIN = 0.8  # for the numbers of a matrix's rows, in cells


def plot_matrix(
    matrix: Any,
    ax: Axes | None = None,
    colours: Any = None,
    outlined: Array | Iterable[tuple[int, int]] = (),
    title: str = "",
) -> Figure:
    """A [customer, period] matrix of centres, which count from 0 and are shown from 1.

    A negative cell is left empty. `colours` names each cell's colour in place of its centre's.
    `outlined` is a mask of the matrix's shape, or (customer, period) pairs from 0.
    """
    matrix = np.asarray(matrix)
    rows, columns = matrix.shape
    figure, ax = canvas(ax, (1.4 + 0.6 * columns, 1.2 + 0.32 * rows))
    if colours is None:
        colours = [[centre_colour(c) if c >= 0 else EMPTY for c in row] for row in matrix]
    cells = np.array([[to_rgb(colour) for colour in row] for row in colours])
    edges = np.arange(columns + 1) + 0.5, np.arange(rows + 1) + 0.5
    ax.pcolormesh(*edges, cells, edgecolors="white", linewidth=1)
    row, column = np.nonzero(matrix >= 0)
    inks = [ink_on(colour) for colour in cells[row, column]]
    letter(ax, column + 1, row + 1, matrix[row, column] + 1, inks)
    _outline(ax, outlined)

    # The rows' numbers stand in a margin inside the axes, since ticks are slow to draw.
    numbers = np.arange(1, rows + 1)
    letter(ax, 0.5 - MARGIN / 2, numbers, numbers)
    middle = (MARGIN + columns / 2) / (MARGIN + columns)
    ax.set_title(title, x=middle)
    ax.set_xlabel("period", x=middle)
    ax.set(xticks=range(1, columns + 1), xlim=(0.5 - MARGIN, columns + 0.5))
    ax.set(ylabel="customer", yticks=[], ylim=(rows + 0.5, 0.5))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return figure


def plot_loads(instance: Instance, genes: Any, period: int, ax: Axes | None = None) -> Figure:
    """One individual's load on each centre in a period (from 1), inside a frame of its capacity.

    `genes` is [customer, period]; a negative cell counts for no centre. An excess is hatched.
    """
    if not 1 <= period <= instance.periods:
        raise InputError(f"period must be from 1 to {instance.periods}, not {period}")
    capacity, sites = instance.second.capacity, np.arange(len(instance.centres))
    load = (np.asarray(genes)[:, period - 1] == sites[:, None]) @ instance.demand[:, period - 1]
    over = load > capacity * ROUNDING
    figure, ax = canvas(ax, (2 + 0.8 * len(sites), 4.2))
    colours = [centre_colour(site) for site in sites.tolist()]
    _bars(ax, sites, 0, load, facecolors=colours)
    _bars(ax, sites[over], capacity[over], load[over], facecolors="white", hatch="////")
    _bars(ax, sites, 0, capacity, facecolors="none", edgecolors=INK, linewidths=1.2)
    tops, inks = np.maximum(load, capacity), np.where(over, RED, INK).tolist()
    limits = [f"{'>' if excess else 'of'} {amount(most)}" for excess, most in zip(over, capacity)]
    letter(ax, sites, tops, map(amount, load), inks, lift=23)
    letter(ax, sites, tops, limits, inks, lift=9)
    ax.set_xticks(sites, [plain(centre.id) for centre in instance.centres])
    ax.set(xlabel="centre", ylabel="load and capacity", title=f"Period {period}", yticks=[])
    ax.set(xlim=(-0.6, len(sites) - 0.4), ylim=(0, 1.22 * max(load.max(), 1.1 * capacity.max())))
    ax.spines["left"].set_visible(False)  # each bar bears its own numbers
    return figure


def plot_choice(
    costs: Mapping[int, float], centre: int, origin: str, ax: Axes | None = None
) -> Figure:
    """The cost from `origin` to each waiting customer, the cheapest in the centre's colour.

    With no `origin`, the numbers are the keys of the random method.
    """
    figure, ax = canvas(ax)
    waiting = sorted(costs, key=costs.__getitem__)
    values = np.array([costs[customer] for customer in waiting])
    rows, lengths = np.arange(len(waiting)), values / (values.max() or 1)
    boxes = [_box(0, length, row - 0.4, row + 0.4) for row, length in zip(rows, lengths)]
    colours = [centre_colour(centre)] + [GREY] * (len(waiting) - 1)
    ax.add_collection(PolyCollection(boxes, facecolors=colours), autolim=False)
    letter(ax, -0.25, rows, [f"C{customer + 1}" for customer in waiting])
    letter(ax, lengths + 0.33, rows, map(amount, values.round(2)))
    ax.set(xlabel=f"cost from {plain(origin)}" if origin else "random key", xticks=[])
    ax.set(ylabel="waiting customer", yticks=[])
    ax.set(xlim=(-0.5, 1.7), ylim=(max(len(waiting), 10) - 0.5, -0.5))
    ax.spines[:].set_visible(False)
    return figure


def plot_trips(trips: Sequence[Sequence[int]], need: Array, capacity: float) -> Figure:
    """Each trip as a row of its customers' needs, inside a frame of the van's capacity."""
    figure, ax = canvas(None, (9, 3.2))
    stops = [stop for trip in trips for stop in trip]
    rows = np.repeat(np.arange(len(trips)) + 1, [len(trip) for trip in trips])
    ends = np.concatenate([need[list(trip)].cumsum() for trip in trips])
    starts = ends - need[stops]
    boxes = [_box(a, b, row - 0.4, row + 0.4) for a, b, row in zip(starts, ends, rows)]
    frames = [_box(0, capacity, row - 0.4, row + 0.4) for row in np.unique(rows)]
    ax.add_collection(PolyCollection(boxes, facecolors=SKY, edgecolors="white", linewidths=2))
    ax.add_collection(PolyCollection(frames, facecolors="none", edgecolors=INK))
    letter(ax, (starts + ends) / 2, rows, [f"C{c + 1}: {amount(need[c])}" for c in stops])
    # The scales do not follow the cut, so that only the trips move with the capacity.
    ax.set(xlabel="load", xlim=(-1, 1.05 * max(capacity, need[stops].sum())))
    ax.set(ylabel="trip", ylim=(len(stops) + 0.5, 0.5), yticks=np.unique(rows))
    return figure


def plot_chances(exact: Array, observed: Array, title: str = "", ax: Axes | None = None) -> Figure:
    """Each individual's chance of being selected, cheapest first, against a simulation."""
    figure, ax = canvas(ax)
    places = np.arange(1, len(exact) + 1)
    ax.bar(places, exact, color=SKY, label="exact")
    ax.plot(places, observed, "o", color=INK, markersize=4, label="simulated")
    ax.axhline(1 / len(exact), color=INK, linestyle="--", linewidth=1, label="equal chances")
    ax.set(xlabel="place (1 is the cheapest)", ylabel="chance", title=title)
    ax.set_xticks([1, *places[4::5]])
    ax.margins(y=0.4)
    ax.legend(loc="upper right")
    return figure


def _outline(ax: Axes, outlined: Array | Iterable[tuple[int, int]]) -> None:
    marked = np.asarray(outlined if isinstance(outlined, np.ndarray) else list(outlined))
    cells = np.argwhere(marked) if marked.dtype == bool else marked
    boxes = [_box(column + 0.5, column + 1.5, row + 0.5, row + 1.5) for row, column in cells]
    look: Any = {"facecolors": "none", "edgecolors": INK, "linewidths": 3, "clip_on": False}
    ax.add_collection(PolyCollection(boxes, zorder=3, in_layout=False, **look), autolim=False)


def _bars(ax: Axes, places: Array, bottoms: Any, tops: Array, **look: Any) -> None:
    boxes = [
        _box(x - 0.4, x + 0.4, low, high) for x, low, high in np.broadcast(places, bottoms, tops)
    ]
    ax.add_collection(PolyCollection(boxes, **look), autolim=False)


def _box(left: Any, right: Any, bottom: Any, top: Any) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


class Offer(NamedTuple):
    """One step: a centre takes a customer, or has no room and gives way to the next centre."""

    period: int
    centre: int
    customer: int
    fits: bool
    origin: str  # the place that costs are measured from; empty for the random method
    scores: dict[int, float]  # each waiting customer's cost or key
    genes: Array  # [customer, period] after the step; -1 while a customer waits


def offers(instance: Instance, method: str, drawn: Array, keys: Array) -> list[Offer]:
    """The steps that `assign` takes, given `drawn` [period, turn] and `keys` [customer, period]."""
    require_choice("method", method, METHODS)
    given = _assign(instance, method, drawn, keys)
    if not given.complete[0]:
        raise InputError("the centres drawn cannot take every customer: draw more of them")
    genes, sites, made = np.full(keys.shape, -1), len(instance.centres), []
    for period in range(instance.periods):
        waiting = np.flatnonzero(instance.visited[:, period]).tolist()
        taken_at = {given.order[0, customer, period]: customer for customer in waiting}
        centres = iter(drawn[period].tolist())
        here = centre = next(centres)
        for step in range(max(taken_at, default=-1) + 1):
            origin = "" if method == "random" else [*instance.centres, *instance.customers][here].id
            row = instance.van_costs[here, sites:] if origin else keys[:, period]
            scores = {customer: float(row[customer]) for customer in waiting}
            # `assign` records the step at which it placed each customer. The gaps are refusals.
            fits = step in taken_at
            customer = taken_at[step] if fits else min(scores, key=scores.__getitem__)
            if fits:
                genes[customer, period] = given.homes[0, customer, period]
                waiting.remove(customer)
            made.append(Offer(period, centre, customer, fits, origin, scores, genes.copy()))
            if not fits:
                here = centre = next(centres)
            elif method == "nearest":
                here = sites + customer
    return made


def plot_offer(instance: Instance, offer: Offer) -> Figure:
    """The waiting customers, the matrix so far, and the centres' loads in that period."""
    figure, (queue, matrix, loads) = subplots(1, 3, (9, 4.4), width_ratios=(5, 4, 9))
    plot_choice(offer.scores, offer.centre, offer.origin, queue)
    plot_matrix(offer.genes, matrix, outlined=[(offer.customer, offer.period)])
    tried = offer.genes.copy()
    tried[offer.customer, offer.period] = offer.centre  # so that a refusal shows as an excess
    plot_loads(instance, tried, offer.period + 1, loads)
    tallest = instance.second.capacity.max() + instance.demand.max()
    loads.set(title="", ylim=(0, 1.15 * tallest))  # one scale for the whole film
    queue.set_title(plain(_caption(instance, offer)), loc="left", weight="bold")
    return figure


def construction_film(
    instance: Instance, drawn: Array, keys: Array, method: str = "savings", start: int = 0
) -> Film:
    """One individual being built, by any of the three methods from the same draws."""
    require_choice("method", method, METHODS)
    reels = {name: offers(instance, name, drawn, keys) for name in METHODS}

    def draw(step: int, method: str) -> Figure:
        return plot_offer(instance, reels[method][min(step, len(reels[method]) - 1)])

    def fit_to_reel(_: object) -> None:  # the methods meet different numbers of refusals
        film.step.max = len(reels[methods.value]) - 1

    methods = choice(list(METHODS), method)
    film = Film(draw, len(reels[method]), start, method=methods)
    methods.observe(fit_to_reel, "value")
    return film


def plot_mix(costs: Mapping[str, Array], diversities: Mapping[str, list[float]]) -> Figure:
    """Costs on `small` by method, beside populations' diversity: first this mix's, then others."""
    figure, (left, right) = subplots(1, 2, (9, 3.6), width_ratios=(3, 2))
    thousands = {name: values / 1000 for name, values in costs.items()}
    plot_samples(thousands, "cost of an individual, thousands", left)
    plot_samples(diversities, "diversity of a population", right)
    mean = np.concatenate(list(costs.values())).mean()
    # Fixed scales, so that the dots move with the mix and the axes do not.
    left.set(xlim=(300, 950), xticks=[400, 600, 800], title=f"mean cost {mean:,.0f}")
    spread = np.mean(next(iter(diversities.values())))
    right.set(xlim=(0, 1), xticks=[0, 0.5, 1], title=f"mean diversity {spread:.2f}")
    return figure


def _assign(instance: Instance, method: str, drawn: Array, keys: Array) -> Assignment:
    one = drawn[None], np.array([METHODS[method]]), keys[None]  # a population of one
    return assign(instance.second, instance.demand, instance.visited, *one)


def _caption(instance: Instance, offer: Offer) -> str:
    centre, customer = instance.centres[offer.centre], instance.customers[offer.customer]
    verb = "takes" if offer.fits else "has no room for"
    need = amount(customer.demand[offer.period])
    return f"Period {offer.period + 1}: {centre.id} {verb} {customer.id}, who needs {need}"
