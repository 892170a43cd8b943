"""Choosing where each echelon's travel costs and times come from, and warning of odd values.

Costs come from a sheet of costs, or else from a rate and distances, which come from a sheet or from
coordinates. Times come from a sheet of times, from a column beside the distances, or from a speed.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from elrp.display import amount
from elrp.geometry import great_circle, straight_line
from elrp.instance import MATRICES, Array
from elrp.planner.sheets import units, words
from elrp.planner.sheets.cell_reader import CellReader
from elrp.planner.sheets.cells import Grid, as_text
from elrp.planner.sheets.matrices import Arcs, Matrix, Pairs, find_pairs
from elrp.planner.sheets.records import Groups, Record, Settings
from elrp.planner.sheets.tables import Table

LONG_DRIVE = 6  # hours; if most drives take more, the numbers may be minutes
LEAP = 20  # a cost so many times the next lower one is no ordinary cost
INTEGER_LIMITS = {2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)}
KM_PER_DEGREE = 111
FAR = 5  # times the usual distance from the middle of the network
ABROAD = 2_000  # km
CORRECTIONS = {  # the mistakes that may have put a place far away, and how to undo each
    "are {0} and {1} swapped?": lambda a, b: (b, a),
    "has {0} the wrong sign?": lambda a, b: (-a, b),
    "has {1} the wrong sign?": lambda a, b: (a, -b),
    "have {0} and {1} the wrong sign?": lambda a, b: (-a, -b),
}


class Network(NamedTuple):
    """What has been read before the travel. `ids` gives each place's id, by its id or name."""

    sheets: dict[str, Grid]
    tables: dict[str, Table]
    groups: Groups
    ids: dict[str, str]
    settings: Settings


def travel_matrices(reader: CellReader, network: Network, echelons: list["Travel"]) -> dict:
    """The matrices of costs and of times by name, with a warning for any source left unused."""
    matrices: dict[str, Array | None] = {}
    for travel in echelons:
        costs = matrices[travel.costs_name] = travel.costs()
        if travel.fleet in network.groups:
            matrices[travel.times_name] = travel.times(costs)
    used = [arcs.grid for own in echelons for arcs in (own.cost_arcs, own.time_arcs) if arcs]
    for shared in ("distances", "times"):
        if shared in network.sheets and network.sheets[shared] not in used:
            why = "not read: it must name the places of an echelon that has no sheet of its own"
            reader.skip_rest(network.sheets[shared], why, warn=True)
    settings = network.settings
    if "road_factor" in settings.cells and not any(own.uses_coordinates for own in echelons):
        text = "the road factor is not used, as no distance comes from coordinates"
        reader.warn(settings.grid, [settings.cells["road_factor"]], text)
    return matrices


