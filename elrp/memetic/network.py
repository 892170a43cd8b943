"""A network: the open sites, their kinds of vehicle, and each period's truck trips.

Once the network is fixed, each period is a routing problem for the vans alone, in which a
delivery draws on a chain of limits: its van trip, its centre, that centre's truck trip, its depot.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from math import fsum
from typing import NamedTuple

import numpy as np

from elrp.instance import Instance
from elrp.sites import Sites

Trip = tuple[int, tuple[int, ...]]  # (home, stops)
Supply = tuple[Trip, ...]  # the truck trips of one period
Fleet = tuple[tuple[int, int], ...]  # (open facility, kind of vehicle)


class Network(NamedTuple):
    """Everything but the van trips. Equal networks compare equal, as all their parts are sorted."""

    trucks: Fleet
    vans: Fleet
    supplies: tuple[Supply, ...]  # by period

    @property
    def fleet(self) -> tuple[Fleet, Fleet]:
        """What all periods share."""
        return self.trucks, self.vans


class Chain(NamedTuple):
    """One period of a network as the vans see it. Each list has one entry for each centre."""

    centres: list[int]
    van_capacity: list[float]
    trip_cost: list[float]
    capacity: list[float]  # of the centre,
    truck_capacity: list[float]  # of its truck trip,
    depot_capacity: list[float]  # and of its depot
    truck_trip: list[int]  # the first centre on the same truck trip,
    depot: list[int]  # and the first with the same depot
    throughput: float  # the most that can reach the vans
    cost: float  # the truck trips, and the use of all vehicles


class Problem:
    """The instance in the forms that the search reads most often."""

    def __init__(self, instance: Instance, choice: Sites) -> None:
        self.instance, self.choice = instance, choice
        self.totals = instance.demand.sum(axis=0)
        self.truck_costs = instance.truck_costs.tolist()
        self.trucks = [instance.trucks[kind[0]] for kind in instance.first.kinds]
        self.vans = [instance.vans[kind[0]] for kind in instance.second.kinds]
        self.typical_need = float(
            instance.demand[instance.demand > 0].mean() if any(self.totals) else 1
        )
        self.tour = lru_cache(100_000)(self._tour)
        self.chain = lru_cache(20_000)(self._chain)

    def opening_cost(self, network: Network) -> float:
        """What the open sites cost, once for the whole horizon."""
        depots, centres = self.instance.depots, self.instance.centres
        return fsum(depots[d].opening_cost for d, _ in network.trucks) + fsum(
            centres[r].opening_cost for r, _ in network.vans
        )

    def supply(self, trips: Iterable[tuple[int, Iterable[int]]]) -> Supply:
        """Truck trips, each put in a good order, without the empty ones."""
        groups = ((depot, frozenset(centres)) for depot, centres in trips)
        return tuple(sorted((depot, self.tour(depot, group)) for depot, group in groups if group))

    def _tour(self, depot: int, centres: frozenset[int]) -> tuple[int, ...]:
        """Insert each centre where it is cheapest, then move and reverse until nothing helps."""
        shift = len(self.instance.depots)
        tour: list[int] = []
        for centre in sorted(centres):
            options = ([*tour[:i], centre + shift, *tour[i:]] for i in range(len(tour) + 1))
            tour = min(options, key=lambda option: self._length(depot, option))
        while 2 < len(tour) <= 12:  # longer truck trips are rare, and dear to polish
            options = (
                option
                for j in range(2, len(tour) + 1)
                for i in range(j - 1)
                for part in (
                    tour[i:j][::-1],
                    [*tour[i + 1 : j], tour[i]],
                    [tour[j - 1], *tour[i : j - 1]],
                )
                for option in [tour[:i] + part + tour[j:]]
            )
            best = min(options, key=lambda option: self._length(depot, option))
            if self._length(depot, best) >= self._length(depot, tour):
                break
            tour = best
        return tuple(place - shift for place in tour)

    def _length(self, depot: int, places: list[int]) -> float:
        return fsum(self.truck_costs[i][j] for i, j in pairwise([depot, *places, depot]))

    def _chain(self, fleet: tuple[Fleet, Fleet], supply: Supply) -> Chain:
        instance, peak = self.instance, float(self.totals.max())
        truck_at, van_at = dict(fleet[0]), dict(fleet[1])
        rows: list[tuple] = []
        first_of: dict[int, int] = {}
        sent: dict[int, float] = {}
        cost = 0.0
        for depot, centres in supply:
            truck, trip = self.trucks[truck_at[depot]], len(rows)
            cost += truck.trip_cost + truck.period_cost * (depot not in first_of)
            cost += self._length(depot, [len(instance.depots) + centre for centre in centres])
            first_of.setdefault(depot, trip)
            above = min(truck.capacity, peak), min(instance.depots[depot].capacity, peak)
            taken = 0.0
            for centre in centres:
                van, room = self.vans[van_at[centre]], min(instance.centres[centre].capacity, peak)
                own = centre, min(van.capacity, peak), van.trip_cost, room
                rows.append((*own, *above, trip, first_of[depot]))
                cost += van.period_cost
                taken += room
            sent[depot] = min(sent.get(depot, 0) + min(taken, above[0]), above[1])
        columns = map(list, zip(*rows)) if rows else [[]] * 8
        return Chain._make([*columns, fsum(sent.values()), cost])


class Chains:
    """Many chains as arrays [lane, centre], padded to one width with centres that are not `real`.

    `limits` is [lane, 3 × centre]: the centres, then truck trips, then depots. `draws_on` is
    [3, lane, centre]: the column of `limits` that each centre uses at each of those levels.
    """

    def __init__(self, chains: list[Chain]) -> None:
        self.count = np.array([len(chain.centres) for chain in chains])
        width = max(int(self.count.max()), 1)
        self.real = np.arange(width) < self.count[:, None]
        table = np.zeros((8, *self.real.shape))
        fields = list(zip(*chains))[:8]  # the lists with an entry for each centre
        table[:, self.real] = [[x for values in field for x in values] for field in fields]
        self.centres, self.van_capacity, self.trip_cost = table[0].astype(int), table[1], table[2]
        self.limits = np.hstack(list(table[3:6]))
        own = np.broadcast_to(np.arange(width), self.real.shape)
        self.draws_on = np.array([own, table[6] + width, table[7] + 2 * width], dtype=int)
        self.largest = table[[1, 3, 4, 5]].min(axis=0)  # the largest single order that gets through
