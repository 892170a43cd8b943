"""Pictures of individuals: their matrices, loads and trips, and how the first ones are built.

Animations redraw these often. So each draws all its boxes as one artist, and all its numbers as
another, which is several times faster than a patch or a text for each.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from elrp.course.pictures.runs import plot_samples
from elrp.course.widgets import Film, choice
from elrp.display import amount
from elrp.errors import InputError, require_choice
from elrp.ga.assignment import METHODS, assign
from elrp.instance import ROUNDING, Array, Instance
from elrp.language import tr, tr_context
from elrp.views import subplots
from elrp.views.style import GREY, INK, RED, SKY, Figure, canvas, centre_colour, ink_on, plain

EMPTY = "#EEEEEE"
MARGIN = 0.8  # for the numbers of a matrix's rows, in cells
FONT_SIZE = 12  # points, which are 16 pixels
DIGIT_HEIGHT = 0.73 * FONT_SIZE


def plot_matrix(
    matrix: Any, ax: Axes | None = None, colours: Any = None, outlined: Any = (), title: str = ""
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
    write(ax, column + 1, row + 1, matrix[row, column] + 1, inks)

    marked = np.array(list(outlined))
    row, column = np.nonzero(marked) if marked.dtype == bool else marked.reshape(-1, 2).T
    outlines = _boxes(ax, column + 0.5, column + 1.5, row + 0.5, row + 1.5, "none")
    outlines.set(edgecolor=INK, linewidth=3, clip_on=False, zorder=3, in_layout=False)

    # The rows' numbers stand in a margin inside the axes, since ticks are slow to draw.
    numbers = np.arange(1, rows + 1)
    write(ax, 0.5 - MARGIN / 2, numbers, numbers)
    middle = (MARGIN + columns / 2) / (MARGIN + columns)
    ax.set_title(title, x=middle)
    ax.set_xlabel(tr("period"), x=middle)
    ax.set(xticks=range(1, columns + 1), xlim=(0.5 - MARGIN, columns + 0.5))
    ax.set(ylabel=tr("customer"), yticks=[], ylim=(rows + 0.5, 0.5))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return figure


def plot_loads(instance: Instance, genes: Any, period: int, ax: Axes | None = None) -> Figure:
    """One individual's load on each centre in a period (from 1), inside a frame of its capacity.

    `genes` is [customer, period]; a negative cell counts for no centre. An excess is hatched.
    """
    if not 1 <= period <= instance.periods:
        gaps = {"last": instance.periods, "period": period}
        raise InputError(tr("period must be from 1 to {last}, not {period}", **gaps))
    capacity = instance.second.capacity
    sites = np.arange(len(instance.centres))
    load = (np.asarray(genes)[:, period - 1] == sites[:, None]) @ instance.demand[:, period - 1]
    over = load > capacity * ROUNDING
    figure, ax = canvas(ax, (2 + 0.8 * len(sites), 4.2))
    left, right = sites - 0.4, sites + 0.4
    _boxes(ax, left, right, 0, load, [centre_colour(site) for site in sites.tolist()])
    _boxes(ax, left[over], right[over], capacity[over], load[over], "white", hatch="////")
    _boxes(ax, left, right, 0, capacity, "none", edgecolors=INK, linewidths=1.2)
    tops = np.maximum(load, capacity)
    inks = np.where(over, RED, INK).tolist()
    limits = [
        f"> {most}" if excess else tr("of {capacity}", capacity=most)
        for excess, most in zip(over, map(amount, capacity))
    ]
    write(ax, sites, tops, map(amount, load), inks, lift=23)
    write(ax, sites, tops, limits, inks, lift=9)
    ax.set_xticks(sites, [plain(centre.id) for centre in instance.centres])
    ax.set_title(tr("Period {period}", period=period))
    ax.set(xlabel=tr("centre"), ylabel=tr("load and capacity"), yticks=[])
    ax.set(xlim=(-0.6, len(sites) - 0.4), ylim=(0, 1.22 * max(load.max(), 1.1 * capacity.max())))
    ax.spines["left"].set_visible(False)  # each bar bears its own numbers
    return figure


def plot_trips(trips: Sequence[Sequence[int]], need: Array, capacity: float) -> Figure:
    """Each trip as a row of its customers' needs, inside a frame of the van's capacity."""
    figure, ax = subplots(size=(9, 3.2))
    stops = [stop for trip in trips for stop in trip]
    rows = np.repeat(np.arange(len(trips)) + 1, [len(trip) for trip in trips])  # of each stop
    ends = np.concatenate([need[list(trip)].cumsum() for trip in trips])
    starts = ends - need[stops]
    numbers = np.unique(rows)
    _boxes(ax, starts, ends, rows - 0.4, rows + 0.4, SKY, edgecolors="white", linewidths=2)
    _boxes(ax, 0, capacity, numbers - 0.4, numbers + 0.4, "none", edgecolors=INK)
    write(ax, (starts + ends) / 2, rows, [f"C{c + 1}: {amount(need[c])}" for c in stops])
    # The scales do not follow the cut, so that only the trips move with the capacity.
    ax.set(xlabel=tr("load"), xlim=(-1, 1.05 * max(capacity, need[stops].sum())))
    ax.set(ylabel=tr("trip"), ylim=(len(stops) + 0.5, 0.5), yticks=numbers)
    return figure


# Building one individual, step by step


class Step(NamedTuple):
    """A centre takes a customer, or has no room and gives way to the next centre."""

    period: int
    centre: int
    customer: int
    fits: bool
    origin: str  # the place that costs are measured from; empty for the random method
    scores: dict[int, float]  # each waiting customer's cost or key
    genes: Array  # [customer, period] after the step; -1 while a customer waits


def construction_film(
    instance: Instance, drawn: Array, keys: Array, method: str = "savings", start: int = 0
) -> Film:
    """One individual being built, by any of the three methods from the same draws."""
    require_choice("method", method, METHODS)
    steps = {name: construction_steps(instance, name, drawn, keys) for name in METHODS}

    def draw(step: int, method: str) -> Figure:
        return _plot_step(instance, steps[method][min(step, len(steps[method]) - 1)])

    def fit_slider(_: object) -> None:  # the methods meet different numbers of refusals
        film.step.max = len(steps[methods.value]) - 1

    options = {
        tr_context("way to build an individual", "savings"): "savings",
        tr_context("way to build an individual", "nearest"): "nearest",
        tr_context("way to build an individual", "random"): "random",
    }
    methods = choice(options, method, tr("method"))
    film = Film(draw, len(steps[method]), start, method=methods)
    methods.observe(fit_slider, "value")
    return film


def construction_steps(instance: Instance, method: str, drawn: Array, keys: Array) -> list[Step]:
    """The steps that `assign` takes, given `drawn` [period, turn] and `keys` [customer, period]."""
    population_of_one = drawn[None], np.array([METHODS[method]]), keys[None]
    given = assign(instance.second, instance.demand, instance.visited, *population_of_one)
    if not given.complete[0]:
        raise InputError(tr("the centres drawn cannot take every customer: draw more of them"))
    genes = np.full(keys.shape, -1)
    sites = len(instance.centres)
    steps = []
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
            steps.append(Step(period, centre, customer, fits, origin, scores, genes.copy()))
            if not fits:
                here = centre = next(centres)
            elif method == "nearest":
                here = sites + customer
    return steps


def _plot_step(instance: Instance, step: Step) -> Figure:
    """The waiting customers, the matrix so far, and the centres' loads in that period."""
    figure, (queue, matrix, loads) = subplots(1, 3, (9, 4.4), width_ratios=(5, 4, 9))
    plot_choice(step.scores, step.centre, step.origin, queue)
    plot_matrix(step.genes, matrix, outlined=[(step.customer, step.period)])
    tried = step.genes.copy()
    tried[step.customer, step.period] = step.centre  # so that a refusal shows as an excess
    plot_loads(instance, tried, step.period + 1, loads)
    tallest = instance.second.capacity.max() + instance.demand.max()
    loads.set(title="", ylim=(0, 1.15 * tallest))  # one scale for the whole film
    centre = instance.centres[step.centre]
    customer = instance.customers[step.customer]
    need = amount(customer.demand[step.period])
    gaps = {"period": step.period + 1, "centre": centre.id, "customer": customer.id, "need": need}
    if step.fits:
        caption = tr("Period {period}: {centre} takes {customer}, who needs {need}", **gaps)
    else:
        caption = tr(
            "Period {period}: {centre} has no room for {customer}, who needs {need}", **gaps
        )
    queue.set_title(plain(caption), loc="left", weight="bold")
    return figure


