"""The instance in the forms that the search reads most often."""

from collections.abc import Iterable
from copy import copy
from functools import lru_cache
from itertools import pairwise
from math import fsum
from typing import NamedTuple, Self

import numpy as np

from elrp.instance import ROUNDING, Array, Echelon, Instance
from elrp.memetic.batch import Batch
from elrp.memetic.fleets import VehiclePool
from elrp.memetic.network import Chain, Chains, Fleet, Link, Network, Supply, Trip, supplied
from elrp.memetic.regions import Regions
from elrp.memetic.trucks import good_tour, length
from elrp.memetic.tuning import ESTIMATE
from elrp.memetic.zones import Orders, Zones
from elrp.plan import Plan, Routing, to_plan, to_routings
from elrp.sites import Sites

PeriodWeights = dict[int, float]  # the periods that are searched, and how many each stands for


class Routed(NamedTuple):
    """The van trips of one period, with a cost and an overload."""

    trips: list[Trip]
    cost: float
    overload: float


class Problem:
    """An instance, the sites that may open, and the `horizon` that is searched."""

    batch_type: type[Batch] = Batch
    kept: Plan | None = None  # whose sites and vehicles may not change

    def __init__(self, instance: Instance, choice: Sites) -> None:
        self.instance, self.choice = instance, choice
        self.horizon: PeriodWeights = dict.fromkeys(range(instance.periods), 1)
        self.trucks, self.vans = VehiclePool(instance.first), VehiclePool(instance.second)
        self.totals = instance.demand.sum(axis=0)
        self.needs = instance.demand.T.tolist()  # [period][customer]
        orders = instance.demand[instance.demand > 0]
        self.typical_need = float(orders.mean()) if orders.size else 1.0
        self.customers_of = [set(np.flatnonzero(own).tolist()) for own in instance.visited.T]

        self.truck_costs = self.usable(instance.truck_costs).tolist()
        self.van_costs, centres = self.usable(instance.van_costs), len(instance.centres)
        # [place, place] in single precision, which is quicker. The last place is a free dummy.
        self.out_of = np.pad(self.van_costs.astype("f4"), (0, 1))
        np.fill_diagonal(self.out_of, 0)
        is_symmetric = np.array_equal(self.out_of, self.out_of.T)
        self.into = self.out_of if is_symmetric else self.out_of.T.copy()
        self.between = self.out_of[centres:-1, centres:-1]  # [customer, customer]
        self.round_trip = self.round_trips()
        self.zones = Zones(instance, self.between)
        self.zone_trip = self.zones.mean(self.round_trip).astype("f4")
        self.regions = Regions(self.zone_trip)
        self.tour = lru_cache(100_000)(self._tour)
        self.travel = lru_cache(100_000)(self._travel)
        self.chain = lru_cache(20_000)(self._chain)

    @property
    def periods(self) -> list[int]:
        """Those of the horizon, in the order in which a network lists its supplies."""
        return list(self.horizon)

    def on(self, horizon: PeriodWeights) -> Self:
        """The same problem for other periods."""
        other = copy(self)
        other.horizon = horizon
        return other

    def over_horizon(self, by_period: Iterable[float]) -> float:
        """The total of one value for each period that is searched."""
        return fsum(weight * value for weight, value in zip(self.horizon.values(), by_period))

    def opening_cost(self, network: Network) -> float:
        """What the open sites cost, once for the whole horizon."""
        depots, centres = network.sites
        sites = [self.instance.depots[d] for d in depots]
        sites += [self.instance.centres[r] for r in centres]
        return fsum(site.opening_cost for site in sites)

    def supply(self, trips: Iterable[tuple[int, Iterable[int]]]) -> Supply:
        """Truck trips, each put in a good order, without the empty ones."""
        groups = ((depot, frozenset(centres)) for depot, centres in trips)
        return tuple(sorted((depot, self.tour(depot, group)) for depot, group in groups if group))

    def supply_for(self, supply: Supply, trips: list[Trip]) -> Supply:
        """The truck trips, less their calls at centres that send out no van."""
        working = {centre for centre, _ in trips}
        if working == supplied(supply):
            return supply
        return self.supply((depot, working.intersection(centres)) for depot, centres in supply)

    def payload(self, at: Chains) -> Array:
        """[row, link]: a van seldom leaves full, as the room left is too small for an order."""
        return np.maximum(at.largest - ESTIMATE.van_gap * self.typical_need, at.largest / 2)

    # From here to `_travel` is what `extensions.problem` overrides.

    def usable(self, costs: Array) -> Array:
        """The arcs' costs as the search counts them."""
        return costs

    def round_trips(self) -> Array:
        """[centre, customer]: the way out and back."""
        costs, centres = self.van_costs, len(self.instance.centres)
        return costs[:centres, centres:] + costs[centres:, :centres].T

    def most_for_a_stop(self, capacity: float) -> float:
        """What vehicles of this capacity can bring to one stop in a period."""
        return min(capacity, float(self.totals.max()))

    def fits(self, link: Link, period: int, stops: tuple[int, ...]) -> bool:
        """Whether one van trip can serve these customers."""
        return fsum(map(self.needs[period].__getitem__, stops)) <= link.van_capacity * ROUNDING

    def adjust_estimate(self, at: Chains, orders: Orders, costs: Array, limits: Array) -> None:
        """Add what other rules cost to an estimate's `costs` [row, link, zone] and `limits`."""

    def with_trucks(self, network: Network, supply: Supply, period: int, vans: Routed) -> Routed:
        """The vans' trips, with the cost and the overload of the whole period."""
        return vans._replace(cost=vans.cost + self.chain(network.fleet, supply).cost)

    def as_plan(self, network: Network, periods: list[Routed], cost: float) -> Plan:
        """By ids, each site with a vehicle of its own."""

        def vehicles(echelon: Echelon, fleet: Fleet) -> dict[int, int]:
            free = [iter(kind) for kind in echelon.kinds]
            return {site: next(free[kind]) for site, kind in fleet}

        first = Routing(vehicles(self.instance.first, network.trucks), network.supplies)
        second = Routing(vehicles(self.instance.second, network.vans), [p.trips for p in periods])
        return to_plan(self.instance, cost, first, second)

    def from_plan(self, plan: Plan) -> tuple[Network, list[list[Trip]]]:
        """The network of a plan and its van trips, in the periods that are searched."""

        def fleet(pool: VehiclePool, routing: Routing) -> Fleet:
            echelon = pool.echelon
            kind_of = {vehicle: k for k, own in enumerate(echelon.kinds) for vehicle in own}
            sizes = {site: len(own) for site, own in plan.fleets(echelon.vehicle_word).items()}
            return tuple(
                (site, pool.number_of(kind_of[vehicle], sizes[echelon.facilities[site].id]))
                for site, vehicle in sorted(routing.vehicles.items())
            )

        first, second = to_routings(self.instance, plan)
        trucks, vans = fleet(self.trucks, first), fleet(self.vans, second)
        supplies = tuple(tuple(sorted(_each_once(first.trips[t]))) for t in self.periods)
        return Network(trucks, vans, supplies), [_each_once(second.trips[t]) for t in self.periods]

    def _travel(self, trip: Trip) -> float:
        centre, stops = trip
        path = [centre, *(len(self.instance.centres) + stop for stop in stops), centre]
        return fsum(map(self.van_costs.item, pairwise(path)))

    def _tour(self, depot: int, centres: frozenset[int]) -> tuple[int, ...]:
        shift = len(self.instance.depots)
        places = good_tour(self.truck_costs, depot, [shift + centre for centre in sorted(centres)])
        return tuple(place - shift for place in places)

    def _chain(self, fleet: tuple[Fleet, Fleet], supply: Supply) -> Chain:
        instance, peak = self.instance, float(self.totals.max())  # no limit need be higher
        truck_at, van_at = dict(fleet[0]), dict(fleet[1])
        links: list[Link] = []
        first_of: dict[int, int] = {}
        sent: dict[int, float] = {}
        cost = 0.0
        for depot, centres in supply:
            truck, start = self.trucks.groups[truck_at[depot]].vehicle, len(links)
            if depot not in first_of:
                first_of[depot], sent[depot] = start, 0
                cost += truck.period_cost
            places = [len(instance.depots) + centre for centre in centres]
            cost += truck.trip_cost + length(self.truck_costs, depot, places)
            truckload = self.most_for_a_stop(truck.capacity)
            stock = min(instance.depots[depot].capacity, peak)
            for centre in centres:
                van = self.vans.groups[van_at[centre]].vehicle
                cost += van.period_cost
                own = centre, van_at[centre], self.most_for_a_stop(van.capacity), van.trip_cost
                limits = min(instance.centres[centre].capacity, peak), truckload, stock
                links.append(Link(*own, truck.capacity, *limits, start, first_of[depot]))
            taken = fsum(link.capacity for link in links[start:])
            sent[depot] = min(sent[depot] + min(taken, truckload), stock)
        return Chain(links, fsum(sent.values()), cost)


def _each_once(trips: Iterable[tuple[int, Iterable[int]]]) -> list[Trip]:
    """Where a plan visits a stop several times, keep the visit on its longest trip."""
    seen: set[int] = set()
    kept = []
    for home, stops in sorted(((h, tuple(s)) for h, s in trips), key=lambda trip: -len(trip[1])):
        if new := tuple(stop for stop in stops if stop not in seen):
            kept.append((home, new))
            seen.update(new)
    return kept
