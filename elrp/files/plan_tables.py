"""A plan as tables for people: its cost, its sites, every stop, and the use of capacity."""

from collections import defaultdict
from collections.abc import Iterator
from math import fsum
from typing import Any

from elrp.files.driver_sheets import calls
from elrp.files.sheets.writing import Sheets
from elrp.planner.today import Comparison
from elrp.result import Result
from elrp.road.drives import KINDS, Drive, all_drives, echelon_of

MONEY = "#,##0.00"
FORMATS = {"used": "0.0%", "share": "0.0%", "cost": MONEY, "opening cost": MONEY, "leg cost": MONEY}
FORMATS |= {"hours into the trip": "0.00"}
SITE_OF = {"truck": "depot", "van": "centre"}


def plan_tables(result: Result) -> Sheets:
    """The tables by title, each with its header first."""
    instance = result.instance
    terms = [(term.replace("_", " "), cost) for term, cost in result.split._asdict().items()]
    work: dict[tuple[int, str, str], list[Drive]] = defaultdict(list)
    for t, kind, drive in all_drives(instance, result.plan):
        work[t, kind, drive.home.id].append(drive)
    trips: list[list[Any]] = [["period", "from", "vehicle", "trip", "stop", "place", "name"]]
    trips[0] += ["delivered", "load on arrival", "leg cost", "hours into the trip"]
    for (t, _, _), drives in work.items():
        trips += ([t + 1, *row] for row in _stops(drives))
    if not any(drive.hours for drives in work.values() for drive in drives):
        trips = [row[:-1] for row in trips]
    capacity: list[list[Any]] = [["period", "kind", "site", "what", "load", "capacity", "used"]]
    for t in range(instance.periods):
        for kind, site, _ in _open_sites(result):
            rows = _use(site, work.get((t, kind, site.id), []))
            capacity += ([t + 1, SITE_OF[kind], site.id, *row] for row in rows)
    for header, *body in (trips, capacity) if instance.period_labels else ():
        header.append("period label")
        for row in body:
            row.append(instance.labels[row[0] - 1])

    return {
        "summary": _summary(result),
        **(result.tables() if isinstance(result, Comparison) else {}),
        "costs": [["term", "cost", "share"]]
        + [[t, cost, cost / (result.cost or 1)] for t, cost in [*terms, ("total", result.cost)]],
        "sites": _sites(result),
        "trips": trips,
        "capacity": capacity,
    }


def _summary(result: Result) -> list[list[Any]]:
    instance, plan = result.instance, result.plan
    return [
        ["item", "value"],
        ["instance", instance.name],
        ["total cost", round(result.cost, 2)],
        *[["lower bound", result.bound]] * (result.bound is not None),
        ["status", result.status],
        ["method", result.method],
        ["periods", instance.periods],
        ["customers", len(instance.customers)],
        ["open depots", len(plan.trucks)],
        ["open centres", len(plan.vans)],
        *[["notes", instance.notes]] * bool(instance.notes),
        *(["warning about the input", text] for text in instance.input_warnings),
    ]


def _open_sites(result: Result) -> Iterator[tuple[str, Any, list[Any]]]:
    """Each with its kind of vehicle, and its vehicles."""
    for kind in KINDS:
        echelon, fleets = echelon_of(result.instance, kind), result.plan.fleets(kind)
        vehicles = {vehicle.id: vehicle for vehicle in echelon.vehicles}
        for site in (site for site in echelon.facilities if site.id in fleets):
            yield kind, site, [vehicles[name] for name in fleets[site.id]]


def _sites(result: Result) -> list[list[Any]]:
    rows = [["kind", "site", "name", "opening cost", "capacity", "vehicle", "vehicle capacity"]]
    for kind, site, own in _open_sites(result):
        fleet = [", ".join(vehicle.id for vehicle in own), max(v.capacity for v in own)]
        rows.append([SITE_OF[kind], site.id, site.name, site.opening_cost, site.capacity, *fleet])
    return rows


def _stops(drives: list[Drive]) -> Iterator[list[Any]]:
    for number, drive in enumerate(drives, start=1):
        trip = [drive.home.id, drive.vehicle and drive.vehicle.id, number]
        for call, cost in zip(calls(drive), drive.costs):
            stop = [call.turn, call.place.id, call.place.name]
            yield [*trip, *stop, call.delivered, call.on_board, cost, round(call.arrival, 6)]


def _use(site: Any, drives: list[Drive]) -> Iterator[list[Any]]:
    rows = [("the site", fsum(own for d in drives for own in d.amounts), site.capacity)]
    for number, drive in enumerate(drives, start=1):
        if drive.vehicle:
            rows.append((f"trip {number}", fsum(drive.amounts), drive.vehicle.capacity))
    for vehicle in dict.fromkeys(drive.vehicle for drive in drives):
        if vehicle and vehicle.hours is not None:
            worked = fsum(drive.hours for drive in drives if drive.vehicle is vehicle)
            rows.append((f"hours of {vehicle.id}", round(worked, 6), vehicle.hours))
    yield from ([what, load, most, load / (most or 1)] for what, load, most in rows)
