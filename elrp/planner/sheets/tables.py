"""Finding the table in a sheet: its header, what each column holds, and which rows are data.

Sheets have titles above the header, remarks and merged cells among the rows, and lines of sums or
averages. None of those may be taken for data, and no data may be taken for them.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from statistics import median

import numpy as np

from elrp.instance import Array
from elrp.language import tr, tr_noop
from elrp.planner.sheets import units, words
from elrp.planner.sheets.cell_reader import CellReader
from elrp.planner.sheets.cells import Grid, Row, as_text, duration, guess_number, is_numeric, shown

HEADER_WITHIN = 30  # rows that are not blank
SUMMARIES = {"sum": tr_noop("a line of sums"), "average": tr_noop("a line of averages")}
MERGED = tr_noop("{cell!r:.40} is merged over several cells: give each its own number")
STRAY = tr_noop(
    "a stray {mark!r} may have shifted this row to the right: if so, remove it or add quotes"
)
STRAY_IN = tr_noop(
    "a stray ',' in {cells} may have shifted this row to the right: if so, remove it or add quotes"
)


@dataclass
class Table:
    """A sheet's header row, and the number of each column that we know, by our name for it."""

    reader: CellReader
    grid: Grid
    header: int
    columns: dict[str, int]

    @property
    def labels(self) -> Row:
        """The cells of the header."""
        return self.grid.rows[self.header]

    @property
    def below(self) -> list[int]:
        """The numbers of the rows under the header."""
        return [number for number in self.grid.rows if number > self.header]

    def error(self, row: int, column: int, cause: str, kind: str = "") -> None:
        """Record an error in this sheet."""
        self.reader.error(self.grid, row, column, cause, kind)

    def heading(self, name: str) -> str:
        """What the user calls one of our columns; or what we call it, if it has no heading."""
        return shown(self.labels.get(self.columns.get(name, 0), words.spelt(name)))

    def describe(self) -> str:
        """Say which column was read as what."""
        in_order = sorted(self.columns.items(), key=lambda item: item[1])
        return ", ".join(read_as(self.labels.get(column, ""), name) for name, column in in_order)

    def body(self, amounts: Collection[int] = ()) -> list[int]:
        """The rows of data or of sums. In the columns `amounts`, merged cells are an error."""
        grid = self.grid
        banners = {down[0] for down, wide in grid.merged if len(wide) >= max(len(self.labels), 3)}
        rows: list[int] = []
        for number in self.below:
            row = grid.rows[number]
            first = next(iter(row.values()))
            is_lone = len(row) == 1 and isinstance(first, str)
            follows_a_gap = bool(rows) and number - 1 not in grid.rows
            stands_apart = is_lone and follows_a_gap and first.count(" ") > 3
            if row == self.labels:
                self.reader.skip(grid, [number], None, tr("the header again"), warn=False)
            elif is_lone and (words.is_remark(first) or number in banners):
                self.reader.skip(grid, [number], None, tr("a remark"), warn=False)
            elif stands_apart and len(self.labels) > 2 and not amounts:
                self.reader.skip(grid, [number], None, tr("taken for a remark"), warn=False)
            elif self.columns["id"] in row or not self.labels.keys().isdisjoint(row):
                rows.append(number)
        self._spread_merged(set(rows), amounts)
        return rows

    def _spread_merged(self, rows: set[int], amounts: Collection[int]) -> None:
        """Give the value of a merged cell to each row that it covers."""
        grid = self.grid
        names = {column: name for name, column in self.columns.items()}
        read = {*names, *amounts}
        for down, across in grid.merged:
            top, left = down[0], across[0]
            if top not in rows or left not in grid.rows[top] or left not in read:
                continue
            value = grid.rows[top][left]
            spans_columns = sum(column in across for column in read) > 1
            below = [row for row in down[1 : len(rows)] if row in rows]
            if spans_columns and not is_numeric(value):
                continue  # a label such as "Total", over the columns that it does not need
            if spans_columns or (below and left in amounts):
                self.error(top, left, tr(MERGED, cell=shown(value)), "merged")
            for row in below:
                grid.rows[row] = dict(sorted(({left: value} | grid.rows[row]).items()))
            if below and names.get(left) not in ("id", "name", "period", "year", "unit"):
                text = tr("merged cells: each row was given the whole number")
                self.reader.warn(grid, [(row, left) for row in (top, *below)], text)

    def with_ids(self, rows: list[int]) -> Iterator[tuple[int, str]]:
        """Each row's number and id. It is an error if a row has no id, or too many cells."""
        grid = self.grid
        last = max(self.labels)
        if grid.separator:
            self._warn_of_shifts([row for row in rows if max(grid.rows[row]) <= last])
        for number in rows:
            row = grid.rows[number]
            if grid.separator and max(row) > last:
                message = tr_noop("more cells than the header has: is there a stray {mark!r}?")
                self.error(number, max(row), tr(message, mark=grid.separator))
            elif name := self.reader.text(grid, number, self.columns["id"]):
                yield number, name
            elif self.columns["id"] not in row:
                self.error(number, self.columns["id"], tr("the id is missing"))

    def _warn_of_shifts(self, rows: list[int]) -> None:
        """In a CSV file, 1,200 without quotes is two cells, and shifts the rest of its row."""
        grid = self.grid
        widths = Counter(grid.widths[row] for row in rows)
        narrowest = min(widths, default=0)
        are_most_narrow = widths[narrowest] >= len(rows) / 2
        numbers = Counter(c for n in rows for c, value in grid.rows[n].items() if is_numeric(value))
        full = grid.widths[self.header]
        for number in rows:
            row = grid.rows[number]
            last = max(row)
            is_too_wide = grid.widths[number] > full and (narrowest <= full or len(rows) == 1)
            in_remarks = bool(words.REMARKS.search(words.plain(self.labels.get(last, ""))))
            spills = is_numeric(row[last]) and (numbers[last] <= len(rows) / 2 or in_remarks)
            is_odd = is_too_wide or spills or (grid.widths[number] > narrowest and are_most_narrow)
            may_be_split = is_odd and grid.separator == ","
            split = self._split_column(number, rows[:200], in_remarks) if may_be_split else 0
            if split:
                pair = f"{row[split]},{row[split + 1]}"
                self.reader.warn_if_unchecked(grid, [(number, split)], tr(STRAY_IN, cells=pair))
            elif is_too_wide and last == max(self.labels) and len(rows) > 1:
                self.reader.warn_if_unchecked(grid, [(number, 0)], tr(STRAY, mark=grid.separator))

    def _split_column(self, number: int, rows: list[int], ends_in_remarks: bool) -> int:
        """The column whose cell would fit it better if joined with the next cell, or 0."""
        row = self.grid.rows[number]
        is_too_wide = self.grid.widths[number] > self.grid.widths[self.header]
        for column in row:
            pair = f"{row[column]},{row.get(column + 1)}"
            if column == self.columns["id"] or not re.fullmatch(r"\$?-?\d{1,3},\d+(\.\d+)?", pair):
                continue
            if re.fullmatch(r"\$?[1-9]\d{0,2},\d{3}(\.\d+)?", pair):  # the comma marks thousands
                others = self.grid.values((n for n in rows if n != number), column)
                usual = median(list(filter(None, map(guess_number, others))) or [0])
                is_too_small = usual > 10 * (guess_number(row[column]) or 0)
                if ends_in_remarks or row[column + 1][0] == "0" or is_too_small:
                    return column
            elif is_too_wide and len(rows) > 1 and len(row[column + 1]) < 3 and len(row) == 3:
                return column
        return 0

    def skip_titles(self) -> None:
        """Skip what stands above the header, with a warning for numbers other than years."""
        for number, row in self.grid.rows.items():
            if number < self.header:
                numbers = filter(is_numeric, row.values())
                has_numbers = not all(re.fullmatch(r"20\d\d", as_text(n)) for n in numbers)
                why = tr("numbers above the header, not read") if has_numbers else tr("a title")
                self.reader.skip(self.grid, [number], None, why, has_numbers)

    def skip_unread(self, read: Collection[int], rows: list[int], is_routing: bool = False) -> None:
        """Skip the titles, and all columns but those `read`. Warn of any that could matter."""
        self.skip_titles()
        self.reader.mark_used(self.grid, self.header, read)
        for column in self.labels.keys() - read:
            label = self.labels[column]
            is_detail = column in self.columns.values() or words.ROUTING.search(words.plain(label))
            if is_routing and is_detail:
                why = tr("a detail of the routing")
                warn = False
            else:
                why = tr("the column {label!r:.60} is not read", label=shown(label))
                warn = self._could_matter(column, rows)
            self.reader.skip(self.grid, [self.header, *rows], [column], why, warn)

    def _could_matter(self, column: int, rows: list[int]) -> bool:
        """Whether an unknown column holds numbers, or a state such as "closed" that varies."""
        word = words.plain(self.labels[column])
        states = (as_text(self.grid.rows[row].get(column, "")) for row in rows)
        if words.STATES.search(word) and len(set(states)) > 1:
            return True
        values = self.grid.values(rows, column)
        is_hours = bool(words.hours_column(self.labels[column]))
        numbers = sum(is_numeric(v) or (is_hours and duration(v) is not None) for v in values)
        texts = [as_text(value) for value in values]
        counting = [str(n) for n in range(len(values) + 1)]
        is_index = word in ("", "unnamed0") and texts in (counting[:-1], counting[1:])
        return 2 * numbers >= len(values) > 0 and not is_index and not words.REMARKS.search(word)


