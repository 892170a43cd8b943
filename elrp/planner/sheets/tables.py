"""Reading the sheets that list places or vehicles."""

from functools import partial
from math import inf
from typing import Any, NamedTuple

from elrp.errors import suggestion
from elrp.files.disk import MOST_PLACES
from elrp.instance import COORDINATES
from elrp.planner.sheets import hours, words
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.coordinates import holds_pairs, read_pair
from elrp.planner.sheets.grid import Grid
from elrp.planner.sheets.headers import Table, describe, find_table, open_books, set_column_aside
from elrp.planner.sheets.rows import with_ids
from elrp.planner.sheets.values import DASHES, as_text, guess, is_numeric

_PLACE = ("name", "x", "y", "lat", "lon")
_SITE = ("id", "capacity", "opening_cost")
_HOURS = ("loading_hours", "trip_hours", "hours")
_VEHICLE = (("id", "capacity"), ("period_cost", "trip_cost", "count", *_HOURS))
LAYOUTS = {  # (required columns, optional ones)
    "depots": (_SITE, (*_PLACE, "max_vehicles")),
    "centres": (_SITE, (*_PLACE, "max_vehicles", "service_hours")),
    "customers": (("id",), (*_PLACE, "service_hours")),
    "trucks": _VEHICLE,
    "vans": _VEHICLE,
}
TODAY = {
    "depots": ("open_today",),
    "centres": ("open_today", "served_by"),
    "customers": ("served_by",),
}
TEXT = ("id", "name", "coordinates", "open_today", "served_by")


class Record(NamedTuple):
    """One place or vehicle, and the row it came from."""

    row: int
    values: dict[str, Any]


def records_table(cells: Cells, grid: Grid, sheet: str) -> Table | None:
    """The sheet's table, if it has all the columns that it must."""
    required, optional = LAYOUTS[sheet]
    extra = ("coordinates", *TODAY[sheet]) if sheet in TODAY else ("name", "rate", "speed")
    if not (table := find_table(cells, grid, sheet, required + optional + extra)):
        first = ", ".join(map(as_text, next(iter(grid.rows.values())).values()))
        cause = f"there is no header row with {', '.join(required)}: it begins {first!r:.80}"
        cells.complain(grid, None, None, cause)
        return None
    _drop_false_friends(table, required, optional)
    before = cells.problems(grid)
    _check_header(cells, table, required, optional)
    return table if cells.problems(grid) == before else None


def read_records(cells: Cells, table: Table, sheet: str, rows: list[int]) -> dict[str, Record]:
    """The places or vehicles in these rows, by id."""
    grid, records = table.grid, dict[str, Record]()
    _set_time_units(cells, table, rows)
    for row, name in with_ids(cells, table, rows):
        if name in records:
            cause = f"the id {name!r} is already in row {records[name].row}"
            cells.complain(grid, row, table.columns["id"], cause)
        elif len(records) == MOST_PLACES:
            cells.complain(grid, row, None, f"this is over the limit of {MOST_PLACES:,} rows")
            cells.raise_problems()
        else:
            records[name] = Record(row, _values(cells, table, row, LAYOUTS[sheet][0]))
    if not rows:
        cells.complain(grid, table.header, None, "there are no rows under the header")
    open_books(cells, grid, table.header)
    cells.use(grid, table.header, table.columns.values())
    for column in table.labels.keys() - table.columns.values():
        set_column_aside(cells, table, column, rows)
    cells.note(sheet, f"{len(records):,} from {grid.place(rows)}: {describe(table)}")
    return records


