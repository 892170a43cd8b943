"""From sheets to an instance and its account, or to one list of all that is wrong with them."""

from collections import Counter
from dataclasses import replace

from elrp.files.account import Account
from elrp.files.disk import MOST_PLACES, require_size
from elrp.files.sheets import units, words
from elrp.files.sheets.cells import Cells
from elrp.files.sheets.demand import Demand
from elrp.files.sheets.demand_layout import demand_table
from elrp.files.sheets.grid import Grid
from elrp.files.sheets.headers import Table
from elrp.files.sheets.names import identify
from elrp.files.sheets.rows import body
from elrp.files.sheets.settings import Settings
from elrp.files.sheets.summaries import Summaries
from elrp.files.sheets.tables import TEXT, Record, read_records, records_table
from elrp.files.sheets.travel import Groups, Travel
from elrp.files.sheets.values import as_text
from elrp.instance import GROUPS, MATRICES, Customer, Facility, Instance, Vehicle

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
    levels = [m for m, pair in MATRICES.items() if sound.keys() >= set(pair)]
    travel = [Travel(cells, sheets, groups, matrix, places) for matrix in levels]
    cells.finish()

    _cross_check(cells, sheets, sound, demand)
    units.compare_currencies(cells, stated)
    costs = {}
    for level in travel:
        fleet = tables.get(f"{level.vehicle}s")
        costs[level.matrix] = level.costs(settings, fleet.columns.get("rate", 0) if fleet else 0)
    taken = [level.arcs.grid for level in travel if level.arcs]
    if "distances" in sheets and sheets["distances"] not in taken:
        why = "not read: it must name the places of an echelon that has no sheet of its own"
        cells.set_rest_aside(sheets["distances"], why, warn=True)
    fleets = {g: _vehicles(cells, sheets[g], groups[g]) for g in ("trucks", "vans") if g in groups}
    cells.raise_problems()

    assert demand
    needs = demand.totals()
    cells.notes += [("encoding", f"{g.name}: {g.encoding}") for g in sheets.values() if g.encoding]
    warnings, left_out, used = cells.close(grids)
    instance = Instance(
        settings.values.get("name") or name,
        [Facility(**record.values) for record in groups["depots"].values()],
        [Facility(**record.values) for record in groups["centres"].values()],
        [Customer(demand=tuple(needs[id_]), **r.values) for id_, r in groups["customers"].items()],
        fleets["trucks"],
        fleets["vans"],
        costs["truck_costs"],
        costs["van_costs"],
        settings.values.get("visit_all", False),
        settings.values.get("notes", ""),
        input_warnings=tuple(warnings),
    )
    total = sum(len(row) for grid in grids for row in grid.rows.values())
    cells.note("cells", f"{used:,} used, {total - used:,} left out")
    return Account(instance, cells.notes, left_out)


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
    for homes, stops in MATRICES.values():
        for name, record in groups.get(stops, {}).items():
            if name in groups.get(homes, {}):
                cause = f"{name!r} is also an id in {homes}: give them different ids"
                cells.complain(sheets[stops], record.row, None, cause)


def _vehicles(cells: Cells, grid: Grid, records: dict[str, Record]) -> list[Vehicle]:
    """A row with a count of 3 is three vehicles: W-1, W-2 and W-3."""
    vehicles: list[Vehicle] = []
    for name, (row, given) in records.items():
        values = {key: value for key, value in given.items() if key != "rate"}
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
