"""From a set of sheets to an instance and its account, or to one list of all their errors.

Each sheet's name gives it a role. The sheets are then read, and checked against each other.
"""

import re
from collections import Counter
from itertools import islice
from pathlib import PurePath
from typing import Any

from elrp.errors import InputError, suggestion
from elrp.files.account import Account, Today
from elrp.files.disk import MOST_PLACES, require_size
from elrp.instance import GROUPS, MATRICES, TIMES, Customer, Facility, Instance, Vehicle
from elrp.language import tr, tr_context, tr_noop, tr_plural
from elrp.planner.sheets import records, units, words
from elrp.planner.sheets.cell_reader import CellReader
from elrp.planner.sheets.cells import Grid, is_numeric
from elrp.planner.sheets.csv_and_pandas import CSV_SUFFIXES
from elrp.planner.sheets.demand import Demand, find_demand
from elrp.planner.sheets.records import Groups, Record, Settings
from elrp.planner.sheets.travel import Network, Travel, travel_matrices

PLACES = ("depots", "centres", "customers")
REQUIRED_SHEETS = (*GROUPS, "demand")
DATA_SUFFIXES = (*CSV_SUFFIXES, ".xlsx", ".xlsm", ".xls", ".ods")


def read_sheets(grids: list[Grid], name: str) -> Account:
    """Read an instance, with the account of how. `name` serves if the settings give none."""
    reader = CellReader()
    network, demand, headings = _read_lists(reader, _sheets_by_role(reader, grids))
    sheets, _, groups, _, settings = network
    valid = {group: own for group, own in groups.items() if not reader.error_count(sheets[group])}
    if demand:
        demand.read(_ids_by_name(valid, "customers"))
    today = _take_today(reader, network)
    echelons = [Travel(reader, network, m) for m in MATRICES if valid.keys() >= set(MATRICES[m])]
    reader.resolve_ambiguous()

    if demand and not reader.error_count(demand.grid):
        _check_demand_rows(reader, valid.get("customers", {}), demand)
    _check_shared_ids(reader, valid)
    units.compare_currencies(reader, headings)
    matrices = travel_matrices(reader, network, echelons)
    trucks, vans = (_vehicles(reader, network, fleet) for fleet in ("trucks", "vans"))
    reader.raise_errors()

    assert demand
    for grid in sheets.values():
        if grid.encoding:
            reader.note(tr_noop("encoding"), f"{grid.name}: {grid.encoding}")
    warnings, remarks = reader.report(grids)
    is_numbered = demand.labels == [str(t + 1) for t in range(len(demand.labels))]
    instance = Instance(
        settings.values.get("name") or name,
        [_facility(**record.values) for record in groups["depots"].values()],
        [_facility(**record.values) for record in groups["centres"].values()],
        [Customer(demand=demand.totals(id_), **r.values) for id_, r in groups["customers"].items()],
        trucks,
        vans,
        **matrices,
        visit_all=settings.values.get("visit_all", False),
        notes=settings.values.get("notes", ""),
        split=settings.values.get("split", False),
        period_labels=() if is_numbered else tuple(demand.labels),
        input_warnings=tuple(warnings),
    )
    return Account(instance, reader.notes, remarks, today)


def _read_lists(
    reader: CellReader, sheets: dict[str, Grid]
) -> tuple[Network, Demand | None, list[units.Heading]]:
    """Find all the headers and compare their units; then read the places and the vehicles."""
    tables = {}
    for group in GROUPS:
        if group in sheets and (table := records.find_records_table(reader, sheets[group], group)):
            tables[group] = table
    demand = None
    if "demand" in sheets:
        demand = find_demand(reader, sheets["demand"], sheets.get("customers"))
    settings = Settings(reader, sheets.get("settings"))
    reader.numbers_checked = settings.values.get("numbers_checked", False)

    headings = demand.headings() if demand else []
    for table in tables.values():
        for kind, c in records.number_columns(table).items():
            headings.append(units.Heading(table.grid, table.header, c, kind, table.labels[c]))
    headings += settings.rate_headings
    units.compare_units(reader, headings, demand.period_length() if demand else "")

    groups = {}
    for group, table in tables.items():
        known_ids = demand.likely_customers() if demand and group == "customers" else set()
        if found := records.read_records(table, group, known_ids):
            groups[group] = found
    require_size(sum(len(groups.get(group, ())) for group in PLACES))
    network = Network(sheets, tables, groups, _ids_by_name(groups, *PLACES), settings)
    return network, demand, headings


def role_of(name: str) -> tuple[str, tuple[str, ...]]:
    """The role that a name gives a sheet, if any, and its prefix: "Red - vans (2)" has "red"."""
    parts = words.tokens(words.split_camel_case(name))
    while len(parts) > 1 and re.fullmatch(words.SHEET_ENDINGS, parts[-1]):
        parts = parts[:-1]
    for start in range(len(parts)):
        word = "".join(parts[start:]).lstrip("0123456789")
        if role := words.SHEETS.get(word) or words.OTHER_SHEETS.get(word):
            return role, tuple(part for part in parts[:start] if not part.isdigit())
    return "", ()


