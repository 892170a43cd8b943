"""Where an echelon's travel costs come from: a sheet of costs, of distances, or coordinates."""

import re
from itertools import islice

import numpy as np

from elrp.display import amount
from elrp.instance import MATRICES, Array
from elrp.planner.sheets import units, words
from elrp.planner.sheets.arcs import Arcs
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.grid import Cell, Grid
from elrp.planner.sheets.headers import Table
from elrp.planner.sheets.matrices import Matrix
from elrp.planner.sheets.no_route import doubt_codes
from elrp.planner.sheets.pairs import MEASURES, Pairs, find_pairs
from elrp.planner.sheets.settings import Settings
from elrp.planner.sheets.straight_lines import Groups, StraightLines
from elrp.planner.sheets.values import as_text

Sources = list[tuple[Grid, list[Cell]]]


class Travel:
    """Reads the sheet for `matrix`, if there is one, when made. `costs` then gives the costs."""

    def __init__(
        self,
        cells: Cells,
        tables: dict[str, Table],
        sheets: dict[str, Grid],
        groups: Groups,
        matrix: str,
        places: dict[str, str],
    ) -> None:
        self.cells, self.tables, self.sheets, self.groups = cells, tables, sheets, groups
        self.matrix, self.places, self.vehicle = matrix, places, matrix.removesuffix("_costs")
        self.homes, self.stops = (list(groups[group]) for group in MATRICES[matrix])
        self.km: Array | None = None  # if the sheet holds distances
        self.uses_straight_lines = False
        grid = self.sheet(matrix, "distances")
        self.arcs = self.read(grid, "cost") if grid else None

    def sheet(self, own: str, shared: str) -> Grid | None:
        """The echelon's own sheet, or else the one for both echelons if it names these places."""
        if own not in self.sheets and shared in self.sheets:
            is_named = _covers(self.sheets[shared], self.homes + self.stops, self.places)
            return self.sheets[shared] if is_named else None
        return self.sheets.get(own)

    def read(self, grid: Grid, measure: str) -> Pairs | Matrix:
        """The sheet's numbers, each a "cost" or a "time"."""
        given = self.cells, grid, self.homes, self.stops, self.places, measure
        arcs: Pairs | Matrix
        if table := find_pairs(grid, measure):
            (arcs := Pairs(*given)).read(table)
        else:
            (arcs := Matrix(*given)).read()
        self.cells.set_rest_aside(grid, "not needed: other places, sums or remarks", warn=False)
        return arcs

    def costs(self, settings: Settings) -> Array:
        """[origin, destination], inf on a closed road. Call it once the cells are finished."""
        rate, sources = self.for_the_fleet(settings, "rate", "costs per km")
        if self.arcs and not self._holds_distances(self.arcs):
            for grid, at in sources:
                idle = f"this rate is not used, as {self.arcs.grid.place()} gives the costs"
                advice = f"If those are km, name it {self.vehicle}_distances"
                self.cells.warn(grid, at, f"{idle} themselves. {advice}")
            return self._closed(self._from_sheet(self.arcs, "costs"))
        rate = 1 if rate is None else rate
        priced = f"times {amount(rate)}, as no rate is set"
        for grid, at in sources[:1]:
            priced = f"times {amount(rate)} ({grid.place(*zip(*at))})"
        if not self.arcs:
            distances, source, is_flat = self.straight_lines(settings, self.matrix)
            self.cells.note(f"{self.vehicle} costs", f"{source}, {priced}")
            # Sines vary by processor in the last digit.
            return rate * distances if is_flat else (rate * distances).round(6)
        unit = units.unit_of(words.split_camel_case(str(self.arcs.label)), units.LENGTHS)
        if (size := unit.size if unit else 1) != 1 and unit:
            self.cells.warn(self.arcs.grid, [], f"distances were converted from {unit.name} to km")
        distances = self._from_sheet(self.arcs, f"distances {priced}")
        self.km = size * distances
        return self._closed(distances if rate * size == 1 else (rate * size * distances).round(9))

    def straight_lines(self, settings: Settings, lacking_sheet: str) -> tuple[Array, str, bool]:
        """The distances with any road factor, their source in words, and whether they are flat."""
        lines = StraightLines(self.cells, self.sheets, self.groups, self.matrix)
        self.uses_straight_lines, factor = True, settings.values.get("road_factor", 1)
        source = lines.description + f", with a road factor of {amount(factor)}" * (factor != 1)
        return factor * lines.distances(lacking_sheet), source, lines.names[0] == "x"

    def for_the_fleet(
        self, settings: Settings, name: str, noun: str
    ) -> tuple[float | None, Sources]:
        """The rate or speed, and its place: in the settings, or beside all vehicles alike."""
        key, fleet = f"{self.vehicle}_{name}", f"{self.vehicle}s"
        records = self.groups.get(fleet, {}).values()
        own = {record.values.get(name, -1) for record in records}
        beside = [(r.row, self.tables[fleet].columns[name]) for r in records if name in r.values]
        setting = key if key in settings.values or beside else name  # which serves both fleets
        value, sources = settings.values.get(setting), []
        if value is not None:
            sources.append((settings.grid, [settings.at[setting]]))
        if beside and len(own) == 1 and value in (None, *own):
            value, sources = min(own), [*sources, (self.sheets[fleet], beside)]
        elif beside:
            text = f"these {noun} are not used, since all {fleet} must have one {name}, {key}"
            self.cells.warn(self.sheets[fleet], beside, text)
        return value, sources

    def _holds_distances(self, arcs: Arcs) -> bool:
        """By the heading of a list's column, or by a sheet's name other than the usual ones."""
        if isinstance(arcs, Pairs):
            word = words.plain(arcs.label)
            if MEASURES["time"].fullmatch(word):
                text = f"{arcs.label!r:.40} is a time, but was read as a cost"
                self.cells.warn(arcs.grid, [], text)
            if MEASURES["distance"].fullmatch(word):
                return True
        name = words.plain(arcs.grid.name.rpartition(".")[0] or arcs.grid.name)
        return bool(re.search("distanc|kms?$|^km|kilomet", name))

    def _from_sheet(self, arcs: Arcs, what: str) -> Array:
        numbers = arcs.complete()
        if not self.cells.problems(arcs.grid):
            doubt_codes(arcs, numbers)
        self.cells.note(f"{self.vehicle} costs", f"{what}, from {arcs.place()}")
        return numbers

    def _closed(self, costs: Array) -> Array:
        return np.where(self.arcs.closed, np.inf, costs) if self.arcs else costs


def _covers(grid: Grid, ids: list[str], places: dict[str, str]) -> bool:
    """Whether a sheet for any echelon names nearly all the places of this one, and its first."""
    edges = (
        islice(row.values(), None if n < 30 else 8) for n, row in enumerate(grid.rows.values())
    )
    named = {places.get(as_text(value)) for edge in edges for value in edge}
    is_most = len(named.intersection(ids)) > 0.8 * len(set(ids))
    return ids[0] in named and ids[-1] in named and is_most