class Travel:
    """Reads one echelon's sheets when made. Once the numbers are resolved, it gives the arrays."""

    def __init__(self, reader: CellReader, network: Network, costs_name: str) -> None:
        self.reader = reader
        self.network = network
        self.costs_name = costs_name
        self.vehicle = costs_name.removesuffix("_costs")
        self.times_name = f"{self.vehicle}_times"
        self.fleet = f"{self.vehicle}s"
        self.sites, self.stops = (list(network.groups[group]) for group in MATRICES[costs_name])
        self.km: Array | None = None  # if a sheet holds distances
        self.uses_coordinates = False
        self.cost_arcs = self._read(self._sheet(costs_name, "distances"), "cost")
        time_sheet = self._sheet(self.times_name, "times") or self._list_with_times()
        self.time_arcs = self._read(time_sheet, "time")

    def _sheet(self, own: str, shared: str) -> Grid | None:
        """The echelon's own sheet, or else the shared one if it names nearly all these places."""
        sheets = self.network.sheets
        if own in sheets or shared not in sheets:
            return sheets.get(own)
        rows = enumerate(sheets[shared].rows.values())
        edges = (islice(row.values(), None if n < 30 else 8) for n, row in rows)
        named = {self.network.ids.get(as_text(value)) for edge in edges for value in edge}
        ids = {*self.sites, *self.stops}
        has_ends = self.sites[0] in named and self.stops[-1] in named
        return sheets[shared] if has_ends and len(named & ids) > 0.8 * len(ids) else None

    def _list_with_times(self) -> Grid | None:
        """A routing service gives times beside its distances. They count if hours are limited."""
        records = (record for group in self.network.groups.values() for record in group.values())
        has_hours = any(record.values.keys() & words.HOURS_COLUMNS for record in records)
        if not has_hours or not isinstance(self.cost_arcs, Pairs):
            return None
        table = find_pairs(self.reader, self.cost_arcs.grid, "time")
        return table.grid if table and table.columns["cost"] != self.cost_arcs.column else None

    def _read(self, grid: Grid | None, measure: str) -> Arcs | None:
        if not grid:
            return None
        self.reader.skip_rest(grid, "not needed: other places, sums or remarks", warn=False)
        arguments = (self.reader, grid, self.sites, self.stops, self.network.ids, measure)
        if table := find_pairs(self.reader, grid, measure):
            pairs = Pairs(*arguments)
            pairs.read(table)
            return pairs
        matrix = Matrix(*arguments)
        matrix.read()
        return matrix

    def costs(self) -> Array:
        """The costs [origin, destination], with inf on a closed road."""
        arcs = self.cost_arcs
        rate, sources = self._fleet_value("rate", "costs per km")
        if arcs and not self._holds_distances(arcs):
            for grid, where in sources:
                unused = f"this rate is not used, as {arcs.grid.place()} gives the costs"
                advice = f"If those are km, name it {self.vehicle}_distances"
                self.reader.warn(grid, where, f"{unused} themselves. {advice}")
            costs = self._complete_costs(arcs, "costs")
            return np.where(arcs.closed, np.inf, costs)
        if rate is None:
            rate = 1
            priced = f"times {amount(rate)}, as no rate is set"
        else:
            grid, where = sources[0]
            priced = f"times {amount(rate)} ({grid.place(*zip(*where))})"
        if not arcs:
            distances, source, is_flat = self._from_coordinates(self.costs_name)
            self.reader.note(f"{self.vehicle} costs", f"{source}, {priced}")
            # Sines vary by processor in the last digit.
            return rate * distances if is_flat else (rate * distances).round(6)
        label = words.split_camel_case(str(arcs.label))
        unit = units.unit_of(label, units.LENGTHS) or units.LENGTHS["km"]
        if unit.size != 1:
            self.reader.warn(arcs.grid, [], f"distances were converted from {unit.name} to km")
        distances = self._complete_costs(arcs, f"distances {priced}")
        self.km = unit.size * distances
        costs = distances if rate * unit.size == 1 else (rate * unit.size * distances).round(9)
        return np.where(arcs.closed, np.inf, costs)

    def _holds_distances(self, arcs: Arcs) -> bool:
        """Whether the heading of a list's column, or else the sheet's name, speaks of distances."""
        if isinstance(arcs, Pairs):
            if words.MEASURES["time"].fullmatch(words.plain(arcs.label)):
                text = f"{arcs.label!r:.40} is a time, but was read as a cost"
                self.reader.warn(arcs.grid, [], text)
            if words.MEASURES["distance"].fullmatch(words.plain(arcs.label)):
                return True
        name = words.plain(arcs.grid.name.rpartition(".")[0] or arcs.grid.name)
        return bool(re.search("distanc|kms?$|^km|kilomet", name))

    def _complete_costs(self, arcs: Arcs, what: str) -> Array:
        numbers = arcs.complete()
        if not self.reader.error_count(arcs.grid):
            _warn_of_no_route_codes(arcs, numbers)
        self.reader.note(f"{self.vehicle} costs", f"{what}, from {arcs.place()}")
        return numbers

    def times(self, costs: Array) -> Array | None:
        """The hours [origin, destination]. A road that their sheet closes is closed in `costs`."""
        speed, sources = self._fleet_value("speed", "speeds")
        if arcs := self.time_arcs:
            for grid, where in sources:
                unused = f"this speed is not used for {self.vehicle}s"
                self.reader.warn(grid, where, f"{unused}, as {arcs.grid.place()} gives the times")
            return self._complete_times(arcs, costs)
        if speed:
            km, source = self._kilometres()
            subject = self.times_name.replace("_", " ")
            self.reader.note(subject, f"{source}, at {amount(speed)} km/h")
            return (km / speed).round(9)
        vehicles = self.network.groups[self.fleet].values()
        if any(vehicle.values.keys() & {"hours", "trip_hours"} for vehicle in vehicles):
            advice = f"add a sheet {self.times_name}, or the setting {self.vehicle}_speed"
            text = f"their hours are limited, but driving takes no time: {advice}"
            self.reader.warn_if_unchecked(self.network.sheets[self.fleet], [], text)
        return None

    def _complete_times(self, arcs: Arcs, costs: Array) -> Array:
        if costs.size:
            arcs.needed &= np.isfinite(costs)  # a closed road needs no time
        times = arcs.complete()
        if self.reader.error_count():
            return times
        _warn_of_no_route_codes(arcs, times)
        costs[arcs.closed] = np.inf
        unit = {1: "hours", 60: "minutes", 3600: "seconds"}[round(1 / (arcs.unit or 1))]
        self.reader.note(self.times_name.replace("_", " "), f"{unit}, from {arcs.place()}")
        is_long = arcs.needed.any() and np.median(times[arcs.needed]) > LONG_DRIVE
        if not arcs.unit and arcs.has_bare_numbers and (is_long or isinstance(arcs, Pairs)):
            where = "their heading" if isinstance(arcs, Pairs) else "the corner cell"
            text = f"the times were read as hours: say so in {where}, as (h), (min) or (s)"
            self.reader.warn_if_unchecked(arcs.grid, [], text)
        return times

    def _kilometres(self) -> tuple[Array, str]:
        """The distances in km, and their source in words."""
        if self.km is not None and self.cost_arcs:
            return self.km, f"the distances of {self.cost_arcs.grid.place()}"
        distances, source, is_flat = self._from_coordinates(self.times_name)
        if not is_flat or not distances.size:
            return distances, source
        tables = [table for table in self.network.tables.values() if "x" in table.columns]
        stated = (units.unit_of(t.labels[t.columns["x"]], units.LENGTHS) for t in tables)
        unit = min(filter(None, stated), key=lambda own: own.size, default=units.LENGTHS["km"])
        return unit.size * distances, f"{source}, in {unit.name}"

    def _fleet_value(self, name: str, noun: str) -> tuple[float | None, list[tuple[Grid, list]]]:
        """The rate or the speed, and its cells: in the settings, or beside all vehicles alike."""
        sheets, tables, groups, _, settings = self.network
        key = f"{self.vehicle}_{name}"
        vehicles = groups.get(self.fleet, {}).values()
        own = {vehicle.values.get(name, -1) for vehicle in vehicles}
        beside = [(v.row, tables[self.fleet].columns[name]) for v in vehicles if name in v.values]
        setting = key if key in settings.values or beside else name  # which serves both fleets
        value = settings.values.get(setting)
        sources = [] if value is None else [(settings.grid, [settings.cells[setting]])]
        if beside and len(own) == 1 and value in (None, *own):
            return min(own), [*sources, (sheets[self.fleet], beside)]
        if beside:
            text = f"these {noun} are not used, since all {self.fleet} must have one {name}, {key}"
            self.reader.warn(sheets[self.fleet], beside, text)
        return value, sources

    def _from_coordinates(self, absent_sheet: str) -> tuple[Array, str, bool]:
        """The distances with any road factor, their source in words, and whether they are flat.

        The array is empty if some place lacks the kind of coordinates that most places have.
        """
        self.uses_coordinates = True
        places = [p for g in MATRICES[self.costs_name] for p in self.network.groups[g].values()]
        with_x, with_lat = (sum(name in place.values for place in places) for name in ("x", "lat"))
        is_flat = with_x >= with_lat and not all(map(_repeats_degrees, places))
        names = ("x", "y") if is_flat else ("lat", "lon")
        source = "straight lines between x, y" if is_flat else "great-circle km between lat, lon"
        factor = self.network.settings.values.get("road_factor", 1)
        if factor != 1:
            source += f", with a road factor of {amount(factor)}"

        if lacking := [place for place in places if not place.values.keys() >= set(names)]:
            if with_x or with_lat:
                unexplained = [p for p in lacking if not self.reader.error_count(p.grid)]
                for grid, row, values in unexplained:
                    needs = f"{values['id']} needs {' and '.join(names)}"
                    self.reader.error(grid, row, 0, f"{needs}, as there is no {absent_sheet} sheet")
            elif not self.reader.error_count():
                cause = f"there is no {absent_sheet} sheet, and no coordinates to stand in for it"
                self.reader.error(None, 0, 0, cause)
            return np.empty(0), source, is_flat

        self._warn_of_outliers(places, names)
        points = _points(places, names)
        centres = self.network.sheets["centres"]  # in both echelons, so that each is said once
        if is_flat and with_lat:
            text = "places have both x, y and lat, lon. Distances came from x, y"
            self.reader.warn(centres, [], f"{text}: delete those to use degrees")
        elif is_flat and _look_like_degrees(points):
            text = "the places' x and y look like degrees, but were read as a flat grid"
            self.reader.warn_if_unchecked(centres, [], f"{text}: to get km, head them lon and lat")
        distances = straight_line(points) if is_flat else great_circle(points)
        return factor * distances, source, is_flat

    def _warn_of_outliers(self, places: list[Record], names: tuple[str, str]) -> None:
        # The other echelon's places help to show where the network lies.
        records = (record for group in self.network.groups.values() for record in group.values())
        located = [record for record in records if record.values.keys() >= set(names)]
        for n, question in _outliers(_points(located, names), names):
            if located[n] in places:
                text = f"this lies far from all the other places: {question}"
                self.reader.warn_if_unchecked(located[n].grid, [(located[n].row, 0)], text)


