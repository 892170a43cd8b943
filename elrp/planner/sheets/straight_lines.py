"""The distances between an echelon's places, from their coordinates."""

import numpy as np

from elrp.geometry import great_circle, straight_line
from elrp.instance import MATRICES, Array
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.coordinates import look_like_degrees, strays
from elrp.planner.sheets.grid import Grid
from elrp.planner.sheets.tables import Record

Groups = dict[str, dict[str, Record]]


class StraightLines:
    """`names` are the coordinates that most of the echelon's places have."""

    def __init__(self, cells: Cells, sheets: dict[str, Grid], groups: Groups, matrix: str) -> None:
        self.cells, self.sheets, self.groups = cells, sheets, groups
        self.located = [(sheets[g], r) for g in MATRICES[matrix] for r in groups[g].values()]
        self.counts = {key: sum(key in r.values for _, r in self.located) for key in ("x", "lat")}
        self.names = ("x", "y") if self.counts["x"] >= self.counts["lat"] else ("lat", "lon")
        if all(_is_one_point(record) for _, record in self.located):
            self.names = ("lat", "lon")

    @property
    def description(self) -> str:
        """For the account."""
        is_flat = self.names[0] == "x"
        return "straight lines between x, y" if is_flat else "great-circle km between lat, lon"

    def distances(self, lacking_sheet: str) -> Array:
        """[origin, destination]; empty, with a complaint, if some place has no coordinates."""
        cells, names, any_has = self.cells, self.names, self.counts[self.names[0]]
        if not any_has and not cells.problems():
            cause = f"there is no {lacking_sheet} sheet, and no coordinates to stand in for it"
            cells.complain(None, None, None, cause)
        lacking = [(grid, r) for grid, r in self.located if not r.values.keys() >= set(names)]
        for grid, (row, values) in [p for p in lacking if any_has and not cells.problems(p[0])]:
            needs = f"{values['id']} needs {' and '.join(names)}"
            cells.complain(grid, row, None, f"{needs}, as there is no {lacking_sheet} sheet")
        if lacking:
            return np.empty(0)
        points = np.array([[record.values[name] for name in names] for _, record in self.located])
        self._doubt_strays()
        self._doubt_the_kind(points)
        return straight_line(points) if names[0] == "x" else great_circle(points)

    def _doubt_strays(self) -> None:
        # The other echelon's places help to show where the network lies.
        everyone = [
            (self.sheets[group], record)
            for group, records in self.groups.items()
            for record in records.values()
            if record.values.keys() >= set(self.names)
        ]
        points = np.array([[record.values[name] for name in self.names] for _, record in everyone])
        for n, question in strays(points, self.names):
            if everyone[n] in self.located:
                grid, record = everyone[n]
                text = f"this lies far from all the other places: {question}"
                self.cells.doubt(grid, [(record.row, 0)], text)

    def _doubt_the_kind(self, points: Array) -> None:
        centres = self.sheets["centres"]  # of both echelons, so that each is said once
        if self.names[0] == "x" and self.counts["lat"]:
            text = "places have both x, y and lat, lon. Distances came from x, y"
            self.cells.warn(centres, [], f"{text}: delete those to use degrees")
        elif self.names[0] == "x" and look_like_degrees(points):
            text = "the places' x and y look like degrees, but were read as a flat grid"
            self.cells.doubt(centres, [], f"{text}: to get km, head them lon and lat")


def _is_one_point(record: Record) -> bool:
    """A GIS may export longitude and latitude a second time, as X and Y."""
    x, y, lon, lat = (record.values.get(key, np.nan) for key in ("x", "y", "lon", "lat"))
    return bool(np.allclose([x, y], [lon, lat], atol=0.01))
