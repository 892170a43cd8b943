"""One sweep of ruin and recreate, after Christiaens and Vanden Berghe (2020).

It removes strings of nearby customers from every lane, and reinserts them greedily.
"""

import numpy as np

from elrp.instance import Array
from elrp.memetic.lanes import NEVER, Lanes
from elrp.memetic.tuning import RUIN


def sweep(lanes: Lanes, weight: Array, rng: np.random.Generator) -> None:
    """`weight` is [lane, 2]: the price of each kind of overload."""
    stops_a_trip = lanes.count.sum() / max((~lanes.empty).sum(), 1)
    longest = int(min(stops_a_trip + 1, RUIN.longest_string))
    length = int(rng.integers(1, max(longest, 2) + 1))
    fewest, most = RUIN.strings
    count = min(max(round(rng.uniform(*RUIN.removed) / length), fewest), most)

    leaving = _strings(lanes, _starts(lanes, count, rng), length, rng)
    lanes.remove(leaving)
    lanes.offer_new_trips(rng)
    chance = rng.random(leaving.shape, dtype="f4")
    queue = lanes.queue(leaving, _order(lanes, chance, rng))
    lanes.insert(queue, weight, chance < RUIN.blink, rng.uniform(RUIN.least_discount, 1))


def _starts(lanes: Lanes, count: int, rng: np.random.Generator) -> Array:
    """[lane, string]: on each of the trips around a random customer, the stop nearest to it."""
    centre = lanes.node[:, 0] + (rng.random(len(lanes.count)) * lanes.count).astype(int)
    costs = lanes.problem.out_of
    away = costs.take(lanes.place.take(centre)[:, None] * len(costs) + lanes.place)
    away[~lanes.wanted] = NEVER
    nearest = np.full(lanes.home.shape, NEVER, dtype="f4")  # [lane, trip]
    np.minimum.at(nearest.ravel(), lanes.trip.ravel(), away.ravel())
    stops = np.flatnonzero((away == nearest.take(lanes.trip)) & lanes.wanted)
    stop_of = lanes.heads.copy()  # an empty trip has only its head
    stop_of.put(lanes.trip.take(stops), stops)
    return stop_of[lanes.lane, np.argsort(nearest, axis=1, kind="stable")[:, :count]]


def _strings(lanes: Lanes, node: Array, length: int, rng: np.random.Generator) -> Array:
    """[lane, node]: the customers in a run of `length` nodes through each of these."""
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


def _order(lanes: Lanes, chance: Array, rng: np.random.Generator) -> Array:
    """Keys by which the customers go back: at random, the large first, the far, or the near."""
    match np.searchsorted(np.cumsum(RUIN.orders), rng.random()):
        case 0:
            return chance
        case 1:
            return -lanes.need
        case 2:
            return -lanes.reach * (1 + RUIN.blur * chance)
    return lanes.reach
