"""Where an echelon's travel times come from: a sheet of times, a list's column, or a speed."""

import numpy as np

from elrp.display import amount
from elrp.instance import Array
from elrp.planner.sheets import units
from elrp.planner.sheets.arcs import Arcs
from elrp.planner.sheets.hours import FIELDS
from elrp.planner.sheets.no_route import doubt_codes
from elrp.planner.sheets.pairs import Pairs, find_pairs
from elrp.planner.sheets.settings import Settings
from elrp.planner.sheets.travel import Travel

LONG_DRIVE = 6  # hours; if most drives take more, the numbers may be minutes


class Timing:
    """Reads the sheet, if there is one, when made. `times` then gives the hours."""

    def __init__(self, travel: Travel) -> None:
        self.travel, self.cells, self.name = travel, travel.cells, f"{travel.vehicle}_times"
        grid = travel.sheet(self.name, "times")
        records = (record for group in travel.groups.values() for record in group.values())
        counts_hours = any(record.values.keys() & FIELDS for record in records)
        if not grid and counts_hours and isinstance(costs := travel.arcs, Pairs):
            # A routing service gives times beside its distances, wanted or not.
            table = find_pairs(costs.grid, "time")
            grid = costs.grid if table and table.columns["cost"] != costs.column else None
        self.arcs = travel.read(grid, "time") if grid else None

    def times(self, settings: Settings, costs: Array) -> Array | None:
        """[origin, destination]. A road that is closed in their sheet is closed in `costs` too."""
        speed, sources = self.travel.for_the_fleet(settings, "speed", "speeds")
        if self.arcs:
            for grid, at in sources:
                idle = f"this speed is not used for {self.travel.vehicle}s"
                self.cells.warn(grid, at, f"{idle}, as {self.arcs.grid.place()} gives the times")
            return self._from_sheet(self.arcs, costs)
        if speed:
            km, source = self._kilometres(settings)
            self.cells.note(self.name.replace("_", " "), f"{source}, at {amount(speed)} km/h")
            return (km / speed).round(9)
        fleet = f"{self.travel.vehicle}s"
        if any(
            r.values.keys() & {"hours", "trip_hours"} for r in self.travel.groups[fleet].values()
        ):
            advice = f"add a sheet {self.name}, or the setting {self.travel.vehicle}_speed"
            text = f"their hours are limited, but driving takes no time: {advice}"
            self.cells.doubt(self.travel.sheets[fleet], [], text)
        return None

    def _from_sheet(self, arcs: Arcs, costs: Array) -> Array:
        if costs.size:
            arcs.needed &= np.isfinite(costs)  # a closed road needs no time
        times = arcs.complete()
        if self.cells.problems():
            return times
        doubt_codes(arcs, times)
        costs[arcs.closed] = np.inf
        unit = {1: "hours", 60: "minutes", 3600: "seconds"}[round(1 / (arcs.unit or 1))]
        self.cells.note(self.name.replace("_", " "), f"{unit}, from {arcs.place()}")
        is_long = arcs.needed.any() and np.median(times[arcs.needed]) > LONG_DRIVE
        if not arcs.unit and arcs.has_bare_numbers and (is_long or isinstance(arcs, Pairs)):
            where = "their heading" if isinstance(arcs, Pairs) else "the corner cell"
            text = f"the times were read as hours: say so in {where}, as (h), (min) or (s)"
            self.cells.doubt(arcs.grid, [], text)
        return times

    def _kilometres(self, settings: Settings) -> tuple[Array, str]:
        travel = self.travel
        if travel.km is not None and travel.arcs:
            return travel.km, f"the distances of {travel.arcs.grid.place()}"
        distances, source, is_flat = travel.straight_lines(settings, self.name)
        if not is_flat or not distances.size:
            return distances, source
        labels = (t.labels[t.columns["x"]] for t in travel.tables.values() if "x" in t.columns)
        stated = (units.unit_of(label, units.LENGTHS) for label in labels)
        unit = min(filter(None, stated), key=lambda own: own.size, default=units.LENGTHS["km"])
        return unit.size * distances, f"{source}, in {unit.name}"
