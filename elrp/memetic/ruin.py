"""One sweep of ruin and recreate, after Christiaens and Vanden Berghe (2020).

It removes strings of nearby customers from every row of a batch, and reinserts them greedily.
"""

import numpy as np

from elrp.instance import Array
from elrp.memetic.batch import NEVER, Batch
from elrp.memetic.tuning import RUIN


def sweep(batch: Batch, weight: Array, rng: np.random.Generator) -> None:
    """Ruin and recreate each row once. `weight` is [row, 2]: the price of each kind of overload."""
    stops_a_trip = batch.count.sum() / max((~batch.empty).sum(), 1)
    longest = int(min(stops_a_trip + 1, RUIN.longest_string))
    length = int(rng.integers(1, max(longest, 2) + 1))
    fewest, most = RUIN.strings
    count = min(max(round(rng.uniform(*RUIN.removed) / length), fewest), most)

    leaving = _strings(batch, _starts(batch, count, rng), length, rng)
    batch.remove(leaving)
    batch.offer_new_trips(rng)
    chance = rng.random(leaving.shape, dtype="f4")
    queue = batch.queue(leaving, _order(batch, chance, rng))
    batch.insert(queue, weight, chance < RUIN.blink, rng.uniform(RUIN.least_discount, 1))


def _starts(batch: Batch, count: int, rng: np.random.Generator) -> Array:
    """[row, string]: on each of the trips around a random customer, the stop nearest to it."""
    centre = batch.node[:, 0] + (rng.random(len(batch.count)) * batch.count).astype(int)
    costs = batch.problem.out_of
    away = costs.take(batch.place.take(centre)[:, None] * len(costs) + batch.place)
    away[~batch.wanted] = NEVER
    nearest = np.full(batch.home.shape, NEVER, dtype="f4")  # [row, trip]
    np.minimum.at(nearest.ravel(), batch.trip.ravel(), away.ravel())
    stops = np.flatnonzero((away == nearest.take(batch.trip)) & batch.wanted)
    stop_of = batch.heads.copy()  # an empty trip has only its head
    stop_of.put(batch.trip.take(stops), stops)
    return stop_of[batch.row, np.argsort(nearest, axis=1, kind="stable")[:, :count]]


def _strings(batch: Batch, node: Array, length: int, rng: np.random.Generator) -> Array:
    """[row, node]: the customers in a run of `length` nodes through each of these."""
    before = np.empty(batch.after.size, dtype=int)
    before[batch.after] = batch.node
    back = rng.integers(length, size=node.shape)
    for step in range(length - 1):
        node = np.where(back > step, before.take(node), node)
    leaving = np.zeros(batch.after.shape, dtype=bool)
    for _ in range(length):
        leaving.put(node, True)
        node = batch.after.take(node)
    return leaving & batch.wanted


def _order(batch: Batch, chance: Array, rng: np.random.Generator) -> Array:
    """Keys by which the customers go back: at random, the large first, the far, or the near."""
    match np.searchsorted(np.cumsum(RUIN.orders), rng.random()):
        case 0:
            return chance
        case 1:
            return -batch.need
        case 2:
            return -batch.reach * (1 + RUIN.blur * chance)
    return batch.reach
