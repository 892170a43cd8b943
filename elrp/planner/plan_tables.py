"""A plan as tables for people: its cost, its sites, every stop, and the use of capacity."""

from collections.abc import Iterator
from typing import Any

from elrp.instance import Echelon, Facility
from elrp.planner.compare import Comparison, Rows
from elrp.planner.driver_sheets import as_pages, calls, driver_sheets
from elrp.planner.sheets.writing import Sheets, workbook
from elrp.result import Result
from elrp.trips import Trip, by_vehicle, deliveries, total_hours, total_load, trips_by_site

MONEY = "#,##0.00"
FORMATS = {"used": "0.0%", "share": "0.0%", "cost": MONEY, "opening cost": MONEY, "leg cost": MONEY}
FORMATS |= {"hours into the trip": "0.00"}


def plan_tables(result: Result) -> Sheets:
    """The tables by title, each with its header first."""
    tables = {"summary": _summary(result)}
    if isinstance(result, Comparison):
        tables |= result.tables()
    tables["costs"] = _costs(result)
    tables["sites"] = _sites(result)
    tables["trips"] = _trips(result)
    tables["capacity"] = _capacity(result)
    if result.instance.period_labels:
        labels = result.instance.labels
        for header, *body in (tables["trips"], tables["capacity"]):
            header.append("period label")
            for row in body:
                row.append(labels[row[0] - 1])
    return tables


def plan_workbook(result: Result) -> bytes:
    """Those tables as an .xlsx file, with the drivers' sheets after them."""
    drivers = as_pages(driver_sheets(result.instance, result.plan))
    return workbook(plan_tables(result) | {"drivers": drivers}, FORMATS)


def _summary(result: Result) -> Rows:
    instance = result.instance
    rows: Rows = [
        ["item", "value"],
        ["instance", instance.name],
        ["total cost", round(result.cost, 2)],
    ]
    if result.bound is not None:
        rows.append(["lower bound", result.bound])
    rows += [
        ["status", result.status],
        ["method", result.method],
        ["periods", instance.periods],
        ["customers", len(instance.customers)],
        ["open depots", len(result.plan.trucks)],
        ["open centres", len(result.plan.vans)],
    ]
    if instance.notes:
        rows.append(["notes", instance.notes])
    return rows + [["warning about the input", text] for text in instance.input_warnings]


def _costs(result: Result) -> Rows:
    rows: Rows = [["term", "cost", "share"]]
    for term, cost in (result.split._asdict() | {"total": result.cost}).items():
        rows.append([term.replace("_", " "), cost, cost / (result.cost or 1)])
    return rows


def _open_sites(result: Result, echelon: Echelon) -> list[Facility]:
    opened = result.plan.open_sites(echelon.vehicle_word)
    return [site for site in echelon.facilities if site.id in opened]


def _sites(result: Result) -> Rows:
    rows: Rows = [
        ["kind", "site", "name", "opening cost", "capacity", "vehicle", "vehicle capacity"]
    ]
    for echelon in (result.instance.first, result.instance.second):
        fleets = result.plan.fleets(echelon.vehicle_word)
        for site in _open_sites(result, echelon):
            names = fleets[site.id]
            largest = max(v.capacity for v in echelon.vehicles if v.id in names)
            row = [echelon.site_word, site.id, site.name, site.opening_cost, site.capacity]
            rows.append([*row, ", ".join(names), largest])
    return rows


def _trips(result: Result) -> Rows:
    rows: Rows = [["period", "from", "vehicle", "trip", "stop", "place", "name"]]
    rows[0] += ["delivered", "load on arrival", "leg cost", "hours into the trip"]
    has_hours = False
    for period, _, trips in trips_by_site(result.instance, result.plan):
        has_hours |= total_hours(trips) > 0
        for number, trip in enumerate(trips, start=1):
            which = [period, trip.home.id, trip.vehicle and trip.vehicle.id, number]
            for call, cost in zip(calls(trip), trip.leg_costs):
                stop = [call.turn, call.place.id, call.place.name, call.delivered, call.on_board]
                rows.append([*which, *stop, cost, round(call.arrival, 6)])
    return rows if has_hours else [row[:-1] for row in rows]


def _capacity(result: Result) -> Rows:
    rows: Rows = [["period", "kind", "site", "what", "load", "capacity", "used"]]
    for period in range(1, result.instance.periods + 1):
        vans, trucks = deliveries(result.instance, result.plan, period)
        for part in (trucks, vans):
            for site in _open_sites(result, part.echelon):
                which = [period, part.echelon.site_word, site.id]
                for what, used, limit in _limits(site, part.trips.get(site.id, [])):
                    rows.append([*which, what, used, limit, used / (limit or 1)])
    return rows


def _limits(site: Facility, trips: list[Trip]) -> Iterator[tuple[str, float, Any]]:
    """Each limit's name, how much of it is used, and its size."""
    yield "the site", total_load(trips), site.capacity
    for number, trip in enumerate(trips, start=1):
        if trip.vehicle:
            yield f"trip {number}", trip.load, trip.vehicle.capacity
    for vehicle, own in by_vehicle(trips).items():
        if vehicle.hours is not None:
            yield f"hours of {vehicle.id}", round(total_hours(own), 6), vehicle.hours