def plot_choice(costs: Mapping[int, float], centre: int, origin: str, ax: Axes) -> Any:
    """The cost from `origin` to each waiting customer, the cheapest in the centre's colour.

    With no `origin`, the numbers are the keys of the random method.
    """
    waiting = sorted(costs, key=costs.__getitem__)
    values = np.array([costs[customer] for customer in waiting])
    rows = np.arange(len(waiting))
    lengths = values / (values.max() or 1)
    colours = [centre_colour(centre)] + [GREY] * (len(waiting) - 1)
    _boxes(ax, 0, lengths, rows - 0.4, rows + 0.4, colours)
    write(ax, -0.25, rows, [f"C{customer + 1}" for customer in waiting])
    write(ax, lengths + 0.33, rows, map(amount, values.round(2)))
    ax.set_xlabel(tr("cost from {place}", place=plain(origin)) if origin else tr("random key"))
    ax.set(ylabel=tr("waiting customer"), xticks=[], yticks=[])
    ax.set(xlim=(-0.5, 1.7), ylim=(max(len(waiting), 10) - 0.5, -0.5))
    ax.spines[:].set_visible(False)
    return ax.figure


# The individuals of a population, side by side


def plot_mix(costs: Mapping[str, Array], diversities: Mapping[str, list[float]]) -> Figure:
    """Costs on `small` by method, beside populations' diversity: first this mix's, then others."""
    figure, (left, right) = subplots(1, 2, (9, 3.6), width_ratios=(3, 2))
    thousands = {name: values / 1000 for name, values in costs.items()}
    plot_samples(thousands, tr("cost of an individual, thousands"), left)
    plot_samples(diversities, tr("diversity of a population"), right)
    mean = np.concatenate(list(costs.values())).mean()
    # Fixed scales, so that the dots move with the mix and the axes do not.
    left.set(xlim=(300, 950), xticks=[400, 600, 800], title=tr("mean cost {cost:,.0f}", cost=mean))
    spread = np.mean(next(iter(diversities.values())))
    right.set(xlim=(0, 1), xticks=[0, 0.5, 1], title=tr("mean diversity {share:.2f}", share=spread))
    return figure


