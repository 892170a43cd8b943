"""Finding the table in a sheet, and reading the sheets that list places or vehicles."""

from collections.abc import Collection, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from elrp.errors import suggestion
from elrp.files.disk import MOST_PLACES
from elrp.files.sheets import words
from elrp.files.sheets.cells import Cells
from elrp.files.sheets.grids import Grid, Row
from elrp.instance import COORDINATES

HEADER_WITHIN = 30  # rows that are not blank
_PLACE = ("name", "x", "y", "lat", "lon")
_SITE = (("id", "capacity", "opening_cost"), _PLACE)
_VEHICLE = (("id", "capacity"), ("period_cost", "trip_cost", "count"))
LAYOUTS = {  # (required columns, optional ones)
    "depots": _SITE,
    "centres": _SITE,
    "customers": (("id",), _PLACE),
    "trucks": _VEHICLE,
    "vans": _VEHICLE,
}


class Table(NamedTuple):
    """A sheet's header row, and where each column that we know stands."""

    grid: Grid
    header: int
    columns: dict[str, int]


class Record(NamedTuple):
    """One place or vehicle, and the row it came from."""

    row: int
    values: dict[str, Any]


def find_table(cells: Cells, grid: Grid, sheet: str, known: Collection[str]) -> Table | None:
    """The header is the row, near the top, that has an id column and most of the others."""

    def names(row: Row) -> list[tuple[str, int]]:
        labels = [(words.plain(label), column) for column, label in row.items()]
        found = [(words.COLUMNS.get(word, ""), column) for word, column in labels]
        if all(name != "id" for name, _ in found):
            found += [("id", column) for word, column in labels if word in words.OWN_WORDS[sheet]][
                :1
            ]
        return [(name, column) for name, column in found if name in known]

    def merit(number: int) -> tuple[int, int, bool]:
        row = grid.rows[number]
        return len(names(row)), len(row), "id" in map(words.plain, row.values())

    top = islice(grid.rows, HEADER_WITHIN)
    if not (headers := [number for number in top if "id" in dict(names(grid.rows[number]))]):
        return None
    table = Table(grid, max(headers, key=merit), {})
    for name, column in names(grid.rows[table.header]):
        if table.columns.setdefault(name, column) != column:
            cells.complain(grid, table.header, column, f"a second column for {name}")
    return table


def body(cells: Cells, table: Table) -> Iterator[tuple[int, str]]:
    """(row number, id) of each row of data. Totals, remarks and repeated headers are none."""
    grid, header, at = table.grid, table.grid.rows[table.header], table.columns["id"]
    last = max(header)
    for number, row in grid.rows.items():
        first = next(iter(row.values()))
        if number <= table.header or row == header or (len(row) == 1 and words.is_remark(first)):
            continue
        if words.is_total(row[at]) if at in row else any(map(words.is_total, row.values())):
            continue
        if grid.separator and max(row) > last:
            cause = f"more cells than the header has: is there a stray {grid.separator!r}?"
            cells.complain(grid, number, max(row), cause)
        elif name := cells.text(grid, number, at):
            yield number, name
        elif at not in row and not header.keys().isdisjoint(row):
            cells.complain(grid, number, at, "the id is missing")


def read_records(cells: Cells, grid: Grid, sheet: str) -> dict[str, Record] | None:
    """A sheet's places or vehicles by id; None if it has no table."""
    required, optional = LAYOUTS[sheet]
    if not (table := find_table(cells, grid, sheet, required + optional)):
        cells.complain(grid, None, None, f"there is no header row with {', '.join(required)}")
        return None
    _check_header(cells, table, required, optional)
    records: dict[str, Record] = {}
    for row, name in body(cells, table):
        if name in records:
            cause = f"the id {name!r} is already in row {records[name].row}"
            cells.complain(grid, row, table.columns["id"], cause)
        elif len(records) == MOST_PLACES:
            cells.complain(grid, row, None, f"this is over the limit of {MOST_PLACES:,} rows")
            cells.raise_problems()
        else:
            records[name] = Record(row, _values(cells, table, row, required))
    if not records:
        cells.complain(grid, table.header, None, "there are no rows under the header")
    return records


def _check_header(cells: Cells, table: Table, required: tuple, optional: tuple) -> None:
    absent = [name for name in required + optional if name not in table.columns]
    spellings = {word: name for word, name in words.COLUMNS.items() if name in absent}
    for column, label in table.grid.rows[table.header].items():
        word = words.plain(label)
        # To ignore a mistyped trip_cost would be to drop a cost in silence.
        slips = {
            name for w, name in spellings.items() if len(w) > 6 and suggestion(word, [w], 0.85)
        }
        if slips and word not in words.COLUMNS:
            cause = f"unknown column {label!r} (did you mean {min(slips)!r}?)"
            cells.complain(table.grid, table.header, column, cause)
    partners = [b for pair in COORDINATES for a, b in (pair, pair[::-1]) if a in table.columns]
    for name in absent:
        if name in required or name in partners:
            cells.complain(table.grid, table.header, None, f"there is no column {name}")


def _values(cells: Cells, table: Table, row: int, required: tuple) -> dict[str, Any]:
    grid, values = table.grid, dict[str, Any]()
    given = {name for name, column in table.columns.items() if column in grid.rows[row]}
    needed = {*required, *(name for pair in COORDINATES if given & set(pair) for name in pair)}
    for name, column in table.columns.items():
        if name in ("id", "name"):
            values[name] = cells.text(grid, row, column)
        elif name in given:
            cells.number(grid, row, column, name, partial(values.__setitem__, name))
        elif name in needed:
            cells.complain(grid, row, column, f"{name} is missing")
    return values
