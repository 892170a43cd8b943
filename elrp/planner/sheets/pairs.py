"""Travel costs with a row for each pair of places, as routing and GIS programs give them."""

import re
from itertools import islice

from elrp.errors import suggestion
from elrp.planner.sheets import units, words
from elrp.planner.sheets.arcs import ADVICE, Arcs
from elrp.planner.sheets.grid import Cell, Grid
from elrp.planner.sheets.headers import HEADER_WITHIN, Table, open_books, set_column_aside
from elrp.planner.sheets.hours import duration
from elrp.planner.sheets.summaries import kind_of
from elrp.planner.sheets.values import as_text, guess


def _end(names: str) -> re.Pattern[str]:
    extra = "id|fid|oid|vid|name|nombre|code|codigo|cod|node|nodo|site|place|location|point|index"
    return re.compile(f"({extra})?({names})({extra})*")


ORIGIN = _end("origin|origen|orig|from|desde|source|src|start|input|in|salida|incident|o|i|")
DESTINATION = _end(
    "destination|destino|dest|dst|to|hasta|hacia|a|target|end|near|llegada|facility|d|j"
)
# What the numbers may be, in order of preference.
MEASURES = {
    "cost": re.compile("(total|agg|travel)?(cost|costo|price|precio|flete)(total|viaje)?"),
    "distance": re.compile(r".*(dist|length|longitud|kilomet|meters|metres|metros|miles).*|kms?|m"),
    "time": re.compile(".*(time|tiempo|dura|minut|hour|hora|second|segund).*|min|h"),
    "value": re.compile("value|valor|weight|networkcost"),
}
DETAILS = re.compile("rank|entrycost|exitcost|networkcost|shape|text")
FOUND = {"ok", "success", "true", "1", "200", "found", "routeexists", "solved"}


def find_pairs(grid: Grid, measure: str = "cost") -> Table | None:
    """The header of such a list, if the sheet is one. Its first rows decide between columns."""
    for number, row in islice(grid.rows.items(), HEADER_WITHIN):
        # Spanish "de" is a small word, of which nothing is left in a plain label.
        spelt = {c: words.plain(v) for c, v in row.items() if re.search(r"[^\W\d]", str(v))}
        ends = [column for column, word in spelt.items() if DESTINATION.fullmatch(word)]
        starts = [c for c, word in spelt.items() if ORIGIN.fullmatch(word) and c not in ends]
        starts.sort(key=lambda column: spelt[column] in ("id", "fid", "oid", "name", "index"))
        rest = [column for column in row if column not in (*starts, *ends)]
        forms = {c: (units.without_unit(row[c]), words.plain(row[c])) for c in rest}
        patterns = [MEASURES["time"]] if measure == "time" else MEASURES.values()
        measured = [
            c for pattern in patterns for c in rest if any(map(pattern.fullmatch, forms[c]))
        ]
        measured.sort(key=lambda column: "text" in words.plain(row[column]))
        if starts and ends and len(row) < 30 and (measured or len(rest) == 1):
            columns = {f"origin {n}": column for n, column in enumerate(starts)}
            columns |= {f"destination {n}": column for n, column in enumerate(ends)}
            return Table(grid, number, columns | {"cost": (measured or rest)[0]})
    return None


