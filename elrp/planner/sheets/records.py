"""Reading the sheets that list places or vehicles, one to a row, and the sheet of settings."""

import re
from difflib import get_close_matches
from functools import partial
from math import inf
from typing import Any, NamedTuple

from elrp.errors import suggestion
from elrp.files.disk import MOST_PLACES
from elrp.instance import COORDINATES
from elrp.language import one_of, tr, tr_noop
from elrp.planner.sheets import cells, units, words
from elrp.planner.sheets.cell_reader import CellReader
from elrp.planner.sheets.cells import Cell, Grid, as_text, guess_number, is_numeric, shown
from elrp.planner.sheets.tables import SummaryRows, Table, find_table, read_as

_PLACE = ("name", "x", "y", "lat", "lon")
_SITE = ("id", "capacity", "opening_cost")
_HOURS = ("loading_hours", "trip_hours", "hours")
_VEHICLE = (("id", "capacity"), ("period_cost", "trip_cost", "count", *_HOURS))
LAYOUTS = {  # the required columns, and the optional ones
    "depots": (_SITE, (*_PLACE, "max_vehicles")),
    "centres": (_SITE, (*_PLACE, "max_vehicles", "service_hours")),
    "customers": (("id",), (*_PLACE, "service_hours")),
    "trucks": _VEHICLE,
    "vans": _VEHICLE,
}
EXTRA_COLUMNS = {  # these are understood too, but are no fields of an instance
    "depots": ("coordinates", "open_today"),
    "centres": ("coordinates", "open_today", "served_by"),
    "customers": ("coordinates", "served_by"),
    "trucks": ("name", "rate", "speed"),
    "vans": ("name", "rate", "speed"),
}
TEXT_COLUMNS = ("id", "name", "coordinates", "open_today", "served_by")
PARTNERS = {a: b for pair in COORDINATES for a, b in (pair, pair[::-1])}  # x needs y, and so on
MOST_HOURS = {"service_hours": 4, "loading_hours": 4, "trip_hours": 100}  # more may be minutes
LONGITUDE_FIRST = re.compile(r"POINT|[EWO].*[NS]", re.IGNORECASE)
SETTING_KINDS = {"rate": "cost", "speed": "speed", "factor": "road_factor"}  # by a key's last word
IN_HOURS = tr_noop("{label!r:.40} was read as {name}, in hours: if it is minutes, add (min) to it")


class Record(NamedTuple):
    """One place or vehicle, and the row that it came from."""

    grid: Grid
    row: int
    values: dict[str, Any]


Groups = dict[str, dict[str, Record]]  # by group, such as "vans", and then by id


def find_records_table(reader: CellReader, grid: Grid, group: str) -> Table | None:
    """The table of a group's sheet, if it has all the columns that it must."""
    required, optional = LAYOUTS[group]
    if not (table := find_table(reader, grid, group, required + optional + EXTRA_COLUMNS[group])):
        first = ", ".join(map(shown, next(iter(grid.rows.values())).values()))
        names = ", ".join(map(words.spelt, required))
        message = tr_noop("there is no header row with {names}: it begins {first!r:.80}")
        reader.error(grid, 0, 0, tr(message, names=names, first=first))
        return None
    columns = table.columns
    for name, column in list(columns.items()):
        is_loose = name not in required and words.column_name(table.labels[column]) != name
        if is_loose and not _cells_fit(table, name):
            del columns[name]
    for name, partner in PARTNERS.items():
        is_alone = name in columns and partner not in columns
        if is_alone and not words.column_name(table.labels[columns[name]]):
            del columns[name]
    if "name" not in optional:
        columns.pop("name", None)
    errors_before = reader.error_count(grid)
    _check_header(table, required, optional)
    return table if reader.error_count(grid) == errors_before else None