def read_as(label: object, name: str) -> str:
    """The user's label, and our name for it if that differs."""
    typed = shown(label)
    ours = words.spelt(name)
    return typed if typed == ours else tr("{label!r:.40} as {name}", label=typed, name=ours)


def find_table(reader: CellReader, grid: Grid, sheet: str, known: Collection[str]) -> Table | None:
    """The header is the row, near the top, that has an id column and most of those `known`."""
    found = {n: _known_columns(grid, n, sheet, known) for n in islice(grid.rows, HEADER_WITHIN)}

    def merit(number: int) -> tuple[int, int, bool]:
        row = grid.rows[number]
        return len(found[number]), len(row), "id" in map(words.plain, row.values())

    if not (candidates := [number for number in found if "id" in found[number]]):
        return None
    best = max(candidates, key=merit)
    header = _join_header_rows(grid, best, found[best]["id"])
    table = Table(reader, grid, header, _known_columns(grid, header, sheet, known))
    for column, label in table.labels.items():
        name = words.column_name(label)
        if table.columns.get(name, column) != column:
            table.error(header, column, tr("a second column for {name}", name=table.heading(name)))
    return table


def _known_columns(grid: Grid, number: int, sheet: str, known: Collection[str]) -> dict[str, int]:
    """The columns that a row would name if it were the header. Usual names go before loose ones."""
    row = grid.rows[number]
    headings = {c: words.plain(label) for c, label in row.items() if isinstance(label, str)}
    found: dict[str, int] = {}
    for column, word in headings.items():
        if (name := words.COLUMNS.get(word, "")) in known:
            found.setdefault(name, column)
    for column in [column for column in headings if column not in found.values()]:
        forms = {headings[column], units.without_unit(row[column])}
        names = {*map(words.COLUMNS.get, forms), words.hours_column(row[column])}
        for name in known:
            fits = name in names or forms & words.OTHER_COLUMNS.get(name, set())
            if fits and name not in found and name != "id":
                found[name] = column
                break
    if "id" in found:
        return found
    # Try the sheet's own word, a looser one, names, and at last a first column without a heading.
    candidates = [c for c, word in headings.items() if word in words.OWN_IDS[sheet]]
    candidates += [c for c, word in headings.items() if word in words.OTHER_IDS]
    candidates += [c for c in headings if found and "id" in words.tokens(row[c])]
    candidates += [found["name"]] if "name" in found else []
    candidates += [c for c, word in headings.items() if word in words.LAST_IDS]
    if len(found) >= 2:
        first = min(row)
        candidates += [column for column in grid.rows.get(number + 1, {}) if column < first]
    return found | {"id": candidates[0]} if candidates else found


