"""From sheets to an instance, or to one list of all that is wrong with them."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np

from elrp.errors import MOST_LISTED, InputError, suggestion
from elrp.files.disk import MOST_PLACES, require_size
from elrp.files.sheets import words
from elrp.files.sheets.cells import Cells
from elrp.files.sheets.demand import read_demand
from elrp.files.sheets.grids import Grid
from elrp.files.sheets.matrices import Matrix
from elrp.files.sheets.tables import Record, read_records
from elrp.geometry import distances
from elrp.instance import GROUPS, MATRICES, Array, Customer, Facility, Instance, Place, Vehicle

REQUIRED = (*GROUPS, "demand")
Groups = dict[str, dict[str, Record]]


def read_instance(grids: list[Grid], name: str) -> Instance:
    """The instance in a set of sheets. `name` serves if the settings give none."""
    cells = Cells()
    sheets = _identify(cells, grids)
    found = {
        group: read_records(cells, sheets[group], group) for group in GROUPS if group in sheets
    }
    groups = {group: records for group, records in found.items() if records}
    places = [id_ for group in ("depots", "centres", "customers") for id_ in groups.get(group, ())]
    require_size(len(places))
    customers = groups.get("customers")
    demand = read_demand(cells, sheets["demand"], customers) if "demand" in sheets else None
    settings = _settings(cells, sheets["settings"]) if "settings" in sheets else {}
    levels = {m: pair for m, pair in MATRICES.items() if groups.keys() >= set(pair)}
    matrices = {
        m: Matrix(cells, sheets[m], list(groups[homes]), list(groups[stops]), set(places))
        for m, (homes, stops) in levels.items()
        if m in sheets
    }
    cells.finish()

    _cross_check(cells, sheets, groups, demand)
    costs = {m: matrix.complete() for m, matrix in matrices.items()}
    for m in levels.keys() - matrices.keys():
        rate = settings.get(m.replace("costs", "rate"), 1)
        costs[m] = _from_coordinates(cells, sheets, groups, m, rate)
    fleets = {g: _vehicles(cells, sheets[g], groups[g]) for g in ("trucks", "vans") if g in groups}
    cells.raise_problems()
    assert customers and demand
    return Instance(
        settings.get("name") or name,
        [Facility(**record.values) for record in groups["depots"].values()],
        [Facility(**record.values) for record in groups["centres"].values()],
        [Customer(demand=tuple(demand[id_]), **record.values) for id_, record in customers.items()],
        fleets["trucks"],
        fleets["vans"],
        costs["truck_costs"],
        costs["van_costs"],
        settings.get("visit_all", False),
        settings.get("notes", ""),
    )


def _identify(cells: Cells, grids: list[Grid]) -> dict[str, Grid]:
    sheets: dict[str, Grid] = {}
    strangers = []
    for grid in grids:
        is_file = PurePath(grid.name).suffix.lower() in (".csv", ".tsv", ".txt")
        word = words.plain(PurePath(grid.name).stem if is_file else grid.name)
        if word not in words.SHEETS:
            strangers.append((grid, word))
        elif not grid.rows and (words.SHEETS[word] in MATRICES or is_file):
            if words.SHEETS[word] not in REQUIRED:  # a failed export must not pass for a default
                cells.complain(grid, None, None, "this is empty: fill it in, or delete it")
        elif grid.rows and sheets.setdefault(words.SHEETS[word], grid) is not grid:
            cause = f"this and {sheets[words.SHEETS[word]].name} are the same sheet twice"
            cells.complain(grid, None, None, cause)
    if not sheets:
        raise InputError(f"there is no sheet or CSV file named {', '.join(REQUIRED)}")
    for grid, word in strangers:  # a mistyped matrix must not give way to coordinates in silence
        meant = {
            s for w, s in words.SHEETS.items() if s not in sheets and suggestion(word, [w], 0.8)
        }
        if meant:
            cells.complain(grid, None, None, f"unknown name (did you mean {min(meant)!r}?)")
    cells.problems += [f"{sheet} is missing or empty" for sheet in REQUIRED if sheet not in sheets]
    return sheets


def _settings(cells: Cells, grid: Grid) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    seen: set[str] = set()
    keys, values, width = _settings_columns(grid)
    for number, row in grid.rows.items():
        column, *rest = sorted(row, key=lambda c: (c != keys, c))
        # In "rate,2,5" the 5 may be a decimal part, even if it stands under a heading for remarks.
        is_split = max(row) > width or (values > 0 and str(row.get(values + 1)).isdigit())
        if values and column == keys:  # leave out the columns with other headings
            rest = [c for c in rest if c == values or c > width]
        word = words.plain(row[column])
        key, hint = words.SETTINGS.get(word), suggestion(word, words.SETTINGS.values(), 0.7)
        if not key:
            is_misplaced = any(words.plain(row[c]) in words.SETTINGS for c in rest)
            if rest and word not in words.SETTINGS_HEADERS and (seen or hint or is_misplaced):
                cause = f"unknown setting {row[column]!r}{hint}"
                cells.complain(grid, number, column, cause)
        elif key in seen:
            cells.complain(grid, number, column, f"{key} is set twice")
        elif grid.separator == "," and len(row) > 2 and is_split:
            cells.complain(grid, number, max(row), "more than one value: is there a stray ','?")
        elif rest and key in ("name", "notes"):
            settings[key] = cells.text(grid, number, rest[0])
        elif rest and key == "visit_all":
            answer = words.TRUTH.get(words.plain(cells.text(grid, number, rest[0])))
            if not answer:
                cells.complain(grid, number, rest[0], "visit_all must be yes or no")
            settings[key] = answer == "true"
        elif rest:
            cells.number(grid, number, rest[0], "cost", partial(settings.__setitem__, key))
        if key or word in words.SETTINGS_HEADERS:
            seen.add(key or word)
    return settings


def _settings_columns(grid: Grid) -> tuple[int, int, int]:
    """The columns of the keys and of the values, and the header's last. 0 where none is known."""
    for row in grid.rows.values():
        at = {words.plain(label): column for column, label in row.items()}
        if keys := [at[word] for word in at if word in words.SETTINGS_HEADERS]:
            return keys[0], at.get("value") or at.get("valor", 0), max(row)
    return 0, 0, 0


