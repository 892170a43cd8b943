"""From a site's trips to the work of each of its vehicles, in plain loops."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil, fsum, inf
from typing import NamedTuple

from elrp.instance import ROUNDING, Array, Echelon, Vehicle
from elrp.memetic.fleets import VehicleGroup
from elrp.memetic.tuning import EXTENSIONS

Needs = Mapping[int, float] | Sequence[float]  # by stop


class TimedTrip(NamedTuple):
    """One trip, with what it leaves at each stop and how long it takes."""

    stops: tuple[int, ...]
    amounts: tuple[float, ...]
    hours: float


class Schedule(NamedTuple):
    """The work of one site in one period: its trips as given, and then its full loads."""

    trips: list[TimedTrip]
    vehicles: list[int]  # for each trip: a position in the group
    cost: float
    overload: float


def full_loads(need: float, capacity: float) -> int:
    """The full vehicle loads that go to a stop before its last load, which is never empty."""
    return min(max(ceil(need / capacity - 1e-10) - 1, 0), EXTENSIONS.most_loads) if capacity else 0


def cut_to_fit(stops: tuple[int, ...], need: Needs, truck: Vehicle) -> list[tuple[int, ...]]:
    """Cut a truck trip wherever the next stop's last load does not fit."""
    trips: list[tuple[int, ...]] = []
    load = inf
    for stop in stops:
        left = need[stop] - full_loads(need[stop], truck.capacity) * truck.capacity
        if load + left > truck.capacity * ROUNDING:
            trips.append(())
            load = 0
        trips[-1] += (stop,)
        load += left
    return trips


class Scheduler:
    """Shares the trips of one echelon among vehicles. In `costs`, closed roads are very dear."""

    def __init__(
        self, echelon: Echelon, costs: Array, times: Array | None, split: bool, typical_need: float
    ) -> None:
        self.echelon, self.costs, self.times, self.split = echelon, costs, times, split
        self.service = [vars(stop)["service_hours"] for stop in echelon.stops]
        self.typical_need = typical_need
        self.per_hour = typical_need  # the overload that an hour of overtime counts as
        self.route = lru_cache(200_000)(self._route)

    def schedule(
        self, home: int, group: VehicleGroup, trips: list[tuple[int, ...]], need: Needs
    ) -> Schedule:
        """The trips and any full loads, shared among as few of the group as will do."""
        vehicle = group.vehicle
        loaded = []  # (stops, amounts) of each trip
        full_trips = []
        for stops in trips:
            amounts = []
            for stop in stops:
                full = full_loads(need[stop], vehicle.capacity) if self.split else 0
                amounts.append(need[stop] - full * vehicle.capacity)
                full_trips += [((stop,), (vehicle.capacity,))] * full
            loaded.append((stops, tuple(amounts)))

        costs, timed = [], []
        overload = overtime = 0.0
        for stops, left in loaded + full_trips:
            cost, hours, closed = self.route(home, stops)
            costs.append(cost + vehicle.trip_cost)
            timed.append(TimedTrip(stops, left, hours + vehicle.loading_hours))
            overload += _excess(fsum(left), vehicle.capacity) + closed * self.typical_need
            overtime += _excess(timed[-1].hours, vehicle.longest_trip)
        limit = inf if vehicle.hours is None else vehicle.hours * ROUNDING
        late, used, vehicles = share_out([trip.hours for trip in timed], limit, group.size)
        overload += (overtime + late) * self.per_hour
        return Schedule(timed, vehicles, fsum(costs) + used * vehicle.period_cost, overload)

    def _route(self, home: int, stops: tuple[int, ...]) -> tuple[float, float, int]:
        """Its cost, its hours without loading, and the closed roads on it."""
        first = len(self.echelon.facilities)
        legs = list(pairwise([home, *(first + stop for stop in stops), home]))
        driving = [] if self.times is None else [self.times.item(leg) for leg in legs]
        hours = fsum([*driving, *(self.service[stop] for stop in stops)])
        closed = sum(self.echelon.costs.item(leg) == inf for leg in legs)
        return fsum(self.costs.item(leg) for leg in legs), hours, closed


def share_out(hours: list[float], limit: float, size: int) -> tuple[float, int, list[int]]:
    """The overtime, the vehicles used, and each trip's vehicle, by the better of two first fits.

    The first takes the trips as they come. A batch lists them vehicle by vehicle, so it needs no
    more vehicles than the batch did. The second takes the longest first.
    """
    if size == 1 or fsum(hours) <= limit:
        return max(fsum(hours) - limit, 0), int(bool(hours)), [0] * len(hours)
    as_given = list(range(len(hours)))
    longest_first = sorted(as_given, key=lambda trip: -hours[trip])
    return min(_first_fit(hours, order, limit, size) for order in (as_given, longest_first))


def _first_fit(
    hours: list[float], order: list[int], limit: float, size: int
) -> tuple[float, int, list[int]]:
    worked, vehicles = [0.0] * size, [0] * len(hours)
    for trip in order:
        fitting = (n for n in range(size) if worked[n] + hours[trip] <= limit)
        vehicles[trip] = next(fitting, worked.index(min(worked)))
        worked[vehicles[trip]] += hours[trip]
    return fsum(max(own - limit, 0) for own in worked), len(set(vehicles)), vehicles


def _excess(used: float, limit: float) -> float:
    return max(used - limit * ROUNDING, 0)
