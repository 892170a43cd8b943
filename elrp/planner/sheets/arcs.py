"""The travel costs or times of one echelon as a sheet gives them: a matrix, or a list of pairs."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from elrp.instance import LARGEST, Array
from elrp.planner.sheets import words
from elrp.planner.sheets.cells import Cells, scaled
from elrp.planner.sheets.grid import Cell, Grid
from elrp.planner.sheets.hours import unit_in_hours
from elrp.planner.sheets.values import DASHES, as_text, guess

CLOSED = re.compile("(road|via|carretera)?(closed|blocked|cerrad[ao]|bloquead[ao])")
NO_ROUTE = re.compile(  # as routing programs say it
    "inf|infinity|infinito|no(route|path|road)|zeroresults|unreachable|routenotfound|"
    "(sin|nohay)(ruta|via|paso)|inalcanzable"
)
UNKNOWN = re.compile("nan|null|none|na|nd|notfound|x|")  # a closed road, or a gap in the data
PLAIN = re.compile(r"\d{1,15}(\.\d{4,})?", re.ASCII)  # can be read in only one way
ADVICE = "Give the true number, or write closed to keep vehicles off that road"


class Arcs:
    """The costs over `homes` and then `stops`. Other places may appear, and are set aside.

    `places` gives the id for each way in which a place may be named. With the `measure` "time",
    the costs are hours.
    """

    def __init__(
        self,
        cells: Cells,
        grid: Grid,
        homes: list[str],
        stops: list[str],
        places: Mapping[str, str],
        measure: str,
    ) -> None:
        self.measure, self.has_bare_numbers = measure, False
        self.unit: float | None = None  # of times, in hours, if it is stated
        self.hubs = {name: n for n, name in enumerate(homes) if name in stops}
        self.cells, self.grid, self.ids, self.places = cells, grid, homes + stops, places
        self.homes, self.position = len(homes), {name: n for n, name in enumerate(self.ids)}
        self.costs = np.zeros((len(self.ids),) * 2)
        self.given = np.zeros(self.costs.shape, dtype=bool)
        self.closed = np.zeros(self.costs.shape, dtype=bool)
        self.needed = ~np.eye(len(self.ids), dtype=bool)
        self.needed[: len(homes), : len(homes)] = False  # nobody drives from facility to facility
        self.rows: dict[int, int] = {}  # position among the ids -> row of a matrix
        self.columns: dict[int, int] = {}
        self.label: Any = ""  # the heading that may say what the numbers measure
        self.is_refused = self.has_strangers = False
        self.spellings: dict[str, set[str]] = {}
        for spelling, name in places.items():
            self.spellings.setdefault(spelling.casefold(), set()).add(name)

    def cell(self, origin: int, destination: int) -> Cell:
        """Where that cost stands in the sheet, or should. 0 where that is unknown."""
        raise NotImplementedError

    def place(self) -> str:
        """The part of the sheet that was read."""
        raise NotImplementedError

    def spelt(self, label: str) -> str:
        """The id that a label stands for. Case matters only between ids that differ in it."""
        same = self.spellings.get(label.casefold(), ())
        return self.places.get(label) or (min(same) if len(same) == 1 else label)

    def is_id(self, value: object) -> bool:
        """Whether a cell names a place of this echelon."""
        return self.spelt(as_text(value)) in self.position

    def named(self, positions: list[int]) -> str:
        """A few ids, and how many more there are."""
        more = f" and {len(positions) - 5:,} more" if len(positions) > 5 else ""
        return ", ".join(repr(self.ids[n]) for n in positions[:5]) + more

    def refuse(self, cause: str) -> None:
        """The layout is wrong, so nothing else need be said of the sheet."""
        self.cells.complain(self.grid, None, None, cause)
        self.is_refused = True

    def find_unit(self, columns: Iterable[int]) -> None:
        """Times may be in minutes or seconds, by their heading or by the sheet's name."""
        if self.measure == "time":
            self.unit = unit_in_hours(self.label) or unit_in_hours(self.grid.name)
            self.cells.factors |= {(self.grid, column): self.unit or 1 for column in columns}

    def close_road(self, origin: int, destination: int, cell: Cell) -> bool:
        """If the cell says so, and then it returns True."""
        value = self.grid.rows[cell[0]][cell[1]]
        word = "inf" if value in (np.inf, "∞") else words.plain(value)
        if NO_ROUTE.fullmatch(word):
            self.cells.warn(self.grid, [cell], f"{str(value)!r:.40} was read as a closed road")
        elif not CLOSED.fullmatch(word):
            return False
        self.cells.use(self.grid, cell[0], [cell[1]])
        self.given[origin, destination] = self.closed[origin, destination] = True
        return True

    def take_row(self, origin: int, number: int, columns: Mapping[int, int]) -> None:
        """The costs from one place, in these columns by destination."""
        row, plain = self.grid.rows[number], dict[int, float]()
        for destination, column in columns.items():
            value: Any = row.get(column)
            # A row's first decimal goes the long way, where it shows which mark the sheet uses.
            if type(value) is str and PLAIN.fullmatch(value) and (plain or "." not in value):
                value = float(value)
            if type(value) in (float, int) and 0 <= value <= LARGEST:
                plain[destination] = value
            elif value is not None:
                self._take_odd(origin, destination, number, column)
        numbers = plain.values()
        self.costs[origin, list(plain)] = (
            [scaled(n, self.unit) for n in numbers] if self.unit else [*numbers]
        )
        self.has_bare_numbers |= any(numbers)
        self.given[origin, list(plain)] = True
        self.cells.use(self.grid, number, map(columns.__getitem__, plain))

    def complete(self) -> Array:
        """The costs, a single triangle mirrored. Call it once the cells are finished."""
        self._fill_in_hubs()
        costs, given, both = self.costs, self.given, self.given & self.given.T & self.needed
        mirrored = given.T & ~given
        if both.any():  # then a gap is a missing cost, unless a facility lacks a whole edge
            edges = np.zeros(given.shape, dtype=bool)
            if (costs == costs.T)[both].all():
                homes = range(self.homes)
                edges[[n for n in homes if not (given & self.needed)[n].any()]] = True
                edges[:, [n for n in homes if not (given & self.needed)[:, n].any()]] = True
            mirrored &= edges | ~self.needed
        one_way = both & (costs == 0) & (costs.T > 0) & ~self.closed
        if 3 <= one_way.sum() == (both & (costs > 0)).sum():
            self.refuse(
                f"every {self.measure} is 0 one way: if this is one triangle, leave the other empty"
            )
        if not self.is_refused:
            self.report_missing(self.needed & ~given & ~mirrored)
        if (mirrored & self.needed).any():
            text = f"{(mirrored & self.needed).sum():,} {self.measure}s equal those of the way back"
            self.cells.note("assumed", f"{self.grid.place()}: {text}")
        self.closed = np.where(mirrored, self.closed.T, self.closed)
        self.needed &= ~self.closed
        for i, j in np.argwhere(self.closed)[:1].tolist():
            text = f"{self.closed.sum():,}, as from {self.ids[i]} to {self.ids[j]}"
            self.cells.note("closed roads", f"{self.grid.place()}: {text}")
        return np.where(mirrored, costs.T, costs)

    def _fill_in_hubs(self) -> None:
        """A centre that is also a customer may be named once, for both."""
        for name, home in self.hubs.items():
            stop = self.position[name]
            for axis in (np.asarray, np.transpose):
                if not axis(self.given)[home].any():
                    for array in map(axis, (self.costs, self.given, self.closed)):
                        array[home] = array[stop]
                    self.needed[home, stop] = self.needed[stop, home] = False

    def report_missing(self, missing: Array) -> None:
        """Complain of the costs [origin, destination] that are needed and not given."""
        pairs = np.argwhere(missing)
        for i, j in pairs[: 3 if len(pairs) <= 3 else 1].tolist():
            more = f", and so are {len(pairs) - 1:,} more" if len(pairs) > 3 else ""
            cause = f"the {self.measure} from {self.ids[i]} to {self.ids[j]} is missing{more}"
            self.cells.complain(
                self.grid, *self.cell(i, j), f"{cause}. Is there no route? {ADVICE}"
            )

    def _take_odd(self, origin: int, destination: int, number: int, column: int) -> None:
        value, is_needed = self.grid.rows[number][column], self.needed[origin, destination]
        if self.close_road(origin, destination, (number, column)):
            return
        figure = guess(value)
        is_code = figure is not None and not 0 <= figure <= LARGEST
        is_word = isinstance(value, str) and figure is None
        if is_word and (value in DASHES or not (is_needed or any(map(str.isdigit, value)))):
            self.cells.use(self.grid, number, [column])
            return
        if is_code and not is_needed:
            self.cells.set_aside(self.grid, [number], [column], "not a cost, and not needed", False)
            return
        self.given[origin, destination] = True
        if is_code or (is_word and UNKNOWN.fullmatch(words.plain(value))):
            cause = (
                f"{str(value)!r:.40} is no {self.measure}, and may be a code for no route. {ADVICE}"
            )
            self.cells.complain(self.grid, number, column, cause)
        else:
            use = partial(self.costs.__setitem__, (origin, destination))
            self.has_bare_numbers |= bool(figure)
            kind = "hours" if self.measure == "time" else "cost"
            self.cells.number(self.grid, number, column, kind, use)