def _cross_check(
    cells: Cells, sheets: dict[str, Grid], groups: Groups, demand: dict | None
) -> None:
    for name, record in groups.get("customers", {}).items():
        if demand is not None and name not in demand:
            unmatched = demand.keys() - groups["customers"].keys()
            hint = suggestion(name, sorted(unmatched)) if len(cells.problems) < MOST_LISTED else ""
            cause = f"{name!r} has no row in demand{hint or ': add one, if only an empty one'}"
            cells.complain(sheets["customers"], record.row, None, cause)
    for homes, stops in MATRICES.values():
        for name, record in groups.get(stops, {}).items():
            if name in groups.get(homes, {}):
                cause = f"{name!r} is also an id in {homes}: give them different ids"
                cells.complain(sheets[stops], record.row, None, cause)


def _from_coordinates(
    cells: Cells, sheets: dict[str, Grid], groups: Groups, matrix: str, rate: float
) -> Array:
    records = [(sheets[g], record) for g in MATRICES[matrix] for record in groups[g].values()]
    counts = {key: sum(key in record.values for _, record in records) for key in ("x", "lat")}
    first, second = ("x", "y") if counts["x"] >= counts["lat"] else ("lat", "lon")
    if not counts[first]:
        cells.problems.append(f"there is no {matrix} sheet, and no coordinates to stand in for it")
    for grid, (row, values) in records if counts[first] else ():
        is_reported = f"{grid.name}, row {row}," in "".join(cells.problems[:MOST_LISTED])
        if not values.keys() >= {first, second} and not is_reported:
            cause = f"{values['id']} needs {first} and {second}, as there is no {matrix} sheet"
            cells.complain(grid, row, None, cause)
    if cells.problems:
        return np.empty(0)
    places = [Place("", **{key: r.values[key] for key in (first, second)}) for _, r in records]
    costs = rate * np.asarray(distances(places))
    return costs.round(6) if first == "lat" else costs  # sines vary by processor in the last digit


def _vehicles(cells: Cells, grid: Grid, records: dict[str, Record]) -> list[Vehicle]:
    """A row with a count of 3 is three vehicles: W-1, W-2 and W-3."""
    vehicles: list[Vehicle] = []
    for name, (row, values) in records.items():
        count = values.pop("count", 1)
        if count % 1 or len(vehicles) + count > MOST_PLACES:
            cause = f"count must be a whole number, and the fleet at most {MOST_PLACES:,}"
            cells.complain(grid, row, None, cause)
        elif "capacity" in values:
            ids = [name] if count == 1 else [f"{name}-{n + 1}" for n in range(int(count))]
            vehicles += [replace(Vehicle(**values), id=id_) for id_ in ids]
    return vehicles
