"""A plan as tables for people: its cost, its sites, every stop, and the use of capacity."""

from collections.abc import Iterator
from itertools import pairwise
from math import fsum
from typing import Any

from elrp.check import needs
from elrp.files.sheets.writing import Sheets
from elrp.instance import Echelon
from elrp.plan import Trips
from elrp.result import Result

MONEY = "#,##0.00"
FORMATS = {"used": "0.0%", "share": "0.0%", "cost": MONEY, "opening cost": MONEY, "leg cost": MONEY}


def plan_tables(result: Result) -> Sheets:
    """The tables by title, each with its header first."""
    instance, plan = result.instance, result.plan
    terms = [(term.replace("_", " "), cost) for term, cost in result.split._asdict().items()]
    bound = [["lower bound", result.bound]] if result.bound is not None else []
    tables: Sheets = {
        "summary": [
            ["item", "value"],
            ["instance", instance.name],
            ["total cost", round(result.cost, 2)],
            *bound,
            ["status", result.status],
            ["method", result.method],
            ["periods", instance.periods],
            ["customers", len(instance.customers)],
            ["open depots", len(plan.trucks)],
            ["open centres", len(plan.vans)],
            *[["notes", instance.notes]] * bool(instance.notes),
            *(["warning about the input", text] for text in instance.input_warnings),
        ],
        "costs": [["term", "cost", "share"]]
        + [[t, cost, cost / (result.cost or 1)] for t, cost in [*terms, ("total", result.cost)]],
        "sites": [
            ["kind", "site", "name", "opening cost", "capacity", "vehicle", "vehicle capacity"]
        ],
        "trips": [
            [
                *("period", "from", "vehicle", "trip", "stop", "place", "name"),
                *("delivered", "load on arrival", "leg cost"),
            ]
        ],
        "capacity": [["period", "kind", "site", "what", "load", "capacity", "used"]],
    }
    levels = (("depot", instance.first, plan.trucks), ("centre", instance.second, plan.vans))
    for kind, echelon, fleet in levels:
        size = {vehicle.id: vehicle.capacity for vehicle in echelon.vehicles}
        tables["sites"] += [
            [kind, s.id, s.name, s.opening_cost, s.capacity, fleet[s.id], size[fleet[s.id]]]
            for s in echelon.facilities
            if s.id in fleet
        ]
    for t, period in enumerate(plan.periods, start=1):
        by_level = zip(
            levels, (period.truck_trips, period.van_trips), needs(instance, plan, t)[::-1]
        )
        for (kind, echelon, fleet), trips, need in by_level:
            tables["trips"] += ([t, *row] for row in _stops(echelon, fleet, trips, need))
            tables["capacity"] += ([t, kind, *row] for row in _use(echelon, fleet, trips, need))
    return tables


def _stops(echelon: Echelon, fleet: dict, trips: Trips, need: dict) -> Iterator[list[Any]]:
    places = {p.id: (row, p.name) for row, p in enumerate([*echelon.facilities, *echelon.stops])}
    for home, tours in trips.items():
        for number, trip in enumerate(tours, start=1):
            for turn, (origin, place) in enumerate(pairwise([home, *trip, home])):
                row, name = places[place]
                is_stop = turn < len(trip)
                stop = [
                    turn + 1 if is_stop else "return",
                    place,
                    name,
                    need[place] if is_stop else 0,
                ]
                on_board, cost = (
                    fsum(need[s] for s in trip[turn:]),
                    echelon.costs[places[origin][0], row],
                )
                yield [home, fleet[home], number, *stop, on_board, float(cost)]


def _use(echelon: Echelon, fleet: dict, trips: Trips, need: dict) -> Iterator[list[Any]]:
    size = {vehicle.id: vehicle.capacity for vehicle in echelon.vehicles}
    for site in (site for site in echelon.facilities if site.id in fleet):
        loads = [fsum(need[stop] for stop in trip) for trip in trips.get(site.id, [])]
        rows = [("the site", fsum(loads), site.capacity)]
        rows += [(f"trip {n}", load, size[fleet[site.id]]) for n, load in enumerate(loads, start=1)]
        yield from ([site.id, what, load, most, load / (most or 1)] for what, load, most in rows)
