"""A sheet of travel costs, matched by the ids on both its edges."""

from collections.abc import Iterable
from itertools import islice

from elrp.errors import MOST_LISTED, suggestion
from elrp.instance import Array
from elrp.planner.sheets import words
from elrp.planner.sheets.arcs import Arcs
from elrp.planner.sheets.grid import Cell
from elrp.planner.sheets.headers import HEADER_WITHIN, open_books
from elrp.planner.sheets.summaries import kind_of
from elrp.planner.sheets.values import as_text, guess, is_numeric


class Matrix(Arcs):
    """The row is the origin."""

    def read(self) -> None:
        """Take the costs that the echelon needs, and set the others aside."""
        grid, top = self.grid, list(islice(self.grid.rows, HEADER_WITHIN))
        counts = {n: sum(map(self.is_id, grid.rows[n].values())) for n in top}
        enough = min(2, max(counts.values(), default=0))
        header = next((n for n in top if counts[n] >= max(enough, 1)), 0)
        below = [n for n in grid.rows if header and n > header]
        if not below or self._is_by_position(header, below):
            return self.refuse(self._what_it_is())
        edge = self._edge(header, below)
        heads = [c for c in grid.rows[header] if c != edge and self._holds_costs(header, c, below)]
        self.columns = self._match(((header, c) for c in heads), axis=1)
        self.rows = self._match(((n, edge) for n in below), axis=0)
        self.label = grid.rows[header].get(edge) or next(iter(grid.rows[top[0]].values()))
        self.find_unit(heads)
        open_books(self.cells, grid, header)
        self.cells.set_aside(grid, [header], [edge], "the corner", warn=False)
        others = grid.rows[header].keys() - {edge, *heads}
        self.cells.set_aside(grid, [header, *below], others, "names or remarks", warn=False)
        headed = {edge, *grid.rows[header]}
        for origin, number in self.rows.items():
            for column in grid.rows[number].keys() - headed:
                if is_numeric(grid.rows[number][column]):
                    self.cells.complain(grid, number, column, "this column has no id at its head")
            self.take_row(origin, number, self.columns)
        for down, across in grid.merged:
            value = grid.rows.get(down[0], {}).get(across[0])
            if down[0] > header and across[0] in heads and is_numeric(value):
                cause = "a cost is merged over several cells: give each its own number"
                self.cells.complain(grid, down[0], across[0], cause)

    def cell(self, origin: int, destination: int) -> Cell:
        return self.rows.get(origin, 0), self.columns.get(destination, 0)

    def place(self) -> str:
        return self.grid.place(self.rows.values(), self.columns.values())

    def report_missing(self, missing: Array) -> None:
        everyone = range(len(self.ids))
        no_row = [n for n in everyone if n not in self.rows and missing[n].any()]
        no_column = [n for n in everyone if n not in self.columns and missing[:, n].any()]
        lacks = {"row": no_row, "column": no_column}
        for word, absent in ({"row or column": no_row} if no_row == no_column else lacks).items():
            if absent and not self.has_strangers:
                cause = f"there is no {word} for {self.named(absent)}"
                self.cells.complain(self.grid, None, None, cause)
        missing[no_row], missing[:, no_column] = False, False
        super().report_missing(missing)

    def _is_by_position(self, header: int, below: list[int]) -> bool:
        """Where ids are numbers, some costs look like ids. But most of a true edge is ids."""
        labels = list(self.grid.rows[header].values())
        known = sum(self.spelt(as_text(label)) in self.places for label in labels)
        is_square = len(below) + 1 == len(labels) and all(map(is_numeric, labels))
        rows = self.grid.rows
        diagonal = (
            rows[number].get(column) for number, column in zip([header, *below], rows[header])
        )
        if is_square and known < len(labels) - 1 and not any(map(guess, diagonal)):
            return True
        return 2 * known < len(labels) - 1 and all(map(is_numeric, labels[1:]))

    def _what_it_is(self) -> str:
        values = [v for row in islice(self.grid.rows.values(), 50) for v in row.values()]
        first = list(next(iter(self.grid.rows.values())).values())
        if not all(map(is_numeric, first[1:])) and not any(map(self.is_id, values)):
            examples = f"{as_text(first[-1])!r:.40} here, {self.ids[-1]!r:.40} there"
            if not any(isinstance(v, str) and not is_numeric(v) for v in values[len(first) :]):
                return self._by_position()
            return f"none of its labels is the id or name of a place ({examples})"
        return self._by_position()

    def _by_position(self) -> str:
        return (
            "this matrix is laid out by position, without ids along both edges: add a first row "
            f"and a first column that label it with the ids, such as {', '.join(self.ids[:3])}"
        )

    def _edge(self, header: int, below: list[int]) -> int:
        """The column of the origins: of those not headed by an id, the one with most ids."""
        rows = self.grid.rows
        free = {c for n in below[:HEADER_WITHIN] for c in rows[n]}
        free = {c for c in free if not self.is_id(rows[header].get(c, ""))}
        ids = {c: sum(self.is_id(rows[n].get(c, "")) for n in below) for c in sorted(free)}
        if any(ids.values()):
            return max(ids, key=ids.__getitem__)
        self.refuse(self._by_position())
        return min(min(rows[n]) for n in below)

    def _holds_costs(self, header: int, column: int, below: list[int]) -> bool:
        """A column of names or remarks does not."""
        values = (self.grid.rows[n].get(column, "") for n in below)
        return self.is_id(self.grid.rows[header][column]) or any(
            guess(v) is not None for v in values
        )

    def _match(self, edge: Iterable[Cell], axis: int) -> dict[int, int]:
        found: dict[int, int] = {}
        for cell in edge if not self.is_refused else ():
            row = self.grid.rows[cell[0]]
            name = self.spelt(as_text(row.get(cell[1], "")))
            if name in self.position:
                self.cells.text(self.grid, *cell)
                stop, home = self.position[name], self.hubs.get(name)
                if home is not None and stop in found and home not in found:
                    found[home] = found.pop(stop)  # a hub is named first as a centre
                if found.setdefault(stop, cell[axis]) != cell[axis]:
                    self.cells.complain(self.grid, *cell, f"{name!r} is on this edge twice")
            elif not name and not any(map(is_numeric, row.values())):
                continue  # a second line of the header, or a remark
            elif not (name in self.places or kind_of(name) or words.is_remark(name)):
                hint = suggestion(name, self.ids) if self.cells.problems() < MOST_LISTED else ""
                cause = (
                    f"{name!r} is not the id of any place{hint}" if name else "the id is missing"
                )
                self.cells.complain(self.grid, *cell, cause)
                self.has_strangers = True
        return found