class Pairs(Arcs):
    """A pair that is listed one way only costs the same both ways, if none is listed both ways."""

    def read(self, table: Table) -> None:
        """Take the costs that the echelon needs, and set the others aside."""
        grid, rows, at = self.grid, table.below, table.columns["cost"]
        ends = [self._best(table, end) for end in ("origin", "destination")]
        spelt = {column: words.plain(label) for column, label in table.labels.items()}
        status = next((c for c in spelt if re.search("status|estado", spelt[c])), 0)
        joined = next((c for c in spelt if spelt[c] == "name" and self._is_joined(rows, c)), 0)
        ends = [joined, joined] if joined else ends
        self.label, self.column, self.at = table.labels[at], at, dict[tuple[int, int], Cell]()
        self.find_unit([at])
        if not any(self._names(row, ends)[1] in self.position for row in rows):
            cause = "its places are given by position or by other labels"
            return self.refuse(f"{cause}: use the ids, such as {self.ids[0]!r:.40}")
        for row in rows:
            names = self._names(row, ends)
            if all(name in self.position for name in names):
                self.cells.use(grid, row, (*ends, status))
                self._take(self.position[names[0]], self.position[names[1]], row, at, status)
            elif not (kind_of(names[0]) or words.is_remark(names[0])):
                self._check_places(row, ends, names)
        open_books(self.cells, grid, table.header)
        self.cells.use(grid, table.header, (*ends, at, status))
        for column in table.labels.keys() - {*ends, at, status}:
            if column in table.columns.values() or DETAILS.search(spelt[column]):
                why = "a detail of the routing"
                self.cells.set_aside(grid, [table.header, *rows], [column], why, warn=False)
            else:
                set_column_aside(self.cells, table, column, rows)

    def cell(self, origin: int, destination: int) -> Cell:
        return self.at.get((origin, destination), (0, 0))

    def place(self) -> str:
        return self.grid.place(*zip(*self.at.values()))

    def _names(self, row: int, ends: list[int]) -> list[str]:
        """The origin and the destination. ArcGIS puts both in one cell, as "A - B"."""
        labels = [as_text(self.grid.rows[row].get(column, "")) for column in ends]
        if ends[0] != ends[1]:
            return [self.spelt(label) for label in labels]
        text = labels[0]
        cuts = [[text[: dash.start()], text[dash.end() :]] for dash in re.finditer(" - ", text)]
        pairs = [[self.spelt(half) for half in cut] for cut in cuts] or [[text, ""]]
        return max(pairs, key=lambda pair: sum(name in self.places for name in pair))

    def _is_joined(self, rows: list[int], column: int) -> bool:
        pairs = (self._names(row, [column, column]) for row in rows[:500])
        return any(set(pair) <= self.places.keys() for pair in pairs)

    def _best(self, table: Table, end: str) -> int:
        """Of OriginID and OriginName, say, the one that holds our ids."""
        rows = [self.grid.rows[row] for row in table.below[:500]]
        return max(
            (column for name, column in table.columns.items() if name.startswith(end)),
            key=lambda c: sum(self.spelt(as_text(row.get(c, ""))) in self.places for row in rows),
        )

    def _take(self, origin: int, destination: int, number: int, column: int, status: int) -> None:
        row, pair = self.grid.rows[number], f"from {self.ids[origin]} to {self.ids[destination]}"
        earlier, _ = self.at.setdefault((origin, destination), (number, column))
        before = self.grid.rows[earlier].get(column)
        has_failed = status in row and words.plain(row[status]) not in FOUND
        if earlier != number and _number(before) != _number(row.get(column)):
            cause = f"the {self.measure} {pair} differs from row {earlier}'s"
            self.cells.complain(self.grid, number, column, cause)
        elif has_failed and self.needed[origin, destination]:
            self.given[origin, destination] = True
            if not self.close_road(origin, destination, (number, status)):
                cause = f"{as_text(row[status])!r:.40} says that no route was found. {ADVICE}"
                self.cells.complain(self.grid, number, status, cause)
        else:
            self.take_row(origin, number, {destination: column})

    def _check_places(self, row: int, columns: list[int], names: list[str]) -> None:
        for column, name in zip(columns, names):
            if name not in self.places:
                hint = "" if self.has_strangers else suggestion(name, self.ids)
                cause = (
                    f"{name!r} is not the id of any place{hint}" if name else "the id is missing"
                )
                self.cells.complain(self.grid, row, column, cause)
                self.has_strangers = self.is_refused = True


def _number(value: object) -> float | None:
    return duration(value) if guess(value) is None else guess(value)
