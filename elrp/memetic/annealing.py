"""Improving van trips by ruin and recreate, after Christiaens and Vanden Berghe (2020).

One sweep removes strings of nearby customers from every lane, reinserts them greedily, and keeps
the result by the rule of simulated annealing. Overloads are priced rather than forbidden, since
the best networks are nearly full.
"""

import time
from typing import NamedTuple

import numpy as np

from elrp.instance import Array, Instance
from elrp.memetic.lanes import NEVER, Lanes
from elrp.memetic.network import Chain, Trip
from elrp.memetic.tune import P

NEIGHBOURS = 40
BLINK = 0.02  # the chance of overlooking a position, which varies a greedy insertion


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
    effort: Effort,
    rng: np.random.Generator,
) -> list[Routed]:
    """Add the customers that each lane's trips lack, then anneal."""
    centres = max(len(chain.centres) for chain in chains)
    wanted = instance.visited.sum(axis=0)[periods]
    missing = max(n - sum(len(stops) for _, stops in tours) for n, tours in zip(wanted, trips))
    if missing:
        lanes = Lanes(instance, chains, periods, trips, missing + centres)
        _fill(lanes, rng)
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


def _first_weight(lanes: Lanes, reach: Array) -> Array:
    """[lane, 2]: at first, one order too many costs about as much as a trip of its own."""
    trips = reach.sum(axis=1) + lanes.wanted.sum(axis=1) * lanes.at.trip_cost.max(axis=1)
    return ((trips + 1e-9) / np.maximum(lanes.need.sum(axis=1), 1e-9))[:, None].repeat(2, axis=1)


def _fill(lanes: Lanes, rng: np.random.Generator) -> None:
    reach = _reach(lanes)
    waiting = lanes.wanted & (lanes.trip == lanes.nowhere)
    queue = lanes.queue(waiting, -reach * rng.uniform(0.5, 1, reach.shape))
    for turn in range(0, len(queue), 10):
        lanes.offer_new_trips(turn)
        lanes.insert(queue[turn : turn + 10], _first_weight(lanes, reach) * (5, P("fillw", 1)))


def _anneal(instance: Instance, lanes: Lanes, effort: Effort, rng: np.random.Generator) -> None:
    """Leave each lane at the best solution it met: the least overloaded, then the cheapest."""
    started, reach = time.perf_counter(), _reach(lanes)
    near = instance.second.nearest[len(instance.centres) :, :NEIGHBOURS]
    cost, overload = lanes.score()
    arcs = lanes.wanted.sum(axis=1) + (~lanes.empty).sum(axis=1)
    typical_arc = np.median(lanes.arc.sum(axis=1) / np.maximum(arcs, 1))
    longest = int(
        np.clip(lanes.wanted.sum() / max((~lanes.empty).sum(), 1) + 1, 2, P("maxlen", 10))
    )
    weight = _first_weight(lanes, reach) * (P("wv", 0.5), P("wc", 0.15))
    floor, least = (
        weight * P("wfloor", 0.2),
        0.05 * lanes.need.max(),
    )  # a tiny overload is still one to get rid of
    state = (lanes.after, lanes.trip, lanes.home)
    best, best_cost, best_overload = [a.copy() for a in state], cost.copy(), overload.sum(axis=1)

    for sweep in range(effort.sweeps):
        by_clock = (time.perf_counter() - started) / max(effort.deadline - started, 1e-9)
        done = max(sweep / effort.sweeps, by_clock)
        if done >= 1:
            break
        before = [a.copy() for a in state]
        _ruin_and_recreate(lanes, near, longest, reach, weight, rng)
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
        weight = np.clip(
            weight * np.where(overload > 0, P("up", 1.1), P("down", 0.98)), floor, 1e6 * floor
        )
    _copy_lanes(state, best, np.ones(len(cost), dtype=bool))


def _copy_lanes(targets: list | tuple, sources: list | tuple, chosen: Array) -> None:
    lanes = np.flatnonzero(chosen)
    for target, source in zip(targets, sources) if lanes.size else ():
        target[lanes] = source[lanes]


def _ruin_and_recreate(
    lanes: Lanes, near: Array, longest: int, reach: Array, weight: Array, rng: np.random.Generator
) -> None:
    length = int(rng.integers(1, longest + 1))
    strings = max(2, round(rng.uniform(0.5, 1.5) * P("removed", 10) / length))
    leaving = _strings(lanes, near, min(strings, int(P("maxstr", 5))), length, rng)
    lanes.remove(leaving)
    lanes.offer_new_trips(int(rng.integers(1000)))
    chance = rng.random(leaving.shape, dtype="f4")
    order = rng.random()  # at random, large first, far first, or near first
    keys = (
        chance if order < 0.4 else -lanes.need if order < 0.7 else -reach if order < 0.9 else reach
    )
    lanes.insert(lanes.queue(leaving, keys), weight, (chance < BLINK) * (NEVER / 1e6))


def _strings(lanes: Lanes, near: Array, count: int, length: int, rng: np.random.Generator) -> Array:
    """[lane, node]: `count` runs of `length` nodes, on the trips nearest to a random customer."""
    around = near[rng.integers(len(near), size=len(lanes.lane))] + lanes.node[:, :1]
    trips, rank = lanes.trip.take(around), np.arange(around.shape[1])
    nearest = np.full(lanes.home.size, len(rank))  # [trip]: the rank of its nearest customer
    np.minimum.at(nearest, trips.ravel(), np.tile(rank, len(trips)))
    is_first = (nearest.take(trips) == rank) & (trips != lanes.nowhere)
    node = around[lanes.lane, np.argsort(~is_first, axis=1, kind="stable")[:, :count]]

    before = np.empty(lanes.after.size, dtype=int)
    before[lanes.after] = lanes.node
    back = rng.integers(length, size=node.shape)
    for step in range(length - 1):
        node = np.where(back > step, before.take(node), node)
    leaving = np.zeros(lanes.after.shape, dtype=bool)
    for _ in range(length):
        leaving.put(node, True)
        node = lanes.after.take(node)
    return leaving & lanes.wanted
