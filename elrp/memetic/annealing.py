"""Improving van trips by simulated annealing, in all lanes at once.

Overloads are priced rather than forbidden, since the best networks are nearly full. A lane's price
rises while it is overloaded, and falls slowly while it is not.
"""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elrp.instance import Array
from elrp.memetic.lanes import NEVER, Lanes
from elrp.memetic.ruin import sweep
from elrp.memetic.tuning import ANNEALING


class Effort(NamedTuple):
    """How long and how hot to anneal."""

    sweeps: float  # for each customer of a lane; 0 for none at all
    seconds: float
    hot: float  # as a share of a typical arc's cost


def fill(lanes: Lanes, tolls: Array, rng: np.random.Generator) -> None:
    """Place the customers who are on no trip, the far ones first as a rule.

    `tolls` [lane, limit] are the estimate's. They keep the first customers from using up a centre
    that later ones need more.
    """
    reach = _reach(lanes)
    waiting = lanes.wanted & (lanes.trip == lanes.nowhere)
    queue = lanes.queue(waiting, -reach * (1 + rng.random(reach.shape)))
    weight = _own_trip_price(lanes, reach) * ANNEALING.filling_weight
    tolls = np.hstack([np.zeros(lanes.home.shape), tolls]).astype("f4")
    for turn in range(0, len(queue), ANNEALING.fill_turns):
        lanes.offer_new_trips(rng)
        lanes.insert(queue[turn : turn + ANNEALING.fill_turns], weight, tolls=tolls)


def anneal(lanes: Lanes, effort: Effort, rng: np.random.Generator) -> None:
    """Leave each lane at the best solution it met: the least overloaded, then the cheapest."""
    started, reach = time.perf_counter(), _reach(lanes)
    sweeps = int(ANNEALING.least_sweeps + effort.sweeps * lanes.count.mean())
    cost, overload = lanes.score()
    arcs = lanes.count + (~lanes.empty).sum(axis=1)
    typical_arc = np.minimum(lanes.arc.sum(axis=1), reach.sum(axis=1)) / np.maximum(arcs, 1)
    weight = _own_trip_price(lanes, reach) * ANNEALING.first_weight
    least_weight = ANNEALING.least_weight * weight
    least_overload = ANNEALING.least_overload * lanes.problem.instance.demand.max()
    pace = 1 / (sweeps + 2 * ANNEALING.least_sweeps)
    rise, fall = 1 + pace * ANNEALING.weight_rise, 1 - pace * ANNEALING.weight_fall
    best = [array.copy() for array in lanes.state]
    best_cost, best_overload = cost.copy(), overload.sum(axis=1)

    for number in range(sweeps):
        done = max(number / sweeps, (time.perf_counter() - started) / effort.seconds)
        if done >= 1:
            break
        before = [array.copy() for array in lanes.state]
        sweep(lanes, reach, weight, rng)
        new_cost, new_overload = lanes.score()

        total = new_overload.sum(axis=1)
        is_record = (total < best_overload) | ((total == best_overload) & (new_cost < best_cost))
        _copy([*best, best_cost, best_overload], [*lanes.state, new_cost, total], is_record)

        change = new_overload - overload
        change += least_overload * (np.sign(new_overload) - np.sign(overload))
        worse_by = new_cost - cost + (weight * change).sum(axis=1)
        temperature = typical_arc * effort.hot * (ANNEALING.cold / effort.hot) ** done
        is_accepted = worse_by <= temperature * rng.standard_exponential(len(cost))
        _copy([cost, overload], [new_cost, new_overload], is_accepted)
        _copy(lanes.state, before, ~is_accepted)
        weight = np.maximum(weight * np.where(overload > 0, rise, fall), least_weight)
    _copy(lanes.state, best, np.ones(len(cost), dtype=bool))


def _reach(lanes: Lanes) -> Array:
    """[lane, node]: the way from the nearest of the lane's centres, and back to it."""
    ways = lanes.problem.round_trip[lanes.at.centres[:, :, None], lanes.customer[:, None]]
    return np.where(lanes.at.real[:, :, None], ways, NEVER).min(axis=1) * lanes.wanted


def _own_trip_price(lanes: Lanes, reach: Array) -> Array:
    """[lane, 1]: what a unit of demand would cost if every order had a trip of its own."""
    trips = reach.sum(axis=1) + lanes.count * lanes.at.trip_cost.max(axis=1)
    need = lanes.need.sum(axis=1)
    return ((trips + 1e-9) / np.where(need > 0, need, lanes.problem.typical_need))[:, None]


def _copy(targets: Sequence[Array], sources: Sequence[Array], is_chosen: Array) -> None:
    if (lanes := np.flatnonzero(is_chosen)).size:
        for target, source in zip(targets, sources):
            target[lanes] = source[lanes]
