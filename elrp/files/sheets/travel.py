"""Where an echelon's travel costs come from: a sheet of costs, of distances, or coordinates."""

import re
from itertools import islice

import numpy as np

from elrp.display import amount
from elrp.files.sheets import units, words
from elrp.files.sheets.arcs import Arcs
from elrp.files.sheets.cells import Cells
from elrp.files.sheets.coordinates import look_like_degrees, strays
from elrp.files.sheets.grid import Cell, Grid
from elrp.files.sheets.matrices import Matrix
from elrp.files.sheets.no_route import doubt_codes
from elrp.files.sheets.pairs import MEASURES, Pairs, find_pairs
from elrp.files.sheets.settings import Settings
from elrp.files.sheets.tables import Record
from elrp.files.sheets.values import as_text
from elrp.geometry import great_circle, straight_line
from elrp.instance import MATRICES, Array

Groups = dict[str, dict[str, Record]]


class Travel:
    """Reads the sheet for `matrix`, if there is one, when made. `costs` then gives the costs."""

    def __init__(
        self,
        cells: Cells,
        sheets: dict[str, Grid],
        groups: Groups,
        matrix: str,
        places: dict[str, str],
    ) -> None:
        self.cells, self.sheets, self.groups, self.matrix = cells, sheets, groups, matrix
        self.vehicle = matrix.removesuffix("_costs")
        self.arcs: Pairs | Matrix | None = None
        homes, stops = (list(groups[group]) for group in MATRICES[matrix])
        grid, shared = sheets.get(matrix), sheets.get("distances")
        if not grid and shared and _covers(shared, homes + stops, places):
            grid = shared
        if not grid:
            return
        if table := find_pairs(grid):
            self.arcs = Pairs(cells, grid, homes, stops, places)
            self.arcs.read(table)
        else:
            self.arcs = Matrix(cells, grid, homes, stops, places)
            self.arcs.read()
        cells.set_rest_aside(grid, "not needed: other places, sums or remarks", warn=False)

    def costs(self, settings: Settings, rate_column: int) -> Array:
        """[origin, destination]. Call it once the cells are finished."""
        rate, sources = self._rate(settings, rate_column)
        if self.arcs and not self._holds_distances(self.arcs):
            for grid, at in sources:
                idle = f"this rate is not used, as {self.arcs.grid.place()} gives the costs"
                advice = f"If those are km, name it {self.vehicle}_distances"
                self.cells.warn(grid, at, f"{idle} themselves. {advice}")
            return self._from_sheet(self.arcs, 1, "costs")
        priced = f"times {amount(rate)}, as no rate is set"
        for grid, at in sources[:1]:
            priced = f"times {amount(rate)} ({grid.place(*zip(*at))})"
        if not self.arcs:
            return self._from_coordinates(rate, priced)
        unit = units.unit_of(words.split_camel_case(str(self.arcs.label)), units.LENGTHS)
        if unit and unit.size != 1:
            self.cells.warn(self.arcs.grid, [], f"distances were converted from {unit.name} to km")
        return self._from_sheet(self.arcs, rate * (unit.size if unit else 1), f"distances {priced}")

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

    def _from_sheet(self, arcs: Arcs, factor: float, what: str) -> Array:
        costs = arcs.complete()
        if not self.cells.problems(arcs.grid):
            doubt_codes(arcs, costs)
        self.cells.note(f"{self.vehicle} costs", f"{what}, from {arcs.place()}")
        return costs if factor == 1 else (factor * costs).round(9)

    def _rate(self, settings: Settings, column: int) -> tuple[float, list[tuple[Grid, list[Cell]]]]:
        """The rate, and where it is given: in the settings, or else beside every vehicle alike."""
        key, fleet = f"{self.vehicle}_rate", f"{self.vehicle}s"
        records = self.groups.get(fleet, {}).values()
        own = {record.values.get("rate", -1) for record in records}
        beside = [(record.row, column) for record in records if "rate" in record.values]
        rate, sources = settings.values.get(key), []
        if rate is not None:
            sources.append((settings.grid, [settings.at[key]]))
        if beside and len(own) == 1 and rate in (None, *own):
            rate, sources = min(own), [*sources, (self.sheets[fleet], beside)]
        elif beside:
            text = f"these costs per km are not used, since all {fleet} must have one rate, {key}"
            self.cells.warn(self.sheets[fleet], beside, text)
        return 1 if rate is None else rate, sources

    def _from_coordinates(self, rate: float, priced: str) -> Array:
        cells, matrix = self.cells, self.matrix
        located = [(self.sheets[g], r) for g in MATRICES[matrix] for r in self.groups[g].values()]
        counts = {key: sum(key in r.values for _, r in located) for key in ("x", "lat")}
        names = ("x", "y") if counts["x"] >= counts["lat"] else ("lat", "lon")
        if counts["lat"] == len(located) and all(_is_one_point(r) for _, r in located):
            names = ("lat", "lon")
        if not counts[names[0]] and not cells.problems():
            cause = f"there is no {matrix} sheet, and no coordinates to stand in for it"
            cells.complain(None, None, None, cause)
        lacking = [(grid, r) for grid, r in located if not r.values.keys() >= set(names)]
        to_name = [pair for pair in lacking if counts[names[0]] and not cells.problems(pair[0])]
        for grid, (row, values) in to_name:
            cause = f"{values['id']} needs {' and '.join(names)}, as there is no {matrix} sheet"
            cells.complain(grid, row, None, cause)
        if lacking:
            return np.empty(0)
        points = np.array([[record.values[name] for name in names] for _, record in located])
        self._doubt_coordinates(located, points, names, counts["lat"] > 0)
        if names[0] == "x":
            cells.note(f"{self.vehicle} costs", f"straight lines between x, y, {priced}")
            return rate * straight_line(points)
        cells.note(f"{self.vehicle} costs", f"great-circle km between lat, lon, {priced}")
        return (rate * great_circle(points)).round(6)  # sines vary by processor in the last digit

    def _doubt_coordinates(
        self,
        located: list[tuple[Grid, Record]],
        points: Array,
        names: tuple[str, str],
        has_lat: bool,
    ) -> None:
        # The other echelon's places help to show where the network lies.
        everyone = [
            (self.sheets[group], record)
            for group, records in self.groups.items()
            for record in records.values()
            if record.values.keys() >= set(names)
        ]
        everywhere = np.array([[record.values[name] for name in names] for _, record in everyone])
        for n, question in strays(everywhere, names):
            if everyone[n] in located:
                grid, record = everyone[n]
                text = f"this lies far from all the other places: {question}"
                self.cells.doubt(grid, [(record.row, 0)], text)
        centres = self.sheets["centres"]  # of both echelons, so that each is said once
        if names[0] == "x" and has_lat:
            text = "places have both x, y and lat, lon. Distances came from x, y"
            self.cells.warn(centres, [], f"{text}: delete those to use degrees")
        elif names[0] == "x" and look_like_degrees(points):
            text = "the places' x and y look like degrees, but were read as a flat grid"
            self.cells.doubt(centres, [], f"{text}: to get km, head them lon and lat")


def _is_one_point(record: Record) -> bool:
    """A GIS may export longitude and latitude a second time, as X and Y."""
    x, y, lon, lat = (record.values.get(key, np.nan) for key in ("x", "y", "lon", "lat"))
    return bool(np.allclose([x, y], [lon, lat], atol=0.01))


def _covers(grid: Grid, ids: list[str], places: dict[str, str]) -> bool:
    """Whether a sheet for any echelon names nearly all the places of this one, and its first."""
    edges = (
        islice(row.values(), None if n < 30 else 8) for n, row in enumerate(grid.rows.values())
    )
    named = {places.get(as_text(value)) for edge in edges for value in edge}
    return ids[0] in named and ids[-1] in named and len(named.intersection(ids)) > 0.8 * len(ids)
