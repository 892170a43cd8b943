"""Reading single cells, while keeping a record of errors, warnings and what became of each cell.

Nothing may be dropped silently. In the end, each cell was either used, or skipped for a stated
reason, or is reported as lying outside its table.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from elrp.errors import InputError, listed
from elrp.instance import number_problem
from elrp.language import tr, tr_noop
from elrp.planner.sheets import cells, words
from elrp.planner.sheets.cells import DASHES, Cell, Grid, Unreadable, as_text, shown

MOST_ALIKE = 3  # more errors than this with one cause are reported as one
DASH_WARNINGS = {  # in any other column, a dash can only mean 0
    "capacity": tr_noop("a dash was read as a capacity of 0: for no limit, give a large number"),
    "count": tr_noop("a dash was read as no vehicles: for no limit, give a large number"),
}
AMBIGUOUS = tr_noop("{text!r} may be {big:.0f} or {small:g}: write {big:.0f}, or {fix}")


class NumberCell(NamedTuple):
    """A cell to be read as a `kind` of number, such as a capacity, which goes to `store`."""

    grid: Grid
    row: int
    column: int
    kind: str
    store: Callable[[float], object]
    heading: str  # as the user has it, if the number has one


class CellReader:
    """Reads the cells of one set of sheets. In a place, row or column 0 stands for all of them."""

    def __init__(self) -> None:
        self.notes: list[tuple[str, str]] = []  # a subject, and what was read
        self.numbers_checked = False  # the user vouches for numbers that look odd
        self.factors: dict[tuple[Grid, int], float] = {}  # by column, into the common unit
        self.currencies: dict[str, str] = {}  # each sign typed in a cell, and its first place
        self._errors: dict[tuple, list[tuple]] = defaultdict(list)  # by sheet and kind of cause
        self._warnings: dict[tuple[Grid | None, str, bool], list[Cell]] = defaultdict(list)
        self._used: dict[Grid, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        self._skipped: dict[tuple[Grid, str, bool], list[Cell]] = defaultdict(list)
        self._skipped_rest: dict[Grid, tuple[str, bool]] = {}
        self._decimal_marks: dict[tuple, set[str]] = defaultdict(set)  # by column, sheet or source
        self._ambiguous: list[tuple[NumberCell, dict[str, float], list[tuple]]] = []

    def text(self, grid: Grid, row: int, column: int) -> str:
        """Read a cell as text, which is empty if the cell is blank."""
        value = grid.rows[row].get(column, "")
        self.mark_used(grid, row, [column])
        if isinstance(value, Unreadable):
            self.error(grid, row, column, shown(value))
            return ""
        return as_text(value)

    def number(
        self, grid: Grid, row: int, column: int, kind: str, store: Callable, heading: str = ""
    ) -> None:
        """Read a cell that is not blank as a `kind` of number, and `store` it if it is valid.

        A number such as 1.500 has two readings, and is stored only by `resolve_ambiguous`.
        """
        value = grid.rows[row][column]
        cell = NumberCell(grid, row, column, kind, store, heading)
        self.mark_used(grid, row, [column])
        if kind in words.HOURS_COLUMNS and (hours := cells.duration(value)) is not None:
            is_worded = re.search("[hms]$", str(value))
            if self.factors.get((grid, column), 1) != 1 and not is_worded:
                text = tr("this was read as hours:minutes, whatever its heading")
                self.warn_if_unchecked(grid, [(row, column)], text)
            if hours < 0:
                self.error(grid, row, column, tr("a length of time must not be negative"))
            else:
                store(hours)
        elif not isinstance(value, str):
            self._store(cell, value)
        elif kind not in ("hours", "trip_hours") or value not in DASHES:  # a dash sets no limit
            self._parse_number(cell, value)

    def _parse_number(self, cell: NumberCell, text: str) -> None:
        grid, row, column, kind, *_ = cell
        if kind == "speed":
            text = re.sub(r" ?(km/h|kmh|kph)$", "", text, flags=re.IGNORECASE)
        if text.isascii() and text.isdigit():
            return self._store(cell, float(text))
        if cells.without_currency(text) in DASHES:
            if kind in DASH_WARNINGS:
                self.warn_if_unchecked(grid, [(row, column)], tr(DASH_WARNINGS[kind]))
            return self._store(cell, 0.0)
        is_angle = kind in ("lat", "lon")
        readings = cells.angle_readings(text) if is_angle else cells.number_readings(text)
        if not readings:
            message = tr_noop("{text!r:.60} is not a number")
            if kind == "capacity" and text[0].isalpha():
                message = tr_noop("{text!r:.60} is not a number: for no limit, give a large one")
            return self.error(grid, row, column, tr(message, text=text), message)
        currency = re.search(cells.CURRENCY, text, re.IGNORECASE)
        if currency and currency[0].strip() not in self.currencies:
            self.currencies[currency[0].strip()] = grid.place([row], [column])
        scopes: list[tuple] = [(grid, column), (grid,), (None, grid.separator)]
        # Coordinates are often pasted with points into a sheet that otherwise uses commas.
        if len(readings) == 1 and (not is_angle or "," in readings):
            for scope in scopes:
                self._decimal_marks[scope].update(readings)
        if is_angle or len(set(readings.values())) == 1:  # no angle runs to thousands
            return self._store(cell, min(readings.values(), key=abs))
        self._ambiguous.append((cell, readings, scopes))

    def resolve_ambiguous(self) -> None:
        """Read each number such as 1.500 with the decimal mark of the numbers around it.

        Those in its column decide; or else those in its sheet; or else those in the other sheets
        that were saved with the same separator.
        """
        for cell, readings, scopes in self._ambiguous:
            marks = next(filter(None, map(self._decimal_marks.get, scopes)), set())
            if len(marks) == 1:
                self._store(cell, readings[min(marks)])
            else:
                grid, row, column, *_ = cell
                small, large = sorted(readings.values(), key=abs)
                fix = f"{small:.4f}"  # with a point in any language: a comma may split a CSV cell
                cause = tr(AMBIGUOUS, text=grid.rows[row][column], big=large, small=small, fix=fix)
                self.error(grid, row, column, cause, "ambiguous")

    def _store(self, cell: NumberCell, value: Any) -> None:
        grid, row, column, kind, store, heading = cell
        value = float(value) if isinstance(value, Decimal) else value
        if isinstance(value, Unreadable):
            self.error(grid, row, column, shown(value))
        elif isinstance(value, date | time | timedelta):
            cause = tr("{value} is a date or time, not a number", value=as_text(value))
            self.error(grid, row, column, cause, "date")
        elif problem := number_problem(kind, value, heading or words.spelt(kind)):
            is_number = isinstance(value, float | int)
            if may_be_swapped := kind == "lat" and is_number and abs(value) <= 180:
                problem += ": " + tr("are lat and lon swapped?")
            is_negative = is_number and value < 0 and kind not in ("x", "y", "lat", "lon")
            self.error(grid, row, column, problem, (kind, is_negative, may_be_swapped))
        else:
            store(cells.scaled(float(value), self.factors.get((grid, column), 1)))

    def mark_used(self, grid: Grid, row: int, columns: Iterable[int]) -> None:
        """Record that these cells went into the instance, even if they are also skipped."""
        self._used[grid][row].update(columns)

    def skip(
        self, grid: Grid, rows: Iterable[int], columns: Iterable[int] | None, why: str, warn: bool
    ) -> None:
        """Leave out these columns of these rows, or the whole rows. The first reason counts."""
        only = None if columns is None else set(columns)
        for row in rows:
            filled = grid.rows[row].keys()
            own = filled if only is None else only & filled
            self._skipped[grid, why, warn] += product([row], own)

    def skip_rest(self, grid: Grid, why: str, warn: bool) -> None:
        """Give the reason for all the cells of a sheet that are neither used nor skipped."""
        self._skipped_rest[grid] = why, warn

    def note(self, subject: str, text: str) -> None:
        """Say in the account what was read."""
        self.notes.append((subject, text))

    def warn(self, grid: Grid | None, where: Iterable[Cell], text: str) -> None:
        """Warn that something was assumed that could change a plan."""
        self._warnings[grid, text, False] += where

    def warn_if_unchecked(self, grid: Grid, where: Iterable[Cell], text: str) -> None:
        """Warn that a number looks odd. The setting `numbers_checked` makes this a mere remark."""
        self._warnings[grid, text, True] += where

    def error(
        self, grid: Grid | None, row: int, column: int, cause: str, kind: object = ""
    ) -> None:
        """Record an error. Reading goes on, so that all the errors can be listed together.

        Errors of one `kind` are reported as one if they are many, though they quote other values.
        """
        alike = self._errors[grid, kind or cause]
        if (row, column, cause) not in alike[:MOST_ALIKE]:
            alike.append((row, column, cause))

    def error_count(self, grid: Grid | None = None) -> int:
        """How many errors there are so far, in one sheet or in all."""
        return sum(len(alike) for (at, _), alike in self._errors.items() if grid in (None, at))

    def raise_errors(self) -> None:
        """Stop with all the errors so far, if there are any."""
        messages = []
        for (grid, _), alike in self._errors.items():
            first = alike if len(alike) <= MOST_ALIKE else alike[:1]
            messages += [_located(grid, [(row, column)], cause) for row, column, cause in first]
            if len(alike) > MOST_ALIKE:
                where = _place(grid, [error[:2] for error in alike[1:]])
                more = tr("Likewise {count:,} more: {place}", count=len(alike) - 1, place=where)
                messages[-1] += f". {more}"
        if messages:
            raise InputError(listed(messages))

    def report(self, grids: list[Grid]) -> tuple[list[str], list[str]]:
        """The warnings, and the remarks on what else was left out or assumed."""
        warnings: list[str] = []
        remarks: list[str] = []
        left_out = 0
        for grid in grids:
            unused = {
                (number, column)
                for number, row in grid.rows.items()
                for column in row.keys() - self._used[grid].get(number, ())
            }
            left_out += len(unused)
            if self._used[grid]:
                self._warn_of_hidden(grid, unused)
            for text, warn in self._explain_unused(grid, unused):
                (warnings if warn else remarks).append(text)
        for (at, text, only_if_unchecked), where in self._warnings.items():
            is_remark = only_if_unchecked and self.numbers_checked
            (remarks if is_remark else warnings).append(_located(at, where, text))
        total = sum(len(row) for grid in grids for row in grid.rows.values())
        counts = tr("{used:,} used, {unused:,} left out", used=total - left_out, unused=left_out)
        self.note(tr_noop("cells"), counts)
        return warnings, remarks

    def _explain_unused(self, grid: Grid, unused: set[Cell]) -> Iterator[tuple[str, bool]]:
        """Each reason for leaving cells out, and whether it deserves a warning."""
        for (at, why, warn), skipped in self._skipped.items():
            if at is grid and (own := unused.intersection(skipped)):
                unused = unused - own
                yield _quoted(grid, own, why), warn
        if grid in self._skipped_rest:
            why, warn = self._skipped_rest[grid]
            if unused or not grid.rows or grid.failure:
                yield _quoted(grid, unused, why), warn
            return
        numbers = {(row, c) for row, c in unused if cells.is_numeric(grid.rows[row][c])}
        if numbers:
            yield _quoted(grid, numbers, tr("numbers outside the table, not read")), True
        if texts := unused - numbers:
            yield _quoted(grid, texts, tr("text outside the table, not read")), False

    def _warn_of_hidden(self, grid: Grid, unused: set[Cell]) -> None:
        """Warn of what the user cannot see in the cells that were used."""
        used = self._used[grid]
        advice = tr("hidden, and read all the same: delete what is not to count")
        if grid.is_hidden:
            text = tr("this sheet is hidden, and read all the same: delete what is not to count")
            self.warn(grid, [], text)
        if rows := grid.hidden_rows & used.keys():
            self.warn(grid, product(rows, [0]), advice)
        if columns := {c for c in grid.hidden_columns if any(c in row for row in used.values())}:
            self.warn(grid, product([0], columns), advice)
        for text, where in grid.warnings.items():
            if (own := set(where) - unused) or not where:
                self.warn(grid, own, text)


def _place(grid: Grid | None, where: Iterable[tuple]) -> str:
    rows, columns = (set(axis) - {0} for axis in zip((0, 0), *where))
    return grid.place(rows, columns) if grid else ""


def _located(grid: Grid | None, where: Iterable[Cell], text: str) -> str:
    return f"{_place(grid, where)}: {text}" if grid else text


def _quoted(grid: Grid, where: set[Cell], why: str) -> str:
    """A message that quotes enough to know the cells by, and to see that one has changed."""
    values = [grid.rows[row][column] for row, column in sorted(where)]
    some = ", ".join(f"{shown(value)!r:.40}" for value in values[:4])
    if len(values) > 4:
        some = tr("{count:,} cells, from {first}", count=len(values), first=some)
        if numbers := [number for number in map(cells.guess_number, values) if number is not None]:
            some += "; " + tr("their numbers add up to {total:,.12g}", total=sum(numbers))
    return _located(grid, where, f"{why} ({some})" if values else why)
