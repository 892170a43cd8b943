"""Coordinates that share a cell, that are degrees in disguise, or that lie far from the rest."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from elrp.instance import Array
from elrp.planner.sheets import words
from elrp.planner.sheets.cells import Cells, angle_readings
from elrp.planner.sheets.headers import Table

KM_PER_DEGREE = 111
FAR = 5  # times the usual distance from the middle; then a slip that brings it back is suspected
ANOTHER_LAND = 2_000  # km
LONGITUDE_FIRST = re.compile(r"POINT|[EWO].*[NS]", re.IGNORECASE)
MENDS = {
    "are {0} and {1} swapped?": lambda a, b: (b, a),
    "has {0} the wrong sign?": lambda a, b: (-a, b),
    "has {1} the wrong sign?": lambda a, b: (a, -b),
    "have {0} and {1} the wrong sign?": lambda a, b: (-a, -b),
}


def pair(value: Any) -> tuple[float, float] | None:
    """The two numbers of "7.12, -73.12", "7,12; -73,12" or "POINT (-73.12 7.12)", as they stand."""
    text = re.sub(r"^(SRID=\d+;)?POINT|[()\[\]]", "", str(value)[:100], flags=re.I).strip()
    for separator in (r"\s*[;/|]\s*", r",\s+", r"(?<=[NSEWO]),?\s*", r"\s+", ","):
        halves = [angle_readings(half) for half in re.split(separator, text) if half]
        if len(halves) == 2 and all(halves) and isinstance(value, str):
            first, second = (min(half.values(), key=abs) for half in halves)
            return first, second
    return None


def holds_pairs(values: list[Any]) -> bool:
    """Whether most of a column's cells are pairs of numbers."""
    return 2 * sum(pair(value) is not None for value in values) > len(values)


def read_pair(cells: Cells, table: Table, row: int) -> dict[str, float]:
    """Latitude comes first, as on web maps, unless the heading or the form of the cell says not."""
    grid, column = table.grid, table.columns["coordinates"]
    value, heading = grid.rows[row][column], str(table.labels[column]).casefold()
    if not (numbers := pair(value)):
        cells.set_aside(grid, [row], [column], "not a pair of coordinates", warn=True)
        return {}
    if words.plain(heading) == "xy" or re.search(r"\bx\W+y\b", heading):
        cells.use(grid, row, [column])
        return dict(zip("xy", numbers))
    is_reversed = re.search(r"l(on|ng).*lat", heading) or LONGITUDE_FIRST.search(value)
    lat, lon = numbers[::-1] if is_reversed else numbers
    if abs(lat) > 90 or abs(lon) > 180:
        cells.set_aside(grid, [row], [column], "not a latitude and then a longitude", warn=True)
        return {}
    if not is_reversed and "lat" not in heading and (value[0] == "[" or not (lat % 1 or lon % 1)):
        cells.warn(grid, [(row, column)], "taken for a latitude and then a longitude")
    cells.use(grid, row, [column])
    return {"lat": lat, "lon": lon}


def look_like_degrees(points: Array) -> bool:
    """Planar coordinates start near 0, or are large. Degrees are small, precise and off-centre."""
    sizes, span = np.sort(np.abs(points).max(axis=0)), np.ptp(points, axis=0).max()
    are_precise = (points.round(1) != points).mean() > 0.5
    stand_off = np.abs(points).min(axis=0).max() > span / 4 and (span < 25 or points.min() < 0)
    return bool(sizes[0] <= 90 and sizes[1] <= 180 and are_precise and stand_off and sizes[1] > 1)


def strays(points: Array, names: tuple[str, str]) -> Iterator[tuple[int, str]]:
    """The places far from all the others, each with the slip that would explain it."""
    middle = np.median(points, axis=0)
    away = np.hypot(*(points - middle).T)
    usual = np.median(away)
    if len(points) < 4 or not usual:
        return
    far = FAR if names[0] == "lat" else 2 * FAR
    near = points[away <= far * usual]
    for n in np.flatnonzero(away > far * usual).tolist():
        if np.hypot(*(near - points[n]).T).min() < away[n] / 2:
            continue  # the end of a long, thin network
        mended = {text: np.hypot(*(mend(*points[n]) - middle)) for text, mend in MENDS.items()}
        best = min(mended, key=mended.__getitem__)
        is_abroad = names[0] != "lat" or away[n] * KM_PER_DEGREE > ANOTHER_LAND
        if not points[n].all() and (names[0] == "lat" or not points[n].any()):
            yield n, "does 0 stand for unknown?"
        elif mended[best] < away[n] / 3:
            yield n, best.format(*names)
        elif is_abroad and away[n] > 3 * far * usual:
            yield n, "is a digit or a decimal mark wrong?"
