"""The checker: the operating rules and the cost, in plain loops that no solver shares.

These are the thesis's rules. Hours, fleets and split loads have theirs in `elrp.road.rules`.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import fsum, inf
from typing import NamedTuple

from elrp.display import amount
from elrp.errors import InputError, listed
from elrp.instance import Echelon, Instance
from elrp.plan import Plan, Trips
from elrp.road.fields import goes_beyond
from elrp.road.rules import road_costs, road_rules, road_strangers
from elrp.violation import LOAD_TOLERANCE, Violation, over_limit

__all__ = ["LOAD_TOLERANCE", "CostSplit", "Violation", "check", "cost_split", "needs"]

COST_TOLERANCE = 1e-6


class CostSplit(NamedTuple):
    """The six terms of equation (1) in its order, then the trip costs, which it lacks."""

    centre_opening: float
    depot_opening: float
    van_use: float
    truck_use: float
    van_travel: float
    truck_travel: float
    van_trips: float
    truck_trips: float

    @property
    def total(self) -> float:
        """The plan's cost."""
        return fsum(self)


def check(instance: Instance, plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks. An empty list means feasible, at the cost it states."""
    if strangers := _strangers(instance, plan):
        return strangers
    rules = road_rules if goes_beyond(instance, plan) else _thesis_rules
    broken, cost = list(rules(instance, plan)), cost_split(instance, plan).total
    if cost < inf and not abs(cost - plan.cost) <= COST_TOLERANCE * max(1, cost):
        message = f"the plan states a cost of {amount(plan.cost)}, but costs {amount(cost)}"
        broken.append(Violation("stated cost", message, amount=plan.cost - cost))
    return broken


def cost_split(instance: Instance, plan: Plan) -> CostSplit:
    """What the plan really costs, term by term, whether or not it is feasible."""
    if strangers := _strangers(instance, plan):
        raise InputError(listed([violation.message for violation in strangers]))
    if goes_beyond(instance, plan):
        vans, trucks = road_costs(instance, plan)
    else:
        vans = _echelon_cost(instance.second, plan.vans, [p.van_trips for p in plan.periods])
        trucks = _echelon_cost(instance.first, plan.trucks, [p.truck_trips for p in plan.periods])
    return CostSplit(*(float(term) for pair in zip(vans, trucks) for term in pair))


def needs(instance: Instance, plan: Plan, period: int) -> tuple[dict[str, float], dict[str, float]]:
    """What each customer, and each centre, that must be visited in a period (from 1) needs."""
    customers = {
        customer.id: customer.demand[period - 1]
        for customer in instance.customers
        if customer.demand[period - 1] > 0 or instance.visit_all
    }
    centres = {
        centre: fsum(customers.get(stop, 0) for trip in tours for stop in trip)
        for centre, tours in plan.periods[period - 1].van_trips.items()
        if tours
    }
    return customers, centres


def _thesis_rules(instance: Instance, plan: Plan) -> Iterator[Violation]:
    yield from _shared_vehicles(plan.trucks)
    yield from _shared_vehicles(plan.vans)
    for t, period in enumerate(plan.periods, start=1):
        customers, centres = needs(instance, plan, t)
        yield from _period_rules(instance.second, plan.vans, period.van_trips, customers, t)
        yield from _period_rules(instance.first, plan.trucks, period.truck_trips, centres, t)


def _strangers(instance: Instance, plan: Plan) -> list[Violation]:
    """Signs that the plan is for another instance, in which case no other rule has a meaning."""
    if len(plan.periods) != instance.periods:
        message = f"the plan has {len(plan.periods)} periods, the instance {instance.periods}"
        return [Violation("horizon", message, amount=len(plan.periods) - instance.periods)]
    found = []
    for echelon, fleet, periods, words in (
        (instance.first, plan.trucks, [p.truck_trips for p in plan.periods], "depot truck centre"),
        (instance.second, plan.vans, [p.van_trips for p in plan.periods], "centre van customer"),
    ):
        homes = [*fleet, *(home for trips in periods for home in trips)]
        stops = [s for trips in periods for tours in trips.values() for trip in tours for s in trip]
        records: tuple = (echelon.facilities, echelon.vehicles, echelon.stops)
        for word, used, known in zip(words.split(), (homes, fleet.values(), stops), records):
            for name in sorted(set(used) - {record.id for record in known}):
                found.append(Violation("unknown id", f"the instance has no {word} {name!r}", name))
    return found or list(road_strangers(instance, plan))


def _shared_vehicles(fleet: dict[str, str]) -> Iterator[Violation]:
    for vehicle, count in Counter(fleet.values()).items():
        if count > 1:
            homes = " and ".join(home for home in fleet if fleet[home] == vehicle)
            yield Violation("shared vehicle", f"{vehicle} belongs to {homes}", vehicle, None, count)


def _period_rules(
    echelon: Echelon, fleet: dict[str, str], trips: Trips, need: dict[str, float], t: int
) -> Iterator[Violation]:
    visits = Counter(stop for tours in trips.values() for trip in tours for stop in trip)
    for stop in echelon.stops:
        found, wanted = visits[stop.id], int(stop.id in need)
        if found != wanted:
            message = f"{stop.id} is visited {found} time{'s' * (found != 1)}, not {wanted}"
            yield Violation("visits", message, stop.id, t, found - wanted)

    vehicles = {vehicle.id: vehicle for vehicle in echelon.vehicles}
    for site in echelon.facilities:
        tours = trips.get(site.id, [])
        loads = [fsum(need.get(stop, 0) for stop in trip) for trip in tours]
        if not all(tours):
            yield Violation("empty trip", f"{site.id} runs a trip with no stop", site.id, t)
        if site.id in fleet:
            for number, load in enumerate(loads, start=1):
                what, vehicle = f"trip {number} from {site.id} carries", vehicles[fleet[site.id]]
                yield from over_limit("vehicle capacity", what, load, vehicle.capacity, site.id, t)
        elif tours:
            message = f"{site.id} runs trips, but is not open and has no vehicle"
            yield Violation("closed facility", message, site.id, t, len(tours))
        what = f"{site.id} handles"
        yield from over_limit("facility capacity", what, fsum(loads), site.capacity, site.id, t)


def _echelon_cost(
    echelon: Echelon, fleet: dict[str, str], periods: list[Trips]
) -> tuple[float, float, float, float]:
    """Opening, vehicle use, travel and trip costs."""
    row = {place.id: i for i, place in enumerate([*echelon.facilities, *echelon.stops])}
    vehicles = {vehicle.id: vehicle for vehicle in echelon.vehicles}
    opening = fsum(site.opening_cost for site in echelon.facilities if site.id in fleet)
    use = travel = per_trip = 0.0
    for trips in periods:
        for home, tours in trips.items():
            if tours and home in fleet:
                use += vehicles[fleet[home]].period_cost
                per_trip += vehicles[fleet[home]].trip_cost * len(tours)
            for trip in tours:
                for origin, destination in pairwise([home, *trip, home]):
                    travel += echelon.costs[row[origin], row[destination]]
    return opening, use, travel, per_trip
