"""Filling facilities with stops, one after another, by the three methods of §7.6.1."""

from typing import NamedTuple

import numpy as np

from elrp.instance import ROUNDING, Array, Echelon

SAVINGS, NEAREST, RANDOM = 0, 1, 2
METHODS = {"savings": SAVINGS, "nearest": NEAREST, "random": RANDOM}


class Assignment(NamedTuple):
    """Who serves each stop, and in which order the stops were given out."""

    homes: Array  # [individual, stop, period]
    order: Array  # [individual, stop, period]: lower was earlier
    complete: Array  # [individual]: False where the facilities ran out


def draw_facilities(individuals: int, periods: int, count: int, rng: np.random.Generator) -> Array:
    """[individual, period, turn]: the facilities in a random order, afresh in each period."""
    return rng.permuted(np.full((individuals, periods, count), np.arange(count)), axis=2)


def assign(
    echelon: Echelon,
    needs: Array,
    visited: Array,
    drawn: Array,
    method: Array,
    keys: Array,
    limits: tuple[Array, Array] | None = None,
) -> Assignment:
    """Fill each drawn facility until its next stop does not fit, then turn to the next facility.

    `keys` is [individual, stop, period], and `needs` and `visited` are that or [stop, period].
    `drawn` comes from `draw_facilities`. By each individual's `method`, the next stop is the
    cheapest from the facility (SAVINGS), the cheapest from the last stop (NEAREST), or the one with
    the lowest key (RANDOM).

    Only the fallback gives `limits`: [individual, facility] the most that a facility takes in all,
    and in one stop. A stop that does not fit is then skipped, and does not close the facility.
    """
    individuals, stops, periods = keys.shape
    sites = len(echelon.facilities)
    turns = drawn.shape[2]
    capacity = limits[0] if limits else np.broadcast_to(echelon.capacity, (individuals, sites))
    costs = np.vstack([echelon.costs[:, sites:], np.zeros(stops)])  # RANDOM pays the last row

    # From here on a row is one period of one individual. All rows take each step together.
    need, visited, keys = (_as_rows(array, keys.shape) for array in (needs, visited, keys))
    method = method.repeat(periods)
    drawn = drawn.reshape(-1, turns)
    is_random = method == RANDOM
    priority = np.where(visited, keys * is_random[:, None], np.inf)  # inf once a stop is given out
    left = visited.sum(axis=1)
    homes = drawn[:, :1].repeat(stops, axis=1)
    order = np.zeros_like(homes)
    turn = np.zeros(len(drawn), dtype=int)  # which of the drawn facilities is being filled
    load = np.zeros(len(drawn))
    origin = drawn[:, 0].copy()  # the place from which the next stop is chosen

    for step in range(stops + turns):
        rows = np.flatnonzero((left > 0) & (turn < turns))
        if not rows.size:
            break
        home = drawn[rows, turn[rows]]
        most = capacity[rows // periods, home] * ROUNDING
        score = priority.take(rows, axis=0)
        score += costs.take(np.where(is_random, -1, origin)[rows], axis=0)
        if limits:
            too_big = need[rows] > limits[1][rows // periods, home][:, None] * ROUNDING
            score[too_big | (load[rows, None] + need[rows] > most[:, None])] = np.inf
        stop = score.argmin(axis=1)
        new_load = load[rows] + need[rows, stop]
        fits = (new_load <= most) & (score[np.arange(len(rows)), stop] < np.inf)
        load[rows] = new_load * fits  # the next facility starts empty

        full = rows[~fits]
        turn[full] += 1
        origin[full] = drawn[full, turn[full] % turns]
        rows, stop, home = rows[fits], stop[fits], home[fits]
        homes[rows, stop] = home
        order[rows, stop] = step
        priority[rows, stop] = np.inf
        left[rows] -= 1
        origin[rows] = np.where(method[rows] == NEAREST, sites + stop, home)

    homes, order = (a.reshape(individuals, periods, stops).swapaxes(1, 2) for a in (homes, order))
    return Assignment(homes.copy(), order, ~left.reshape(individuals, periods).any(axis=1))


def assign_at_random(
    echelon: Echelon, needs: Array, visited: Array, drawn: Array, keys: Array
) -> Assignment:
    """The random method alone, as the first echelon uses it. The same as `assign`, but faster.

    The order of the stops is known beforehand, so one step can fill a whole facility.
    """
    queue = np.where(visited, keys, np.inf).argsort(axis=1)  # [individual, place in line, period]
    length = visited.sum(axis=1, keepdims=True)
    queue = queue[:, : length.max()]
    need = np.take_along_axis(needs, queue, axis=1)
    waiting = np.arange(queue.shape[1])[:, None] < length
    room = echelon.capacity[drawn] * ROUNDING
    first = drawn[:, None, :, 0]  # also stands for the home of a stop that is not given out
    given = np.full(queue.shape, first)
    for turn in range(drawn.shape[2]):
        np.copyto(given, drawn[:, None, :, turn], where=waiting)
        waiting &= (need * waiting).cumsum(axis=1) > room[:, None, :, turn]
        if not waiting.any():
            break
    homes = np.full(keys.shape, first)
    np.put_along_axis(homes, queue, np.where(waiting, first, given), axis=1)
    return Assignment(homes, keys, waiting.sum(axis=(1, 2)) == 0)


def _as_rows(values: Array, shape: tuple[int, ...]) -> Array:
    """From [individual, stop, period] or [stop, period] to [row, stop]."""
    return np.broadcast_to(values, shape).swapaxes(1, 2).reshape(-1, shape[1])