def _points(places: list[Record], names: tuple[str, str]) -> Array:
    return np.array([[place.values[name] for name in names] for place in places])


def _repeats_degrees(place: Record) -> bool:
    """A GIS may export longitude and latitude a second time, as X and Y."""
    x, y, lon, lat = (place.values.get(key, np.nan) for key in ("x", "y", "lon", "lat"))
    return bool(np.allclose([x, y], [lon, lat], atol=0.01))


def _look_like_degrees(points: Array) -> bool:
    """Planar coordinates start near 0, or are large. Degrees are small, precise and off-centre."""
    smaller, larger = np.sort(np.abs(points).max(axis=0))
    span = np.ptp(points, axis=0).max()
    are_precise = (points.round(1) != points).mean() > 0.5
    off_centre = np.abs(points).min(axis=0).max() > span / 4 and (span < 25 or points.min() < 0)
    return bool(smaller <= 90 and 1 < larger <= 180 and are_precise and off_centre)


def _outliers(points: Array, names: tuple[str, str]) -> Iterator[tuple[int, str]]:
    """The places far from all the others, each with a question about the likely mistake."""
    middle = np.median(points, axis=0)
    away = np.hypot(*(points - middle).T)
    usual = np.median(away)
    if len(points) < 4 or not usual:
        return
    is_flat = names[0] == "x"
    far = 2 * FAR if is_flat else FAR
    near = points[away <= far * usual]
    for n in np.flatnonzero(away > far * usual).tolist():
        if np.hypot(*(near - points[n]).T).min() < away[n] / 2:
            continue  # the end of a long, thin network
        fixed = {text: np.hypot(*(fix(*points[n]) - middle)) for text, fix in CORRECTIONS.items()}
        best = min(fixed, key=fixed.__getitem__)
        if not points[n].any() or (not is_flat and not points[n].all()):
            yield n, "does 0 stand for unknown?"
        elif fixed[best] < away[n] / 3:
            yield n, best.format(*names)
        elif away[n] > 3 * far * usual and (is_flat or away[n] * KM_PER_DEGREE > ABROAD):
            yield n, "is a digit or a decimal mark wrong?"


