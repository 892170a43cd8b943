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
    drawn = np.empty((individuals, periods, count), dtype=int)
    drawn[:] = np.arange(count)
    return rng.permuted(drawn, axis=2, out=drawn)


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

    Parameters
    ----------
    needs, visited
        [stop, period] or [individual, stop, period].
    drawn
        [individual, period, turn]: the order in which facilities are opened.
    method
        [individual]: the next stop is the cheapest from the facility (SAVINGS), the cheapest from
        the last stop (NEAREST), or the one with the lowest key (RANDOM).
    keys
        [individual, stop, period].
    limits
        For the fallback only: [individual, facility] the most that a facility takes in all, and
        in one stop. A stop that does not fit is then skipped, and does not close the facility.
    """
    individuals, stops, periods = shape = keys.shape
    sites, turns = len(echelon.facilities), drawn.shape[2]

    def by_lane(values: Array) -> Array:  # a lane is one period of one individual
        return np.broadcast_to(values, shape).transpose(0, 2, 1).reshape(-1, stops)

    need, method, drawn = by_lane(needs), method.repeat(periods), drawn.reshape(-1, turns)
    score = np.where(by_lane(visited), by_lane(keys) * (method == RANDOM)[:, None], np.inf)
    left = by_lane(visited).sum(axis=1)
    homes = drawn[:, :1].repeat(stops, axis=1)
    order = np.zeros_like(homes)
    capacity = limits[0] if limits else np.broadcast_to(echelon.capacity, (individuals, sites))
    capacity = capacity * ROUNDING
    turn, load, origin = np.zeros(len(need), int), np.zeros(len(need)), drawn[:, 0].copy()
    is_random = method == RANDOM
    costs = np.vstack([echelon.costs[:, sites:], np.zeros(stops)])  # the last row is for RANDOM

    for step in range(stops + turns):
        lanes = np.flatnonzero((left > 0) & (turn < turns))
        if not lanes.size:
            break
        home, scores = drawn[lanes, turn[lanes]], score.take(lanes, axis=0)
        most = capacity[lanes // periods, home]
        scores += costs.take(np.where(is_random, -1, origin)[lanes], axis=0)
        if limits:
            too_big = need[lanes] > limits[1][lanes // periods, home][:, None] * ROUNDING
            scores[too_big | (load[lanes, None] + need[lanes] > most[:, None])] = np.inf
        stop = scores.argmin(axis=1)
        new_load = load[lanes] + need[lanes, stop]
        fits = (new_load <= most) & (scores[np.arange(len(lanes)), stop] < np.inf)

        load[lanes] = new_load * fits
        full, lanes, stop = lanes[~fits], lanes[fits], stop[fits]
        homes[lanes, stop], order[lanes, stop], score[lanes, stop] = home[fits], step, np.inf
        left[lanes] -= 1
        origin[lanes] = np.where(method[lanes] == NEAREST, sites + stop, home[fits])
        turn[full] += 1
        origin[full] = drawn[full, turn[full] % turns]

    homes, order = (a.reshape(individuals, periods, stops).swapaxes(1, 2) for a in (homes, order))
    return Assignment(homes.copy(), order, ~left.reshape(individuals, periods).any(axis=1))


def assign_at_random(
    echelon: Echelon, needs: Array, visited: Array, drawn: Array, keys: Array
) -> Assignment:
    """The random method alone, as the first echelon uses it. The same as `assign`, but faster.

    The order of the stops is known beforehand, so one step can fill a whole facility.
    """
    individuals, stops, periods = keys.shape
    order = np.where(visited, keys, np.inf).argsort(axis=1)[:, : visited.sum(axis=1).max()]
    queue = (np.arange(individuals)[:, None, None] * stops + order) * periods + np.arange(periods)
    queue = queue.swapaxes(0, 1)  # [turn, individual, period]: positions in the arrays given
    need, waiting = needs.take(queue), visited.take(queue)
    room = echelon.capacity[drawn] * ROUNDING
    passed = np.zeros(queue.shape, dtype=int)  # how many facilities filled up before its turn came
    for turn in range(drawn.shape[2]):
        waiting &= (need * waiting).cumsum(axis=0) > room[:, :, turn]
        if not waiting.any():
            break
        passed += waiting
    choice = np.zeros(keys.shape, dtype=int)
    choice.ravel()[queue] = passed * ~waiting
    first = np.arange(individuals * periods).reshape(individuals, 1, periods) * drawn.shape[2]
    return Assignment(drawn.take(first + choice), keys, waiting.sum(axis=(0, 2)) == 0)
