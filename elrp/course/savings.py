"""The course's quick router: the savings method of Clarke and Wright, followed by 2-opt.

The game makes all its trips with it, and lesson 3 measures the thesis's trips against it.
"""

from functools import lru_cache
from itertools import combinations, pairwise
from math import fsum
from typing import NamedTuple

from elrp.instance import ROUNDING, Echelon, Instance, Vehicle
from elrp.plan import Plan, to_routings

Orders = tuple[tuple[int, float], ...]  # (stop, what it needs)
Costs = list[list[float]]  # row 0 is the home, and row n is the stop of the nth order


class Route(NamedTuple):
    """One vehicle's trips in one period, and what they cost."""

    trips: tuple[tuple[int, ...], ...]
    cost: float


@lru_cache(maxsize=4096)  # a click in the game leaves the work of most vehicles as it was
def route(echelon: Echelon, home: int, vehicle: Vehicle, orders: Orders) -> Route:
    """Trips that visit every stop. An order that is too large gets a trip of its own."""
    rows = [home, *(len(echelon.facilities) + stop for stop, _ in orders)]
    costs: Costs = echelon.costs[rows][:, rows].tolist()
    needs = [0.0, *(need for _, need in orders)]
    trips = [_two_opt(trip, costs) for trip in _clarke_wright(costs, needs, vehicle)]
    cost = fsum(_length(trip, costs) + vehicle.trip_cost for trip in trips)
    stops = tuple(tuple(orders[row - 1][0] for row in trip) for trip in trips)
    return Route(stops, cost + vehicle.period_cost if trips else 0.0)


def rerouted_travel(instance: Instance, plan: Plan) -> float:
    """What the vans' travel would cost if each centre kept its van and its customers."""
    _, vans = to_routings(instance, plan)
    travel = 0.0
    for period, trips in enumerate(vans.trips):
        for home, van in vans.vehicles.items():
            customers = [stop for centre, trip in trips if centre == home for stop in trip]
            orders = tuple(zip(customers, instance.demand[customers, period]))
            van_without_charges = Vehicle("van", instance.vans[van].capacity)
            travel += route(instance.second, home, van_without_charges, orders).cost
    return travel


def _clarke_wright(costs: Costs, needs: list[float], vehicle: Vehicle) -> list[list[int]]:
    """Give each stop a trip, then join trips end to end, the greatest saving first."""
    stops = range(1, len(needs))
    trip_of = {stop: [stop] for stop in stops}
    # Rounded, so that equal savings are taken in the same order on every machine.
    savings = {
        (a, b): round(costs[a][0] + costs[0][b] - costs[a][b] + vehicle.trip_cost, 6)
        for a, b in combinations(stops, 2)
    }
    for a, b in sorted(savings, key=savings.__getitem__, reverse=True):
        one, other = trip_of[a], trip_of[b]
        are_ends = a in (one[0], one[-1]) and b in (other[0], other[-1])
        if one is other or not are_ends or savings[a, b] < 0:
            continue
        if fsum(needs[stop] for stop in one + other) <= vehicle.capacity * ROUNDING:
            head = one if one[-1] == a else one[::-1]
            tail = other if other[0] == b else other[::-1]
            trip_of |= dict.fromkeys(head + tail, head + tail)
    return [trip for stop, trip in trip_of.items() if trip[0] == stop]


def _two_opt(trip: list[int], costs: Costs) -> list[int]:
    """Reverse any stretch of the trip that makes it cheaper, until none does."""
    length = _length(trip, costs)
    improved = True
    while improved:
        improved = False
        for start, end in combinations(range(len(trip)), 2):
            changed = trip[:start] + trip[start : end + 1][::-1] + trip[end + 1 :]
            if (changed_length := _length(changed, costs)) < length - 1e-6:
                trip, length = changed, changed_length
                improved = True
    return trip


def _length(trip: list[int], costs: Costs) -> float:
    return fsum(costs[here][there] for here, there in pairwise([0, *trip, 0]))
