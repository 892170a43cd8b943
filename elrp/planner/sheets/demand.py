"""The demand sheet: one column for each period, or one row for each order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from elrp.errors import MOST_LISTED, suggestion
from elrp.files.disk import require_size
from elrp.planner.sheets import units, words
from elrp.planner.sheets.calendar import in_order
from elrp.planner.sheets.cells import Cells, scaled
from elrp.planner.sheets.demand_layout import period_columns
from elrp.planner.sheets.headers import Table, describe, open_books, set_column_aside
from elrp.planner.sheets.periods import Readings, length_of, read_period
from elrp.planner.sheets.rows import body, with_ids
from elrp.planner.sheets.summaries import Summaries
from elrp.planner.sheets.values import as_text, guess, is_numeric

Entry = tuple[str, int, int, int]  # customer, period, row, column


class Demand:
    """Finds its columns when made. Then `read` takes the numbers, and `totals` gives them."""

    def __init__(self, cells: Cells, table: Table) -> None:
        self.cells, self.table, self.grid = cells, table, table.grid
        self.is_long = "period" in table.columns and "demand" in table.columns
        self.periods = {} if self.is_long else period_columns(cells, table)  # by column
        self.amounts = [table.columns["demand"]] if self.is_long else list(self.periods)
        self.summaries = Summaries(table, body(cells, table, self.amounts), self.amounts)
        self.labels: list[str] = []  # of the periods, in order
        self.customers: dict[str, int] = {}  # each with its first row
        self._numbers: list[tuple[str, int, float]] = []

    def stated(self) -> list[units.Stated]:
        """Its columns of amounts, each with the heading, title or cell that may give its unit."""
        header, at = self.table.header, self.table.columns.get("unit", 0)
        titles = [v for n, row in self.grid.rows.items() if n < header for v in row.values()]
        first_rows = (self.grid.rows[row] for row in self.summaries.rows[:1])
        titles += [f"({row[at]})" for row in first_rows if at in row]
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
                cause = "a second column for the same period"
                self.cells.complain(grid, table.header, column, cause)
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
        at = columns["period"]
        readings = read_period(cells.get(at, ""), self.table.labels[at])
        if "year" not in columns:
            return readings
        year = guess(cells.get(columns["year"]))
        return {kind: (int(year), *key) for kind, key in readings.items() if year and year < 1e4}

    def _ordered(self, labels: list[Any], readings: list[Readings]) -> list[int]:
        if not labels:
            return []
        if not (order := in_order(readings, as_columns=not self.is_long)):
            advice = "use numbers only, or dates like 2024-01-31"
            cause = f"the order of the periods is unclear: {advice}"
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
        own = words.plain(self.cells.text(self.grid, row, at))
        first = words.plain(self.cells.text(self.grid, self.summaries.rows[0], at))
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
        added = "lines for the same customer and period were added up"
        self.cells.note("demand", f"{self.grid.place(rows)}: {added}")
        for group in groups:
            texts = [repr(self.grid.rows[row]) for row in group]
            if not self.is_long:
                added = "a customer has several rows, which were added up"
                self.cells.warn(self.grid, [(row, 0) for row in group], added)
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
        cells.note("demand", f"{layout}, from {self.grid.place(rows)}: {describe(table)}")
        if self.is_long:
            source = self.grid.place(rows, [table.columns["period"]])
        else:
            source = self.grid.place([table.header], self.amounts)
        order = ", ".join(self.labels)
        cells.note("periods", f"{len(self.labels)}, from {source}, in this order: {order}")
