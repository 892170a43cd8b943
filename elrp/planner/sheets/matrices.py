"""Reading one echelon's travel costs or times from a sheet: a matrix, or a list of pairs."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from elrp.errors import MOST_LISTED, suggestion
from elrp.instance import LARGEST, Array
from elrp.language import tr, tr_noop
from elrp.planner.sheets import cells, units, words
from elrp.planner.sheets.cell_reader import CellReader
from elrp.planner.sheets.cells import Cell, Grid, as_text, guess_number, is_numeric, scaled, shown
from elrp.planner.sheets.tables import HEADER_WITHIN, Table

UNAMBIGUOUS = re.compile(r"\d{1,15}(\.\d{4,})?", re.ASCII)  # a number with only one reading
ADVICE = tr_noop("Give the true number, or write closed to keep vehicles off that road")


class Arcs:
    """What both layouts share: arrays [origin, destination] over the `sites` and then the `stops`.

    `places` gives the id of every place, by its id or name. The `measure` is "cost" or "time".
    """

    def __init__(
        self,
        reader: CellReader,
        grid: Grid,
        sites: list[str],
        stops: list[str],
        places: Mapping[str, str],
        measure: str,
    ) -> None:
        self.reader = reader
        self.grid = grid
        self.error = partial(reader.error, grid)
        self.places = places
        self.measure = measure
        self.sites = sites
        self.ids = sites + stops
        self.position = {name: n for n, name in enumerate(self.ids)}
        self.hubs = {name: n for n, name in enumerate(sites) if name in stops}
        self.costs = np.zeros((len(self.ids), len(self.ids)))
        self.given = np.zeros(self.costs.shape, dtype=bool)
        self.closed = np.zeros(self.costs.shape, dtype=bool)
        self.needed = ~np.eye(len(self.ids), dtype=bool)
        self.needed[: len(sites), : len(sites)] = False  # nobody drives from facility to facility
        self.label: Any = ""  # the heading that may say what the numbers measure
        self.unit: float | None = None  # of times, in hours, if it is stated
        self.has_bare_numbers = self.is_refused = self.has_unknown_ids = False
        self._ids_in_any_case: dict[str, set[str]] = {}
        for spelling, name in places.items():
            self._ids_in_any_case.setdefault(spelling.casefold(), set()).add(name)

    def cell(self, origin: int, destination: int) -> Cell:
        """Where that cost stands in the sheet, or should; 0 where that is unknown."""
        raise NotImplementedError

    def place(self) -> str:
        """The part of the sheet that was read."""
        raise NotImplementedError

    def id_of(self, value: object) -> str:
        """The id that a cell stands for. Case matters only between ids that differ in it."""
        label = as_text(value)
        same = self._ids_in_any_case.get(label.casefold(), ())
        return self.places.get(label) or (min(same) if len(same) == 1 else label)

    def is_id(self, value: object) -> bool:
        """Whether a cell names a place of this echelon."""
        return self.id_of(value) in self.position

    def list_ids(self, positions: list[int]) -> str:
        """A few of these places' ids, and how many more there are."""
        some = ", ".join(repr(self.ids[n]) for n in positions[:5])
        more = len(positions) - 5
        return tr("{some} and {count:,} more", some=some, count=more) if more > 0 else some

    def say(self, of_costs: str, of_times: str, **gaps: Any) -> str:
        """Of two messages, the one that suits what this sheet measures."""
        message = of_times if self.measure == "time" else of_costs
        return tr(message, **gaps)

    def _refuse(self, cause: str) -> None:
        """Report that the layout is wrong, so that nothing else need be said of the sheet."""
        self.error(0, 0, cause)
        self.is_refused = True

    def _report_unknown_id(self, cell: Cell, name: str, with_hint: bool) -> None:
        if name:
            hint = suggestion(name, self.ids) if with_hint else ""
            self.error(*cell, tr("{id!r} is not the id of any place", id=name) + hint, "unknown id")
        else:
            self.error(*cell, tr("the id is missing"))
        self.has_unknown_ids = True

    def _set_label(self, label: Any, columns: Iterable[int]) -> None:
        """Times may be in minutes or seconds, by this heading or by the sheet's name."""
        self.label = label
        if self.measure == "time":
            self.unit = words.unit_in_hours(label) or words.unit_in_hours(self.grid.name)
            self.reader.factors |= {(self.grid, column): self.unit or 1 for column in columns}

    def _read_costs(self, origin: int, number: int, columns: Mapping[int, int]) -> None:
        """Read the costs from one place in a row. `columns` gives each destination's column."""
        row = self.grid.rows[number]
        simple: dict[int, float] = {}  # these are stored all at once, for speed
        for destination, column in columns.items():
            value: Any = row.get(column)
            # A row's first decimal goes to the cell reader, which learns the decimal mark from it.
            if type(value) is str and UNAMBIGUOUS.fullmatch(value) and (simple or "." not in value):
                value = float(value)
            if type(value) in (float, int) and 0 <= value <= LARGEST:
                simple[destination] = value
            elif value is not None and not self._read_closed(origin, destination, number, column):
                self._read_cost(origin, destination, number, column)
        numbers = [scaled(n, self.unit) for n in simple.values()] if self.unit else simple.values()
        self.costs[origin, list(simple)] = list(numbers)
        self.given[origin, list(simple)] = True
        self.has_bare_numbers |= any(simple.values())
        self.reader.mark_used(self.grid, number, map(columns.__getitem__, simple))

    def _read_closed(self, origin: int, destination: int, row: int, column: int) -> bool:
        """Close the road if the cell says so, and return whether it does."""
        value = self.grid.rows[row][column]
        word = "inf" if value in (np.inf, "∞") else words.plain(value)
        if words.NO_ROUTE.fullmatch(word):
            text = tr("{text!r:.40} was read as a closed road", text=str(value))
            self.reader.warn(self.grid, [(row, column)], text)
        elif not words.CLOSED.fullmatch(word):
            return False
        self.reader.mark_used(self.grid, row, [column])
        self.given[origin, destination] = self.closed[origin, destination] = True
        return True

    def _read_cost(self, origin: int, destination: int, row: int, column: int) -> None:
        value = self.grid.rows[row][column]
        number = guess_number(value)
        is_needed = self.needed[origin, destination]
        is_code = number is not None and not 0 <= number <= LARGEST
        is_word = isinstance(value, str) and number is None
        if is_word and (value in cells.DASHES or not (is_needed or any(map(str.isdigit, value)))):
            self.reader.mark_used(self.grid, row, [column])
        elif is_code and not is_needed:
            self.reader.skip(self.grid, [row], [column], tr("not a cost, and not needed"), False)
        elif is_code or (is_word and words.NO_NUMBER.fullmatch(words.plain(value))):
            self.given[origin, destination] = True
            of_costs = tr_noop("{text!r:.40} is no cost, and may be a code for no route")
            of_times = tr_noop("{text!r:.40} is no time, and may be a code for no route")
            cause = self.say(of_costs, of_times, text=str(value))
            self.error(row, column, cause + ". " + tr(ADVICE), "code")
        else:
            self.given[origin, destination] = True
            self.has_bare_numbers |= bool(number)
            kind = "hours" if self.measure == "time" else "cost"
            store = partial(self.costs.__setitem__, (origin, destination))
            self.reader.number(self.grid, row, column, kind, store)

    def complete(self) -> Array:
        """The costs, with a single triangle mirrored. Ambiguous numbers must be resolved first."""
        self._fill_in_hubs()
        costs = self.costs
        both_ways = self.given & self.given.T & self.needed
        mirrored = self.given.T & ~self.given
        if both_ways.any():  # then a gap is a missing cost, unless a site lacks a row or a column
            absent = np.zeros(costs.shape, dtype=bool)
            if (costs == costs.T)[both_ways].all():
                present = self.given & self.needed
                absent[[n for n in range(len(self.sites)) if not present[n].any()]] = True
                absent[:, [n for n in range(len(self.sites)) if not present[:, n].any()]] = True
            mirrored &= absent | ~self.needed
        zero_one_way = both_ways & (costs == 0) & (costs.T > 0) & ~self.closed
        if 3 <= zero_one_way.sum() == (both_ways & (costs > 0)).sum():
            of_costs = tr_noop("every cost is 0 one way")
            of_times = tr_noop("every time is 0 one way")
            advice = tr("if this is one triangle, leave the other empty")
            self._refuse(f"{self.say(of_costs, of_times)}: {advice}")
        if not self.is_refused:
            self._report_missing(self.needed & ~self.given & ~mirrored)
        if count := (mirrored & self.needed).sum():
            of_costs = tr_noop("{count:,} costs equal those of the way back")
            of_times = tr_noop("{count:,} times equal those of the way back")
            text = self.say(of_costs, of_times, count=count)
            self.reader.note("assumed", f"{self.grid.place()}: {text}")
        self.closed = np.where(mirrored, self.closed.T, self.closed)
        self.needed &= ~self.closed
        if self.closed.any():
            i, j = np.argwhere(self.closed)[0]
            message = tr_noop("{count:,}, as from {start} to {end}")
            text = tr(message, count=self.closed.sum(), start=self.ids[i], end=self.ids[j])
            self.reader.note(tr_noop("closed roads"), f"{self.grid.place()}: {text}")
        return np.where(mirrored, costs.T, costs)

    def _fill_in_hubs(self) -> None:
        """A hub is a centre that is also a customer. It may be named once, for both."""
        arrays = (self.given, self.costs, self.closed)
        for name, site in self.hubs.items():
            stop = self.position[name]
            for given, costs, closed in (arrays, [array.T for array in arrays]):
                if not given[site].any():
                    for array in (given, costs, closed):
                        array[site] = array[stop]
                    self.needed[site, stop] = self.needed[stop, site] = False

    def _report_missing(self, missing: Array) -> None:
        pairs = np.argwhere(missing)
        others = len(pairs) - 1
        more = tr("{count:,} more are missing too.", count=others) + " " if others > 2 else ""
        of_costs = tr_noop("the cost from {start} to {end} is missing")
        of_times = tr_noop("the time from {start} to {end} is missing")
        advice = tr("Is there no route?") + " " + tr(ADVICE)
        for i, j in pairs[: 1 if more else 3].tolist():
            cause = self.say(of_costs, of_times, start=self.ids[i], end=self.ids[j])
            self.error(*self.cell(i, j), f"{cause}. {more}{advice}")


