"""Reading the demand sheet, in its wide form or in its long form.

The wide form has a column for each period. The long form has a row for each order.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice, pairwise
from typing import Any

import numpy as np

from elrp.errors import MOST_LISTED, suggestion
from elrp.files.disk import require_size
from elrp.language import tr, tr_noop
from elrp.planner.sheets import units, words
from elrp.planner.sheets.cell_reader import CellReader
from elrp.planner.sheets.cells import Grid, as_text, guess_number, is_numeric, scaled, shown
from elrp.planner.sheets.periods import Readings, order_periods, period_length, read_period
from elrp.planner.sheets.tables import HEADER_WITHIN, SummaryRows, Table, find_table, summarises

COLUMNS = ("id", "name", "period", "demand", "year", "unit")
SAMPLE = 200  # rows that decide what a column holds

Entry = tuple[str, int, int, int]  # customer, period, row, column


class Demand:
    """Finds its columns when made. Then `read` takes the numbers, and `totals` gives them."""

    def __init__(self, table: Table, customer_sheet: str) -> None:
        self.table = table
        self.customer_sheet = customer_sheet  # its name
        self.reader = table.reader
        self.grid = table.grid
        self.is_long = "period" in table.columns and "demand" in table.columns
        self.periods = {} if self.is_long else _period_columns(table)  # by column
        self.amount_columns = [table.columns["demand"]] if self.is_long else list(self.periods)
        self.rows = table.body(self.amount_columns)
        self.summaries = SummaryRows(table, self.rows, self.amount_columns)
        self.labels: list[str] = []  # of the periods, in order
        self.customers: dict[str, int] = {}  # each with its first row
        self._amounts: dict[tuple[str, int], float] = {}  # by customer and period

    def headings(self) -> list[units.Heading]:
        """For each column of amounts, the heading, title or cell that may give its unit."""
        header = self.table.header
        titles = [v for n, row in self.grid.rows.items() if n < header for v in row.values()]
        first_unit = self.grid.values(self.rows[:1], self.table.columns.get("unit", 0))
        titles += [f"({unit})" for unit in first_unit]
        titles.append(self.grid.name.rpartition(".")[0] or self.grid.name)
        headings = []
        for column in self.amount_columns:
            own = self.table.labels[column]
            label = next((t for t in (own, *titles[::-1]) if units.unit_of(t, units.GOODS)), own)
            headings.append(units.Heading(self.grid, header, column, "demand", label))
        return headings

    def period_length(self) -> str:
        """How long a period is, such as "week", if the labels say."""
        if self.is_long:
            return period_length(list(filter(None, map(self._period_of, self.rows[:50]))))
        return period_length(list(self.periods.values()))

    def likely_customers(self) -> set[str]:
        """A customer may be called Suma or Total Care, if its demand is no sum of the others'."""
        names = set()
        for row, label in self.summaries.labels.items():
            kind = self.summaries.kinds.get(row)
            says_total = words.is_total(label) and "total" in words.plain(label)
            if not kind or (not says_total and self.summaries.matching_share(row, kind) != 1):
                names.add(label)
        return names

    def read(self, ids: Mapping[str, str]) -> None:
        """`ids` gives each customer's id, by id or name. It is empty if their sheet has errors."""
        unknown = set(self.summaries.labels.values()) - set(ids) if ids else ()
        rows = self.summaries.data_rows(ids, unknown)
        named = [(row, ids.get(name, name)) for row, name in self.table.with_ids(rows)]
        for row, name in named:
            self.customers.setdefault(name, row)
        entries = self._long_entries(named) if self.is_long else self._wide_entries(named)
        require_size(len(self.customers), len(self.labels))
        lines: dict[tuple[str, int], list[int]] = defaultdict(list)
        heading = self.table.heading("demand")
        for name, period, row, column in entries:
            if column in self.grid.rows[row]:
                lines[name, period].append(row)
                add = partial(self._add, (name, period), self._unit_factor(row))
                self.reader.number(self.grid, row, column, "demand", add, heading)
        if repeats := [own for own in lines.values() if len(own) > 1]:
            self._report_repeats(repeats)
        if ids:
            self._check_customers(set(ids.values()))
        self._describe(rows)

    def totals(self, customer: str) -> tuple[float, ...]:
        """A customer's demand by period, once the ambiguous numbers are resolved."""
        return tuple(self._amounts.get((customer, t), 0.0) for t in range(len(self.labels)))

    def _add(self, key: tuple[str, int], factor: float, amount: float) -> None:
        amount = scaled(amount, factor)
        before = self._amounts.get(key)
        self._amounts[key] = float(f"{before + amount:.15g}") if before else amount

    def _wide_entries(self, named: list[tuple[int, str]]) -> Iterator[Entry]:
        table = self.table
        for row, _ in named:
            for column in self.grid.rows[row].keys() - table.labels.keys():
                if column > table.columns["id"] and is_numeric(self.grid.rows[row][column]):
                    table.error(row, column, tr("this column has no period at its head"))
        labels = [table.labels[column] for column in self.periods]
        columns: dict[int, int] = {}
        for column, period in zip(self.periods, self._order(labels, list(self.periods.values()))):
            if columns.setdefault(period, column) != column:
                table.error(table.header, column, tr("a second column for the same period"))
        return ((name, t, row, column) for row, name in named for t, column in columns.items())

    def _long_entries(self, named: list[tuple[int, str]]) -> Iterator[Entry]:
        columns = self.table.columns
        lines = []
        for row, name in named:
            label = self.reader.text(self.grid, row, columns["period"])
            if "year" in columns:
                label += f" {self.reader.text(self.grid, row, columns['year'])}"
            if readings := self._period_of(row):
                lines.append((name, row, label, readings))
            else:
                cause = tr("{label!r:.60} is not a period", label=label)
                self.table.error(row, columns["period"], cause, "no period")
        periods = self._order([line[2] for line in lines], [line[3] for line in lines])
        return ((name, t, row, columns["demand"]) for (name, row, *_), t in zip(lines, periods))

    def _period_of(self, number: int) -> Readings:
        row = self.grid.rows[number]
        columns = self.table.columns
        readings = read_period(row.get(columns["period"], ""), self.table.labels[columns["period"]])
        if "year" not in columns:
            return readings
        year = guess_number(row.get(columns["year"]))
        return {kind: (int(year), *key) for kind, key in readings.items() if year and year < 1e4}

    def _order(self, labels: list[Any], readings: list[Readings]) -> list[int]:
        """Each label's period, from 0. This also sets `self.labels`."""
        if not labels:
            return []
        if not (order := order_periods(readings, as_columns=not self.is_long)):
            cause = tr(
                "the order of the periods is unclear: use numbers only, or dates like 2024-01-31"
            )
            self.table.error(self.table.header, 0, cause)
            return []
        require_size(0, max(order.periods) + 1)
        by_period = dict(zip(order.periods, map(as_text, labels)))
        self.labels = [by_period.get(t, f"{t + 1}") for t in range(max(order.periods) + 1)]
        if order.warning:
            text = tr(order.warning, first=self.labels[0], last=self.labels[-1])
            self.reader.warn(self.grid, [(self.table.header, 0)], text)
        return order.periods

    def _unit_factor(self, row: int) -> float:
        """What converts a row's unit into that of the first row, if a column gives the units."""
        if not (column := self.table.columns.get("unit")):
            return 1
        own = words.plain(self.reader.text(self.grid, row, column))
        typed = self.reader.text(self.grid, self.rows[0], column)
        first = words.plain(typed)
        unit, common = (units.GOODS.get(word) or units.Unit(word, word) for word in (own, first))
        if unit.measure != common.measure:
            text = tr_noop("the unit is not {unit!r:.20}, as in the first row, but was taken to be")
            self.reader.warn(self.grid, [(row, column)], tr(text, unit=typed))
            return 1
        return unit.size / common.size

    def _report_repeats(self, repeats: list[list[int]]) -> None:
        added = tr("lines for the same customer and period were added up")
        place = self.grid.place({row for rows in repeats for row in rows})
        self.reader.note("demand", f"{place}: {added}")
        for rows in repeats:
            texts = [repr(self.grid.rows[row]) for row in rows]
            if not self.is_long:
                added = tr("a customer has several rows, which were added up")
                self.reader.warn(self.grid, [(row, 0) for row in rows], added)
            elif len(set(texts)) < len(texts):
                copies = [(row, 0) for row, text in zip(rows, texts) if texts.count(text) > 1]
                self.reader.warn(
                    self.grid, copies, tr("lines that are exactly alike were added up")
                )

    def _check_customers(self, known: set[str]) -> None:
        unknown = {name: row for name, row in self.customers.items() if name not in known}
        column = self.table.columns["id"]
        if len(unknown) == len(self.customers) > 1:
            message = tr_noop(
                "none of these ids or names is in {sheet} ({here!r:.40} here, {there!r:.40} there)"
            )
            cause = tr(message, sheet=self.customer_sheet, here=min(unknown), there=min(known))
            self.table.error(0, column, cause)
            return
        for count, (name, row) in enumerate(unknown.items()):
            hint = suggestion(name, known - self.customers.keys()) if count < MOST_LISTED else ""
            cause = tr("{name!r} is not in {sheet}", name=name, sheet=self.customer_sheet)
            self.table.error(row, column, cause + hint, "unknown id")

    def _describe(self, rows: list[int]) -> None:
        """Say in the account what was read, and skip the other columns."""
        table = self.table
        if table.columns.get("name") != table.columns["id"]:
            table.columns.pop("name", None)
        table.skip_unread({*table.columns.values(), *self.amount_columns}, rows)
        if self.is_long:
            layout = tr("a row for each order, from {place}", place=self.grid.place(rows))
            source = self.grid.place(rows, [table.columns["period"]])
        else:
            layout = tr("a column for each period, from {place}", place=self.grid.place(rows))
            source = self.grid.place([table.header], self.amount_columns)
        self.reader.note("demand", f"{layout}: {table.describe()}")
        order = ", ".join(self.labels)
        message = tr_noop("{count}, from {place}, in this order: {order}")
        self.reader.note("periods", tr(message, count=len(self.labels), place=source, order=order))


