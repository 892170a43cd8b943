"""A plan as tables for people: its cost, its sites, every stop, and the use of capacity."""

from collections.abc import Iterator
from typing import Any

from elrp.instance import Echelon, Facility
from elrp.language import in_language, tr, tr_context, tr_noop
from elrp.planner.compare import Comparison, Rows
from elrp.planner.driver_sheets import as_pages, calls, driver_sheets
from elrp.planner.sheets.writing import Sheets, workbook
from elrp.result import Result, term_names
from elrp.shipped_notes import shown_notes
from elrp.trips import Trip, by_vehicle, deliveries, total_hours, total_load, trips_by_site

SITE_WORDS = {"depot": tr_noop("depot"), "centre": tr_noop("centre")}


def plan_tables(result: Result) -> Sheets:
    """The tables by title, each with its header first. They are in English, for code to query."""
    with in_language("en"):
        return shown_tables(result)


def shown_tables(result: Result) -> Sheets:
    """The same tables in the language in use, still under their English titles."""
    tables = {tr_noop("summary"): _summary(result)}
    if isinstance(result, Comparison):
        tables |= result.tables()
    tables[tr_noop("costs")] = _costs(result)
    tables[tr_noop("sites")] = _sites(result)
    tables[tr_noop("trips")] = _trips(result)
    tables[tr_noop("capacity")] = _capacity(result)
    if result.instance.period_labels:
        labels = result.instance.labels
        for header, *body in (tables["trips"], tables["capacity"]):
            header.append(tr("period label"))
            for row in body:
                row.append(labels[row[0] - 1])
    return tables


def number_formats() -> dict[str, str]:
    """Excel's format for the columns that need one, by their headings in `shown_tables`."""
    formats = dict.fromkeys([tr("cost"), tr("opening cost"), tr("leg cost")], "#,##0.00")
    formats |= dict.fromkeys([tr("used"), tr_context("of the cost", "share")], "0.0%")
    return formats | {tr("hours into the trip"): "0.00"}


def plan_workbook(result: Result) -> bytes:
    """Those tables as an .xlsx file, with the drivers' sheets after them."""
    sheets = {tr(title): rows for title, rows in shown_tables(result).items()}
    sheets[tr("drivers")] = as_pages(driver_sheets(result.instance, result.plan))
    return workbook(sheets, number_formats())


def _summary(result: Result) -> Rows:
    instance = result.instance
    rows: Rows = [
        [tr("item"), tr("value")],
        [tr("instance"), instance.name],
        [tr("total cost"), round(result.cost, 2)],
    ]
    if result.bound is not None:
        rows.append([tr("lower bound"), result.bound])
    rows += [
        [tr("status"), result.status],
        [tr("method"), result.method],
        [tr("periods"), instance.periods],
        [tr("customers"), len(instance.customers)],
        [tr("open depots"), len(result.plan.trucks)],
        [tr("open centres"), len(result.plan.vans)],
    ]
    if instance.notes:
        rows.append([tr("notes"), shown_notes(instance.notes)])
    return rows + [[tr("warning about the input"), text] for text in instance.input_warnings]


def _costs(result: Result) -> Rows:
    rows: Rows = [[tr("term"), tr("cost"), tr_context("of the cost", "share")]]
    for term, cost in [*zip(term_names(), result.split), (tr("total"), result.cost)]:
        rows.append([term, cost, cost / (result.cost or 1)])
    return rows


def _open_sites(result: Result, echelon: Echelon) -> list[Facility]:
    opened = result.plan.open_sites(echelon.vehicle_word)
    return [site for site in echelon.facilities if site.id in opened]


def _sites(result: Result) -> Rows:
    rows: Rows = [[tr("kind"), tr("site"), tr("name"), tr("opening cost"), tr("capacity")]]
    rows[0] += [tr("vehicle"), tr("vehicle capacity")]
    for echelon in (result.instance.first, result.instance.second):
        fleets = result.plan.fleets(echelon.vehicle_word)
        for site in _open_sites(result, echelon):
            names = fleets[site.id]
            largest = max(v.capacity for v in echelon.vehicles if v.id in names)
            which = [tr(SITE_WORDS[echelon.site_word]), site.id, site.name]
            rows.append([*which, site.opening_cost, site.capacity, ", ".join(names), largest])
    return rows


def _trips(result: Result) -> Rows:
    rows: Rows = [[tr("period"), tr_context("a trip's home", "from"), tr("vehicle"), tr("trip")]]
    rows[0] += [tr_context("on a trip", "stop"), tr("place"), tr("name"), tr("delivered")]
    rows[0] += [tr("load on arrival"), tr("leg cost"), tr("hours into the trip")]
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
    rows: Rows = [[tr("period"), tr("kind"), tr("site"), tr("what")]]
    rows[0] += [tr("load"), tr("capacity"), tr("used")]
    for period in range(1, result.instance.periods + 1):
        vans, trucks = deliveries(result.instance, result.plan, period)
        for part in (trucks, vans):
            for site in _open_sites(result, part.echelon):
                which = [period, tr(SITE_WORDS[part.echelon.site_word]), site.id]
                for what, used, limit in _limits(site, part.trips.get(site.id, [])):
                    rows.append([*which, what, used, limit, used / (limit or 1)])
    return rows


def _limits(site: Facility, trips: list[Trip]) -> Iterator[tuple[str, float, Any]]:
    """Each limit's name, how much of it is used, and its size."""
    yield tr("the site"), total_load(trips), site.capacity
    for number, trip in enumerate(trips, start=1):
        if trip.vehicle:
            yield tr("trip {number}", number=number), trip.load, trip.vehicle.capacity
    for vehicle, own in by_vehicle(trips).items():
        if vehicle.hours is not None:
            what = tr("hours of {vehicle}", vehicle=vehicle.id)
            yield what, round(total_hours(own), 6), vehicle.hours