def _cells_fit(table: Table, name: str) -> bool:
    """A loose synonym counts only if its cells bear it out: a "location" may be an address."""
    values = table.grid.values(table.below, table.columns[name])
    if name == "coordinates":
        pairs = sum(_coordinate_pair(value) is not None for value in values)
        return 2 * pairs > len(values) and not table.columns.keys() & {"lat", "x"}
    if name in words.HOURS_COLUMNS:  # "service hours" may say when a clinic is open
        texts = [v for v in values if isinstance(v, str) and v not in cells.DASHES]
        others = [v for v in texts if guess_number(v) is None and cells.duration(v) is None]
        return len(others) < len(values) or not values
    if name == "speed":
        return all(map(is_numeric, values))
    if name == "count":  # a "number" may be a plate's, and "available" a yes or no
        counts = [guess_number(value) for value in values]
        is_index = counts == list(range(1, len(counts) + 1)) and len(counts) > 1
        return all(n is not None and n <= 500 for n in counts) and not is_index
    return name in TEXT_COLUMNS or None not in map(guess_number, values[:3])


def _check_header(table: Table, required: tuple, optional: tuple) -> None:
    """Refuse a heading that looks mistyped, and a header that lacks a column."""
    absent = [name for name in required + optional if name not in table.columns]
    spellings = {w: name for w, name in words.COLUMNS.items() if name in absent and len(w) > 6}
    unread = {c: label for c, label in table.labels.items() if c not in table.columns.values()}
    for column, label in unread.items():
        word = words.plain(label)
        meant = {name for w, name in spellings.items() if suggestion(word, [w], 0.85)}
        if meant and word not in words.COLUMNS:
            message = tr_noop("unknown column {label!r} (did you mean {name!r}?)")
            cause = tr(message, label=label, name=words.spelt(min(meant)))
            table.error(table.header, column, cause, message)
            absent = [name for name in absent if name != min(meant)]
    if missing := [n for n in absent if n in required or PARTNERS.get(n) in table.columns]:
        others = ", ".join(f"{shown(label)!r:.40}" for label in list(unread.values())[:8])
        hint = "; " + tr("not recognised: {names}", names=others) if others else ""
        cause = tr("there is no column {names}", names=one_of(map(words.spelt, missing)))
        table.error(table.header, 0, cause + hint)


def number_columns(table: Table) -> dict[str, int]:
    """The known columns of a table that hold numbers."""
    return {name: column for name, column in table.columns.items() if name not in TEXT_COLUMNS}


def read_records(table: Table, group: str, known_ids: set[str]) -> dict[str, Record]:
    """The places or vehicles of a table, by id. No row with a known id is taken for a total."""
    rows = SummaryRows(table, table.body(), number_columns(table).values()).data_rows(known_ids)
    _set_time_units(table, rows)
    records: dict[str, Record] = {}
    for row, name in table.with_ids(rows):
        if name in records:
            cause = tr("the id {id!r} is already in row {row}", id=name, row=records[name].row)
            table.error(row, table.columns["id"], cause, "repeated id")
        elif len(records) == MOST_PLACES:
            table.error(row, 0, tr("this is over the limit of {most:,} rows", most=MOST_PLACES))
            table.reader.raise_errors()
        else:
            records[name] = Record(table.grid, row, _read_row(table, row, LAYOUTS[group][0]))
    if not rows:
        table.error(table.header, 0, tr("there are no rows under the header"))
    table.skip_unread(table.columns.values(), rows)
    found = tr("{count:,} from {place}", count=len(records), place=table.grid.place(rows))
    table.reader.note(group, f"{found}: {table.describe()}")
    return records


def _set_time_units(table: Table, rows: list[int]) -> None:
    """Times are in hours and speeds in km/h, unless the heading says otherwise."""
    for name, column in table.columns.items():
        label = table.labels.get(column, "")
        if name == "speed" and "mph" in words.all_tokens(label):
            table.reader.factors[table.grid, column] = units.LENGTHS["miles"].size
        if name not in words.HOURS_COLUMNS:
            continue
        unit = words.unit_in_hours(label)
        table.reader.factors[table.grid, column] = unit or 1
        numbers = list(filter(None, map(guess_number, table.grid.values(rows, column))))
        is_long = unit == 1 and max(numbers, default=0) > MOST_HOURS.get(name, inf)
        if is_long or (numbers and not unit):
            text = tr(IN_HOURS, label=label, name=words.spelt(name))
            table.reader.warn_if_unchecked(table.grid, [(table.header, column)], text)