class Matrix(Arcs):
    """A matrix with ids along both its edges. The row is the origin."""

    def read(self) -> None:
        """Read the costs that the echelon needs, and skip the others."""
        grid = self.grid
        self.rows: dict[int, int] = {}  # by position among the ids
        self.columns: dict[int, int] = {}
        top = list(islice(grid.rows, HEADER_WITHIN))
        counts = {n: sum(map(self.is_id, grid.rows[n].values())) for n in top}
        enough = 2 if max(counts.values()) >= 2 else 1
        header = next((n for n in top if counts[n] >= enough), 0)
        below = [n for n in grid.rows if header and n > header]
        if not below or self._lacks_ids(header, below):
            return self._refuse(self._explain_missing_ids())
        edge = self._origin_column(header, below)
        heads = [c for c in grid.rows[header] if c != edge and self._holds_costs(header, c, below)]
        if not self.is_refused:
            self.columns = self._match_edge([(header, column) for column in heads], axis=1)
            self.rows = self._match_edge([(row, edge) for row in below], axis=0)
        first_cell = next(iter(grid.rows[top[0]].values()))
        self._set_label(grid.rows[header].get(edge) or first_cell, heads)
        Table(self.reader, grid, header, {}).skip_titles()
        self.reader.skip(grid, [header], [edge], tr("the corner"), warn=False)
        others = grid.rows[header].keys() - {edge, *heads}
        self.reader.skip(grid, [header, *below], others, tr("names or remarks"), warn=False)
        headed = {edge, *grid.rows[header]}
        for origin, row in self.rows.items():
            for column in grid.rows[row].keys() - headed:
                if is_numeric(grid.rows[row][column]):
                    self.error(row, column, tr("this column has no id at its head"))
            self._read_costs(origin, row, self.columns)
        for down, across in grid.merged:
            value = grid.rows.get(down[0], {}).get(across[0])
            if down[0] > header and across[0] in heads and is_numeric(value):
                cause = tr("a cost is merged over several cells: give each its own number")
                self.error(down[0], across[0], cause)

    def cell(self, origin: int, destination: int) -> Cell:
        return self.rows.get(origin, 0), self.columns.get(destination, 0)

    def place(self) -> str:
        return self.grid.place(self.rows.values(), self.columns.values())

    def _report_missing(self, missing: Array) -> None:
        everyone = range(len(self.ids))
        no_row = [n for n in everyone if n not in self.rows and missing[n].any()]
        no_column = [n for n in everyone if n not in self.columns and missing[:, n].any()]
        lacks = {tr_noop("there is no row for {ids}"): no_row}
        lacks[tr_noop("there is no column for {ids}")] = no_column
        if no_row == no_column:
            lacks = {tr_noop("there is no row or column for {ids}"): no_row}
        for message, absent in lacks.items():
            if absent and not self.has_unknown_ids:
                self.error(0, 0, tr(message, ids=self.list_ids(absent)))
        missing[no_row] = missing[:, no_column] = False
        super()._report_missing(missing)

    def _lacks_ids(self, header: int, below: list[int]) -> bool:
        """Where ids are numbers, some costs look like ids. But most of a true header is ids."""
        rows = self.grid.rows
        labels = list(rows[header].values())
        known = sum(self.id_of(label) in self.places for label in labels)
        is_square = len(below) + 1 == len(labels) and all(map(is_numeric, labels))
        diagonal = (rows[row].get(column) for row, column in zip([header, *below], rows[header]))
        if is_square and known < len(labels) - 1 and not any(map(guess_number, diagonal)):
            return True
        return 2 * known < len(labels) - 1 and all(map(is_numeric, labels[1:]))

    def _explain_missing_ids(self) -> str:
        """Either the edges have other labels than our ids, or they have none."""
        first, *rest = (list(row.values()) for row in islice(self.grid.rows.values(), 50))
        below = [value for row in rest for value in row]
        has_text = any(isinstance(value, str) and not is_numeric(value) for value in below)
        if not has_text or all(map(is_numeric, first[1:])) or any(map(self.is_id, first + below)):
            return self._laid_out_by_position()
        examples = tr("{one!r:.40} here, {id!r:.40} there", one=shown(first[-1]), id=self.ids[-1])
        return tr("none of its labels is the id or name of a place") + f" ({examples})"

    def _laid_out_by_position(self) -> str:
        message = tr_noop(
            "this matrix is laid out by position, without ids along both edges: add a first row "
            "and a first column that label it with the ids, such as {ids}"
        )
        return tr(message, ids=", ".join(self.ids[:3]))

    def _origin_column(self, header: int, below: list[int]) -> int:
        """Of the columns that are not headed by an id, the one that holds the most ids."""
        rows = self.grid.rows
        filled = sorted({column for n in below[:HEADER_WITHIN] for column in rows[n]})
        free = [column for column in filled if not self.is_id(rows[header].get(column, ""))]
        counts = {c: sum(self.is_id(rows[n].get(c, "")) for n in below) for c in free}
        if any(counts.values()):
            return max(counts, key=counts.__getitem__)
        self._refuse(self._laid_out_by_position())
        return min(min(rows[n]) for n in below)

    def _holds_costs(self, header: int, column: int, below: list[int]) -> bool:
        numbers = (guess_number(self.grid.rows[n].get(column)) for n in below)
        return self.is_id(self.grid.rows[header][column]) or any(n is not None for n in numbers)

    def _match_edge(self, edge: list[Cell], axis: int) -> dict[int, int]:
        """The row (axis 0) or the column (axis 1) of each place that these cells name."""
        found: dict[int, int] = {}
        for cell in edge:
            row = self.grid.rows[cell[0]]
            name = self.id_of(row.get(cell[1], ""))
            if name in self.position:
                self.reader.text(self.grid, *cell)
                stop = self.position[name]
                if name in self.hubs and stop in found and self.hubs[name] not in found:
                    found[self.hubs[name]] = found.pop(stop)  # a hub is named first as a centre
                if found.setdefault(stop, cell[axis]) != cell[axis]:
                    self.error(*cell, tr("{id!r} is on this edge twice", id=name), "repeated id")
            elif not name and not any(map(is_numeric, row.values())):
                continue  # a second line of the header, or a remark
            elif not (name in self.places or words.summary_kind(name) or words.is_remark(name)):
                self._report_unknown_id(cell, name, self.reader.error_count() < MOST_LISTED)
        return found


