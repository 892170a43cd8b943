"""The demand sheet: one column for each period, or one row for each customer and period."""

from collections.abc import Collection, Iterator
from functools import partial
from itertools import islice, pairwise
from typing import Any

from elrp.errors import MOST_LISTED, suggestion
from elrp.files.disk import require_size
from elrp.files.sheets import words
from elrp.files.sheets.cells import Cells, as_text
from elrp.files.sheets.grids import Grid
from elrp.files.sheets.periods import in_order, read_period
from elrp.files.sheets.tables import HEADER_WITHIN, Table, body, find_table

Entry = tuple[str, int, int, int]  # customer, period, row, column


def read_demand(
    cells: Cells, grid: Grid, customers: Collection[str] | None
) -> dict[str, list[float]] | None:
    """Each listed customer's demand by period. An empty cell is no delivery."""
    table = find_table(cells, grid, "demand", ("id", "name", "period", "demand")) or _bare(grid)
    if not table:
        cells.complain(grid, None, None, "there is no header row with id and the periods")
        return None
    rows = list(body(cells, table))
    is_long = "period" in table.columns and "demand" in table.columns
    entries = list((_long if is_long else _wide)(cells, table, rows))
    periods = 1 + max((period for _, period, _, _ in entries), default=0)
    require_size(len({name for _, name in rows}), periods)
    demand = {name: [0.0] * periods for name in dict.fromkeys(name for _, name in rows)}
    seen: dict[tuple[str, int], int] = {}
    for name, period, row, column in entries:
        if (first := seen.setdefault((name, period), row)) != row:
            cause = f"{name!r} already has {'this period in' if is_long else 'its'} row {first}"
            cells.complain(grid, row, table.columns["id"], cause)
        elif column in grid.rows[row]:
            cells.number(grid, row, column, "demand", partial(demand[name].__setitem__, period))
    for row, name in rows:
        if customers is not None and name not in customers:
            hint = suggestion(name, customers) if len(cells.problems) < MOST_LISTED else ""
            cells.complain(grid, row, table.columns["id"], f"{name!r} is not in customers{hint}")
    return demand


def _bare(grid: Grid) -> Table | None:
    """A header of periods alone, with a blank over the ids."""
    for (number, row), (_, below) in pairwise(islice(grid.rows.items(), HEADER_WITHIN)):
        if min(below) < min(row) and read_period(row[min(row)]):
            return Table(grid, number, {"id": min(below)})
    return None


def _other_columns(table: Table) -> dict[int, Any]:
    return {
        column: label
        for column, label in table.grid.rows[table.header].items()
        if column not in table.columns.values()
        and not words.is_total(label)
        and words.plain(label) not in words.OWN_WORDS["demand"]
    }


def _wide(cells: Cells, table: Table, rows: list[tuple[int, str]]) -> Iterator[Entry]:
    grid, labels = table.grid, {}
    others = _other_columns(table)
    require_size(0, len(others))
    for column, label in others.items():
        if readings := read_period(label):
            labels[column] = readings
        else:
            cause = f"{as_text(label)!r:.60} is not a period: use a number, a month or a date"
            cells.complain(grid, table.header, column, cause)
    if "demand" in table.columns and not others:  # the only period
        labels[table.columns["demand"]] = read_period(1)
    elif stray := table.columns.get("demand") or table.columns.get("period"):
        cells.complain(
            grid, table.header, stray, "head it as one period, or use id, period, demand"
        )
    elif not others:
        cells.complain(grid, table.header, None, "there is no column for any period")
    for row, _ in rows:
        for column in grid.rows[row].keys() - grid.rows[table.header].keys():
            if column > table.columns["id"]:
                cells.complain(grid, row, column, "this column has no period at its head")
    periods = _ordered(cells, grid, table.header, list(labels.values()), as_columns=True)
    columns: dict[int, int] = {}
    for column, period in zip(labels, periods):
        if columns.setdefault(period, column) != column:
            cells.complain(grid, table.header, column, "a second column for the same period")
    return ((name, period, row, column) for row, name in rows for period, column in columns.items())


def _long(cells: Cells, table: Table, rows: list[tuple[int, str]]) -> Iterator[Entry]:
    grid, at, dated = table.grid, table.columns["period"], []
    for column, label in _other_columns(table).items():
        cause = f"{as_text(label)!r:.60} is not id, period or demand"
        cells.complain(grid, table.header, column, cause)
    for row, name in rows:
        label = grid.rows[row].get(at, "")
        if readings := read_period(label):
            dated.append((name, row, readings))
        elif not words.is_total(label):
            cells.complain(grid, row, at, f"{cells.text(grid, row, at)!r:.60} is not a period")
    periods = _ordered(cells, grid, table.header, [r for _, _, r in dated], as_columns=False)
    return ((name, t, row, table.columns["demand"]) for (name, row, _), t in zip(dated, periods))


def _ordered(cells: Cells, grid: Grid, header: int, labels: list, as_columns: bool) -> list[int]:
    periods = in_order(labels, as_columns) if labels else []
    if periods is None:
        cause = "the order of the periods is unclear: use numbers only, or dates like 2024-01-31"
        cells.complain(grid, header, None, cause)
    return periods or []