def _read_row(table: Table, row: int, required: tuple) -> dict[str, Any]:
    given = {name for name, column in table.columns.items() if column in table.grid.rows[row]}
    values: dict[str, Any] = {}
    for name, column in table.columns.items():
        if name == "coordinates":
            values |= _read_coordinates(table, row, column) if name in given else {}
        elif name in TEXT_COLUMNS:
            values[name] = table.reader.text(table.grid, row, column)
        elif name in given:
            kind = "cost" if name == "rate" else name
            store = partial(values.__setitem__, name)
            table.reader.number(table.grid, row, column, kind, store, table.heading(name))
        elif name in required or PARTNERS.get(name) in given:
            table.error(row, column, tr("{heading} is missing", heading=table.heading(name)))
    return values


def _read_coordinates(table: Table, row: int, column: int) -> dict[str, float]:
    """Latitude comes first, as on web maps, unless the heading or the form of the cell says not."""
    reader = table.reader
    grid = table.grid
    value = grid.rows[row][column]
    heading = str(table.labels[column]).casefold()
    if not (numbers := _coordinate_pair(value)):
        reader.skip(grid, [row], [column], tr("not a pair of coordinates"), warn=True)
        return {}
    if words.plain(heading) == "xy" or re.search(r"\bx\W+y\b", heading):
        reader.mark_used(grid, row, [column])
        return dict(zip("xy", numbers))
    is_reversed = re.search(r"l(on|ng).*lat", heading) or LONGITUDE_FIRST.search(value)
    lat, lon = numbers[::-1] if is_reversed else numbers
    if abs(lat) > 90 or abs(lon) > 180:
        reader.skip(grid, [row], [column], tr("not a latitude and then a longitude"), warn=True)
        return {}
    if not is_reversed and "lat" not in heading and (value[0] == "[" or not (lat % 1 or lon % 1)):
        reader.warn(grid, [(row, column)], tr("taken for a latitude and then a longitude"))
    reader.mark_used(grid, row, [column])
    return {"lat": lat, "lon": lon}


def _coordinate_pair(value: Any) -> list[float] | None:
    """The two numbers of "7.12, -73.12", "7,12; -73,12" or "POINT (-73.12 7.12)", as they stand."""
    text = re.sub(r"^(SRID=\d+;)?POINT|[()\[\]]", "", str(value)[:100], flags=re.I).strip()
    for separator in (r"\s*[;/|]\s*", r",\s+", r"(?<=[NSEWO]),?\s*", r"\s+", ","):
        halves = [cells.angle_readings(half) for half in re.split(separator, text) if half]
        if len(halves) == 2 and all(halves) and isinstance(value, str):
            return [min(half.values(), key=abs) for half in halves]
    return None


