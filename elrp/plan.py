"""A plan: which facilities open, the vehicle of each, and every trip of every period."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from elrp.display import Summarised, amount
from elrp.instance import Echelon, Instance
from elrp.language import tr, tr_context, tr_plural

StopLists = dict[str, list[list[str]]]  # for each facility, the stops of each of its trips
MOST_SHOWN = 24


@dataclass(frozen=True)
class Period:
    """The trips of one period.

    The other fields are extensions, which run parallel to the trips: the vehicle of each where a
    site has several, and the amount left at each stop where loads are split.
    """

    truck_trips: StopLists
    van_trips: StopLists
    truck_vehicles: dict[str, list[str]] = field(default_factory=dict, repr=False)
    van_vehicles: dict[str, list[str]] = field(default_factory=dict, repr=False)
    truck_amounts: dict[str, list[list[float]]] = field(default_factory=dict, repr=False)
    van_amounts: dict[str, list[list[float]]] = field(default_factory=dict, repr=False)

    def trips(self, kind: str) -> StopLists:
        """The trips of this kind of vehicle: "truck" or "van"."""
        return self.truck_trips if kind == "truck" else self.van_trips

    def vehicles(self, kind: str) -> dict[str, list[str]]:
        """The vehicles that are named for those trips."""
        return self.truck_vehicles if kind == "truck" else self.van_vehicles

    def amounts(self, kind: str) -> dict[str, list[list[float]]]:
        """The amounts that are given for those trips."""
        return self.truck_amounts if kind == "truck" else self.van_amounts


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
            (
                tr("period {period}, from {site}", period=t, site=home),
                "  |  ".join(" → ".join(trip) for trip in tours),
            )
            for t, period in enumerate(self.periods, start=1)
            for home, tours in [*period.truck_trips.items(), *period.van_trips.items()]
        ]
        if len(trips) > MOST_SHOWN:
            more = len(trips) - MOST_SHOWN
            rest = tr_plural("{count} more row in .periods", "{count} more rows in .periods", more)
            trips[MOST_SHOWN:] = [("…", rest)]
        title = tr(
            "Plan for {instance}, cost {cost}", instance=self.instance, cost=amount(self.cost)
        )
        return title, self.site_rows() + trips

    def site_rows(self) -> list[tuple[str, str]]:
        """The open sites with their vehicles, as rows of a summary."""
        rows = []
        for label, kind in ((tr("open depots"), "truck"), (tr("open centres"), "van")):
            sites = (f"{site} ({', '.join(own)})" for site, own in self.fleets(kind).items())
            rows.append((label, ", ".join(sites) or tr_context("sites", "none")))
        return rows

    def open_sites(self, kind: str) -> dict[str, str]:
        """Each open site with its first vehicle of this kind: "truck" or "van"."""
        return self.trucks if kind == "truck" else self.vans

    def fleets(self, kind: str) -> dict[str, list[str]]:
        """Each open site with all its vehicles of this kind."""
        fleets = {site: [vehicle] for site, vehicle in self.open_sites(kind).items()}
        for period in self.periods:
            for site, named in period.vehicles(kind).items():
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


def _named(echelon: Echelon, routing: Routing) -> tuple[dict[str, str], list[StopLists]]:
    fleet = {
        echelon.facilities[home].id: echelon.vehicles[vehicle].id
        for home, vehicle in sorted(routing.vehicles.items())
    }
    periods: list[StopLists] = []
    for trips in routing.trips:
        periods.append({})
        for home, stops in sorted(trips, key=lambda trip: trip[0]):
            tours = periods[-1].setdefault(echelon.facilities[home].id, [])
            tours.append([echelon.stops[stop].id for stop in stops])
    return fleet, periods


def _numbered(echelon: Echelon, fleet: dict[str, str], periods: list[StopLists]) -> Routing:
    facility = echelon.facility_number
    vehicles = {facility[home]: echelon.vehicle_number[name] for home, name in fleet.items()}
    numbered: list[list[tuple[int, tuple[int, ...]]]] = []
    for trips in periods:
        numbered.append([])
        for home, tours in trips.items():
            for trip in tours:
                stops = tuple(echelon.stop_number[name] for name in trip)
                numbered[-1].append((facility[home], stops))
    return Routing(vehicles, numbered)