def _warn_of_no_route_codes(arcs: Arcs, costs: Array) -> None:
    """A routing service may write 0 or a huge number for no route. But a planner may mean them."""
    positive = costs[arcs.needed & (costs > 0)]
    distinct = np.unique(positive)
    if not len(distinct) and arcs.needed.sum() > 2:
        arcs.reader.warn_if_unchecked(arcs.grid, [], f"every {arcs.measure} is 0")
    if len(distinct) < 2:
        return
    if huge := _least_huge_cost(distinct, np.median(positive)):
        text = f"{huge:.15g} is far above the other {arcs.measure}s, and may be a code for no route"
        _warn_at(arcs, costs >= huge, f"{text}. It was read as a {arcs.measure}: or write closed")
    zeros = arcs.needed & (costs == 0)
    roads = arcs.needed.sum(axis=1)
    is_cut_off = (roads > 1) & ((zeros.sum(axis=1) == roads) | (zeros.sum(axis=0) == roads))
    if is_cut_off.any():
        cut_off = arcs.list_ids(np.flatnonzero(is_cut_off).tolist())
        text = f"every {arcs.measure} from or to {cut_off} is 0"
        text += ", which may be a code for no route"
        theirs = zeros & (is_cut_off | is_cut_off[:, None])
        _warn_at(arcs, theirs, f"{text}. It was read as free travel")
        zeros &= ~theirs
    # Two places at one address have nearly the same costs to all the others.
    ordinary = np.where(costs >= (huge or np.inf), np.nan, costs)
    usual = np.median(distinct)
    apart = np.zeros(costs.shape, dtype=bool)
    for i, j in np.argwhere(zeros)[:2_000].tolist():
        differences = np.abs(ordinary[i] - ordinary[j])[arcs.needed[i] & arcs.needed[j]]
        typical = np.median(np.nan_to_num(differences)) if len(differences) else 0
        apart[i, j] = max(typical, costs[j, i]) > usual / 10
    _warn_at(arcs, apart, "0 between places that lie apart may be a code for no route")


def _least_huge_cost(costs: Array, median: float) -> float:
    """The first of the sorted costs that looks like a code for no route, or 0."""
    for n in np.flatnonzero(costs[1:] > 3 * costs[:-1]).tolist():
        cost = costs[n + 1]
        is_round = cost in INTEGER_LIMITS or re.fullmatch(r"9{3,}(\.9+)?|10{5,}", f"{cost:.15g}")
        if is_round or (cost > LEAP * costs[n] and costs[n] >= median):
            return float(cost)
    return 0


def _warn_at(arcs: Arcs, where: Array, text: str) -> None:
    if pairs := np.argwhere(where & arcs.needed & arcs.given)[:10_000].tolist():
        example = f"as from {arcs.ids[pairs[0][0]]} to {arcs.ids[pairs[0][1]]}"
        cells = [arcs.cell(*pair) for pair in pairs]
        arcs.reader.warn_if_unchecked(arcs.grid, cells, f"{text} ({example})")
