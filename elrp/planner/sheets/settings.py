"""The settings sheet: a key and a value on each row."""

from functools import partial
from typing import Any

from elrp.errors import suggestion
from elrp.planner.sheets import units, words
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.grid import Cell, Grid
from elrp.planner.sheets.values import as_text, is_numeric

NUMBERS = {"rate": "cost", "speed": "speed", "factor": "road_factor"}  # by a key's last word


class Settings:
    """The `values` by key, and the cell in which each stands."""

    def __init__(self, cells: Cells, grid: Grid | None) -> None:
        self.cells, self.grid = cells, grid or Grid("settings")
        self.values: dict[str, Any] = {}
        self.at: dict[str, Cell] = {}
        self.rates: list[units.Stated] = []
        self.header, self.keys, self.column, self.width = self._find_header()
        for number, row in self.grid.rows.items():
            if len([v for v in row.values() if words.plain(v) in words.SETTINGS]) == len(row) > 1:
                cause = "the settings run across: give each a row, with its value beside it"
                cells.complain(self.grid, number, None, cause)
                return
            if number != self.header:
                self._read_row(number)
        if self.at:
            place = self.grid.place([row for row, _ in self.at.values()])
            cells.note("settings", f"{', '.join(self.at)}, from {place}")

    def _find_header(self) -> tuple[int, int, int, int]:
        """Its row, the columns of the keys and of the values, and its last. 0 where unknown."""
        for number, row in self.grid.rows.items():
            at = {words.plain(label): column for column, label in row.items()}
            values = at.get("value") or at.get("valor", 0)
            keys = [at[word] for word in at if word in words.SETTINGS_HEADERS]
            if keys := keys or [column for column in row if column < values]:
                self.cells.use(self.grid, number, (c for c in row if not is_numeric(row[c])))
                return number, keys[0], values, max(row)
        return 0, 0, 0, 0

    def _read_row(self, number: int) -> None:
        cells, grid, row = self.cells, self.grid, self.grid.rows[number]
        column, *rest = sorted(row, key=lambda c: (c != self.keys, c))
        # In "rate,2,5" the 5 may be a decimal part, even if it stands under a heading for remarks.
        has_digits_beside = self.column and str(row.get(self.column + 1)).isdigit()
        is_split = max(row) > self.width or has_digits_beside
        if self.column and column == self.keys:  # leave out the columns with other headings
            rest = [c for c in rest if c == self.column or c > self.width]
        if not (key := words.SETTINGS.get(words.plain(row[column]))):
            self._unknown(number, column, rest)
        elif key in self.at:
            cells.complain(grid, number, column, f"{key} is set twice")
        elif grid.separator == "," and len(row) > 2 and is_split:
            cells.complain(grid, number, max(row), "more than one value: is there a stray ','?")
        elif not rest:
            is_lost = key not in ("name", "notes")
            cells.set_aside(grid, [number], None, f"{key} has no value, so it is not set", is_lost)
        else:
            cells.use(grid, number, [column])
            self.at[key] = number, rest[0]
            self._read_value(key, number, rest[0])
            if key.endswith("rate"):
                remarks = " ".join(as_text(row[c]) for c in row if c not in (column, rest[0]))
                label = f"{row[column]} ({remarks})" if 0 < len(remarks) < 16 else row[column]
                self.rates.append(units.Stated(grid, number, rest[0], "rate", label))

    def _read_value(self, key: str, row: int, column: int) -> None:
        if key in ("name", "notes"):
            self.values[key] = self.cells.text(self.grid, row, column)
        elif kind := NUMBERS.get(key.rpartition("_")[2]):
            if kind == "speed" and "mph" in str(self.grid.rows[row].values()).casefold():
                self.cells.complain(self.grid, row, column, "give the speed in km/h")
            self.cells.number(self.grid, row, column, kind, partial(self.values.__setitem__, key))
        elif answer := words.TRUTH.get(words.plain(self.cells.text(self.grid, row, column))):
            self.values[key] = answer == "true"
        else:
            self.cells.complain(self.grid, row, column, f"{key} must be yes or no")

    def _unknown(self, number: int, column: int, rest: list[int]) -> None:
        row = self.grid.rows[number]
        hint = suggestion(words.plain(row[column]), words.SETTINGS.values(), 0.7)
        is_misplaced = any(words.plain(row[c]) in words.SETTINGS for c in rest)
        text = f"unknown setting {as_text(row[column])!r:.60}"
        if rest and (is_misplaced or (hint and len(words.plain(row[column])) > 5)):
            self.cells.complain(self.grid, number, column, text + hint)
        else:
            is_setting = len(row) > 1 or "=" in str(row[column]) or not isinstance(row[column], str)
            why = f"{text}, not read" if is_setting else "a title or remark"
            self.cells.set_aside(self.grid, [number], None, why, is_setting)