def _set_time_units(cells: Cells, table: Table, rows: list[int]) -> None:
    """Hours unless the heading says otherwise, with a doubt where that is a guess."""
    for name, column in table.columns.items():
        label, at = table.labels.get(column, ""), [(table.header, column)]
        if name == "speed" and "mph" in hours.all_words(label):
            cells.factors[table.grid, column] = 1.609344
        if name not in hours.FIELDS:
            continue
        unit = hours.unit_in_hours(label)
        cells.factors[table.grid, column] = unit or 1
        numbers = [n for row in rows if (n := guess(table.grid.rows[row].get(column))) is not None]
        is_long = unit == 1 and max(numbers, default=0) > hours.SUSPECT.get(name, inf)
        if is_long or (any(numbers) and not unit):
            text = f"{label!r:.40} was read as {name}, in hours: if it is minutes, add (min) to it"
            cells.doubt(table.grid, at, text)


def _drop_false_friends(table: Table, required: tuple, optional: tuple) -> None:
    """A loose synonym counts only if its cells bear it out: a "location" may be an address."""
    columns = table.columns
    for name, column in list(columns.items()):
        if name in required or words.COLUMNS.get(words.plain(table.labels[column])) == name:
            continue
        rows = (table.grid.rows[number] for number in table.below)
        values = [row[column] for row in rows if column in row]
        if name == "coordinates":
            fits = holds_pairs(values) and not columns.keys() & {"lat", "x"}
        elif name in hours.FIELDS:  # "service hours" may say when a clinic is open
            texts = [v for v in values if isinstance(v, str) and v not in DASHES]
            others = [v for v in texts if guess(v) is None and hours.duration(v) is None]
            fits = len(others) < len(values) or not values
        elif name == "speed":
            fits = all(map(is_numeric, values))
        elif name == "count":  # a "number" may be a plate's, and "available" a yes or no
            counts = [guess(value) for value in values]
            is_running = counts == list(range(1, len(counts) + 1)) and len(counts) > 1
            fits = all(n is not None and n <= 500 for n in counts) and not is_running
        else:
            fits = name in TEXT or all(guess(value) is not None for value in values[:3])
        if not fits:
            del columns[name]
    for pair in COORDINATES:
        for name, partner in (pair, pair[::-1]):
            is_alone = name in columns and partner not in columns
            if is_alone and words.plain(table.labels[columns[name]]) not in words.COLUMNS:
                del columns[name]
    if "name" not in optional:
        columns.pop("name", None)


def _check_header(cells: Cells, table: Table, required: tuple, optional: tuple) -> None:
    absent = [name for name in required + optional if name not in table.columns]
    spellings = {word: name for word, name in words.COLUMNS.items() if name in absent}
    unread = {c: label for c, label in table.labels.items() if c not in table.columns.values()}
    for column, label in unread.items():
        word = words.plain(label)
        slips = {
            name for w, name in spellings.items() if len(w) > 6 and suggestion(word, [w], 0.85)
        }
        if slips and word not in words.COLUMNS:
            cause = f"unknown column {label!r} (did you mean {min(slips)!r}?)"
            cells.complain(table.grid, table.header, column, cause)
            absent = [name for name in absent if name != min(slips)]
    partners = [b for pair in COORDINATES for a, b in (pair, pair[::-1]) if a in table.columns]
    if missing := [name for name in absent if name in required or name in partners]:
        others = ", ".join(f"{as_text(label)!r:.40}" for label in list(unread.values())[:8])
        hint = f"; not recognised: {others}" if others else ""
        cause = f"there is no column {' or '.join(missing)}{hint}"
        cells.complain(table.grid, table.header, None, cause)


def _values(cells: Cells, table: Table, row: int, required: tuple) -> dict[str, Any]:
    grid, values = table.grid, dict[str, Any]()
    given = {name for name, column in table.columns.items() if column in grid.rows[row]}
    needed = {*required, *(name for pair in COORDINATES if given & set(pair) for name in pair)}
    for name, column in table.columns.items():
        if name in TEXT and name != "coordinates":
            values[name] = cells.text(grid, row, column)
        elif name == "coordinates":
            values |= read_pair(cells, table, row) if name in given else {}
        elif name in given:
            kind = "cost" if name == "rate" else name
            cells.number(grid, row, column, kind, partial(values.__setitem__, name))
        elif name in needed:
            cells.complain(grid, row, column, f"{name} is missing")
    return values
