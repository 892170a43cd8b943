"""Nearby customers taken together, so that an estimate costs the same for any number of them."""

from typing import NamedTuple

import numpy as np

from elrp.instance import Array, Instance
from elrp.memetic.tuning import ESTIMATE


class Orders(NamedTuple):
    """What the zones ask for, each as [row, zone]. A single row stands for all."""

    need: Array  # in all
    visits: Array
    largest: Array  # single order
    peak: Array  # what must fit, which is more than `need` where that is an average


class Zones:
    """Each customer belongs to the nearest of some that lie far apart."""

    def __init__(self, instance: Instance, between: Array) -> None:
        self.of = _zone_numbers(between)  # [customer]
        self.count = int(self.of.max()) + 1
        self.weight = instance.demand.sum(axis=1) + 1e-9 * (instance.demand.max() or 1)
        self.need, self.visits = self.total(instance.demand.T), self.total(instance.visited.T)
        self.largest = np.zeros(self.need.shape)  # [period, zone], as the other two
        np.maximum.at(self.largest.T, self.of, instance.demand)

    def total(self, values: Array) -> Array:
        """From [row, customer] to [row, zone]."""
        return np.array([np.bincount(self.of, row, self.count) for row in values])

    def mean(self, values: Array) -> Array:
        """Likewise, weighted by demand."""
        return self.total(values * self.weight) / self.total(self.weight[None])

    def orders(self, periods: list[int]) -> Orders:
        """One row for each of these periods."""
        need = self.need[periods]
        return Orders(need, self.visits[periods], self.largest[periods], need)

    def average(self) -> Orders:
        """The average period, with the peak of the busiest and the largest order of any."""
        need, visits = self.need.mean(axis=0), self.visits.mean(axis=0)
        peak = self.need[self.need.sum(axis=1).argmax()]
        return Orders(need[None], visits[None], self.largest.max(axis=0)[None], peak[None])


def _zone_numbers(between: Array) -> Array:
    if len(between) <= ESTIMATE.zones:
        return np.arange(len(between))
    zone, distance = np.zeros(len(between), dtype=int), between[0].copy()
    for number in range(1, ESTIMATE.zones):
        if not distance.any():
            break
        own = between[distance.argmax()]
        zone[own < distance] = number
        distance = np.minimum(distance, own)
    return np.unique(zone, return_inverse=True)[1]