def find_demand(reader: CellReader, grid: Grid, customer_sheet: Grid | None) -> Demand | None:
    """The demand sheet, ready to be read, unless its layout is wrong."""
    if customer_sheet and (row := _row_of_customers(grid, customer_sheet)):
        cause = tr("the customers run across the top: turn the table, so that each has a row")
        reader.error(grid, row, 0, cause)
        return None
    if not (table := find_table(reader, grid, "demand", COLUMNS) or _periods_only(reader, grid)):
        reader.error(grid, 0, 0, tr("there is no header row with id and the periods"))
        return None
    demand = Demand(table, customer_sheet.name if customer_sheet else "")
    return None if reader.error_count(grid) else demand


def _row_of_customers(grid: Grid, customer_sheet: Grid) -> int:
    """The row in which the customers stand side by side, with none below it; or 0."""
    customers = {as_text(value) for row in customer_sheet.rows.values() for value in row.values()}

    def is_customer(value: object) -> bool:
        is_heading = words.names_ids(value) or words.column_name(value)
        return as_text(value) in customers and not is_numeric(value) and not is_heading

    top = list(islice(grid.rows, HEADER_WITHIN))
    for n, number in enumerate(top[:3]):
        values = grid.rows[number].values()
        below = (value for later in top[n + 1 :] for value in grid.rows[later].values())
        is_across = sum(map(is_customer, values)) > max(len(values) - 3, 1)
        if is_across and not any(map(is_customer, below)) and not any(map(is_numeric, values)):
            return number
    return 0


