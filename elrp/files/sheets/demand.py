"""The demand sheet: one column for each period, or one row for each order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import islice, pairwise
from typing import Any

import numpy as np

from elrp.errors import MOST_LISTED, suggestion
from elrp.files.disk import require_size
from elrp.files.sheets import units, words
from elrp.files.sheets.calendar import in_order
from elrp.files.sheets.cells import Cells, scaled
from elrp.files.sheets.grid import Grid
from elrp.files.sheets.headers import (
    HEADER_WITHIN,
    Table,
    describe,
    find_table,
    open_books,
    set_column_aside,
)
from elrp.files.sheets.periods import Readings, length_of, read_period
from elrp.files.sheets.rows import body, with_ids
from elrp.files.sheets.summaries import Summaries, agrees, kind_of
from elrp.files.sheets.values import as_text, guess, is_numeric

COLUMNS = ("id", "name", "period", "demand", "year", "unit")
Entry = tuple[str, int, int, int]  # customer, period, row, column


class Demand:
    """Finds its columns when made. Then `read` takes the numbers, and `totals` gives them."""

    def __init__(self, cells: Cells, table: Table) -> None:
        self.cells, self.table, self.grid = cells, table, table.grid
        self.is_long = "period" in table.columns and "demand" in table.columns
        self.periods = {} if self.is_long else self._period_columns()  # by column
        self.amounts = [table.columns["demand"]] if self.is_long else list(self.periods)
        self.summaries = Summaries(table, body(cells, table, self.amounts), self.amounts)
        self.labels: list[str] = []  # of the periods, in order
        self.customers: dict[str, int] = {}  # each with its first row
        self._numbers: list[tuple[str, int, float]] = []

    def stated(self) -> list[units.Stated]:
        """Its columns of amounts, each with the heading, title or cell that may give its unit."""
        header, at = self.table.header, self.table.columns.get("unit", 0)
        titles = [v for n, row in self.grid.rows.items() if n < header for v in row.values()]
        titles += [f"({self.grid.rows[row][at]})" for row in self.summaries.rows[:1] if at in self.grid.rows[row]]
        titles.append(self.grid.name.rpartition(".")[0] or self.grid.name)
        columns = []
        for column in self.amounts:
            own = self.table.labels[column]
            label = next((t for t in (own, *titles[::-1]) if units.unit_of(t, units.GOODS)), own)
            columns.append(units.Stated(self.grid, header, column, "demand", label))
        return columns

    def period_length(self) -> str:
        """Such as "week", if the labels say."""
        if not self.is_long:
            return length_of(list(self.periods.values()))
        return length_of(list(filter(None, map(self._period_of, self.summaries.rows[:50]))))

    def read(self, rows: list[int], customers: Mapping[str, str] | None) -> None:
        """`customers` gives the id for each way in which a customer may be named."""
        cells, grid, table = self.cells, self.grid, self.table
        named = [(row, (customers or {}).get(n, n)) for row, n in with_ids(cells, table, rows)]
        for row, name in named:
            self.customers.setdefault(name, row)
        entries = list(self._long(named) if self.is_long else self._wide(named))
        require_size(len(self.customers), len(self.labels))
        lines: dict[tuple[str, int], list[int]] = defaultdict(list)
        for name, period, row, column in entries:
            if column in grid.rows[row]:
                lines[name, period].append(row)
                cells.number(grid, row, column, "demand", self._adding(name, period, row))
        self._note_added_lines([own for own in lines.values() if len(own) > 1])
        if customers is not None:
            self._match(set(customers.values()))
        self._close_books(rows)

    def totals(self) -> dict[str, list[float]]:
        """Each customer's demand by period, once the cells are finished."""
        demand = {name: [0.0] * len(self.labels) for name in self.customers}
        for name, period, amount in self._numbers:
            before = demand[name][period]
            demand[name][period] = float(f"{before + amount:.15g}") if before else amount
        return demand

    def _period_columns(self) -> dict[int, Readings]:
        table, found, numeric = self.table, {}, []
        for column, label in table.labels.items():
            if column in table.columns.values() and column != table.columns.get("demand"):
                continue
            values = [self.grid.rows[row].get(column) for row in table.below[:200]]
            is_text = sum(map(is_numeric, values)) * 2 < sum(v is not None for v in values)
            if readings := read_period(label):
                found[column] = readings
            elif not is_text and any(values) and not words.REMARKS.search(words.plain(label)):
                numeric.append(column)
        only = table.columns.pop("demand", None)
        if only and not found:
            found[only] = read_period(1)
        require_size(0, len(found))
        for column in (column for column in numeric if column not in found):
            label = table.labels[column]
            if kind_of(label) or self._sums_up(column, list(found)):
                self.cells.set_aside(self.grid, [table.header, *table.below], [column], "sums or averages of the periods", False)
            elif words.COLUMNS.get(words.plain(label)) not in ("x", "y", "lat", "lon"):
                cause = f"{as_text(label)!r:.60} is not a period: use a number, a month or a date"
                self.cells.complain(self.grid, table.header, column, cause)
        if column := table.columns.get("period"):
            cause = "there is no column demand to go with this: use id, period, demand"
            self.cells.complain(self.grid, table.header, column, cause)
        elif not found and not numeric:
            self.cells.complain(self.grid, table.header, None, "there is no column for any period")
        for name in ("year",):
            table.columns.pop(name, None)
        return found

    def _sums_up(self, column: int, periods: list[int]) -> bool:
        rows = [self.grid.rows[row] for row in self.table.below[:200]]
        for mark in ".," if len(periods) > 1 else "":
            *lines, stated = np.array([[guess(r.get(c), mark) for r in rows] for c in (*periods, column)], float)
            if any(agrees(np.array(lines), np.nan_to_num(stated), kind).all() for kind in ("sum", "mean")):
                return True
        return False

    def _wide(self, named: list[tuple[int, str]]) -> Iterator[Entry]:
        grid, table = self.grid, self.table
        for row, _ in named:
            for column in grid.rows[row].keys() - table.labels.keys():
                if column > table.columns["id"] and is_numeric(grid.rows[row][column]):
                    self.cells.complain(grid, row, column, "this column has no period at its head")
        labels = [table.labels[column] for column in self.periods]
        columns: dict[int, int] = {}
        for column, period in zip(self.periods, self._ordered(labels, list(self.periods.values()))):
            if columns.setdefault(period, column) != column:
                self.cells.complain(grid, table.header, column, "a second column for the same period")
        return ((name, t, row, column) for row, name in named for t, column in columns.items())

    def _long(self, named: list[tuple[int, str]]) -> Iterator[Entry]:
        at, dated = self.table.columns["period"], []
        for row, name in named:
            label = self.cells.text(self.grid, row, at)
            if year := self.table.columns.get("year"):
                label += f" {self.cells.text(self.grid, row, year)}"
            if readings := self._period_of(row):
                dated.append((name, row, label, readings))
            else:
                self.cells.complain(self.grid, row, at, f"{label!r:.60} is not a period")
        periods = self._ordered([line[2] for line in dated], [line[3] for line in dated])
        return ((name, t, row, self.amounts[0]) for (name, row, *_), t in zip(dated, periods))

    def _period_of(self, row: int) -> Readings:
        cells, columns = self.grid.rows[row], self.table.columns
        readings = read_period(cells.get(columns["period"], ""), self.table.labels[columns["period"]])
        if "year" not in columns:
            return readings
        year = guess(cells.get(columns["year"]))
        return {kind: (int(year), *key) for kind, key in readings.items() if year and year < 1e4}

    def _ordered(self, labels: list[Any], readings: list[Readings]) -> list[int]:
        if not labels:
            return []
        if not (order := in_order(readings, as_columns=not self.is_long)):
            cause = "the order of the periods is unclear: use numbers only, or dates like 2024-01-31"
            self.cells.complain(self.grid, self.table.header, None, cause)
            return []
        require_size(0, max(order.periods) + 1)
        by_period = dict(zip(order.periods, map(as_text, labels)))
        self.labels = [by_period.get(t, f"{t + 1}") for t in range(max(order.periods) + 1)]
        if order.doubt:
            ends = f"from {self.labels[0]} to {self.labels[-1]}"
            self.cells.warn(self.grid, [(self.table.header, 0)], f"{order.doubt}, {ends}")
        return order.periods

    def _adding(self, name: str, period: int, row: int) -> Any:
        factor = self._unit_factor(row)
        return lambda amount: self._numbers.append((name, period, scaled(amount, factor)))

    def _unit_factor(self, row: int) -> float:
        """From this row's unit into that of the first row, where a column gives each its own."""
        if not (at := self.table.columns.get("unit")):
            return 1
        own, first = (words.plain(self.cells.text(self.grid, r, at)) for r in (row, self.summaries.rows[0]))
        one, other = (units.GOODS.get(word) or units.Unit(word, word) for word in (own, first))
        if one.measure != other.measure:
            text = f"the unit is not {first!r:.20}, as in the first row, but was taken to be"
            self.cells.warn(self.grid, [(row, at)], text)
            return 1
        return one.size / other.size

    def _note_added_lines(self, groups: list[list[int]]) -> None:
        if not groups:
            return
        rows = {row for group in groups for row in group}
        self.cells.notes.append(("demand", f"{self.grid.place(rows)}: lines for the same customer and period were added up"))
        for group in groups:
            texts = [repr(self.grid.rows[row]) for row in group]
            if not self.is_long:
                self.cells.warn(self.grid, [(row, 0) for row in group], "a customer has several rows, which were added up")
            elif len(set(texts)) < len(texts):
                twins = [(row, 0) for row, text in zip(group, texts) if texts.count(text) > 1]
                self.cells.warn(self.grid, twins, "lines that are exactly alike were added up")

    def _match(self, known: set[str]) -> None:
        strangers = {name: row for name, row in self.customers.items() if name not in known}
        at = self.table.columns["id"]
        if len(strangers) == len(self.customers) > 1:
            examples = f"{min(strangers)!r:.40} here, {min(known)!r:.40} there"
            cause = f"none of these ids or names is in customers ({examples})"
            return self.cells.complain(self.grid, None, at, cause)
        for count, (name, row) in enumerate(strangers.items()):
            hint = suggestion(name, known - self.customers.keys()) if count < MOST_LISTED else ""
            self.cells.complain(self.grid, row, at, f"{name!r} is not in customers{hint}")

    def _close_books(self, rows: list[int]) -> None:
        cells, table = self.cells, self.table
        if table.columns.get("name") != table.columns["id"]:
            table.columns.pop("name", None)
        read = {*table.columns.values(), *self.amounts}
        open_books(cells, self.grid, table.header)
        cells.use(self.grid, table.header, read)
        for column in table.labels.keys() - read:
            set_column_aside(cells, table, column, rows)
        layout = "a row for each order" if self.is_long else "a column for each period"
        cells.notes.append(("demand", f"{layout}, from {self.grid.place(rows)}: {describe(table)}"))
        where = (rows, [table.columns["period"]]) if self.is_long else ([table.header], self.amounts)
        cells.notes.append(("periods", f"{len(self.labels)}, from {self.grid.place(*where)}, in this order: {', '.join(self.labels)}"))


