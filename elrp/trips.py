"""A plan's trips, looked up in the instance: the vehicle, amounts, costs and hours of each.

A plan holds only ids. The checker, and all that reports on a plan, read it through this file. No
solver's search does.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import fsum
from typing import Any, NamedTuple

from elrp.instance import Echelon, Facility, Instance, Vehicle
from elrp.plan import Plan


class Trip(NamedTuple):
    """One trip. `leg_costs` and `leg_hours` have an entry for each leg, the way home included."""

    home: Facility
    vehicle: Vehicle | None  # None if the home is not open
    stops: list[Any]  # customers for a van, and centres for a truck
    amounts: list[float]  # what it leaves at each stop
    leg_costs: list[float]
    leg_hours: list[float]

    @property
    def load(self) -> float:
        """What it carries as it leaves."""
        return fsum(self.amounts)

    @property
    def hours(self) -> float:
        """Loading, driving and visits."""
        loading = self.vehicle.loading_hours if self.vehicle else 0
        visits = [stop.service_hours for stop in self.stops]
        return fsum([loading, *self.leg_hours, *visits])


class Deliveries(NamedTuple):
    """What one echelon must deliver in one period, and the trips that the plan has for it."""

    echelon: Echelon
    period: int  # from 1
    needs: dict[str, float]  # of each stop that must be visited
    trips: dict[str, list[Trip]]  # of each facility that runs any

    def every_trip(self) -> list[Trip]:
        """The trips of all those facilities, in one list."""
        return [trip for trips in self.trips.values() for trip in trips]

    def loads(self) -> dict[str, float]:
        """What each of those facilities hands out."""
        return {home: total_load(trips) for home, trips in self.trips.items()}


def deliveries(instance: Instance, plan: Plan, period: int) -> tuple[Deliveries, Deliveries]:
    """Those of the vans, and of the trucks, in a period (from 1)."""
    orders = {
        customer.id: customer.demand[period - 1]
        for customer in instance.customers
        if customer.demand[period - 1] > 0 or instance.visit_all
    }
    vans = _look_up(instance.second, plan, period, orders)
    trucks = _look_up(instance.first, plan, period, vans.loads())
    return vans, trucks


def trips_by_site(instance: Instance, plan: Plan) -> Iterator[tuple[int, Echelon, list[Trip]]]:
    """The trips of one facility in one period (from 1), for each in turn. Trucks come first."""
    for period in range(1, instance.periods + 1):
        vans, trucks = deliveries(instance, plan, period)
        for part in (trucks, vans):
            for trips in part.trips.values():
                yield period, part.echelon, trips


def by_vehicle(trips: list[Trip]) -> dict[Vehicle, list[Trip]]:
    """The same trips, grouped by the vehicle that runs them. One without a vehicle is left out."""
    groups: dict[Vehicle, list[Trip]] = {}
    for trip in trips:
        if trip.vehicle:
            groups.setdefault(trip.vehicle, []).append(trip)
    return groups


def total_load(trips: list[Trip]) -> float:
    """What the trips deliver together."""
    return fsum(amount for trip in trips for amount in trip.amounts)


def total_hours(trips: list[Trip]) -> float:
    """How long the trips last together."""
    return fsum(trip.hours for trip in trips)


def _look_up(echelon: Echelon, plan: Plan, period: int, needs: dict[str, float]) -> Deliveries:
    planned = plan.periods[period - 1]
    kind = echelon.vehicle_word
    trips: dict[str, list[Trip]] = {}
    for home, stop_lists in planned.trips(kind).items():
        # Unless the plan says otherwise, a site uses its one vehicle and leaves each whole need.
        vehicles: list[Any] | None = planned.vehicles(kind).get(home)
        if not vehicles:
            vehicles = [plan.open_sites(kind).get(home)] * len(stop_lists)
        amounts = planned.amounts(kind).get(home)
        if not amounts:
            amounts = [[needs.get(stop, 0) for stop in stops] for stops in stop_lists]
        for vehicle, stops, left in zip(vehicles, stop_lists, amounts):
            trips.setdefault(home, []).append(_trip(echelon, home, vehicle, stops, left))
    return Deliveries(echelon, period, needs, trips)


def _trip(
    echelon: Echelon, home: str, vehicle: str | None, stops: list[str], amounts: list[float]
) -> Trip:
    home_row = echelon.facility_number[home]
    numbers = [echelon.stop_number[stop] for stop in stops]
    rows = [len(echelon.facilities) + number for number in numbers]
    legs = list(pairwise([home_row, *rows, home_row]))
    times = echelon.times
    return Trip(
        echelon.facilities[home_row],
        None if vehicle is None else echelon.vehicles[echelon.vehicle_number[vehicle]],
        [echelon.stops[number] for number in numbers],
        amounts,
        [echelon.costs.item(leg) for leg in legs],
        [0.0] * len(legs) if times is None else [times.item(leg) for leg in legs],
    )