def _join_header_rows(grid: Grid, header: int, id_column: int) -> int:
    """If the ids' heading is merged over several rows, move the header to the lowest of them."""
    for rows, columns in grid.merged:
        lowest = rows[-1]
        is_over_ids = (rows[0], columns[0]) == (header, id_column)
        if is_over_ids and 1 < len(rows) <= 3 and lowest in grid.rows:
            upper = grid.rows[header]
            moved = {c: upper.pop(c) for c in upper.keys() - grid.rows[lowest].keys()}
            grid.rows[lowest] = dict(sorted((moved | grid.rows[lowest]).items()))
            if not upper:
                del grid.rows[header]
            return lowest
    return header


class SummaryRows:
    """Tells lines of sums or averages from data, by their place, numbers and label."""

    def __init__(self, table: Table, rows: list[int], columns: Iterable[int]) -> None:
        self.table = table
        self.rows = rows
        self.columns = sorted(columns)  # those that hold numbers
        self.labels = {row: self._label(row) for row in rows}
        self.kinds = {row: kind for row in rows if (kind := words.summary_kind(self.labels[row]))}
        self.ordinary = [row for row in rows if row not in self.kinds]
        self.is_ordinary = np.array([row not in self.kinds for row in rows], dtype=bool)
        self.position = {row: n for n, row in enumerate(rows)}

    def data_rows(self, known: Collection[str], unknown: Collection[str] = ()) -> list[int]:
        """Skip the summaries, and return the rest. Other sheets tell which ids are `known`."""
        grid = self.table.grid
        skipped = set()
        for row in [*self.kinds, *self.ordinary[-1:]]:
            if self.labels[row] in known or self._has_own_coordinates(row):
                continue
            if row in self.kinds:
                why, warn = self._judge_labelled(row)
            else:
                why, warn = self._judge_last(row, self.labels[row] in unknown)
            if why:
                skipped.add(row)
                self.table.reader.skip(grid, [row], None, why, warn)
            elif warn:
                message = tr_noop("{label!r:.40} may be a line of totals, but was read as data")
                text = tr(message, label=self.labels[row])
                self.table.reader.warn_if_unchecked(grid, [(row, 0)], text)
        return [row for row in self.rows if row not in skipped]

    def _judge_labelled(self, row: int) -> tuple[str, bool]:
        """The reason, if any, to skip a row that is labelled as a summary; and whether to warn."""
        label = self.labels[row]
        kind = self.kinds[row]
        share = self.matching_share(row, kind)
        is_total = words.is_total(label)
        says_total = "total" in words.plain(label)
        is_at_an_end = not self.ordinary or not self.ordinary[0] < row < self.ordinary[-1]
        if share is not None and share >= 0.5 and (is_at_an_end or kind == "sum" or share == 1):
            is_sure = is_total or says_total or (is_at_an_end and len(self.ordinary) > 1)
            return tr(SUMMARIES[kind]), not is_sure
        if not self.ordinary or not (is_at_an_end or says_total):
            return "", False
        if share is None:
            return tr(SUMMARIES[kind]), not is_total
        if is_total:
            return tr("taken for a line of sums, though they are not those of the other rows"), True
        is_suspect = says_total or (len(words.tokens(label)) == 1 and kind != "sum")
        return "", is_suspect and is_at_an_end

    def _judge_last(self, row: int, is_unknown: bool) -> tuple[str, bool]:
        """Likewise for the last ordinary row, which may be a summary under any label."""
        if len(self.ordinary) < 3:
            return "", False
        is_sum = self.matching_share(row, "sum") == 1
        is_mean = self.matching_share(row, "mean") == 1
        if (is_sum or is_mean) and (is_unknown or not self.labels[row]):
            return tr("a line of sums") if is_sum else tr("a line of averages"), False
        *patterns, own_pattern = (re.sub(r"\d+", "0", self.labels[n]) for n in self.ordinary)
        do_rows_vary = len(np.unique(np.nan_to_num(self._numbers[0][self.is_ordinary]), axis=0)) > 1
        is_mean = is_mean and do_rows_vary and len(set(patterns)) == 1
        return "", (is_sum or is_mean) and own_pattern not in patterns

    def matching_share(self, row: int, kind: str) -> float | None:
        """The share of a row's numbers, if it has any, that summarise its group or all the rows."""
        n = start = end = self.position[row]
        while start and self.is_ordinary[start - 1]:
            start -= 1
        while end + 1 < len(self.rows) and self.is_ordinary[end + 1]:
            end += 1
        shares = []
        for numbers in self._numbers:
            if not np.nan_to_num(numbers[n]).any():
                continue
            groups = [numbers[start:n], numbers[n + 1 : end + 1]] if row in self.kinds else []
            shares += [self._share(group, numbers[n], kind) for group in groups]
            if 1 not in shares:
                others = numbers[self.is_ordinary & (np.arange(len(numbers)) != n)]
                shares.append(self._share(others, numbers[n], kind))
        return max(shares, default=None)

    def _share(self, lines: Array, own: Array, kind: str) -> float:
        if not len(lines):
            return 0
        stated = ~np.isnan(own) & (own != 0)
        with np.errstate(all="ignore"):
            matches = summarises(lines[:, stated], own[stated], kind)
            if (count := self.table.columns.get("count")) in self.columns:
                weights = np.nan_to_num(lines[:, [self.columns.index(count)]], nan=1)
                matches |= summarises((weights * lines)[:, stated], own[stated], kind)
        return float(matches.mean())

    def _has_own_coordinates(self, row: int) -> bool:
        """Whether a row has coordinates that are not the sums or averages of the others'."""
        names = ("x", "y", "lat", "lon", "coordinates")
        columns = [column for name, column in self.table.columns.items() if name in names]
        if not any(column in self.table.grid.rows[row] for column in columns):
            return False
        coordinates = SummaryRows(self.table, self.rows, columns)
        return coordinates.matching_share(row, self.kinds.get(row, "sum")) != 1

    def _label(self, number: int) -> str:
        """The id; or any other text in the row, where that alone says what the row is."""
        row = self.table.grid.rows[number]
        period = row.get(self.table.columns.get("period", 0))
        if words.is_total(period):
            return str(period)
        if self.table.columns["id"] in row:
            return as_text(row[self.table.columns["id"]])
        return next(filter(words.summary_kind, row.values()), "")

    @cached_property
    def _numbers(self) -> list[Array]:
        """An array [row, column] for each decimal mark that the table may use."""
        rows = [[self.table.grid.rows[row].get(c) for c in self.columns] for row in self.rows]
        is_ambiguous = any(isinstance(v, str) and not v.isdigit() for row in rows for v in row)
        marks = ".," if is_ambiguous else "."
        return [np.array([[guess_number(v, m) for v in row] for row in rows], float) for m in marks]


def summarises(lines: Array, stated: Array, kind: str) -> Array:
    """For each column of `lines`, whether the stated number is its summary, once rounded.

    The `kind` is "sum", "mean", or "average", which also allows a median, an extreme or a count.
    """
    filled = np.nan_to_num(lines)
    counts = np.maximum((~np.isnan(lines)).sum(axis=0), 1)
    sums = filled.sum(axis=0)
    exact = [sums] if kind == "sum" else [sums / counts, filled.mean(axis=0)]
    if kind == "average":
        exact += [filled.max(axis=0), filled.min(axis=0), np.median(filled, axis=0), counts]
    decimals = [len(f"{value:.10g}".partition(".")[2]) for value in stated]
    tolerance = 0.501 * 10.0 ** -np.array(decimals)
    return np.any([np.abs(values - stated) <= tolerance for values in exact], axis=0)