def _periods_only(reader: CellReader, grid: Grid) -> Table | None:
    """A table whose header has periods, with a blank or an unknown word over the ids."""
    for (number, row), (_, below) in pairwise(islice(grid.rows.items(), HEADER_WITHIN)):
        first, second, *_ = [*row.values(), None]
        if min(below) < min(row) and read_period(first):
            return Table(reader, grid, number, {"id": min(below)})
        is_worded = isinstance(second, str) and not is_numeric(second)
        if is_worded and read_period(second) and not read_period(first):
            return Table(reader, grid, number, {"id": min(row)})
    return None


def _period_columns(table: Table) -> dict[int, Readings]:
    """The columns that are periods. Any other of numbers must be their sum, or a coordinate."""
    demand_column = table.columns.pop("demand", None)
    year_column = table.columns.pop("year", None)
    others = {c: label for c, label in table.labels.items() if c not in table.columns.values()}
    periods = {c: readings for c, label in others.items() if (readings := read_period(label))}
    if demand_column and not periods:
        periods[demand_column] = read_period(1)
    require_size(0, len(periods))

    for column, label in others.items():
        if column in periods or words.REMARKS.search(words.plain(label)):
            continue
        values = table.grid.values(table.below[:SAMPLE], column)
        if not any(values) or 2 * sum(map(is_numeric, values)) < len(values):
            continue
        if words.summary_kind(label) or _is_summary(table, column, list(periods)):
            why = tr("sums or averages of the periods")
            table.reader.skip(table.grid, [table.header, *table.below], [column], why, warn=False)
        elif column != year_column and words.column_name(label) not in ("x", "y", "lat", "lon"):
            message = tr_noop("{label!r:.60} is not a period: use a number, a month or a date")
            table.error(table.header, column, tr(message, label=shown(label)), message)
    if "period" in table.columns:
        cause = tr("there is no column demand to go with this: use id, period, demand")
        table.error(table.header, table.columns["period"], cause)
    elif not periods and not table.reader.error_count(table.grid):
        table.error(table.header, 0, tr("there is no column for any period"))
    return periods


def _is_summary(table: Table, column: int, periods: list[int]) -> bool:
    """Whether a column holds the sums or the means of several periods."""
    if len(periods) < 2:
        return False
    rows = [table.grid.rows[row] for row in table.below[:SAMPLE]]
    for mark in ".,":
        numbers = [[guess_number(row.get(c), mark) for row in rows] for c in (*periods, column)]
        array = np.array(numbers, float)
        if any(summarises(array[:-1], np.nan_to_num(array[-1]), k).all() for k in ("sum", "mean")):
            return True
    return False
