"""From sheets to an instance and its account, or to one list of all that is wrong with them."""

from collections import Counter
from dataclasses import replace
from typing import Any

from elrp.files.account import Account
from elrp.files.disk import MOST_PLACES, require_size
from elrp.instance import GROUPS, MATRICES, Customer, Facility, Instance, Vehicle
from elrp.planner.sheets import units, words
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.demand import Demand
from elrp.planner.sheets.demand_layout import demand_table
from elrp.planner.sheets.grid import Grid
from elrp.planner.sheets.headers import Table
from elrp.planner.sheets.names import identify
from elrp.planner.sheets.rows import body
from elrp.planner.sheets.settings import Settings
from elrp.planner.sheets.straight_lines import Groups
from elrp.planner.sheets.summaries import Summaries
from elrp.planner.sheets.tables import TEXT, Record, read_records, records_table
from elrp.planner.sheets.timing import Timing
from elrp.planner.sheets.today import read_today
from elrp.planner.sheets.travel import Travel
from elrp.planner.sheets.values import as_text

PLACES = ("depots", "centres", "customers")


def read_instance(grids: list[Grid], name: str) -> Instance:
    """The instance alone."""
    return read_sheets(grids, name).instance


def read_sheets(grids: list[Grid], name: str) -> Account:
    """The account of a set of sheets. `name` serves if the settings give none."""
    cells = Cells()
    sheets = identify(cells, grids)
    found = {g: records_table(cells, sheets[g], g) for g in GROUPS if g in sheets}
    tables = {group: table for group, table in found.items() if table}
    demand = _find_demand(cells, sheets)
    settings = Settings(cells, sheets.get("settings"))
    cells.is_checked = settings.values.get("numbers_checked", False)
    stated = [*(demand.stated() if demand else ()), *_stated(tables), *settings.rates]
    units.compare(cells, stated, demand.period_length() if demand else "")

    groups = _read_groups(cells, tables, demand)
    require_size(sum(len(groups.get(group, ())) for group in PLACES))
    sound = {g: records for g, records in groups.items() if not cells.problems(sheets[g])}
    if demand:
        customers = _spellings(sound, ["customers"])
        strangers = set(demand.summaries.labels.values()) - set(customers) if customers else ()
        demand.read(demand.summaries.separate(cells, customers, strangers), customers or None)
    places = _spellings(groups, PLACES)
    today = read_today(cells, tables, groups, {g: _spellings(groups, [g]) for g in PLACES})
    matrices = [m for m, pair in MATRICES.items() if sound.keys() >= set(pair)]
    levels = [Timing(Travel(cells, tables, sheets, groups, m, places)) for m in matrices]
    cells.finish()

    _cross_check(cells, sheets, sound, demand)
    units.compare_currencies(cells, stated)
    travel = _travel(cells, sheets, settings, levels)
    fleets = {g: _vehicles(cells, sheets[g], groups[g]) for g in ("trucks", "vans") if g in groups}
    cells.raise_problems()

    assert demand
    needs, numbers = demand.totals(), [str(t + 1) for t in range(len(demand.labels))]
    cells.notes += [("encoding", f"{g.name}: {g.encoding}") for g in sheets.values() if g.encoding]
    warnings, left_out, used = cells.close(grids)
    instance = Instance(
        settings.values.get("name") or name,
        [_facility(**record.values) for record in groups["depots"].values()],
        [_facility(**record.values) for record in groups["centres"].values()],
        [Customer(demand=tuple(needs[id_]), **r.values) for id_, r in groups["customers"].items()],
        fleets["trucks"],
        fleets["vans"],
        travel["truck_costs"],
        travel["van_costs"],
        settings.values.get("visit_all", False),
        settings.values.get("notes", ""),
        travel.get("truck_times"),
        travel.get("van_times"),
        settings.values.get("split", False),
        () if demand.labels == numbers else tuple(demand.labels),
        input_warnings=tuple(warnings),
    )
    total = sum(len(row) for grid in grids for row in grid.rows.values())
    cells.note("cells", f"{used:,} used, {total - used:,} left out")
    return Account(instance, cells.notes, left_out, today)


def _travel(
    cells: Cells, sheets: dict[str, Grid], settings: Settings, levels: list[Timing]
) -> dict[str, Any]:
    """The matrices of costs and of times, by name."""
    found: dict[str, Any] = {}
    for level in levels:
        costs = found[level.travel.matrix] = level.travel.costs(settings)
        if f"{level.travel.vehicle}s" in level.travel.groups:
            found[level.name] = level.times(settings, costs)
    taken = [arcs.grid for level in levels for arcs in (level.arcs, level.travel.arcs) if arcs]
    for shared in ("distances", "times"):
        if shared in sheets and sheets[shared] not in taken:
            why = "not read: it must name the places of an echelon that has no sheet of its own"
            cells.set_rest_aside(sheets[shared], why, warn=True)
    if "road_factor" in settings.at and not any(own.travel.uses_straight_lines for own in levels):
        text = "the road factor is not used, as no distance comes from coordinates"
        cells.warn(settings.grid, [settings.at["road_factor"]], text)
    return found