def find_pairs(reader: CellReader, grid: Grid, measure: str) -> Table | None:
    """The table of a list of pairs, if the sheet is one. It may have several origin columns."""
    patterns = [words.MEASURES["time"]] if measure == "time" else words.MEASURES.values()
    for number, row in islice(grid.rows.items(), HEADER_WITHIN):
        if len(row) >= 30:  # a row of a matrix
            continue
        # Spanish "de" is a small word, of which nothing is left in a plain label.
        labels = {c: words.plain(v) for c, v in row.items() if re.search(r"[^\W\d]", str(v))}
        ends = [column for column, word in labels.items() if words.DESTINATION.fullmatch(word)]
        starts = [c for c, word in labels.items() if words.ORIGIN.fullmatch(word) and c not in ends]
        starts.sort(key=lambda column: labels[column] in ("id", "fid", "oid", "name", "index"))
        rest = [column for column in row if column not in (*starts, *ends)]
        forms = {c: (units.without_unit(row[c]), words.plain(row[c])) for c in rest}
        measured = [c for kind in patterns for c in rest if any(map(kind.fullmatch, forms[c]))]
        measured.sort(key=lambda column: "text" in words.plain(row[column]))
        if starts and ends and (measured or len(rest) == 1):
            columns = {f"origin {n}": column for n, column in enumerate(starts)}
            columns |= {f"destination {n}": column for n, column in enumerate(ends)}
            return Table(reader, grid, number, columns | {"cost": (measured or rest)[0]})
    return None


