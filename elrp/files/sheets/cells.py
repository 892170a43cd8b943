"""Numbers and ids as people type them. All problems are collected, each with its cell."""

import re
from collections import defaultdict
from collections.abc import Callable
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

from elrp.errors import InputError, listed
from elrp.files.sheets.grids import Grid, Unreadable
from elrp.instance import number_problem

CURRENCY = r"(?:(?:US|COL|COP|R|S/)?\s?[$€£¥]|COP|USD|EUR|MXN|GBP|pesos|euros)"
DASHES = {"-", "–", "—"}


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|\d*"
    return re.compile(
        rf"([-+]?)(?=[.,]?\d)({whole})(?:[{decimal}](\d*))?(e[-+]?\d{{1,3}})?", re.I | re.A
    )


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def bare(text: str) -> str:
    """A number's text without its currency, and with ordinary spaces and signs."""
    text = re.sub(r"\s+", " ", text[:400]).replace("−", "-").replace("’", "'").lstrip("'")
    return re.sub(rf"^([-+]?) ?{CURRENCY} ?| ?{CURRENCY}$", r"\1", text, flags=re.IGNORECASE)


def readings(text: str) -> dict[str, float]:
    """What the text means with each decimal mark under which it is a number."""
    found, text = {}, bare(text)
    for mark, pattern in PATTERNS.items():
        if match := pattern.fullmatch(text):
            sign, whole, fraction, power = match.groups("")
            found[mark] = float(f"{sign}{re.sub('[^0-9]', '', whole) or 0}.{fraction}{power}")
    return found


class Cells:
    """Reads the cells of a set of sheets.

    `1.500` is 1.5 or 1500. It is settled by the numbers around it that can be read only one way:
    those in its column, or else in its sheet, or else in the other sheets saved the same way. So
    `number` hands each value to a function, and for such cells that waits until `finish`.
    """

    def __init__(self) -> None:
        self.problems: list[str] = []
        self._marks: dict[tuple, set[str]] = defaultdict(set)
        self._waiting: list[tuple] = []

    def complain(self, grid: Grid, row: int | None, column: int | None, cause: str) -> None:
        """Note a problem, with as much of its place as there is."""
        from openpyxl.utils import get_column_letter

        place = grid.name if grid.separator else f"sheet {grid.name}"
        place += f", row {row}" if row else ""
        if column:
            place += f", column {get_column_letter(column) if column < 18_000 else column}"
        self.problems.append(f"{place}: {cause}")

    def text(self, grid: Grid, row: int, column: int | None) -> str:
        """A cell as text: "" if it is blank."""
        value = grid.rows[row].get(column or 0, "")
        if isinstance(value, Unreadable):
            self.complain(grid, row, column, value.cause)
            return ""
        return as_text(value)

    def number(
        self, grid: Grid, row: int, column: int, kind: str, use: Callable[[float], object]
    ) -> None:
        """Read a cell that is not blank as a `kind` of number, and `use` it if it is valid."""
        value = grid.rows[row][column]
        if not isinstance(value, str):
            return self._accept(grid, row, column, kind, use, value)
        if value.isascii() and value.isdigit():
            return self._accept(grid, row, column, kind, use, float(value))
        is_angle = kind in ("lat", "lon")
        found = readings(_signed(value) if is_angle else "0" if bare(value) in DASHES else value)
        scopes = ((grid.name, column), (grid.name,), (None, grid.separator))
        if not found:
            return self.complain(grid, row, column, f"{value!r:.60} is not a number")
        if len(set(found.values())) == 1:
            # Coordinates are often pasted with points into a sheet that otherwise uses commas.
            for scope in scopes if len(found) == 1 and (not is_angle or "," in found) else ():
                self._marks[scope].update(found)
            return self._accept(grid, row, column, kind, use, next(iter(found.values())))
        if is_angle:  # no angle runs to thousands
            return self._accept(grid, row, column, kind, use, min(found.values(), key=abs))
        return self._waiting.append((grid, row, column, kind, use, found, scopes))

    def finish(self) -> None:
        """Settle the numbers that were waiting."""
        for grid, row, column, kind, use, found, scopes in self._waiting:
            marks = next(filter(None, map(self._marks.get, scopes)), set())
            if len(marks) == 1:
                self._accept(grid, row, column, kind, use, found[min(marks)])
            else:
                small, large = sorted(found.values(), key=abs)
                cause = f"{grid.rows[row][column]!r} may be {large:.0f} or {small:g}"
                self.complain(grid, row, column, f"{cause}: write {large:.0f}, or {small:.4f}")
        self._waiting.clear()

    def raise_problems(self) -> None:
        """Stop with all the problems so far, if there are any."""
        if self.problems:
            raise InputError(listed(list(dict.fromkeys(self.problems))))

    def _accept(
        self, grid: Grid, row: int, column: int, kind: str, use: Callable, value: Any
    ) -> None:
        value = float(value) if isinstance(value, Decimal) else value
        if isinstance(value, Unreadable):
            self.complain(grid, row, column, value.cause)
        elif isinstance(value, date | time | timedelta):
            self.complain(grid, row, column, f"{as_text(value)} is a date or time, not a number")
        elif cause := number_problem(kind, value):
            self.complain(grid, row, column, cause)
        else:
            use(float(value))


def as_text(value: Any) -> str:
    """What a cell shows: the id 7 is "7", never "7.0"."""
    if isinstance(value, Real) and not isinstance(value, int) and float(value).is_integer():
        return str(int(float(value)))
    return str(value).removesuffix(" 00:00:00") if isinstance(value, date) else str(value)


def _signed(angle: str) -> str:
    """73.1° W, or O for oeste, is -73.1."""
    if match := re.fullmatch(r"([-−]?[\d.,]+) ?[°º]? ?([NSEWO]?)", angle, re.IGNORECASE):
        return "-" * (match[2].upper() in ("S", "W", "O")) + match[1]
    return angle