def _facility(max_vehicles: float = 1, **values: Any) -> Facility:
    return Facility(**values, max_vehicles=int(max_vehicles))


def _find_demand(cells: Cells, sheets: dict[str, Grid]) -> Demand | None:
    rows = sheets["customers"].rows.values() if "customers" in sheets else ()
    customers = {as_text(value) for row in rows for value in row.values()}
    if "demand" not in sheets or not (table := demand_table(cells, sheets["demand"], customers)):
        return None
    demand = Demand(cells, table)
    return None if cells.problems(table.grid) else demand


def _stated(tables: dict[str, Table]) -> list[units.Stated]:
    return [
        units.Stated(table.grid, table.header, column, name, table.labels[column])
        for table in tables.values()
        for name, column in table.columns.items()
        if name not in TEXT
    ]


def _read_groups(cells: Cells, tables: dict[str, Table], demand: Demand | None) -> Groups:
    groups = {}
    for group, table in tables.items():
        numeric = [column for name, column in table.columns.items() if name not in TEXT]
        summaries = Summaries(table, body(cells, table), numeric)
        real = _with_demand(demand.summaries) if demand and group == "customers" else set()
        if records := read_records(cells, table, group, summaries.separate(cells, real)):
            groups[group] = records
    return groups


def _with_demand(demand: Summaries) -> set[str]:
    """A customer may be called Suma or Total Care, if its demand is no sum of the others'."""
    real = set()
    for row, label in demand.labels.items():
        kind = demand.kinds.get(row)
        says_total = words.is_total(label) and "total" in words.plain(label)
        if not kind or (not says_total and demand.share(row, kind) != 1):
            real.add(label)
    return real


def _spellings(groups: Groups, names: tuple[str, ...] | list[str]) -> dict[str, str]:
    """The id for each id, and for each name that only one place has."""
    places = [r.values for name in names for r in groups.get(name, {}).values()]
    counts = Counter(place.get("name") for place in places)
    by_name = {p["name"]: p["id"] for p in places if p.get("name") and counts[p["name"]] == 1}
    return by_name | {place["id"]: place["id"] for place in places}


def _cross_check(
    cells: Cells, sheets: dict[str, Grid], groups: Groups, demand: Demand | None
) -> None:
    if demand and not cells.problems(demand.grid):
        for name, record in groups.get("customers", {}).items():
            if name in demand.customers:
                continue
            if demand.is_long:  # a list of orders has no line for one who ordered nothing
                text = f"this customer has no line in {demand.grid.place()}, so its demand is 0"
                cells.warn(sheets["customers"], [(record.row, 0)], text)
                demand.customers[name] = 0
            else:
                cause = f"{name!r} has no row in demand: add one, if only an empty one"
                cells.complain(sheets["customers"], record.row, None, cause)
    centres = groups.get("centres", {})
    for name in (name for name in centres if name in groups.get("depots", {})):
        cause = f"{name!r} is also an id in depots: give them different ids"
        cells.complain(sheets["centres"], centres[name].row, None, cause)
    if hubs := {name: r for name, r in groups.get("customers", {}).items() if name in centres}:
        cells.note("hubs", f"both a centre and a customer: {', '.join(hubs)}")
    for name, (row, values) in hubs.items():
        if not _may_be_one_place(centres[name].values, values):
            text = "a centre has this id too, so a matrix that names it once means both"
            cells.doubt(sheets["customers"], [(row, 0)], f"{text}: are they one place?")


def _may_be_one_place(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """By their coordinates. Without any, bare numbers are more likely two lists' own counts."""
    shared = [key for key in ("x", "y", "lat", "lon") if key in one and key in other]
    if shared:
        return all(abs(one[key] - other[key]) < 0.01 for key in shared)
    return not one["id"].isdigit() or one.get("name", "") == other.get("name")


def _vehicles(cells: Cells, grid: Grid, records: dict[str, Record]) -> list[Vehicle]:
    """A row with a count of 3 is three vehicles: W-1, W-2 and W-3."""
    vehicles: list[Vehicle] = []
    for name, (row, given) in records.items():
        values = {key: value for key, value in given.items() if key not in ("rate", "speed")}
        count = values.pop("count", 1)
        if count % 1 or len(vehicles) + count > MOST_PLACES:
            cause = f"count must be a whole number, and the fleet at most {MOST_PLACES:,}"
            cells.complain(grid, row, None, cause)
        elif count == 0:
            cells.note("assumed", f"{grid.place([row])}: a count of 0, so {name} is left out")
        elif "capacity" in values:
            ids = [name] if count == 1 else [f"{name}-{n + 1}" for n in range(int(count))]
            vehicles += [replace(Vehicle(**values), id=id_) for id_ in ids]
    return vehicles
