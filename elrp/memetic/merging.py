"""Taking the best of each region from several individuals.

Where two individuals serve the same group of customers by different trips, either version of that
region can be used, whatever happens elsewhere. So gains made in different children add up.
"""

from collections.abc import Iterator
from math import fsum

from elrp.instance import ROUNDING
from elrp.memetic.individual import Individual, assemble
from elrp.memetic.network import Chain, Trip
from elrp.memetic.problem import Problem, Routed


def merged(problem: Problem, base: Individual, donors: list[Individual]) -> Individual:
    """The base, which must be feasible, with every region that a donor serves for less."""
    network, supplies, periods = base.network, list(base.network.supplies), list(base.periods)
    for t, period in enumerate(problem.periods):
        mix = _Mix(problem, problem.chain(network.fleet, supplies[t]), period, periods[t].trips)
        for donor in donors:
            mix.take_from(donor.periods[t].trips)
        if (trips := list(mix.trips)) != periods[t].trips:
            supply = problem.supply_for(supplies[t], trips)
            routed = problem.with_trucks(network, supply, period, Routed(trips, mix.cost(trips), 0))
            if not routed.overload and routed.cost < periods[t].cost:
                supplies[t], periods[t] = supply, routed
    return assemble(problem, network._replace(supplies=tuple(supplies)), periods, base.guess)


class _Mix:
    """The trips of one period, as they improve."""

    def __init__(self, problem: Problem, chain: Chain, period: int, trips: list[Trip]) -> None:
        self.problem, self.period, self.trips = problem, period, dict.fromkeys(trips)
        self.links = {link.centre: link for link in chain.links}
        self.room: dict[tuple, float] = {}
        for link in chain.links:
            limits = link.capacity, link.truck_capacity, link.depot_capacity
            for key, most in zip(self._keys(link.centre), limits):
                self.room[key] = ROUNDING * most
        self.room = self._room_after([], trips)

    def cost(self, trips: list[Trip]) -> float:
        travel = self.problem.travel
        return fsum(travel(trip) + self.links[trip[0]].trip_cost for trip in trips)

    def take_from(self, donor: list[Trip]) -> None:
        offered = set(donor)
        ours = [trip for trip in self.trips if trip not in offered]
        for old, new in _regions(ours, [trip for trip in donor if trip not in self.trips]):
            is_served = all(centre in self.links for centre, _ in new)
            if not is_served or self.cost(new) >= self.cost(old):
                continue
            room = self._room_after(old, new)
            fits = all(self._load(t) <= self.links[t[0]].van_capacity * ROUNDING for t in new)
            if fits and min(room.values()) >= 0:
                for trip in old:
                    del self.trips[trip]
                self.trips |= dict.fromkeys(new)
                self.room = room

    def _load(self, trip: Trip) -> float:
        need = self.problem.needs[self.period]
        return fsum(need[stop] for stop in trip[1])

    def _keys(self, centre: int) -> list[tuple[str, int]]:
        link = self.links[centre]
        return [("centre", centre), ("truck trip", link.truck_trip), ("depot", link.depot)]

    def _room_after(self, old: list[Trip], new: list[Trip]) -> dict[tuple, float]:
        room = dict(self.room)
        for sign, trips in ((1, old), (-1, new)):
            for trip in trips:
                load = self._load(trip)
                for key in self._keys(trip[0]):
                    room[key] += sign * load
        return room


def _regions(ours: list[Trip], theirs: list[Trip]) -> Iterator[tuple[list[Trip], list[Trip]]]:
    """The smallest groups of our trips and of theirs that serve the same customers."""
    our_trip = {stop: trip for trip in ours for stop in trip[1]}
    their_trip = {stop: trip for trip in theirs for stop in trip[1]}
    while our_trip:
        old, new, waiting = list[Trip](), list[Trip](), [next(iter(our_trip))]
        while waiting:
            stop = waiting.pop()
            for trip_of, group in ((our_trip, old), (their_trip, new)):
                if trip := trip_of.get(stop):
                    group.append(trip)
                    waiting += trip[1]
                    for own in trip[1]:
                        del trip_of[own]
        yield old, new
