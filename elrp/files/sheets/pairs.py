"""Travel costs with a row for each origin and destination, as routing and GIS programs give them."""

import re
from itertools import islice

from elrp.errors import suggestion
from elrp.files.sheets import units, words
from elrp.files.sheets.arcs import ADVICE, Arcs
from elrp.files.sheets.grid import Cell, Grid
from elrp.files.sheets.headers import HEADER_WITHIN, Table, open_books, set_column_aside
from elrp.files.sheets.summaries import kind_of
from elrp.files.sheets.values import as_text, guess


def _end(names: str) -> re.Pattern[str]:
    extra = "id|fid|oid|vid|name|nombre|code|codigo|cod|node|nodo|site|place|location|point|index"
    return re.compile(f"({extra})?({names})({extra})*")


ORIGIN = _end("origin|origen|orig|from|desde|source|src|start|input|in|salida|incident|o|i|")
DESTINATION = _end("destination|destino|dest|dst|to|hasta|hacia|a|target|end|near|llegada|facility|d|j")
# What the numbers may be, in order of preference.
MEASURES = {
    "cost": re.compile("(total|agg|travel)?(cost|costo|price|precio|flete)(total|viaje)?"),
    "distance": re.compile(r".*(dist|length|longitud|kilomet|meters|metres|metros|miles).*|kms?|m"),
    "time": re.compile(".*(time|tiempo|dura|minut|hour|hora|second|segund).*|min"),
    "value": re.compile("value|valor|weight|networkcost"),
}
FOUND = {"ok", "success", "true", "1", "200", "found", "routeexists", "solved"}


def find_pairs(grid: Grid) -> Table | None:
    """The header of such a list, if the sheet is one. Its first rows decide between columns."""
    for number, row in islice(grid.rows.items(), HEADER_WITHIN):
        # Spanish "de" is a small word, of which nothing is left in a plain label.
        spelt = {c: words.plain(v) for c, v in row.items() if re.search(r"[^\W\d]", str(v))}
        ends = [column for column, word in spelt.items() if DESTINATION.fullmatch(word)]
        starts = [c for c, word in spelt.items() if ORIGIN.fullmatch(word) and c not in ends]
        starts.sort(key=lambda column: spelt[column] in ("id", "fid", "oid", "name", "index"))
        rest = [column for column in row if column not in (*starts, *ends)]
        measured = [
            column
            for pattern in MEASURES.values()
            for column in rest
            if pattern.fullmatch(units.without_unit(row[column])) or pattern.fullmatch(words.plain(row[column]))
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
        status = next((c for c, v in table.labels.items() if re.search("status|estado", words.plain(v))), 0)
        self.label, self.at = table.labels[at], dict[tuple[int, int], Cell]()
        if not any(self.is_id(grid.rows[row].get(ends[1], "")) for row in rows):
            example = f"such as {self.ids[0]!r:.40}"
            return self.refuse(f"its places are given by position or by other labels: use the ids, {example}")
        for row in rows:
            names = [self.spelt(as_text(grid.rows[row].get(column, ""))) for column in ends]
            if all(name in self.position for name in names):
                self.cells.use(grid, row, (*ends, status))
                self._take(self.position[names[0]], self.position[names[1]], row, at, status)
            elif not (kind_of(names[0]) or words.is_remark(names[0])):
                self._check_places(row, ends, names)
        open_books(self.cells, grid, table.header)
        self.cells.use(grid, table.header, (*ends, at, status))
        for column in table.labels.keys() - {*ends, at, status}:
            word = words.plain(table.labels[column])
            if column in table.columns.values() or re.search("rank|entrycost|exitcost|networkcost|shape|text", word):
                self.cells.set_aside(grid, [table.header, *rows], [column], "a detail of the routing", False)
            else:
                set_column_aside(self.cells, table, column, rows)

    def cell(self, origin: int, destination: int) -> Cell:
        return self.at.get((origin, destination), (0, 0))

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
        if earlier != number and guess(self.grid.rows[earlier].get(column)) != guess(row.get(column)):
            self.cells.complain(self.grid, number, column, f"the cost {pair} differs from row {earlier}'s")
        elif status in row and words.plain(row[status]) not in FOUND and self.needed[origin, destination]:
            self.given[origin, destination] = True
            self.cells.complain(self.grid, number, status, f"{as_text(row[status])!r:.40} says that there is no route. {ADVICE}")
        else:
            self.take_row(origin, number, {destination: column})

    def _check_places(self, row: int, columns: list[int], names: list[str]) -> None:
        for column, name in zip(columns, names):
            if name not in self.places:
                hint = "" if self.has_strangers else suggestion(name, self.ids)
                cause = f"{name!r} is not the id of any place{hint}" if name else "the id is missing"
                self.cells.complain(self.grid, row, column, cause)
                self.has_strangers = self.is_refused = True
