"""A plan: which facilities open, the vehicle of each, and every trip of every period."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from elrp.display import Summarised, amount
from elrp.instance import Echelon, Instance

Trips = dict[str, list[list[str]]]  # facility -> its trips, each a list of stops without the home
MOST_SHOWN = 24


@dataclass(frozen=True)
class Period:
    """The trips of one period. The other fields, for `elrp.road`, run parallel to them."""

    truck_trips: Trips
    van_trips: Trips
    truck_vehicles: dict[str, list[str]] = field(default_factory=dict, repr=False)
    van_vehicles: dict[str, list[str]] = field(default_factory=dict, repr=False)
    truck_amounts: dict[str, list[list[float]]] = field(default_factory=dict, repr=False)
    van_amounts: dict[str, list[list[float]]] = field(default_factory=dict, repr=False)


@dataclass(frozen=True, repr=False)
class Plan(Summarised):
    """A plan by ids, as in its file. `cost` is what it claims: `elrp.check` tests the claim."""

    instance: str
    cost: float
    trucks: dict[str, str]  # open depot -> its truck
    vans: dict[str, str]  # open centre -> its van
    periods: list[Period]

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        trips = [
            (f"period {t}, from {home}", "  |  ".join(" → ".join(trip) for trip in tours))
            for t, period in enumerate(self.periods, start=1)
            for home, tours in [*period.truck_trips.items(), *period.van_trips.items()]
        ]
        if len(trips) > MOST_SHOWN:
            trips[MOST_SHOWN:] = [("…", f"{len(trips) - MOST_SHOWN} more rows in .periods")]
        return f"Plan for {self.instance}, cost {amount(self.cost)}", self.site_rows() + trips

    def site_rows(self) -> list[tuple[str, str]]:
        """The open sites with their vehicles, as rows of a summary."""
        rows = []
        for label, kind in (("open depots", "truck"), ("open centres", "van")):
            sites = (f"{site} ({', '.join(own)})" for site, own in self.fleets(kind).items())
            rows.append((label, ", ".join(sites) or "none"))
        return rows

    def fleets(self, kind: str) -> dict[str, list[str]]:
        """Each open site with all its vehicles of this kind: "truck" or "van"."""
        fleets = {site: [vehicle] for site, vehicle in getattr(self, f"{kind}s").items()}
        for period in self.periods:
            for site, named in getattr(period, f"{kind}_vehicles").items():
                if site in fleets:
                    fleets[site] = list(dict.fromkeys([*fleets[site], *named]))
        return fleets


class Routing(NamedTuple):
    """One echelon of a plan by numbers instead of ids, as the solvers hold it."""

    vehicles: Mapping[int, int]  # open facility -> its vehicle
    trips: Sequence[Iterable[tuple[int, Sequence[int]]]]  # per period: (facility, stops)


def to_plan(instance: Instance, cost: float, first: Routing, second: Routing) -> Plan:
    """Name the numbers of both echelons."""
    trucks, truck_trips = _named(instance.first, first)
    vans, van_trips = _named(instance.second, second)
    periods = [Period(*trips) for trips in zip(truck_trips, van_trips, strict=True)]
    return Plan(instance.name, float(cost), trucks, vans, periods)


def to_routings(instance: Instance, plan: Plan) -> tuple[Routing, Routing]:
    """Number the ids of both echelons: the inverse of `to_plan`."""
    return (
        _numbered(instance.first, plan.trucks, [period.truck_trips for period in plan.periods]),
        _numbered(instance.second, plan.vans, [period.van_trips for period in plan.periods]),
    )


def _named(echelon: Echelon, routing: Routing) -> tuple[dict[str, str], list[Trips]]:
    fleet = {
        echelon.facilities[home].id: echelon.vehicles[vehicle].id
        for home, vehicle in sorted(routing.vehicles.items())
    }
    periods: list[Trips] = []
    for trips in routing.trips:
        periods.append({})
        for home, stops in sorted(trips, key=lambda trip: trip[0]):
            tours = periods[-1].setdefault(echelon.facilities[home].id, [])
            tours.append([echelon.stops[stop].id for stop in stops])
    return fleet, periods


def _numbered(echelon: Echelon, fleet: dict[str, str], periods: list[Trips]) -> Routing:
    facility = {record.id: number for number, record in enumerate(echelon.facilities)}
    vehicle = {record.id: number for number, record in enumerate(echelon.vehicles)}
    stop = {record.id: number for number, record in enumerate(echelon.stops)}
    return Routing(
        {facility[home]: vehicle[name] for home, name in fleet.items()},
        [
            [
                (facility[home], tuple(stop[name] for name in trip))
                for home, tours in trips.items()
                for trip in tours
            ]
            for trips in periods
        ],
    )
