"""A sheet of travel costs, matched by the ids on both its edges."""

from collections.abc import Collection, Iterable
from functools import partial
from itertools import islice

import numpy as np

from elrp.errors import MOST_LISTED, suggestion
from elrp.files.sheets import words
from elrp.files.sheets.cells import DASHES, Cells, as_text, readings
from elrp.files.sheets.grids import Grid
from elrp.files.sheets.tables import HEADER_WITHIN
from elrp.instance import Array


class Matrix:
    """The costs over `homes` and then `stops`. Other `places` may appear, and are ignored."""

    def __init__(
        self, cells: Cells, grid: Grid, homes: list[str], stops: list[str], places: Collection[str]
    ) -> None:
        self.cells, self.grid, self.ids, self.places = cells, grid, homes + stops, places
        self.costs = np.zeros((len(self.ids),) * 2)
        self.given = np.zeros(self.costs.shape, dtype=bool)
        self.needed = ~np.eye(len(self.ids), dtype=bool)
        self.needed[: len(homes), : len(homes)] = False  # nobody drives from facility to facility
        self.homes, self.position = len(homes), {name: n for n, name in enumerate(self.ids)}
        self.spellings: dict[str, list[str]] = {}
        for name in places:
            self.spellings.setdefault(name.casefold(), []).append(name)
        self.rows: dict[int, int] = {}  # position among the ids -> row of the sheet
        self.columns: dict[int, int] = {}
        self._read()

    def complete(self) -> Array:
        """The costs, a single triangle mirrored. Call it once the cells are finished."""
        costs, given, both = self.costs, self.given, self.given & self.given.T & self.needed
        mirrored = given.T & ~given
        if both.any():  # then a gap is a missing cost, unless a facility lacks a whole edge
            homes, edges = range(self.homes), np.zeros(given.shape, dtype=bool)
            if (costs == costs.T)[both].all():
                edges[[n for n in homes if n not in self.rows]] = True
                edges[:, [n for n in homes if n not in self.columns]] = True
            mirrored &= edges | ~self.needed
        one_way = both & (costs == 0) & (costs.T > 0)
        if 3 <= one_way.sum() == (both & (costs > 0)).sum():
            cause = "every cost is 0 one way: if this is one triangle, leave the other empty"
            self.cells.complain(self.grid, None, None, cause)
        self._report(self.needed & ~given & ~mirrored)
        return np.where(mirrored, costs.T, costs)

    def _read(self) -> None:
        grid = self.grid
        top = list(islice(grid.rows, HEADER_WITHIN))
        counts = {n: sum(self._is_id(v) for v in grid.rows[n].values()) for n in top}
        enough = min(2, max(counts.values(), default=0))
        header = next((n for n in top if counts[n] >= max(enough, 1)), None)
        below = [n for n in grid.rows if header and n > header]
        if header is None or not below:
            self.cells.complain(grid, None, None, "there is no table with ids along both edges")
            self.needed[:] = False
            return
        edge = self._edge(header, below)
        heads = (c for c in grid.rows[header] if c != edge and self._holds_costs(header, c, below))
        self.columns = self._match(((header, c) for c in heads), axis=1)
        self.rows = self._match(((n, edge) for n in below), axis=0)
        for i, number in self.rows.items():
            row = grid.rows[number]
            for column in row.keys() - grid.rows[header].keys() - {edge}:
                self.cells.complain(grid, number, column, "this column has no id at its head")
            for j, column in self.columns.items():
                value = row.get(column, "-")
                is_blank = isinstance(value, str) and (
                    value in DASHES or not (self.needed[i, j] or any(map(str.isdigit, value)))
                )
                if not is_blank:
                    self.given[i, j] = True
                    use = partial(self.costs.__setitem__, (i, j))
                    self.cells.number(grid, number, column, "cost", use)

    def _is_id(self, value: object) -> bool:
        return self._spelt(as_text(value)) in self.position

    def _spelt(self, label: str) -> str:
        """The id that a label stands for. Case matters only between ids that differ in it."""
        same = self.spellings.get(label.casefold(), ())
        return same[0] if len(same) == 1 else label

    def _edge(self, header: int, below: list[int]) -> int:
        """The column of the origins: of those not headed by an id, the one with most ids."""
        rows = self.grid.rows
        free = {c for n in below[:HEADER_WITHIN] for c in rows[n]}
        free = {c for c in free if not self._is_id(rows[header].get(c, ""))}
        ids = {c: sum(self._is_id(rows[n].get(c, "")) for n in below) for c in sorted(free)}
        first = min(min(rows[n]) for n in below)
        return max(ids, key=ids.__getitem__) if any(ids.values()) else first

    def _holds_costs(self, header: int, column: int, below: list[int]) -> bool:
        """A column of names or remarks does not."""
        values = (self.grid.rows[n].get(column, "") for n in below)
        is_number = (not isinstance(value, str) or readings(value) for value in values)
        return self._is_id(self.grid.rows[header][column]) or any(is_number)

    def _match(self, edge: Iterable[tuple[int, int]], axis: int) -> dict[int, int]:
        position, found = self.position, dict[int, int]()
        for cell in edge:
            name = self._spelt(self.cells.text(self.grid, *cell))
            if name in position:
                if found.setdefault(position[name], cell[axis]) != cell[axis]:
                    self.cells.complain(self.grid, *cell, f"{name!r} is on this edge twice")
            elif not (name in self.places or words.is_total(name) or words.is_remark(name)):
                hint = suggestion(name, self.ids) if len(self.cells.problems) < MOST_LISTED else ""
                cause = (
                    f"{name!r} is not the id of any place{hint}" if name else "the id is missing"
                )
                self.cells.complain(self.grid, *cell, cause)
        return found

    def _report(self, missing: Array) -> None:
        for n, name in enumerate(self.ids):
            for lines, edge, word in (
                (missing, self.rows, "row"),
                (missing.T, self.columns, "column"),
            ):
                if n not in edge and lines[n].any():
                    self.cells.complain(self.grid, None, None, f"there is no {word} for {name!r}")
                    lines[n] = False
        for i, j in np.argwhere(missing)[:1000].tolist():
            cause = f"the cost from {self.ids[i]} to {self.ids[j]} is missing"
            self.cells.complain(self.grid, self.rows[i], self.columns[j], cause)
