"""Reading a cell as text or as a number of some kind, and entering it in the ledger."""

import re
from collections import defaultdict
from collections.abc import Callable
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from elrp.instance import number_problem
from elrp.planner.sheets import hours
from elrp.planner.sheets.grid import Grid, Unreadable
from elrp.planner.sheets.ledger import Ledger
from elrp.planner.sheets.values import CURRENCY, DASHES, as_text, bare, readings

DASH_MEANS = {  # elsewhere, a dash can only mean nothing
    "capacity": "a dash was read as a capacity of 0: for no limit, give a large number",
    "count": "a dash was read as no vehicles: for no limit, give a large number",
}
DEGREES = re.compile(
    r"([NSEWO]?) ?([-−]?[\d.,]+) ?(?:[°º] ?(?:([\d.,]+) ?['′’] ?(?:([\d.,]+) ?(?:[\"″”]|''))?)?)?"
    r" ?([NSEWO]?)",
    re.IGNORECASE,
)


class Cells(Ledger):
    """Reads the cells of a set of sheets.

    `1.500` is 1.5 or 1500. It is settled by the numbers around it that can be read only one way:
    those in its column, or else in its sheet, or else in the other sheets saved the same way. So
    `number` hands each value to a function, and for such cells that waits until `finish`.
    """

    def __init__(self) -> None:
        super().__init__()
        self.factors: dict[tuple[Grid, int], float] = {}  # by column, into the common unit
        self.currencies: dict[str, tuple[Grid, int, int]] = {}  # where each was first met
        self._marks: dict[tuple, set[str]] = defaultdict(set)
        self._waiting: list[tuple] = []

    def text(self, grid: Grid, row: int, column: int) -> str:
        """A cell as text: "" if it is blank."""
        value = grid.rows[row].get(column, "")
        self.use(grid, row, [column])
        if isinstance(value, Unreadable):
            self.complain(grid, row, column, value.cause)
            return ""
        return as_text(value)

    def number(
        self, grid: Grid, row: int, column: int, kind: str, use: Callable[[float], object]
    ) -> None:
        """Read a cell that is not blank as a `kind` of number, and `use` it if it is valid."""
        value = grid.rows[row][column]
        self.use(grid, row, [column])
        if kind in hours.FIELDS and (length := hours.duration(value)) is not None:
            return self._accept_duration(grid, row, column, use, length)
        if kind in ("hours", "trip_hours") and value in DASHES:  # no limit
            return None
        if kind == "speed" and isinstance(value, str):
            value = re.sub(r" ?(km/h|kmh|kph)$", "", value, flags=re.IGNORECASE)
        if not isinstance(value, str):
            return self._accept(grid, row, column, kind, use, value)
        if value.isascii() and value.isdigit():
            return self._accept(grid, row, column, kind, use, float(value))
        if bare(value) in DASHES:
            if kind in DASH_MEANS:
                self.doubt(grid, [(row, column)], DASH_MEANS[kind])
            return self._accept(grid, row, column, kind, use, 0.0)
        is_angle = kind in ("lat", "lon")
        if not (found := angle_readings(value) if is_angle else readings(value)):
            hint = ": for no limit, give a large one" * (kind == "capacity" and value[0].isalpha())
            return self.complain(grid, row, column, f"{value!r:.60} is not a number{hint}")
        if currency := re.search(CURRENCY, value, re.IGNORECASE):
            self.currencies.setdefault(currency[0].strip(), (grid, row, column))
        scopes = ((grid, column), (grid,), (None, grid.separator))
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

    def _accept_duration(
        self, grid: Grid, row: int, column: int, use: Callable, length: float
    ) -> None:
        is_worded = re.search("[hms]$", str(grid.rows[row][column]))
        if self.factors.get((grid, column), 1) != 1 and not is_worded:
            self.doubt(
                grid, [(row, column)], "this was read as hours:minutes, whatever its heading"
            )
        if length < 0:
            self.complain(grid, row, column, "a length of time must not be negative")
        else:
            use(length)

    def _accept(
        self, grid: Grid, row: int, column: int, kind: str, use: Callable, value: Any
    ) -> None:
        value = float(value) if isinstance(value, Decimal) else value
        if isinstance(value, Unreadable):
            self.complain(grid, row, column, value.cause)
        elif isinstance(value, date | time | timedelta):
            self.complain(grid, row, column, f"{as_text(value)} is a date or time, not a number")
        elif cause := number_problem(kind, value):
            is_swapped = kind == "lat" and isinstance(value, float | int) and abs(value) <= 180
            self.complain(grid, row, column, cause + ": are lat and lon swapped?" * is_swapped)
        else:
            use(scaled(float(value), self.factors.get((grid, column), 1)))


def scaled(value: float, factor: float) -> float:
    """0.07 t is 70 kg, and not 70.00000000000001."""
    return value if factor == 1 else float(f"{value * factor:.14g}")


def angle_readings(text: str) -> dict[str, float]:
    """As `readings`, for degrees. 73°06' W, or O for oeste, is -73.1."""
    if not (match := DEGREES.fullmatch(text)):
        return readings(text)
    before, degrees, minutes, seconds, after = match.groups("")
    is_negative = (before + after).upper() in ("S", "W", "O")
    found = readings("-" * is_negative + degrees)
    if not minutes:
        return found
    parts = [min(readings(part or "0").values(), default=60) for part in (minutes, seconds)]
    if not found or max(parts) >= 60:
        return {}
    sign = -1 if is_negative or degrees[0] in "-−" else 1
    angle = sign * (min(map(abs, found.values())) + parts[0] / 60 + parts[1] / 3600)
    return dict.fromkeys(".,", round(angle, 9))
