"""Watching a crossover and its repair, cell by cell."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from elrp.course.pictures.encoding import EMPTY, plot_loads, plot_matrix
from elrp.course.pictures.operators import FIRST, SECOND
from elrp.display import amount
from elrp.errors import InputError, require_choice
from elrp.ga.crossover import cut_mask
from elrp.ga.repair import repair
from elrp.instance import Array, Instance
from elrp.views.style import SKY, Figure, subplots

DIRECTIONS = ("horizontal", "vertical")
UNFILLED, FROM_FIRST, FROM_SECOND, REPAIRED = range(4)
COLOURS = np.array([EMPTY, FIRST, SECOND, SKY])


class Frame(NamedTuple):
    """The child at one moment."""

    genes: Array  # [customer, period]: -1 where a cell is still empty
    sources: Array  # [customer, period]: where each cell came from
    cell: tuple[int, int] | None  # the (customer, period) that is being worked on
    period: int  # whose loads are shown, from 0
    caption: str


def crossing_frames(
    instance: Instance, first: Array, second: Array, row: int, column: int, direction: str
) -> list[Frame]:
    """Child 1 of a cut after this row and column (from 1), then each move of its repair."""
    require_choice("direction", direction, DIRECTIONS)
    rows, columns = first.shape
    if not (1 <= row <= rows and 1 <= column <= columns):
        raise InputError(f"the cut must lie in rows 1 to {rows} and columns 1 to {columns}")
    (mask,) = cut_mask(first.shape, row - 1, column - 1, direction == "horizontal")
    child, origins = np.where(mask, first, second), np.where(mask, FROM_FIRST, FROM_SECOND)

    genes, sources = np.full_like(child, -1), np.full_like(child, UNFILLED)
    caption = f"A {direction} cut after row {row}, column {column}. The child is empty."
    frames = [Frame(genes.copy(), sources.copy(), None, 0, caption)]
    cells = [(customer, period) for customer in range(rows) for period in range(columns)]
    if direction == "vertical":
        cells.sort(key=lambda cell: cell[1])
    for cell in cells:
        genes[cell], sources[cell] = child[cell], origins[cell]
        parent = "Up to the cut: parent 1" if mask[cell] else "After the cut: parent 2"
        caption = f"{parent} gives customer {cell[0] + 1} to centre {child[cell] + 1}."
        frames.append(Frame(genes.copy(), sources.copy(), cell, cell[1], caption))
    return [*frames, *_repair_frames(instance, child, origins)]


def _repair_frames(instance: Instance, child: Array, origins: Array) -> Iterator[Frame]:
    """Two frames for each move, before and after, and one for the outcome."""
    mended = repair(instance, child[None])
    genes, sources, period = child.copy(), origins.copy(), 0
    # The package mends all periods together; one period after another is easier to follow.
    moves = sorted(mended.moves[:, 1:].tolist(), key=lambda move: move[0])
    for period, customer, source, target in moves:
        cell, need = (customer, period), amount(instance.demand[customer, period])
        caption = (
            f"Repair: centre {source + 1} has the largest excess in period {period + 1}. "
            f"Its smallest customer is {customer + 1}, who needs {need}."
        )
        yield Frame(genes.copy(), sources.copy(), cell, period, caption)
        is_working = target in genes[instance.visited[:, period], period]
        why = "the working centre with the most room" if is_working else "which was idle"
        genes[cell], sources[cell] = target, REPAIRED
        caption = f"Repair: customer {customer + 1} moves to centre {target + 1}, {why}."
        yield Frame(genes.copy(), sources.copy(), cell, period, caption)
    outcome = f"No centre is overloaded. Moves of repair: {len(moves)}."
    if not mended.succeeded[0]:
        outcome = "No centre can take the next customer, so the child is dropped."
    yield Frame(genes, sources, None, period, outcome)


def plot_crossing(
    instance: Instance, first: Array, second: Array, frame: Frame
) -> tuple[Figure, str]:
    """The parents, the child coloured by the source of each cell, its loads, and the caption."""
    figure, axes = subplots(1, 4, (9, 4.6), width_ratios=(1, 1, 1, 2.6))
    source = frame.sources[frame.cell] if frame.cell else None
    for ax, genes, parent in zip(axes, (first, second), (FROM_FIRST, FROM_SECOND)):
        colours = np.where(frame.sources == parent, COLOURS[parent], EMPTY)
        outlined = [frame.cell] if frame.cell and source == parent else []
        plot_matrix(genes, ax, colours, outlined, f"Parent {parent}")
    outlined = [frame.cell] if frame.cell else []
    plot_matrix(frame.genes, axes[2], COLOURS[frame.sources], outlined, "Child")
    plot_loads(instance, frame.genes, frame.period + 1, axes[3])
    sites = np.arange(len(instance.centres))
    axes[3].set_xticks(sites, sites + 1)  # R1 is a rule here
    axes[3].set_title(f"The child's loads in period {frame.period + 1}")
    for ax in axes[1:]:
        ax.set_ylabel("")
    # Room for an excess, so that the scale seldom jumps between frames.
    axes[3].set_ylim(0, max(axes[3].get_ylim()[1], 1.65 * instance.second.capacity.max()))
    return figure, frame.caption