def find_demand(cells: Cells, grid: Grid, customers: set[str]) -> Demand | None:
    """The sheet's table, unless its layout is wrong. `customers` is all the text of their sheet."""
    for number, row in islice(grid.rows.items(), 3):
        across = [v for v in row.values() if as_text(v) in customers and not read_period(v)]
        if len([v for v in across if not words.names_ids(v) and words.plain(v) not in words.COLUMNS]) > max(len(row) - 3, 1) and not any(map(is_numeric, row.values())):
            cause = "the customers run across the top: turn the table, so that each has a row"
            cells.complain(grid, number, None, cause)
            return None
    if not (table := find_table(cells, grid, "demand", COLUMNS) or _bare(grid)):
        cells.complain(grid, None, None, "there is no header row with id and the periods")
        return None
    demand = Demand(cells, table)
    return None if cells.problems(grid) else demand


def _bare(grid: Grid) -> Table | None:
    """A header of periods, with a blank or a word of its own over the ids."""
    for (number, row), (_, below) in pairwise(islice(grid.rows.items(), HEADER_WITHIN)):
        first, *rest = row.values()
        if min(below) < min(row) and read_period(first):
            return Table(grid, number, {"id": min(below)})
        if rest and not read_period(first) and isinstance(rest[0], str) and not is_numeric(rest[0]) and read_period(rest[0]):
            return Table(grid, number, {"id": min(row)})
    return None