def _sheets_by_role(reader: CellReader, grids: list[Grid]) -> dict[str, Grid]:
    """Sheets with the usual names go first, and then those with the shortest prefixes."""
    readable = [grid for grid in grids if not grid.is_file or _suffix(grid) in CSV_SUFFIXES]
    sheets: dict[str, Grid] = {}
    for grid in readable:
        if role := words.SHEETS.get(words.plain(_stem(grid))):
            _assign(reader, sheets, role, grid)
    named = [(g, *role_of(_stem(g))) for g in readable if g.rows and g not in sheets.values()]
    others = [(grid, role, prefix) for grid, role, prefix in named if role and role not in sheets]
    # "Old van costs" is no matrix of ours, unless the other sheets are called "Old ..." too.
    prefixes = {()} | {prefix for _, role, prefix in others if role in REQUIRED_SHEETS}
    for grid, role, prefix in sorted(others, key=lambda other: len(other[2])):
        is_copy = role in sheets and role_of(_stem(sheets[role]))[1] == prefix
        if prefix in prefixes and (role not in sheets or (is_copy and role in REQUIRED_SHEETS)):
            _assign(reader, sheets, role, grid)

    unassigned = [grid for grid in grids if grid not in sheets.values()]
    for grid in unassigned:
        _skip_sheet(reader, sheets, grid)
    if missing := [role for role in REQUIRED_SHEETS if role not in sheets]:
        _report_missing(reader, missing, unassigned)
    return {role: grid for role, grid in sheets.items() if not grid.failure}


def _report_missing(reader: CellReader, missing: list[str], unassigned: list[Grid]) -> None:
    """A sheet that is there, but empty, is called as the user calls it."""
    unread = [grid.name for grid in unassigned if grid.rows or grid.failure]
    empty = {role_of(_stem(grid))[0]: grid.name for grid in unassigned if grid.name not in unread}
    names = ", ".join(empty.get(role, words.spelt(role)) for role in missing)
    others = ", ".join(unread[:12])
    hint = "; " + tr("not recognised: {names}", names=others) if others else ""
    if len(missing) == len(REQUIRED_SHEETS) and not empty.keys() & missing:
        raise InputError(tr("there is no sheet or CSV file named {names}", names=names) + hint)
    if not reader.error_count():
        cause = tr_plural(
            "{names} is missing or empty", "{names} are missing or empty", len(missing), names=names
        )
        reader.error(None, 0, 0, cause + hint)


def _assign(reader: CellReader, sheets: dict[str, Grid], role: str, grid: Grid) -> None:
    if grid.failure:
        reader.error(grid, 0, 0, grid.failure)
        sheets.setdefault(role, grid)
    elif not grid.rows:
        if role in (*MATRICES, *TIMES) or (grid.is_file and role not in REQUIRED_SHEETS):
            # A failed export must not pass for a default.
            reader.error(grid, 0, 0, tr("this is empty: fill it in, or delete it"))
    elif sheets.setdefault(role, grid) is not grid:
        cause = tr("this and {sheet} are the same sheet twice", sheet=sheets[role].name)
        reader.error(grid, 0, 0, cause)


def _skip_sheet(reader: CellReader, sheets: dict[str, Grid], grid: Grid) -> None:
    word = words.plain(_stem(grid))
    role, _ = role_of(_stem(grid))
    meant = {s for w, s in words.SHEETS.items() if s not in sheets and suggestion(word, [w], 0.8)}
    numbers = (value for row in grid.rows.values() for value in row.values() if is_numeric(value))
    has_table = len(list(islice(numbers, 6))) == 6
    if grid.is_file and _suffix(grid) not in CSV_SUFFIXES:
        why = tr("not read: {cause}", cause=grid.failure)
        reader.skip_rest(grid, why, warn=_suffix(grid) in DATA_SUFFIXES)
    elif meant and word not in words.SHEETS and not role:
        # A mistyped matrix must not give way to coordinates.
        cause = tr("unknown name (did you mean {name!r}?)", name=words.spelt(min(meant)))
        reader.error(grid, 0, 0, cause)
    elif not grid.rows and not grid.failure:
        reader.skip_rest(grid, tr_context("sheet", "empty"), warn=False)
    elif re.search(words.NOTES_SHEETS, word) and not has_table:
        reader.skip_rest(grid, tr("notes, not read"), warn=False)
    elif role in sheets:
        reader.skip_rest(grid, tr("not read, as {sheet} was", sheet=sheets[role].name), warn=True)
    else:
        reader.skip_rest(grid, tr("not read, as its name is none of ours"), warn=True)


def _stem(grid: Grid) -> str:
    return PurePath(grid.name).stem if grid.is_file else grid.name


def _suffix(grid: Grid) -> str:
    return PurePath(grid.name).suffix.lower()


def _ids_by_name(groups: Groups, *chosen: str) -> dict[str, str]:
    """In the chosen groups, the id for each id and for each name that only one place has."""
    places = [record.values for group in chosen for record in groups.get(group, {}).values()]
    counts = Counter(place.get("name") for place in places)
    by_name = {p["name"]: p["id"] for p in places if p.get("name") and counts[p["name"]] == 1}
    return by_name | {place["id"]: place["id"] for place in places}