class Pairs(Arcs):
    """A list with a row for each pair of places, as routing and GIS programs give it."""

    def read(self, table: Table) -> None:
        """Read the costs that the echelon needs, and skip the others."""
        self.column = table.columns["cost"]
        self.cells: dict[tuple[int, int], Cell] = {}  # by origin and destination
        self._set_label(table.labels[self.column], [self.column])
        rows = table.below
        ends = [self._id_column(table, end) for end in ("origin", "destination")]
        labels = {column: words.plain(label) for column, label in table.labels.items()}
        status = next((c for c in labels if re.search("status|estado", labels[c])), 0)
        joined = next((c for c in labels if labels[c] == "name" and self._has_both(rows, c)), 0)
        ends = [joined, joined] if joined else ends
        if not any(self._ids_in(row, ends)[1] in self.position for row in rows):
            cause = tr("its places are given by position or by other labels")
            advice = tr("use the ids, such as {id!r:.40}", id=self.ids[0])
            return self._refuse(f"{cause}: {advice}")
        for row in rows:
            names = self._ids_in(row, ends)
            if all(name in self.position for name in names):
                self.reader.mark_used(self.grid, row, (*ends, status))
                self._read_pair(self.position[names[0]], self.position[names[1]], row, status)
            elif not (words.summary_kind(names[0]) or words.is_remark(names[0])):
                for column, name in zip(ends, names):
                    if name not in self.places:
                        self._report_unknown_id((row, column), name, not self.has_unknown_ids)
                        self.is_refused = True
        table.skip_unread({*ends, self.column, status}, rows, is_routing=True)

    def cell(self, origin: int, destination: int) -> Cell:
        return self.cells.get((origin, destination), (0, 0))

    def place(self) -> str:
        return self.grid.place(*zip(*self.cells.values()))

    def _ids_in(self, row: int, ends: list[int]) -> list[str]:
        """The origin and the destination. ArcGIS puts both in one cell, as "A - B"."""
        if ends[0] != ends[1]:
            return [self.id_of(self.grid.rows[row].get(column, "")) for column in ends]
        text = as_text(self.grid.rows[row].get(ends[0], ""))
        cuts = [[text[: dash.start()], text[dash.end() :]] for dash in re.finditer(" - ", text)]
        pairs = [[self.id_of(half) for half in cut] for cut in cuts] or [[text, ""]]
        return max(pairs, key=lambda pair: sum(name in self.places for name in pair))

    def _has_both(self, rows: list[int], column: int) -> bool:
        pairs = (self._ids_in(row, [column, column]) for row in rows[:500])
        return any(set(pair) <= self.places.keys() for pair in pairs)

    def _id_column(self, table: Table, end: str) -> int:
        """Of OriginID and OriginName, say, the one that holds our ids."""
        rows = [self.grid.rows[row] for row in table.below[:500]]
        return max(
            (column for name, column in table.columns.items() if name.startswith(end)),
            key=lambda column: sum(self.id_of(row.get(column, "")) in self.places for row in rows),
        )

    def _read_pair(self, origin: int, destination: int, number: int, status: int) -> None:
        row = self.grid.rows[number]
        first, _ = self.cells.setdefault((origin, destination), (number, self.column))
        has_failed = status in row and words.plain(row[status]) not in words.ROUTE_FOUND
        if first != number and self._amount(first) != self._amount(number):
            of_costs = tr_noop("the cost from {start} to {end} differs from row {row}'s")
            of_times = tr_noop("the time from {start} to {end} differs from row {row}'s")
            ends = {"start": self.ids[origin], "end": self.ids[destination]}
            self.error(number, self.column, self.say(of_costs, of_times, row=first, **ends), "pair")
        elif has_failed and self.needed[origin, destination]:
            self.given[origin, destination] = True
            if not self._read_closed(origin, destination, number, status):
                cause = tr("{text!r:.40} says that no route was found", text=shown(row[status]))
                self.error(number, status, cause + ". " + tr(ADVICE), "status")
        else:
            self._read_costs(origin, number, {destination: self.column})

    def _amount(self, row: int) -> float | None:
        value = self.grid.rows[row].get(self.column)
        return cells.duration(value) if guess_number(value) is None else guess_number(value)
