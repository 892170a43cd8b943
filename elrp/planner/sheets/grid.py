"""A sheet as cells with their positions, whatever kind of file it came from."""

import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from elrp.errors import InputError

MOST_CELLS = 30_000_000  # in one sheet
MOST_ROWS = 1_100_000
BLANKS = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"

Row = dict[int, Any]  # column from 1 -> a value that is not blank
Cell = tuple[int, int]  # row, column


@dataclass(eq=False)
class Grid:
    """One sheet. `rows` holds the rows that are not blank, by their number from 1."""

    name: str
    rows: dict[int, Row] = field(default_factory=dict)
    separator: str = ""  # of a CSV file
    widths: dict[int, int] = field(default_factory=dict)  # the cells of each row, blanks included
    is_file: bool = False
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows, columns
    doubts: dict[str, list[Cell]] = field(default_factory=dict)  # what may be amiss, and where
    encoding: str = ""  # unless it is Unicode
    failure: str = ""  # why it could not be read, which matters only if we need it

    def place(self, rows: Collection[int] = (), columns: Collection[int] = ()) -> str:
        """Such as "sheet vans, rows 2–6 and 9, column F"."""
        parts = [self.name if self.is_file else f"sheet {self.name}"]
        for word, numbers, label in (("row", rows, str), ("column", columns, letters)):
            if ordered := sorted(set(numbers)):
                parts.append(f"{word}{'s' if len(ordered) > 1 else ''} {_runs(ordered, label)}")
        return ", ".join(parts)


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no usable value."""

    cause: str

    def __str__(self) -> str:
        return self.cause


NO_VALUE = Unreadable("a formula with no stored value: open the file and save it")


class Padded(int):
    """A number that the workbook shows with leading zeros, as in the id 007."""

    shown = ""

    def __str__(self) -> str:
        return self.shown


def fill(grid: Grid, rows: Iterable[Iterable[Any]]) -> Grid:
    """Put rows of values into the grid, unless they are over the limits."""
    cells = 0
    for number, values in enumerate(rows, start=1):
        row, column = {}, 0
        for column, value in enumerate(values, start=1):
            if isinstance(value, str):
                value = unicodedata.normalize("NFC", value).strip(BLANKS) or None
            if value is not None:
                row[column] = value
        cells += column
        if cells > MOST_CELLS or number > MOST_ROWS:
            raise InputError(
                f"this is over the limit of {MOST_CELLS:,} cells or {MOST_ROWS:,} rows"
            )
        if row:
            grid.rows[number], grid.widths[number] = row, column
    return grid


def padded(value: Any, number_format: str) -> Any:
    """The value, which remembers its leading zeros if its format gives it any."""
    if len(number_format) < 2 or number_format.strip("0") or type(value) not in (int, float):
        return value
    if value % 1:
        return value
    number = Padded(value)
    number.shown = str(int(value)).zfill(len(number_format))
    return number


def letters(column: int) -> str:
    """A spreadsheet's name for a column: 1 is A, and 27 is AA."""
    return letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def _runs(numbers: list[int], label: Any) -> str:
    runs = []
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        runs.append(f"{label(first)}–{label(rest[-1])}" if rest else label(first))
    if len(runs) > 12:
        return f"{', '.join(runs[:10])} and others up to {label(numbers[-1])}"
    return f"{', '.join(runs[:-1])} and {runs[-1]}" if len(runs) > 1 else runs[0]
