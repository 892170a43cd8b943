"""One sweep of ruin and recreate, after Christiaens and Vanden Berghe (2020).

It removes strings of nearby customers from every lane, and reinserts them greedily.
"""

import numpy as np

from elrp.instance import Array, Instance
from elrp.memetic.lanes import Lanes

REMOVED = 10  # customers in a sweep, roughly
LONGEST_STRING, MOST_STRINGS = 10, 5
NEIGHBOURS = 40
BLINK = 0.02  # the chance of overlooking a position, which varies a greedy insertion


class Sweeper:
    """Sweeps a set of measured lanes. `reach` [lane, node] is how far out each customer lies."""

    def __init__(
        self, instance: Instance, lanes: Lanes, reach: Array, rng: np.random.Generator
    ) -> None:
        self.lanes, self.reach, self.rng = lanes, reach, rng
        self.near = instance.second.nearest[len(instance.centres) :, :NEIGHBOURS]
        stops_per_trip = lanes.wanted.sum() / max((~lanes.empty).sum(), 1)
        self.longest = int(np.clip(stops_per_trip + 1, 2, LONGEST_STRING))

    def sweep(self, weight: Array) -> None:
        """Ruin and recreate every lane, pricing overloads by `weight`."""
        lanes, rng = self.lanes, self.rng
        length = int(rng.integers(1, self.longest + 1))
        count = round(rng.uniform(0.5, 1.5) * REMOVED / length)
        leaving = self._strings(min(max(count, 2), MOST_STRINGS), length)
        lanes.remove(leaving)
        lanes.offer_new_trips(int(rng.integers(1000)))
        chance = rng.random(leaving.shape, dtype="f4")
        # A greedy choice shuns new trips, not knowing that later customers will share them.
        discount = rng.uniform(0.3, 1)
        lanes.insert(lanes.queue(leaving, self._keys(chance)), weight, chance < BLINK, discount)

    def _keys(self, chance: Array) -> Array:
        """Who goes back first: anyone, the large, the far, or the near."""
        draw = self.rng.random()
        if draw < 0.45:
            return chance if draw < 0.25 else -self.lanes.need
        return -self.reach * (1 + 0.7 * chance) if draw < 0.95 else self.reach

    def _strings(self, count: int, length: int) -> Array:
        """[lane, node]: `count` runs of `length` nodes, on the trips around a random customer."""
        lanes, near, rng = self.lanes, self.near, self.rng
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
