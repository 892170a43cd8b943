"""One sheet for each vehicle and period: its stops by name, the amounts, and the running hours."""

from collections.abc import Iterator
from math import fsum
from typing import Any, NamedTuple

from elrp.display import amount
from elrp.instance import Instance, Vehicle
from elrp.plan import Plan
from elrp.planner.sheets.writing import Heading, NewPage
from elrp.trips import Trip, by_vehicle, total_hours, total_load, trips_by_site

COLUMNS = ["Stop", "Place", "Id", "Deliver", "Left on board"]
CLOCKS = ["Arrive", "Leave", "Running"]
CLOCKS_MEAN = "Arrive and Leave count from the start of loading. Running adds the earlier trips."


class Call(NamedTuple):
    """A stop of a trip, or its return. Hours count from the start of loading."""

    turn: int | str
    place: Any
    delivered: float
    on_board: float  # on arrival
    arrival: float
    departure: float


class DriverSheet(NamedTuple):
    """`rows` are under `columns`. Each trip begins with a `Heading`."""

    title: str
    details: str
    columns: list[str]
    rows: list[list[Any]]


def calls(trip: Trip) -> Iterator[Call]:
    """The stops in order, and then the home."""
    clock = trip.vehicle.loading_hours if trip.vehicle else 0
    for turn, stop in enumerate(trip.stops):
        arrival = clock + trip.leg_hours[turn]
        clock = arrival + stop.service_hours
        yield Call(turn + 1, stop, trip.amounts[turn], fsum(trip.amounts[turn:]), arrival, clock)
    yield Call("return", trip.home, 0, 0, trip.hours, trip.hours)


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
        rows += [NewPage([sheet.title]), [sheet.details], Heading(sheet.columns), *sheet.rows, []]
    return rows or [["No vehicle runs."]]


def period_name(instance: Instance, t: int) -> str:
    """The planner's own label for period `t` (from 0), or "Period 1"."""
    label = instance.labels[t]
    return f"Period {label}" if label.isdigit() else label


def clock_time(hours: float) -> str:
    """7.5 is 7:30."""
    return "{}:{:02}".format(*divmod(round(60 * hours), 60))


def _sheet(period: str, kind: str, vehicle: Vehicle, trips: list[Trip]) -> DriverSheet:
    home = trips[0].home
    title = f"{period}: {kind} {vehicle.id}, from {home.name or home.id}"
    load = _shown(total_load(trips))
    details = f"{len(trips)} trip{'s' if len(trips) > 1 else ''}, {amount(load)} to deliver"
    columns = COLUMNS
    if hours := total_hours(trips):
        limit = "" if vehicle.hours is None else f" of {clock_time(vehicle.hours)}"
        details += f", {clock_time(hours)}{limit} hours. {CLOCKS_MEAN}"
        columns = COLUMNS + CLOCKS
    rows = _rows(vehicle, trips, has_hours=hours > 0)
    return DriverSheet(title, details, [*columns, "Received by"], list(rows))


def _rows(vehicle: Vehicle, trips: list[Trip], has_hours: bool) -> Iterator[list[Any]]:
    def clocks(*hours: float | None) -> list[str]:
        return ["" if own is None else clock_time(own) for own in hours] if has_hours else []

    loading = vehicle.loading_hours
    before = 0.0  # the hours of the earlier trips
    for number, trip in enumerate(trips, start=1):
        start = [f"Trip {number}", f"Load at {trip.home.name or trip.home.id}", trip.home.id]
        yield Heading([*start, "", _shown(trip.load), *clocks(None, loading, before + loading)])
        for call in calls(trip):
            stop = [call.turn, call.place.name or call.place.id, call.place.id]
            running = before + call.departure
            if call.turn == "return":
                yield [*stop, "", "", *clocks(call.arrival, None, running)]
            else:
                amounts = [_shown(call.delivered), _shown(call.on_board - call.delivered)]
                yield [*stop, *amounts, *clocks(call.arrival, call.departure, running)]
        before += trip.hours


def _shown(load: float) -> float:
    """Without the dust that sums of decimals leave."""
    return round(load, 9) + 0.0
