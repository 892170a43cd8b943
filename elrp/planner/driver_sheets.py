"""One sheet for each vehicle and period: its stops by name, the amounts, and the running hours."""

from collections.abc import Iterator
from math import fsum
from typing import Any, NamedTuple

from elrp.display import amount
from elrp.instance import Instance, Vehicle
from elrp.language import tr, tr_context, tr_noop, tr_plural
from elrp.plan import Plan
from elrp.planner.sheets.writing import Heading, NewPage
from elrp.trips import Trip, by_vehicle, total_hours, total_load, trips_by_site

TITLES = {
    "truck": tr_noop("{period}: truck {vehicle}, from {site}"),
    "van": tr_noop("{period}: van {vehicle}, from {site}"),
}
CLOCKS_MEAN = tr_noop(
    "Arrive and Leave count from the start of loading. Running adds the earlier trips."
)


class Call(NamedTuple):
    """A stop of a trip, or its return. Hours count from the start of loading."""

    turn: int | str  # the stop's number, or the word for the return
    place: Any
    delivered: float
    on_board: float  # on arrival
    arrival: float
    departure: float


class DriverSheet(NamedTuple):
    """`rows` are under `columns`. Each trip begins with a `Heading`."""

    title: str  # in English, since programs pick a sheet by its words
    details: str
    columns: list[str]
    rows: list[list[Any]]
    shown_title: str  # in the language in use
    kind: str  # "truck" or "van"


def calls(trip: Trip) -> Iterator[Call]:
    """The stops in order, and then the home."""
    clock = trip.vehicle.loading_hours if trip.vehicle else 0
    for turn, stop in enumerate(trip.stops):
        arrival = clock + trip.leg_hours[turn]
        clock = arrival + stop.service_hours
        yield Call(turn + 1, stop, trip.amounts[turn], fsum(trip.amounts[turn:]), arrival, clock)
    yield Call(tr("return"), trip.home, 0, 0, trip.hours, trip.hours)


def driver_sheets(instance: Instance, plan: Plan) -> list[DriverSheet]:
    """Period by period, trucks first. A vehicle that stands still has none."""
    return [
        _sheet(period_name(instance, period - 1), echelon.vehicle_word, vehicle, own)
        for period, echelon, trips in trips_by_site(instance, plan)
        for vehicle, own in by_vehicle(trips).items()
    ]


def as_pages(sheets: list[DriverSheet]) -> list[list[Any]]:
    """The rows of one worksheet that prints each on a page of its own."""
    rows: list[list[Any]] = []
    for sheet in sheets:
        rows += [NewPage([sheet.shown_title]), [sheet.details], Heading(sheet.columns)]
        rows += [*sheet.rows, []]
    return rows or [[tr("No vehicle runs.")]]


def period_name(instance: Instance, t: int) -> str:
    """The planner's own label for period `t` (from 0), or "Period 1"."""
    label = instance.labels[t]
    return tr("Period {number}", number=label) if label.isdigit() else label


def clock_time(hours: float) -> str:
    """7.5 is 7:30."""
    return "{}:{:02}".format(*divmod(round(60 * hours), 60))


def _sheet(period: str, kind: str, vehicle: Vehicle, trips: list[Trip]) -> DriverSheet:
    home = trips[0].home
    gaps = {"period": period, "vehicle": vehicle.id, "site": home.name or home.id}
    load = amount(_shown(total_load(trips)))
    details = tr_plural(
        "{count} trip, {load} to deliver", "{count} trips, {load} to deliver", len(trips), load=load
    )
    columns = [tr_context("on a trip", "Stop"), tr("Place"), tr("Id")]
    columns += [tr("Deliver"), tr("Left on board")]
    if hours := total_hours(trips):
        worked = tr("{time} hours", time=clock_time(hours))
        if vehicle.hours is not None:
            limit = clock_time(vehicle.hours)
            worked = tr("{time} of {limit} hours", time=clock_time(hours), limit=limit)
        details += f", {worked}. " + tr(CLOCKS_MEAN)
        columns += [tr("Arrive"), tr("Leave"), tr_context("hours so far", "Running")]
    columns.append(tr("Received by"))
    rows = list(_rows(vehicle, trips, has_hours=hours > 0))
    title = TITLES[kind]
    return DriverSheet(title.format(**gaps), details, columns, rows, tr(title, **gaps), kind)


def _rows(vehicle: Vehicle, trips: list[Trip], has_hours: bool) -> Iterator[list[Any]]:
    def clocks(*hours: float | None) -> list[str]:
        return ["" if own is None else clock_time(own) for own in hours] if has_hours else []

    loading = vehicle.loading_hours
    before = 0.0  # the hours of the earlier trips
    for number, trip in enumerate(trips, start=1):
        task = tr("Load at {site}", site=trip.home.name or trip.home.id)
        start = [tr("Trip {number}", number=number), task, trip.home.id]
        yield Heading([*start, "", _shown(trip.load), *clocks(None, loading, before + loading)])
        for call in calls(trip):
            stop = [call.turn, call.place.name or call.place.id, call.place.id]
            running = before + call.departure
            if isinstance(call.turn, str):
                yield [*stop, "", "", *clocks(call.arrival, None, running)]
            else:
                amounts = [_shown(call.delivered), _shown(call.on_board - call.delivered)]
                yield [*stop, *amounts, *clocks(call.arrival, call.departure, running)]
        before += trip.hours


def _shown(load: float) -> float:
    """Without the dust that sums of decimals leave."""
    return round(load, 9) + 0.0
