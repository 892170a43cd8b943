"""One sheet for each vehicle and period: its stops by name, the amounts, and the running hours."""

from collections import defaultdict
from collections.abc import Iterator
from math import fsum
from typing import Any, NamedTuple

from elrp.display import amount
from elrp.files.sheets.writing import Heading, NewPage
from elrp.instance import Instance
from elrp.plan import Plan
from elrp.road.drives import Drive, all_drives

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


def calls(drive: Drive) -> Iterator[Call]:
    """The stops in order, and then the home."""
    clock = drive.vehicle.loading_hours if drive.vehicle else 0
    for turn, stop in enumerate(drive.stops):
        arrival = clock + drive.travel[turn]
        clock = arrival + stop.service_hours
        yield Call(turn + 1, stop, drive.amounts[turn], fsum(drive.amounts[turn:]), arrival, clock)
    yield Call("return", drive.home, 0, 0, drive.hours, drive.hours)


def driver_sheets(instance: Instance, plan: Plan) -> list[DriverSheet]:
    """Period by period, trucks first. A vehicle that stands still has none."""
    work: dict[tuple[int, str, Any], list[Drive]] = defaultdict(list)
    for t, kind, drive in all_drives(instance, plan):
        work[t, kind, drive.vehicle].append(drive)
    sheets = []
    for (t, kind, vehicle), drives in work.items():
        home, hours = drives[0].home, fsum(drive.hours for drive in drives)
        title = f"{period_name(instance, t)}: {kind} {vehicle.id}, from {home.name or home.id}"
        load = _shown(fsum(own for drive in drives for own in drive.amounts))
        details = f"{len(drives)} trip{'s' * (len(drives) > 1)}, {amount(load)} to deliver"
        if hours:
            limit = "" if vehicle.hours is None else f" of {clock_time(vehicle.hours)}"
            details += f", {clock_time(hours)}{limit} hours. {CLOCKS_MEAN}"
        columns = [*COLUMNS, *CLOCKS * bool(hours), "Received by"]
        sheets.append(DriverSheet(title, details, columns, list(_rows(drives, bool(hours)))))
    return sheets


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


def _rows(drives: list[Drive], has_hours: bool) -> Iterator[list[Any]]:
    def clocks(*hours: float | None) -> list[str]:
        return ["" if own is None else clock_time(own) for own in hours] * has_hours

    before = 0.0
    for number, drive in enumerate(drives, start=1):
        home, loading = drive.home, drive.vehicle.loading_hours if drive.vehicle else 0
        start = [f"Trip {number}", f"Load at {home.name or home.id}", home.id, ""]
        yield Heading(
            [*start, _shown(fsum(drive.amounts)), *clocks(None, loading, before + loading)]
        )
        for call in calls(drive):
            name, is_home = call.place.name or call.place.id, call.turn == "return"
            amounts = [_shown(call.delivered), _shown(call.on_board - call.delivered)]
            times = clocks(
                call.arrival, None if is_home else call.departure, before + call.departure
            )
            yield [call.turn, name, call.place.id, *(["", ""] if is_home else amounts), *times]
        before += drive.hours


def _shown(load: float) -> float:
    """Without the dust that sums of decimals leave."""
    return round(load, 9) + 0.0
