"""From a site's trips to the work of each of its vehicles, in plain loops."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil, fsum, inf
from typing import NamedTuple

from elrp.instance import ROUNDING, Array, Echelon
from elrp.memetic.fleets import Team
from elrp.memetic.tuning import ROAD

Needs = Mapping[int, float] | Sequence[float]  # by stop


class Drive(NamedTuple):
    """One trip as it is driven."""

    stops: tuple[int, ...]
    amounts: tuple[float, ...]
    hours: float


class Roster(NamedTuple):
    """One site in one period. The drives are its trips as given, and then its full loads."""

    drives: list[Drive]
    vehicles: list[int]  # for each drive: a position in the team
    cost: float
    overload: float


def full_loads(need: float, capacity: float) -> int:
    """How many go before the remainder, which is never empty."""
    return min(max(ceil(need / capacity - 1e-10) - 1, 0), ROAD.most_loads) if capacity else 0


class Crews:
    """One echelon. `costs` are finite, with closed roads very dear."""

    def __init__(
        self, echelon: Echelon, costs: Array, times: Array | None, split: bool, typical_need: float
    ) -> None:
        self.echelon, self.costs, self.times, self.split = echelon, costs, times, split
        self.service = [vars(stop)["service_hours"] for stop in echelon.stops]
        self.typical_need = typical_need
        self.per_hour = typical_need  # the overload that an hour of overtime counts as
        self.route = lru_cache(200_000)(self._route)

    def roster(self, home: int, team: Team, trips: list[tuple[int, ...]], need: Needs) -> Roster:
        """The trips and any full loads, shared among as few of the team as will do."""
        vehicle, drives, loads = team.vehicle, [], []
        for stops in trips:
            amounts = []
            for stop in stops:
                full = full_loads(need[stop], vehicle.capacity) if self.split else 0
                amounts.append(need[stop] - full * vehicle.capacity)
                loads += [((stop,), (vehicle.capacity,))] * full
            drives.append((stops, tuple(amounts)))

        costs, driven, overload, overtime = [], [], 0.0, 0.0
        for stops, left in drives + loads:
            cost, hours, closed = self.route(home, stops)
            costs.append(cost + vehicle.trip_cost)
            driven.append(Drive(stops, left, hours + vehicle.loading_hours))
            overload += _excess(fsum(left), vehicle.capacity) + closed * self.typical_need
            overtime += _excess(driven[-1].hours, vehicle.longest_trip)
        limit = inf if vehicle.hours is None else vehicle.hours * ROUNDING
        late, used, vehicles = share_out([drive.hours for drive in driven], limit, team.size)
        overload += (overtime + late) * self.per_hour
        return Roster(driven, vehicles, fsum(costs) + used * vehicle.period_cost, overload)

    def within_capacity(self, team: Team, stops: tuple[int, ...], need: Needs) -> list[tuple]:
        """A truck trip, cut wherever the next remainder does not fit."""
        capacity, trips, load = team.vehicle.capacity, list[tuple](), inf
        for stop in stops:
            left = need[stop] - full_loads(need[stop], capacity) * capacity
            if load + left > capacity * ROUNDING:
                trips, load = [*trips, ()], 0
            trips[-1], load = (*trips[-1], stop), load + left
        return trips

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

    The first takes the trips as they come. Lanes list them vehicle by vehicle, so it needs no
    more vehicles than the lanes did. The second takes the longest first.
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