class Settings:
    """Reads the sheet of settings, which has a key and a value on each row."""

    def __init__(self, reader: CellReader, grid: Grid | None) -> None:
        self.reader = reader
        self.grid = grid or Grid("settings")
        self.values: dict[str, Any] = {}
        self.cells: dict[str, Cell] = {}  # where each value stands
        self.labels: dict[str, str] = {}  # each key, as it was typed
        self.rate_headings: list[units.Heading] = []
        header, self.key_column, self.value_column, self.width = self._find_header()
        for number, row in self.grid.rows.items():
            if len(row) > 1 and all(words.plain(value) in words.SETTINGS for value in row.values()):
                cause = tr("the settings run across: give each a row, with its value beside it")
                reader.error(self.grid, number, 0, cause)
                return
            if number != header:
                self._read_row(number)
        if self.cells:
            place = self.grid.place([row for row, _ in self.cells.values()])
            keys = ", ".join(read_as(label, key) for key, label in self.labels.items())
            reader.note("settings", tr("{keys}, from {place}", keys=keys, place=place))

    def _find_header(self) -> tuple[int, int, int, int]:
        """Its row, the columns of the keys and of the values, and its width; 0 where unknown."""
        for number, row in self.grid.rows.items():
            columns = {words.plain(label): column for column, label in row.items()}
            values = columns.get("value") or columns.get("valor", 0)
            keys = [column for word, column in columns.items() if word in words.KEY_HEADINGS]
            if keys := keys or [column for column in row if column < values]:
                self.reader.mark_used(self.grid, number, (c for c in row if not is_numeric(row[c])))
                return number, keys[0], values, max(row)
        return 0, 0, 0, 0

    def _read_row(self, number: int) -> None:
        grid = self.grid
        row = grid.rows[number]
        column, *rest = sorted(row, key=lambda c: (c != self.key_column, c))
        # In "rate,2,5" the 5 may be a decimal part, even if it stands under a heading for remarks.
        has_digits_beside = self.value_column and str(row.get(self.value_column + 1)).isdigit()
        is_split = max(row) > self.width or has_digits_beside
        if self.value_column and column == self.key_column:  # leave out other headings' columns
            rest = [c for c in rest if c == self.value_column or c > self.width]
        typed = shown(row[column])
        if not (key := words.SETTINGS.get(words.plain(row[column]))):
            self._report_unknown(number, column, rest)
        elif key in self.cells:
            self.reader.error(grid, number, column, tr("{key} is set twice", key=typed))
        elif grid.separator == "," and len(row) > 2 and is_split:
            cause = tr("more than one value: is there a stray ','?")
            self.reader.error(grid, number, max(row), cause)
        elif not rest:
            why = tr("{key} has no value, so it is not set", key=typed)
            self.reader.skip(grid, [number], None, why, warn=key not in ("name", "notes"))
        else:
            self.reader.mark_used(grid, number, [column])
            self.cells[key] = number, rest[0]
            self.labels[key] = typed
            self._read_value(key, number, rest[0])
            if key.endswith("rate"):  # a short remark may give its unit
                remarks = " ".join(as_text(row[c]) for c in row if c not in (column, rest[0]))
                label = f"{row[column]} ({remarks})" if 0 < len(remarks) < 16 else row[column]
                self.rate_headings.append(units.Heading(grid, number, rest[0], "rate", label))

    def _read_value(self, key: str, row: int, column: int) -> None:
        grid = self.grid
        if key in ("name", "notes"):
            self.values[key] = self.reader.text(grid, row, column)
        elif kind := SETTING_KINDS.get(key.rpartition("_")[2]):
            if kind == "speed" and "mph" in str(grid.rows[row].values()).casefold():
                self.reader.error(grid, row, column, tr("give the speed in km/h"))
            store = partial(self.values.__setitem__, key)
            self.reader.number(grid, row, column, kind, store, self.labels[key])
        elif answer := words.TRUTH.get(words.plain(self.reader.text(grid, row, column))):
            self.values[key] = answer == "true"
        else:
            cause = tr("{key} must be yes or no", key=self.labels[key])
            self.reader.error(grid, row, column, cause)

    def _report_unknown(self, number: int, column: int, rest: list[int]) -> None:
        row = self.grid.rows[number]
        word = words.plain(row[column])
        label = shown(row[column])
        meant = get_close_matches(word, list(words.SETTINGS.values()), n=1, cutoff=0.7)
        is_misplaced = any(words.plain(row[c]) in words.SETTINGS for c in rest)
        if rest and (is_misplaced or (meant and len(word) > 5)):
            cause = tr("unknown setting {label!r:.60}", label=label)
            hint = suggestion(word, map(words.spelt, meant), cutoff=0)
            self.reader.error(self.grid, number, column, cause + hint, "unknown setting")
        elif len(row) > 1 or "=" in str(row[column]) or not isinstance(row[column], str):
            why = tr("unknown setting {label!r:.60}, not read", label=label)
            self.reader.skip(self.grid, [number], None, why, warn=True)
        else:
            self.reader.skip(self.grid, [number], None, tr("a title or remark"), warn=False)
