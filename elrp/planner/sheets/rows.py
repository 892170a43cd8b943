"""The rows under a header: remarks left out, merged cells spread, and shifted rows caught."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from statistics import median

from elrp.planner.sheets import words
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.headers import Table
from elrp.planner.sheets.values import as_text, guess, is_numeric


def body(cells: Cells, table: Table, amounts: Collection[int] = ()) -> list[int]:
    """The rows of data or of sums. `amounts` are the columns in which merged cells are unclear."""
    grid, rows = table.grid, list[int]()
    bands = {at[0] for at, across in grid.merged if len(across) >= max(len(table.labels), 3)}
    for number in table.below:
        row = grid.rows[number]
        first = next(iter(row.values()))
        is_lone = len(row) == 1 and isinstance(first, str)
        follows_a_gap = bool(rows) and number - 1 not in grid.rows
        stands_apart = is_lone and follows_a_gap and first.count(" ") > 3
        if row == table.labels:
            cells.set_aside(grid, [number], None, "the header again", warn=False)
        elif is_lone and (words.is_remark(first) or number in bands):
            cells.set_aside(grid, [number], None, "a remark", warn=False)
        elif stands_apart and len(table.labels) > 2 and not amounts:
            cells.set_aside(grid, [number], None, "taken for a remark", warn=False)
        elif table.columns["id"] in row or not table.labels.keys().isdisjoint(row):
            rows.append(number)
    _spread_merged(cells, table, rows, amounts)
    return rows


def with_ids(cells: Cells, table: Table, rows: list[int]) -> Iterator[tuple[int, str]]:
    """(row number, id) of each row that is in one piece."""
    grid, at, last = table.grid, table.columns["id"], max(table.labels)
    if grid.separator:
        _doubt_shifts(cells, table, [row for row in rows if max(grid.rows[row]) <= last])
    for number in rows:
        row = grid.rows[number]
        if grid.separator and max(row) > last:
            cause = f"more cells than the header has: is there a stray {grid.separator!r}?"
            cells.complain(grid, number, max(row), cause)
        elif name := cells.text(grid, number, at):
            yield number, name
        elif at not in row:
            cells.complain(grid, number, at, "the id is missing")


def _spread_merged(cells: Cells, table: Table, rows: list[int], amounts: Collection[int]) -> None:
    grid, inside = table.grid, set(rows)
    names = {column: name for name, column in table.columns.items()}
    for down, across in grid.merged:
        top, left = down[0], across[0]
        if top not in inside or left not in grid.rows[top] or left not in {*names, *amounts}:
            continue
        value, read = grid.rows[top][left], [c for c in (*names, *amounts) if c in across]
        below = [row for row in down[1 : len(inside)] if row in inside]
        if not is_numeric(value) and len(set(read)) > 1:
            continue  # a label such as "Total", over the columns that it does not need
        if len(set(read)) > 1 or (below and left in amounts):
            cause = f"{as_text(value)!r:.40} is merged over several cells: give each its own number"
            cells.complain(grid, top, left, cause)
        for row in below:
            grid.rows[row] = dict(sorted(({left: value} | grid.rows[row]).items()))
        if below and names.get(left) not in ("id", "name", "period", "year", "unit"):
            text = "merged cells: each row was given the whole number"
            cells.warn(grid, [(row, left) for row in (top, *below)], text)


def _doubt_shifts(cells: Cells, table: Table, rows: list[int]) -> None:
    """1,200 without quotes is two cells, and pushes the rest of its row to the right."""
    grid = table.grid
    widths = Counter(grid.widths[row] for row in rows)
    filled = Counter(c for row in rows for c, value in grid.rows[row].items() if is_numeric(value))
    full, narrowest = grid.widths[table.header], min(widths, default=0)
    for number in rows:
        row = grid.rows[number]
        is_too_wide = grid.widths[number] > full and (narrowest <= full or len(rows) == 1)
        is_remark = words.REMARKS.search(words.plain(table.labels.get(max(row), "")))
        spills = is_numeric(row[max(row)]) and (filled[max(row)] <= len(rows) / 2 or is_remark)
        is_odd = spills or (grid.widths[number] > narrowest and widths[narrowest] >= len(rows) / 2)
        split = _split_number(table, number, rows[:200]) if is_too_wide or is_odd else 0
        if split or (is_too_wide and max(row) == max(table.labels) and len(rows) > 1):
            example = f" in {row[split]}{grid.separator}{row[split + 1]}" if split else ""
            text = f"a stray {grid.separator!r}{example} may have shifted this row to the right"
            cells.doubt(grid, [(number, split)], f"{text}: if so, remove it or add quotes")


def _split_number(table: Table, number: int, rows: list[int]) -> int:
    """The column of two cells that would fit it better as one number, or 0."""
    grid, row = table.grid, table.grid.rows[number]
    is_too_wide = grid.widths[number] > grid.widths[table.header]
    for column in row if grid.separator == "," else ():
        pair = f"{row[column]},{row.get(column + 1)}"
        if column == table.columns["id"] or not re.fullmatch(r"\$?-?\d{1,3},\d+(\.\d+)?", pair):
            continue
        if re.fullmatch(r"\$?[1-9]\d{0,2},\d{3}(\.\d+)?", pair):
            others = [guess(grid.rows[r].get(column)) for r in rows if r != number]
            usual = median([other for other in others if other] or [0])
            is_remark = words.REMARKS.search(words.plain(table.labels.get(max(row), "")))
            if is_remark or row[column + 1][0] == "0" or usual > 10 * (guess(row[column]) or 0):
                return column
        elif is_too_wide and len(rows) > 1 and len(row[column + 1]) < 3 and len(row) == 3:
            return column
    return 0
