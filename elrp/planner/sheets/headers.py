"""Finding the table in a sheet: its header row, and what each column holds."""

import re
from collections.abc import Collection
from itertools import islice
from typing import Any, NamedTuple

from elrp.planner.sheets import hours, units, words
from elrp.planner.sheets.grid import Grid, Row
from elrp.planner.sheets.ledger import Ledger
from elrp.planner.sheets.values import as_text, is_numeric

HEADER_WITHIN = 30  # rows that are not blank


class Table(NamedTuple):
    """A sheet's header row, and where each column that we know stands."""

    grid: Grid
    header: int
    columns: dict[str, int]

    @property
    def labels(self) -> Row:
        """The header row."""
        return self.grid.rows[self.header]

    @property
    def below(self) -> list[int]:
        """The numbers of the rows under it."""
        return [number for number in self.grid.rows if number > self.header]


def find_table(ledger: Ledger, grid: Grid, sheet: str, known: Collection[str]) -> Table | None:
    """The header is the row, near the top, that has an id column and most of the others."""
    found = {n: _columns(grid, n, sheet, known) for n in islice(grid.rows, HEADER_WITHIN)}

    def merit(number: int) -> tuple[int, int, bool]:
        row = grid.rows[number]
        return len(found[number]), len(row), "id" in map(words.plain, row.values())

    if not (headers := [number for number in found if "id" in found[number]]):
        return None
    header = max(headers, key=merit)
    if (lowest := _join_header_rows(grid, header, found[header]["id"])) != header:
        header, found[lowest] = lowest, _columns(grid, lowest, sheet, known)
    table = Table(grid, header, found[header])
    for column, label in table.labels.items():
        name = words.COLUMNS.get(words.plain(label), "")
        if table.columns.get(name, column) != column:
            ledger.complain(grid, header, column, f"a second column for {name}")
    return table


def open_books(ledger: Ledger, grid: Grid, header: int) -> None:
    """Set aside what stands above a header."""
    for number in (number for number in grid.rows if number < header):
        numbers = filter(is_numeric, grid.rows[number].values())
        has_numbers = not all(re.fullmatch(r"20\d\d", as_text(value)) for value in numbers)
        why = "numbers above the header, not read" if has_numbers else "a title"
        ledger.set_aside(grid, [number], None, why, has_numbers)


def set_column_aside(ledger: Ledger, table: Table, column: int, rows: list[int]) -> None:
    """A column that we do not know. Numbers in it, or a state such as "closed", may matter."""
    grid, label = table.grid, table.labels[column]
    values = [grid.rows[row][column] for row in rows if column in grid.rows[row]]
    word, numbers = words.plain(label), sum(map(is_numeric, values))
    if hours.field_of(label):
        numbers = sum(is_numeric(v) or hours.duration(v) is not None for v in values)
    is_count = [as_text(value) for value in values] in (
        [str(n) for n in range(start, start + len(values))] for start in (0, 1)
    )
    is_remark = words.REMARKS.search(word) or (is_count and word in ("", "unnamed0"))
    could_matter = 2 * numbers >= len(values) > 0 and not is_remark
    if words.STATES.search(word):
        could_matter |= len({as_text(grid.rows[row].get(column, "")) for row in rows}) > 1
    why = f"the column {as_text(label)!r:.60} is not read"
    ledger.set_aside(grid, [table.header, *rows], [column], why, could_matter)


def describe(table: Table) -> str:
    """Where a table is, and which column was read as what."""
    parts = []
    for name, column in sorted(table.columns.items(), key=lambda item: item[1]):
        label = as_text(table.labels.get(column, ""))
        parts.append(name if label == name else f"{label!r:.40} as {name}")
    return ", ".join(parts)


def _columns(grid: Grid, number: int, sheet: str, known: Collection[str]) -> dict[str, int]:
    row, found = grid.rows[number], dict[str, int]()
    spelt = {c: words.plain(label) for c, label in row.items() if isinstance(label, str)}
    for column, word in spelt.items():
        if (name := words.COLUMNS.get(word, "")) in known:
            found.setdefault(name, column)
    for column in [column for column in spelt if column not in found.values()]:
        forms = {spelt[column], units.without_unit(row[column])}
        for name in (name for name in known if name not in (*found, "id")):
            is_loosely = forms & words.OTHER_COLUMNS.get(name, set())
            if is_loosely or name in (*map(words.COLUMNS.get, forms), hours.field_of(row[column])):
                found[name] = column
                break
    if "id" not in found and (column := _id_column(grid, number, sheet, spelt, found)):
        found["id"] = column
    return found


def _id_column(
    grid: Grid, number: int, sheet: str, spelt: dict[int, str], found: dict[str, int]
) -> Any:
    """Where no column is called id: the sheet's own word, a looser one, names, or no heading."""
    own = [column for column, word in spelt.items() if word in words.OWN_WORDS[sheet]]
    loose = [column for column, word in spelt.items() if word in words.OTHER_IDS]
    ending = [c for c in spelt if found and "id" in words.tokens(grid.rows[number][c])]
    last = [column for column, word in spelt.items() if word in words.LAST_IDS]
    first, below = min(grid.rows[number]), grid.rows.get(number + 1, {})
    unheaded = [column for column in below if column < first and len(found) >= 2]
    return next(filter(None, [*own, *loose, *ending, found.get("name"), *last, *unheaded]), None)


def _join_header_rows(grid: Grid, header: int, id_column: int) -> int:
    """A header may be two rows deep, with the ids' heading merged over both."""
    for rows, columns in grid.merged:
        is_over_ids, lowest = (rows[0], columns[0]) == (header, id_column), rows[-1]
        if is_over_ids and 1 < len(rows) <= 3 and lowest in grid.rows:
            upper = grid.rows[header]
            moved = {c: upper.pop(c) for c in upper.keys() - grid.rows[lowest].keys()}
            grid.rows[lowest] = dict(sorted((moved | grid.rows[lowest]).items()))
            if not upper:
                del grid.rows[header]
            return lowest
    return header
