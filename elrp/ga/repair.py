"""Repairing children whose centres are overloaded (§7.6.3.1)."""

from typing import NamedTuple

import numpy as np

from elrp.ga.feasibility import centre_loads, working
from elrp.instance import ROUNDING, Array, Instance


class Repair(NamedTuple):
    """The children after repair."""

    genes: Array  # [child, customer, period]
    succeeded: Array  # [child]: False where the child must be dropped
    moves: Array  # [move, (child, period, customer, from, to)], in order within each period


def repair(instance: Instance, genes: Array) -> Repair:
    """Move the smallest customer of the most overloaded centre, until no centre is overloaded.

    It goes to the working centre with the most room. Failing that, it goes to the largest centre
    that works in another period, and failing that to the largest new one, if a van is left.

    All periods of all children move together. Only opening a centre depends on what earlier
    periods did, so a period that must open one waits until those before it are done.
    """
    genes = genes.copy()
    capacity = instance.second.capacity * ROUNDING
    room = capacity - centre_loads(instance, genes).swapaxes(1, 2)  # [child, period, centre]
    at_work = working(instance, genes).swapaxes(1, 2).copy()
    has_van = np.any(at_work, axis=1)
    size = np.where(instance.demand > 0, instance.demand, np.inf).T  # moving nothing helps nobody
    succeeded = np.ones(len(genes), dtype=bool)
    moves = [np.empty((0, 5), dtype=int)]

    child, period = np.nonzero((room < 0).any(axis=2))  # a row is one overloaded period
    while child.size:
        rooms = room[child, period]
        source = rooms.argmin(axis=1)
        sizes = np.where(genes[child, :, period] == source[:, None], size[period], np.inf)
        customer = sizes.argmin(axis=1)
        need = sizes.min(axis=1)
        offers = np.where(at_work[child, period], rooms, -np.inf)
        target = offers.argmax(axis=1)
        moving = offers.max(axis=1) >= need

        if not moving.all():
            is_earliest = np.diff(child, prepend=-1) > 0
            stuck = np.flatnonzero(~moving & is_earliest)
            c, t = child[stuck], period[stuck]
            target[stuck], found = _centre_to_open(instance, at_work[c, t], has_van[c], need[stuck])
            at_work[c, t, target[stuck]] = has_van[c, target[stuck]] = True
            moving[stuck] = succeeded[c] = found

        move = np.array([child, period, customer, source, target])[:, moving]
        c, t, customer, source, target = move
        genes[c, customer, t] = target
        room[c, t, source] += need[moving]
        room[c, t, target] -= need[moving]
        moves.append(move.T)
        unfinished = (room[child, period].min(axis=1) < 0) & succeeded[child]
        child, period = child[unfinished], period[unfinished]
    return Repair(genes, succeeded, np.concatenate(moves))


def _centre_to_open(
    instance: Instance, at_work: Array, has_van: Array, need: Array
) -> tuple[Array, Array]:
    """Step 5: for each stuck child, the centre to open and whether there is one."""
    capacity = instance.second.capacity
    idle = ~at_work & (capacity * ROUNDING >= need[:, None])
    known = idle & has_van
    new = idle & (has_van.sum(axis=1, keepdims=True) < len(instance.vans))
    options = np.where(known.any(axis=1, keepdims=True), known, new)
    return np.where(options, capacity, -1).argmax(axis=1), np.any(options, axis=1)
