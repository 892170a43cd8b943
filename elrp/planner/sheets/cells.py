"""A sheet as a grid of cells, whatever file it came from, and what the value of a cell may mean.

People type numbers, angles and lengths of time in many ways. 1.500 is 1.5 if the decimal mark is a
point, and 1500 if it is a comma, so a text has one *reading* for each mark that fits it.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby
from numbers import Real
from typing import Any

from elrp.errors import InputError
from elrp.language import all_of, tr, tr_noop, tr_plural
from elrp.planner.sheets.words import HOURS_IN

MOST_CELLS = 30_000_000  # in one sheet
MOST_ROWS = 1_100_000
BLANKS = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
DASHES = {"-", "–", "—"}
CURRENCY = r"(?:(?:US|COL|COP|R|S/)?\s?[$€£¥]|COP|USD|EUR|MXN|GBP|pesos|euros)"
NUMBER_PATTERNS = {  # by decimal mark: the sign, the whole part, the fraction and the exponent
    mark: re.compile(
        rf"([-+]?)(?=[.,]?\d)([1-9]\d{{0,2}}(?:[{thousands}' ]\d{{3}})+|\d*)"
        rf"(?:[{mark}](\d*))?(e[-+]?\d{{1,3}})?",
        re.IGNORECASE | re.ASCII,
    )
    for mark, thousands in ((".", ","), (",", "."))
}
ANGLE = re.compile(  # a compass point, degrees, minutes, seconds, and a compass point
    r"([NSEWO]?) ?([-−]?[\d.,]+) ?(?:[°º] ?(?:([\d.,]+) ?['′’] ?(?:([\d.,]+) ?(?:[\"″”]|''))?)?)?"
    r" ?([NSEWO]?)",
    re.IGNORECASE,
)

Row = dict[int, Any]  # the values that are not blank, by column from 1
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
    warnings: dict[str, list[Cell]] = field(default_factory=dict)  # given if the cells are used
    encoding: str = ""  # unless it is Unicode
    failure: str = ""  # why it could not be read, which matters only if we need it

    def place(self, rows: Collection[int] = (), columns: Collection[int] = ()) -> str:
        """Name a part of the sheet, as in "sheet vans, rows 2–6 and 9, column F"."""
        parts = [self.name if self.is_file else tr("sheet {name}", name=self.name)]
        if down := sorted(set(rows)):
            numbers = _ranges(down, str)
            parts.append(tr_plural("row {numbers}", "rows {numbers}", len(down), numbers=numbers))
        if across := sorted(set(columns)):
            names = _ranges(across, _column_letters)
            parts.append(tr_plural("column {names}", "columns {names}", len(across), names=names))
        return ", ".join(parts)

    def values(self, rows: Iterable[int], column: int) -> list[Any]:
        """The values that these rows have in a column, without the blanks."""
        return [self.rows[row][column] for row in rows if column in self.rows[row]]


@dataclass(frozen=True)
class Unreadable:
    """The value of a cell that holds nothing usable, such as an error."""

    code: str  # such as #REF!
    cause: str = tr_noop("the cell holds the error {code}")

    def __str__(self) -> str:
        return self.cause.format(code=self.code)  # in English, since labels are matched on it


def fill(grid: Grid, rows: Iterable[Iterable[Any]]) -> Grid:
    """Put rows of values into the grid, unless they are over the limits."""
    cells = 0
    for number, values in enumerate(rows, start=1):
        row = {}
        column = 0
        for column, value in enumerate(values, start=1):
            if isinstance(value, str):
                value = unicodedata.normalize("NFC", value).strip(BLANKS) or None
            if value is not None:
                row[column] = value
        cells += column
        if cells > MOST_CELLS or number > MOST_ROWS:
            message = tr_noop("this is over the limit of {cells:,} cells or {rows:,} rows")
            raise InputError(tr(message, cells=MOST_CELLS, rows=MOST_ROWS))
        if row:
            grid.rows[number] = row
            grid.widths[number] = column
    return grid


def _column_letters(column: int) -> str:
    """Column 1 is A, and column 27 is AA."""
    before, last = divmod(column - 1, 26)
    return _column_letters(before) + chr(ord("A") + last) if column else ""


def _ranges(numbers: list[int], label: Callable[[int], str]) -> str:
    runs = []
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        runs.append(f"{label(first)}–{label(rest[-1])}" if rest else label(first))
    if len(runs) > 12:
        some = ", ".join(runs[:10])
        return tr("{some} and others up to {last}", some=some, last=label(numbers[-1]))
    return all_of(runs) if len(runs) > 1 else runs[0]


def as_text(value: Any) -> str:
    """What a cell shows: the id 7 is "7", never "7.0"."""
    if type(value) is str:  # by far the most common, and quick to tell
        return value
    if isinstance(value, Real) and not isinstance(value, int) and float(value).is_integer():
        return str(int(float(value)))
    return str(value).removesuffix(" 00:00:00") if isinstance(value, date) else str(value)


def shown(value: Any) -> str:
    """A cell in a message: its own text, or why it has none."""
    return tr(value.cause, code=value.code) if isinstance(value, Unreadable) else as_text(value)


def is_numeric(value: Any) -> bool:
    """Whether a cell holds a number, perhaps with a unit, or a formula that should give one."""
    if isinstance(value, str) and re.fullmatch(r"[\d.,]*\d ?[^\W\d]{0,6}[%³3]?(/\w+)?", value):
        return True
    return isinstance(value, Unreadable) or guess_number(value) is not None


def guess_number(value: Any, mark: str = ".") -> float | None:
    """The cell's number, read with `mark` if either would do. It serves only to judge a layout."""
    if isinstance(value, str):
        if value.isascii() and value.isdigit():
            return float(value[:300])
        readings = number_readings(value)
        return readings.get(mark, next(iter(readings.values()), None))
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    return float(min(value, 1e308)) if is_number else None