def _take_today(reader: CellReader, network: Network) -> Today:
    """Take out of the records what describes today's network, which only `elrp compare` uses."""
    today = Today([], {}, {}, [])
    for group, places in network.groups.items():
        columns = network.tables[group].columns
        suppliers = "centres" if group == "customers" else "depots"
        supplier_ids = _ids_by_name(network.groups, suppliers)
        assigned = today.served_by if group == "customers" else today.supplied_by
        for name, (grid, row, values) in places.items():
            state = values.pop("open_today", "")
            if words.plain(state) not in words.IS_OPEN:
                cause = tr("write yes or no, not {text!r:.40}", text=state)
                today.problems.append(f"{grid.place([row], [columns['open_today']])}: {cause}")
            elif words.IS_OPEN[words.plain(state)] == "true":
                today.sites.append(name)
            supplier = values.pop("served_by", "")
            if supplier in supplier_ids:
                assigned[name] = supplier_ids[supplier]
            elif words.plain(supplier):
                sheet = network.sheets[suppliers].name if supplier_ids else words.spelt(suppliers)
                cause = tr("{name!r:.40} is not in {sheet}", name=supplier, sheet=sheet)
                cause += suggestion(supplier, supplier_ids)
                today.problems.append(f"{grid.place([row], [columns['served_by']])}: {cause}")
    if any(today):
        sites = tr_plural("{count} open site", "{count} open sites", len(today.sites))
        customers = tr_plural(
            "{count} customer with a centre",
            "{count} customers with a centre",
            len(today.served_by),
        )
        use = tr("for elrp compare, and no limit on other plans")
        reader.note(tr_noop("today"), f"{sites}, {customers}; {use}")
    return today


def _check_demand_rows(reader: CellReader, customers: dict[str, Record], demand: Demand) -> None:
    """Each customer should appear in the demand sheet."""
    for name, (grid, row, _) in customers.items():
        if name in demand.customers:
            continue
        if demand.is_long:  # a list of orders has no line for one who ordered nothing
            message = tr_noop("this customer has no line in {place}, so its demand is 0")
            reader.warn(grid, [(row, 0)], tr(message, place=demand.grid.place()))
        else:
            message = tr_noop("{id!r} has no row in {sheet}: add one, if only an empty one")
            reader.error(grid, row, 0, tr(message, id=name, sheet=demand.grid.name), message)


def _check_shared_ids(reader: CellReader, groups: Groups) -> None:
    """A centre may share its id with a customer, as one place, but never with a depot."""
    centres = groups.get("centres", {})
    for name, (grid, row, _) in centres.items():
        if depot := groups.get("depots", {}).get(name):
            message = tr_noop("{id!r} is also an id in {sheet}: give them different ids")
            reader.error(grid, row, 0, tr(message, id=name, sheet=depot.grid.name), message)
    if hubs := {name: r for name, r in groups.get("customers", {}).items() if name in centres}:
        ids = ", ".join(hubs)
        reader.note(tr_noop("hubs"), tr("both a centre and a customer: {ids}", ids=ids))
    for name, (grid, row, values) in hubs.items():
        if not _may_be_one_place(centres[name].values, values):
            text = tr("a centre has this id too, so a matrix that names it once means both")
            reader.warn_if_unchecked(grid, [(row, 0)], text + ": " + tr("are they one place?"))


def _may_be_one_place(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """Coordinates decide. Without any, an id of digits is more likely a row number in each list."""
    shared = [key for key in ("x", "y", "lat", "lon") if key in one and key in other]
    if shared:
        return all(abs(one[key] - other[key]) < 0.01 for key in shared)
    return not one["id"].isdigit() or one.get("name", "") == other.get("name")


def _facility(max_vehicles: float = 1, **values: Any) -> Facility:
    return Facility(**values, max_vehicles=int(max_vehicles))


def _vehicles(reader: CellReader, network: Network, fleet: str) -> list[Vehicle]:
    """A row W with a count of 3 is three vehicles: W-1, W-2 and W-3."""
    vehicles: list[Vehicle] = []
    for name, (grid, row, given) in network.groups.get(fleet, {}).items():
        values = {key: value for key, value in given.items() if key not in ("id", "rate", "speed")}
        count = values.pop("count", 1)
        if count % 1 or len(vehicles) + count > MOST_PLACES:
            heading = network.tables[fleet].heading("count")
            message = tr_noop("{heading} must be a whole number, and the fleet at most {most:,}")
            reader.error(grid, row, 0, tr(message, heading=heading, most=MOST_PLACES))
        elif count == 0:
            text = tr("a count of 0, so {id} is left out", id=name)
            reader.note(tr_noop("assumed"), f"{grid.place([row])}: {text}")
        elif "capacity" in values:
            ids = [name] if count == 1 else [f"{name}-{n + 1}" for n in range(int(count))]
            vehicles += [Vehicle(id_, **values) for id_ in ids]
    return vehicles
