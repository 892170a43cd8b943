"""A plan as the six substrings that the thesis prints (§7.2), and back again.

Places and vehicles go by their position in the instance, from 1. In a column of routes, 0 starts
and ends a trip, -1 stands between two trips, and any further zeros are padding.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from elrp.check import cost_split
from elrp.errors import InputError
from elrp.instance import Echelon, Instance
from elrp.language import tr, tr_noop
from elrp.plan import Plan, Routing, to_plan, to_routings


class Substrings(NamedTuple):
    """Six tables, laid out as Tables 4 to 9."""

    customer_centres: pd.DataFrame  # Table 4: P1, P2, ...; 0 where there is no delivery
    vans: pd.DataFrame  # Table 5: CD, vehicle
    van_routes: pd.DataFrame  # Table 6: CD8 P1, ...
    centre_depots: pd.DataFrame  # Table 7: CD P1, DP P1, ...
    trucks: pd.DataFrame  # Table 8: DP, vehicle
    truck_routes: pd.DataFrame  # Table 9: DP5 P1, ...


def to_substrings(instance: Instance, plan: Plan) -> Substrings:
    """Print a plan the thesis's way."""
    return _tables(len(instance.customers), *to_routings(instance, plan))


def from_substrings(instance: Instance, substrings: Substrings) -> Plan:
    """Read the six substrings, which must agree with each other. The checker prices the plan."""
    periods = instance.periods
    first = _routing(instance.first, substrings.trucks, substrings.truck_routes, "DP", periods)
    second = _routing(instance.second, substrings.vans, substrings.van_routes, "CD", periods)
    implied = _tables(len(instance.customers), first, second)
    if substrings.customer_centres.shape != instance.demand.shape:
        message = tr_noop("the matrix of centres must be {customers} × {periods}")
        raise InputError(tr(message, customers=len(instance.customers), periods=periods))
    differs = substrings.customer_centres.to_numpy() != implied.customer_centres.to_numpy()
    if (differs & instance.visited).any():
        customer, t = np.argwhere(differs & instance.visited)[0]
        message = tr_noop("period {period}: matrix and routes disagree on customer {customer}")
        raise InputError(tr(message, period=t + 1, customer=customer + 1))
    for t in range(periods):
        if disputed := _centre_depot_pairs(substrings, t) ^ _centre_depot_pairs(implied, t):
            message = tr_noop("period {period}: matrix and routes disagree on centre {centre}")
            raise InputError(tr(message, period=t + 1, centre=min(disputed)[0]))
    plan = to_plan(instance, 0, first, second)
    return replace(plan, cost=cost_split(instance, plan).total)


def write_column(trips: Iterable[Sequence[int]]) -> list[int]:
    """[[3, 1], [4]] becomes [0, 3, 1, 0, -1, 0, 4, 0]."""
    return [mark for trip in trips for mark in (-1, 0, *trip, 0)][1:]


def read_column(column: Iterable[int]) -> list[list[int]]:
    """The trips in a column of routes: the inverse of `write_column`."""
    marks = [int(mark) for mark in column]
    trips = [list(run) for is_stop, run in groupby(marks, key=lambda mark: mark > 0) if is_stop]
    written = write_column(trips)
    if marks != written + [0] * (len(marks) - len(written)):
        message = tr_noop("each trip must run from 0 to 0, with -1 between trips: {marks}")
        raise InputError(tr(message, marks=marks))
    return trips


def padded(columns: dict[str, list[int]]) -> pd.DataFrame:
    """Columns of different lengths as one table, filled out with zeros."""
    height = max(map(len, columns.values()), default=0)
    filled = {name: column + [0] * (height - len(column)) for name, column in columns.items()}
    return pd.DataFrame(filled, index=range(1, height + 1), dtype=int)


def _centre_depot_pairs(substrings: Substrings, t: int) -> set[tuple[int, ...]]:
    pairs = substrings.centre_depots.to_numpy()[:, 2 * t : 2 * t + 2].tolist()
    return {tuple(pair) for pair in pairs if any(pair)}


def _tables(customers: int, first: Routing, second: Routing) -> Substrings:
    centres = {}
    depots = {}
    for t, (truck_trips, van_trips) in enumerate(zip(first.trips, second.trips), start=1):
        centre = {stop: home + 1 for home, stops in van_trips for stop in stops}
        centres[f"P{t}"] = [centre.get(customer, 0) for customer in range(customers)]
        depots[f"CD P{t}"] = [stop + 1 for _, stops in truck_trips for stop in stops]
        depots[f"DP P{t}"] = [home + 1 for home, stops in truck_trips for _ in stops]
    return Substrings(
        padded(centres).rename_axis("customer"),
        *_fleet_and_routes(second, "CD"),
        padded(depots),
        *_fleet_and_routes(first, "DP"),
    )


def _fleet_and_routes(routing: Routing, label: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    fleet = {
        label: [home + 1 for home in routing.vehicles],
        "vehicle": [vehicle + 1 for vehicle in routing.vehicles.values()],
    }
    tours: dict[str, list[list[int]]] = {}
    for t, trips in enumerate(routing.trips, start=1):
        for home, stops in trips:
            tours.setdefault(f"{label}{home + 1} P{t}", []).append([stop + 1 for stop in stops])
    return padded(fleet), padded({name: write_column(trips) for name, trips in tours.items()})


def _routing(
    echelon: Echelon, fleet: pd.DataFrame, routes: pd.DataFrame, label: str, periods: int
) -> Routing:
    def index(number: int, count: int, heading: str) -> int:
        if not 1 <= number <= count:
            message = tr_noop("column {heading}: {number} is not among 1 to {count}")
            raise InputError(tr(message, heading=heading, number=number, count=count))
        return number - 1

    sites = len(echelon.facilities)
    stops = len(echelon.stops)
    vehicles = {
        index(home, sites, label): index(vehicle, len(echelon.vehicles), "vehicle")
        for home, vehicle in fleet.to_numpy().tolist()
    }
    if len(vehicles) < len(fleet):
        raise InputError(tr("a {heading} is listed with more than one vehicle", heading=label))
    trips: list[list[tuple[int, list[int]]]] = [[] for _ in range(periods)]
    for name, column in routes.items():
        match = re.fullmatch(rf"{label}(\d+) P(\d+)", str(name))
        if not match:
            message = tr_noop("a column of routes is headed like {example!r}, not {heading!r}")
            raise InputError(tr(message, example=label + "8 P1", heading=name))
        home = index(int(match[1]), sites, name)
        t = index(int(match[2]), periods, name)
        for trip in read_column(column):
            trips[t].append((home, [index(stop, stops, name) for stop in trip]))
    return Routing(vehicles, trips)
