"""Improving van trips by simulated annealing, in all lanes at once.

Overloads are priced rather than forbidden, since the best networks are nearly full. A lane's price
rises while it is overloaded, and falls slowly while it is not.
"""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elrp.instance import Array, Instance
from elrp.memetic.lanes import NEVER, Lanes
from elrp.memetic.network import Chain, Trip
from elrp.memetic.ruin import Sweeper

# The first price of overloading (a van trip, the chain), as multiples of `_own_trip_price`.
FILLING_WEIGHT, ANNEALING_WEIGHT = (5, 0.25), (2, 0.25)


class Effort(NamedTuple):
    """How long and how hot to anneal. Temperatures are shares of a typical arc's cost."""

    sweeps: int
    deadline: float  # by time.perf_counter
    hot: float
    cold: float


class Routed(NamedTuple):
    """One lane's best trips."""

    trips: list[Trip]
    cost: float
    overload: float


def improve(
    instance: Instance,
    chains: list[Chain],
    periods: list[int],
    trips: list[list[Trip]],
    tolls: Array,
    effort: Effort,
    rng: np.random.Generator,
) -> list[Routed]:
    """Add the customers that each lane's trips lack, then anneal.

    `tolls` are the estimate's prices on the chains' limits. They keep the first customers placed
    from using up a centre that later ones need more.
    """
    centres = max(len(chain.centres) for chain in chains)
    wanted = instance.visited.sum(axis=0)[periods]
    missing = max(n - sum(len(stops) for _, stops in tours) for n, tours in zip(wanted, trips))
    if missing:
        lanes = Lanes(instance, chains, periods, trips, missing + centres)
        _fill(lanes, tolls, rng)
        trips = lanes.trips()
    lanes = Lanes(instance, chains, periods, trips, min(centres, 12) + 1)
    _anneal(instance, lanes, effort, rng)
    cost, overload = lanes.score()
    return list(map(Routed, lanes.trips(), cost.tolist(), overload.sum(axis=1).tolist()))


def _reach(lanes: Lanes) -> Array:
    """[lane, node]: the way from the nearest of the lane's centres, and back to it."""
    first = len(lanes.costs) - 1 - lanes.customers
    both_ways = lanes.costs[:first, first:-1] + lanes.costs[first:-1, :first].T
    reach = np.where(lanes.at.real[:, :, None], both_ways[lanes.at.centres], NEVER).min(axis=1)
    return np.pad(reach, ((0, 0), (0, lanes.home.shape[1]))) * lanes.wanted


def _own_trip_price(lanes: Lanes, reach: Array) -> Array:
    """[lane, 1]: what a unit of demand would cost if every order had a trip of its own."""
    trips = reach.sum(axis=1) + lanes.wanted.sum(axis=1) * lanes.at.trip_cost.max(axis=1)
    return ((trips + 1e-9) / np.maximum(lanes.need.sum(axis=1), 1e-9))[:, None]


def _fill(lanes: Lanes, tolls: Array, rng: np.random.Generator) -> None:
    reach = _reach(lanes)
    waiting = lanes.wanted & (lanes.trip == lanes.nowhere)
    queue = lanes.queue(waiting, -reach * rng.uniform(0.5, 1, reach.shape))
    weight = _own_trip_price(lanes, reach) * FILLING_WEIGHT
    tolls = np.hstack([np.zeros(lanes.home.shape), tolls])
    for turn in range(0, len(queue), 10):
        lanes.offer_new_trips(turn)
        lanes.insert(queue[turn : turn + 10], weight, tolls=tolls)


def _anneal(instance: Instance, lanes: Lanes, effort: Effort, rng: np.random.Generator) -> None:
    """Leave each lane at the best solution it met: the least overloaded, then the cheapest."""
    started, reach = time.perf_counter(), _reach(lanes)
    cost, overload = lanes.score()
    sweeper = Sweeper(instance, lanes, reach, rng)
    arcs = lanes.wanted.sum(axis=1) + (~lanes.empty).sum(axis=1)
    typical_arc = np.median(lanes.arc.sum(axis=1) / np.maximum(arcs, 1))
    weight = _own_trip_price(lanes, reach) * ANNEALING_WEIGHT
    floor, pace = 0.3 * weight, 2 / (effort.sweeps + 20)
    least = 0.05 * lanes.need.max()  # even a tiny overload counts for this much
    state = (lanes.after, lanes.trip, lanes.home)
    best, best_cost, best_overload = [a.copy() for a in state], cost.copy(), overload.sum(axis=1)

    for sweep in range(effort.sweeps):
        now = time.perf_counter()
        if now >= effort.deadline:
            break
        done = max(sweep / effort.sweeps, (now - started) / (effort.deadline - started))
        before = [a.copy() for a in state]
        sweeper.sweep(weight)
        new_cost, new_overload = lanes.score()

        total = new_overload.sum(axis=1)
        record = (total < best_overload) | ((total == best_overload) & (new_cost < best_cost))
        _copy_lanes([*best, best_cost, best_overload], [*state, new_cost, total], record)
        change = new_overload - overload + least * (np.sign(new_overload) - np.sign(overload))
        worse_by = new_cost - cost + (weight * change).sum(axis=1)
        temperature = typical_arc * effort.hot * (effort.cold / effort.hot) ** done
        accepted = worse_by <= temperature * rng.standard_exponential(len(cost))
        _copy_lanes([cost, overload], [new_cost, new_overload], accepted)
        _copy_lanes(state, before, ~accepted)
        weight = np.maximum(weight * np.where(overload > 0, 1 + 4 * pace, 1 - pace), floor)
    _copy_lanes(state, best, np.ones(len(cost), dtype=bool))


def _copy_lanes(targets: Sequence[Array], sources: Sequence[Array], chosen: Array) -> None:
    if (lanes := np.flatnonzero(chosen)).size:
        for target, source in zip(targets, sources):
            target[lanes] = source[lanes]