def plot_chances(exact: Array, observed: Array, title: str = "", ax: Axes | None = None) -> Figure:
    """Each individual's chance of being selected, cheapest first, against a simulation."""
    figure, ax = canvas(ax)
    places = np.arange(1, len(exact) + 1)
    ax.bar(places, exact, color=SKY, label=tr_context("chance", "exact"))
    ax.plot(places, observed, "o", color=INK, markersize=4, label=tr_context("chance", "simulated"))
    ax.axhline(1 / len(exact), color=INK, linestyle="--", linewidth=1, label=tr("equal chances"))
    ax.set(xlabel=tr("place (1 is the cheapest)"), ylabel=tr("chance"), title=title)
    ax.set_xticks([1, *places[4::5]])
    ax.margins(y=0.4)
    ax.legend(loc="upper right")
    return figure


# Many labels, or many boxes, as one artist


def write(ax: Axes, x: Any, y: Any, labels: Iterable, colours: Any = INK, lift: float = 0) -> None:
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
    """The label as a shape, in points. It comes already translated, since shapes are kept."""
    outline = TextPath((0, 0), label, size=FONT_SIZE)
    across = np.asarray(outline.vertices)[outline.codes != Path.CLOSEPOLY, 0]
    middle = (across.min() + across.max()) / 2
    return outline.transformed(Affine2D().translate(-middle, lift - DIGIT_HEIGHT / 2))


def _boxes(ax: Axes, left: Any, right: Any, bottom: Any, top: Any, fill: Any, **look: Any) -> Any:
    """Draw rectangles. Each side is an array, or one number for them all."""
    sides = np.broadcast(left, right, bottom, top)
    corners: Any = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1 in sides]
    return ax.add_collection(PolyCollection(corners, facecolors=fill, **look), autolim=False)
