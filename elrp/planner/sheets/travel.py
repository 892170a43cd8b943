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
from elrp.language import tr, tr_noop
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
    tr_noop("are {a} and {b} swapped?"): lambda a, b: (b, a),
    tr_noop("has {a} the wrong sign?"): lambda a, b: (-a, b),
    tr_noop("has {b} the wrong sign?"): lambda a, b: (a, -b),
    tr_noop("have {a} and {b} the wrong sign?"): lambda a, b: (-a, -b),
}
SUBJECTS = {"truck_costs": tr_noop("truck costs"), "van_costs": tr_noop("van costs")}
SUBJECTS |= {"truck_times": tr_noop("truck times"), "van_times": tr_noop("van times")}
TIME_NOTES = {  # by how many of the unit make an hour
    1: tr_noop("hours, from {place}"),
    60: tr_noop("minutes, from {place}"),
    3600: tr_noop("seconds, from {place}"),
}
UNUSED_RATE = tr_noop(
    "this rate is not used, as {place} gives the costs themselves. If those are km, name it {name}"
)
UNUSED_SPEED = {
    "trucks": tr_noop("this speed is not used for trucks, as {place} gives the times"),
    "vans": tr_noop("this speed is not used for vans, as {place} gives the times"),
}
UNEQUAL = {
    "rate": tr_noop("these costs per km are not used, since a fleet must have one rate, {key}"),
    "speed": tr_noop("these speeds are not used, since a fleet must have one speed, {key}"),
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
            why = tr("not read: it must name the places of an echelon that has no sheet of its own")
            reader.skip_rest(network.sheets[shared], why, warn=True)
    settings = network.settings
    if "road_factor" in settings.cells and not any(own.uses_coordinates for own in echelons):
        text = tr("the road factor is not used, as no distance comes from coordinates")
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
        self.reader.skip_rest(grid, tr("not needed: other places, sums or remarks"), warn=False)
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
        rate, sources = self._fleet_value("rate")
        if arcs and not self._holds_distances(arcs):
            name = words.spelt(f"{self.vehicle}_distances")
            for grid, where in sources:
                self.reader.warn(grid, where, tr(UNUSED_RATE, place=arcs.grid.place(), name=name))
            costs = self._complete_costs(arcs, tr("costs, from {place}", place=arcs.place()))
            return np.where(arcs.closed, np.inf, costs)
        if rate is None:
            rate = 1
            priced = tr("times 1, as no rate is set")
        else:
            grid, where = sources[0]
            priced = tr("times {rate} ({place})", rate=amount(rate), place=grid.place(*zip(*where)))
        if not arcs:
            distances, source, is_flat = self._from_coordinates(self.costs_name)
            self.reader.note(SUBJECTS[self.costs_name], f"{source}, {priced}")
            # Sines vary by processor in the last digit.
            return rate * distances if is_flat else (rate * distances).round(6)
        label = words.split_camel_case(str(arcs.label))
        unit = units.unit_of(label, units.LENGTHS) or units.LENGTHS["km"]
        if unit.size != 1:
            text = tr("distances were converted from {unit} to km", unit=unit.shown)
            self.reader.warn(arcs.grid, [], text)
        source = tr("distances, from {place}", place=arcs.place())
        distances = self._complete_costs(arcs, f"{source}, {priced}")
        self.km = unit.size * distances
        costs = distances if rate * unit.size == 1 else (rate * unit.size * distances).round(9)
        return np.where(arcs.closed, np.inf, costs)

    def _holds_distances(self, arcs: Arcs) -> bool:
        """Whether the heading of a list's column, or else the sheet's name, speaks of distances."""
        if isinstance(arcs, Pairs):
            if words.MEASURES["time"].fullmatch(words.plain(arcs.label)):
                text = tr("{label!r:.40} is a time, but was read as a cost", label=arcs.label)
                self.reader.warn(arcs.grid, [], text)
            if words.MEASURES["distance"].fullmatch(words.plain(arcs.label)):
                return True
        name = words.plain(arcs.grid.name.rpartition(".")[0] or arcs.grid.name)
        return bool(re.search("distanc|kms?$|^km|kilomet", name))

    def _complete_costs(self, arcs: Arcs, note: str) -> Array:
        numbers = arcs.complete()
        if not self.reader.error_count(arcs.grid):
            _warn_of_no_route_codes(arcs, numbers)
        self.reader.note(SUBJECTS[self.costs_name], note)
        return numbers

    def times(self, costs: Array) -> Array | None:
        """The hours [origin, destination]. A road that their sheet closes is closed in `costs`."""
        speed, sources = self._fleet_value("speed")
        if arcs := self.time_arcs:
            for grid, where in sources:
                self.reader.warn(grid, where, tr(UNUSED_SPEED[self.fleet], place=arcs.grid.place()))
            return self._complete_times(arcs, costs)
        if speed:
            km, source = self._kilometres()
            pace = tr("at {speed} km/h", speed=amount(speed))
            self.reader.note(SUBJECTS[self.times_name], f"{source}, {pace}")
            return (km / speed).round(9)
        vehicles = self.network.groups[self.fleet].values()
        if any(vehicle.values.keys() & {"hours", "trip_hours"} for vehicle in vehicles):
            sheet, key = map(words.spelt, (self.times_name, f"{self.vehicle}_speed"))
            text = tr("their hours are limited, but driving takes no time")
            text += ": " + tr("add a sheet {sheet}, or the setting {key}", sheet=sheet, key=key)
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
        note = TIME_NOTES[round(1 / (arcs.unit or 1))]
        self.reader.note(SUBJECTS[self.times_name], tr(note, place=arcs.place()))
        is_long = arcs.needed.any() and np.median(times[arcs.needed]) > LONG_DRIVE
        if not arcs.unit and arcs.has_bare_numbers and (is_long or isinstance(arcs, Pairs)):
            advice = tr("say so in the corner cell, as (h), (min) or (s)")
            if isinstance(arcs, Pairs):
                advice = tr("say so in their heading, as (h), (min) or (s)")
            text = tr("the times were read as hours") + f": {advice}"
            self.reader.warn_if_unchecked(arcs.grid, [], text)
        return times

    def _kilometres(self) -> tuple[Array, str]:
        """The distances in km, and their source in words."""
        if self.km is not None and self.cost_arcs:
            return self.km, tr("the distances of {place}", place=self.cost_arcs.grid.place())
        distances, source, is_flat = self._from_coordinates(self.times_name)
        if not is_flat or not distances.size:
            return distances, source
        tables = [table for table in self.network.tables.values() if "x" in table.columns]
        stated = (units.unit_of(t.labels[t.columns["x"]], units.LENGTHS) for t in tables)
        unit = min(filter(None, stated), key=lambda own: own.size, default=units.LENGTHS["km"])
        return unit.size * distances, f"{source}, " + tr("in {unit}", unit=unit.shown)

    def _fleet_value(self, name: str) -> tuple[float | None, list[tuple[Grid, list]]]:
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
            text = tr(UNEQUAL[name], key=settings.labels.get(key, words.spelt(key)))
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
        flat = tr("straight lines between x, y")
        source = flat if is_flat else tr("great-circle km between lat, lon")
        factor = self.network.settings.values.get("road_factor", 1)
        if factor != 1:
            source += ", " + tr("with a road factor of {factor}", factor=amount(factor))

        if lacking := [place for place in places if not place.values.keys() >= set(names)]:
            sheet = words.spelt(absent_sheet)
            if with_x or with_lat:
                message = tr_noop("{id} needs {a} and {b}, as there is no {sheet} sheet")
                unexplained = [p for p in lacking if not self.reader.error_count(p.grid)]
                for grid, row, values in unexplained:
                    place = values["id"]
                    cause = tr(message, id=place, a=names[0], b=names[1], sheet=sheet)
                    self.reader.error(grid, row, 0, cause, absent_sheet)
            elif not self.reader.error_count():
                text = tr_noop("there is no {sheet} sheet, and no coordinates to stand in for it")
                self.reader.error(None, 0, 0, tr(text, sheet=sheet))
            return np.empty(0), source, is_flat

        self._warn_of_outliers(places, names)
        points = _points(places, names)
        centres = self.network.sheets["centres"]  # in both echelons, so that each is said once
        if is_flat and with_lat:
            text = tr("places have both x, y and lat, lon") + ". "
            text += tr("Distances came from x, y: delete those to use degrees")
            self.reader.warn(centres, [], text)
        elif is_flat and _look_like_degrees(points):
            text = tr("the places' x and y look like degrees, but were read as a flat grid")
            advice = tr("to get km, head them lon and lat")
            self.reader.warn_if_unchecked(centres, [], f"{text}: {advice}")
        distances = straight_line(points) if is_flat else great_circle(points)
        return factor * distances, source, is_flat

    def _warn_of_outliers(self, places: list[Record], names: tuple[str, str]) -> None:
        # The other echelon's places help to show where the network lies.
        records = (record for group in self.network.groups.values() for record in group.values())
        located = [record for record in records if record.values.keys() >= set(names)]
        for n, question in _outliers(_points(located, names), names):
            if located[n] in places:
                text = tr("this lies far from all the other places") + f": {question}"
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
            yield n, tr("does 0 stand for unknown?")
        elif fixed[best] < away[n] / 3:
            yield n, tr(best, a=names[0], b=names[1])
        elif away[n] > 3 * far * usual and (is_flat or away[n] * KM_PER_DEGREE > ABROAD):
            yield n, tr("is a digit or a decimal mark wrong?")


def _warn_of_no_route_codes(arcs: Arcs, costs: Array) -> None:
    """A routing service may write 0 or a huge number for no route. But a planner may mean them."""
    positive = costs[arcs.needed & (costs > 0)]
    distinct = np.unique(positive)
    if not len(distinct) and arcs.needed.sum() > 2:
        text = arcs.say(tr_noop("every cost is 0"), tr_noop("every time is 0"))
        arcs.reader.warn_if_unchecked(arcs.grid, [], text)
    if len(distinct) < 2:
        return
    if huge := _least_huge_cost(distinct, np.median(positive)):
        of_costs = tr_noop(
            "{number:.15g} is far above the other costs, and may be a code for no route. "
            "It was read as a cost: or write closed"
        )
        of_times = tr_noop(
            "{number:.15g} is far above the other times, and may be a code for no route. "
            "It was read as a time: or write closed"
        )
        _warn_at(arcs, costs >= huge, arcs.say(of_costs, of_times, number=huge))
    zeros = arcs.needed & (costs == 0)
    roads = arcs.needed.sum(axis=1)
    is_cut_off = (roads > 1) & ((zeros.sum(axis=1) == roads) | (zeros.sum(axis=0) == roads))
    if is_cut_off.any():
        cut_off = arcs.list_ids(np.flatnonzero(is_cut_off).tolist())
        of_costs = tr_noop("every cost from or to {ids} is 0, which may be a code for no route")
        of_times = tr_noop("every time from or to {ids} is 0, which may be a code for no route")
        text = arcs.say(of_costs, of_times, ids=cut_off)
        theirs = zeros & (is_cut_off | is_cut_off[:, None])
        _warn_at(arcs, theirs, text + ". " + tr("It was read as free travel"))
        zeros &= ~theirs
    # Two places at one address have nearly the same costs to all the others.
    ordinary = np.where(costs >= (huge or np.inf), np.nan, costs)
    usual = np.median(distinct)
    apart = np.zeros(costs.shape, dtype=bool)
    for i, j in np.argwhere(zeros)[:2_000].tolist():
        differences = np.abs(ordinary[i] - ordinary[j])[arcs.needed[i] & arcs.needed[j]]
        typical = np.median(np.nan_to_num(differences)) if len(differences) else 0
        apart[i, j] = max(typical, costs[j, i]) > usual / 10
    _warn_at(arcs, apart, tr("0 between places that lie apart may be a code for no route"))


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
        i, j = pairs[0]
        example = tr("as from {start} to {end}", start=arcs.ids[i], end=arcs.ids[j])
        cells = [arcs.cell(*pair) for pair in pairs]
        arcs.reader.warn_if_unchecked(arcs.grid, cells, f"{text} ({example})")
