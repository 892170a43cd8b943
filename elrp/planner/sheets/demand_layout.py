"""Finding the table of the demand sheet, and which of its columns are periods."""

from itertools import islice, pairwise

import numpy as np

from elrp.files.disk import require_size
from elrp.planner.sheets import words
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.grid import Grid
from elrp.planner.sheets.headers import HEADER_WITHIN, Table, find_table
from elrp.planner.sheets.periods import Readings, read_period
from elrp.planner.sheets.summaries import agrees, kind_of
from elrp.planner.sheets.values import as_text, guess, is_numeric

COLUMNS = ("id", "name", "period", "demand", "year", "unit")
SAMPLE = 200  # rows that decide what a column holds


def demand_table(cells: Cells, grid: Grid, customers: set[str]) -> Table | None:
    """The sheet's table, unless its layout is wrong. `customers` is all the text of their sheet."""
    if number := _customers_across(grid, customers):
        cause = "the customers run across the top: turn the table, so that each has a row"
        cells.complain(grid, number, None, cause)
        return None
    if not (table := find_table(cells, grid, "demand", COLUMNS) or _bare(grid)):
        cells.complain(grid, None, None, "there is no header row with id and the periods")
    return table


def period_columns(cells: Cells, table: Table) -> dict[int, Readings]:
    """The columns that are periods. Any other of numbers must be their sum, or a coordinate."""
    grid, found, numeric = table.grid, {}, []
    only, year = (table.columns.pop(name, None) for name in ("demand", "year"))
    for column, label in table.labels.items():
        if column in table.columns.values():
            continue
        if readings := read_period(label):
            found[column] = readings
        elif _holds_numbers(table, column) and not words.REMARKS.search(words.plain(label)):
            numeric.append(column)
    if only and not found:
        found[only] = read_period(1)
    require_size(0, len(found))

    for column in (column for column in numeric if column not in found):
        label = table.labels[column]
        is_coordinate = words.COLUMNS.get(words.plain(label)) in ("x", "y", "lat", "lon")
        if kind_of(label) or _sums_up(table, column, list(found)):
            why = "sums or averages of the periods"
            cells.set_aside(grid, [table.header, *table.below], [column], why, warn=False)
        elif column != year and not is_coordinate:
            cause = f"{as_text(label)!r:.60} is not a period: use a number, a month or a date"
            cells.complain(grid, table.header, column, cause)
    if at := table.columns.get("period"):
        cause = "there is no column demand to go with this: use id, period, demand"
        cells.complain(grid, table.header, at, cause)
    elif not found and not cells.problems(grid):
        cells.complain(grid, table.header, None, "there is no column for any period")
    return found


def _holds_numbers(table: Table, column: int) -> bool:
    rows = (table.grid.rows[row] for row in table.below[:SAMPLE])
    values = [row[column] for row in rows if column in row]
    return any(values) and 2 * sum(map(is_numeric, values)) >= len(values)


def _sums_up(table: Table, column: int, periods: list[int]) -> bool:
    rows = [table.grid.rows[row] for row in table.below[:SAMPLE]]
    for mark in ".," if len(periods) > 1 else "":
        numbers = [[guess(row.get(at), mark) for row in rows] for at in (*periods, column)]
        lines, stated = np.array(numbers[:-1], float), np.nan_to_num(np.array(numbers[-1], float))
        if agrees(lines, stated, "sum").all() or agrees(lines, stated, "mean").all():
            return True
    return False


def _customers_across(grid: Grid, customers: set[str]) -> int:
    """The row in which the customers stand side by side, with none below it; or 0."""

    def is_customer(value: object) -> bool:
        is_heading = words.names_ids(value) or words.plain(value) in words.COLUMNS
        return as_text(value) in customers and not is_numeric(value) and not is_heading

    top = list(islice(grid.rows, HEADER_WITHIN))
    for n, number in enumerate(top[:3]):
        row, below = grid.rows[number], (grid.rows[later] for later in top[n + 1 :])
        is_across = sum(map(is_customer, row.values())) > max(len(row) - 3, 1)
        are_some_below = any(is_customer(value) for own in below for value in own.values())
        if is_across and not are_some_below and not any(map(is_numeric, row.values())):
            return number
    return 0


def _bare(grid: Grid) -> Table | None:
    """A header of periods, with a blank or a word of its own over the ids."""
    for (number, row), (_, below) in pairwise(islice(grid.rows.items(), HEADER_WITHIN)):
        first, second, *_ = *row.values(), None
        if min(below) < min(row) and read_period(first):
            return Table(grid, number, {"id": min(below)})
        is_worded = isinstance(second, str) and not is_numeric(second)
        if is_worded and read_period(second) and not read_period(first):
            return Table(grid, number, {"id": min(row)})
    return None
