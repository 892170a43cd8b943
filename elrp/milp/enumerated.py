"""One period's van trips as a choice among all possible ones. Much the stronger, while few."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import fsum
from typing import Any

import numpy as np

from elrp.instance import ROUNDING, Array
from elrp.milp.echelon import EchelonModel
from elrp.milp.model import chosen, total


def groups_that_fit(needs: dict[int, float], capacity: float, most: int) -> list[tuple] | None:
    """Every set of stops that one trip can serve, smaller sets first; None if over `most`."""
    groups: list[tuple] = [()]
    for group in groups:  # the list grows as we go
        room = capacity * ROUNDING - fsum(needs[s] for s in group)
        groups += [(*group, s) for s in needs if needs[s] <= room and (not group or s > group[-1])]
        if len(groups) > most:
            return None
    return groups[1:]


class Enumerated:
    """One binary variable for each facility, kind of vehicle and set of stops that fits."""

    def __init__(self, model: EchelonModel, t: int, needs: dict, groups: list[tuple]) -> None:
        self.costs = model.echelon.costs
        self.shift = len(model.echelon.facilities)  # from a stop's number to its row of the costs
        self.paths: dict[tuple, Array] = {}
        prices = {}
        for group in groups:
            model.whole.require_time()
            load = fsum(needs[s] for s in group)
            tours = self._cheapest_tours(group)
            for f, k in product(model.sites, model.kinds):
                if load <= min(model.capacity[f], model.carries[k]) * ROUNDING:
                    prices[f, k, group] = tours[f] + model.trip_cost[k]
        self.taken = model.variables(f"trip{t}", prices)

        calling = defaultdict(list)
        for (f, k, group), taken in self.taken.items():
            for s in group:
                calling[f, k, s].append(taken)
        for f, s in product(model.sites, needs):
            by_kind = [total(calling[f, k, s]) for k in model.kinds]
            model.add("one_trip", (f, s, t), total(by_kind) == model.serves[f, s, t])
            if len(by_kind) > 1:
                for k in model.kinds:
                    model.add("right_kind", (f, k, s, t), by_kind[k] <= model.runs[f, k, t])
        self.loads = {
            f: total(need * model.serves[f, s, t] for s, need in needs.items()) for f in model.sites
        }
        self.trips = total(self.taken.values())

    def _cheapest_tours(self, group: tuple) -> list[float]:
        """Held and Karp's recursion. `paths[group]` is [last stop, facility]: the cost so far."""
        places = np.array(group) + self.shift
        paths = self.costs[: self.shift, places].T
        if len(group) > 1:
            paths = np.array([self._arrivals(group, n).min(axis=0) for n in range(len(group))])
        self.paths[group] = paths
        return list((paths + self.costs[places, : self.shift]).min(axis=0))

    def _arrivals(self, group: tuple, last: int) -> Array:
        """[stop before, facility]: the cost of visiting the group, ending at its member `last`."""
        rest = group[:last] + group[last + 1 :]
        arcs = self.costs[np.array(rest) + self.shift, group[last] + self.shift]
        return self.paths[rest] + arcs[:, None]

    def read(self, values: Array) -> list[tuple[int, list[int]]]:
        """The trips of a solution, each in its cheapest order."""
        trips = []
        for home, _, group in chosen(self.taken, values):
            stops: list[int] = []
            after = home
            while group:
                onward = self.costs[np.array(group) + self.shift, after]
                last = int((self.paths[group][:, home] + onward).argmin())
                stops.insert(0, group[last])
                after = group[last] + self.shift
                group = group[:last] + group[last + 1 :]
            trips.append((home, stops))
        return trips

    def write(self, kind_at: dict[int, int], trips: list) -> Iterator[tuple[Any, int]]:
        """The variables that these trips set, with their values."""
        return ((self.taken[f, kind_at[f], tuple(sorted(stops))], 1) for f, stops in trips)