def without_currency(text: str) -> str:
    """A number's text without its currency, and with ordinary spaces and signs."""
    text = re.sub(r"\s+", " ", text[:400]).replace("−", "-").replace("’", "'").lstrip("'")
    return re.sub(rf"^([-+]?) ?{CURRENCY} ?| ?{CURRENCY}$", r"\1", text, flags=re.IGNORECASE)


def number_readings(text: str) -> dict[str, float]:
    """What the text means with each decimal mark under which it is a number."""
    text = without_currency(text)
    readings = {}
    for mark, pattern in NUMBER_PATTERNS.items():
        if match := pattern.fullmatch(text):
            sign, whole, fraction, power = match.groups("")
            readings[mark] = float(f"{sign}{re.sub('[^0-9]', '', whole) or 0}.{fraction}{power}")
    return readings


def angle_readings(text: str) -> dict[str, float]:
    """The readings of an angle, in degrees. 73°06' W, or O for oeste, is -73.1."""
    if not (match := ANGLE.fullmatch(text)):
        return number_readings(text)
    before, degrees, minutes, seconds, after = match.groups("")
    if (before + after).upper() in ("S", "W", "O"):
        degrees = "-" + degrees
    readings = number_readings(degrees)
    if not minutes:
        return readings
    parts = [min(number_readings(part or "0").values(), default=60) for part in (minutes, seconds)]
    if not readings or max(parts) >= 60:
        return {}
    sign = -1 if degrees[0] in "-−" else 1
    angle = sign * (min(map(abs, readings.values())) + parts[0] / 60 + parts[1] / 3600)
    return dict.fromkeys(".,", round(angle, 9))


def duration(value: object) -> float | None:
    """The hours of a cell that carries its own unit, as 7:30 and "1 h 15 min" do."""
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime) and value.year <= 1900:  # how Excel stores 24:00 and more
        value = value - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        return round(value.total_seconds()) / 3600
    text = value.casefold() if isinstance(value, str) else ""
    if clock := re.fullmatch(r"(\d{1,6}) ?[:h] ?([0-5]\d)(?::([0-5]\d))?(?: ?h)?", text):
        hours, minutes, seconds = map(int, clock.groups("0"))
        return (3600 * hours + 60 * minutes + seconds) / 3600
    part = r"(\d{1,9}(?:[.,]\d{1,2})?) ?([a-z]+)\.?(?: y | and | )?"
    parts = re.findall(part, text) if re.fullmatch(f"(?:{part}){{1,3}}", text) else []
    if parts and all(unit in HOURS_IN for _, unit in parts):
        return sum(float(number.replace(",", ".")) * HOURS_IN[unit] for number, unit in parts)
    return None


def scaled(value: float, factor: float) -> float:
    """Convert a value to another unit, so that 0.07 t is 70 kg and not 70.00000000000001."""
    return value if factor == 1 else float(f"{value * factor:.14g}")
